// Package chart draws figures of one or more panels as SVG, PNG or PDF.
//
// Start with [Figure]. It knows nothing of runs: its layers hold plain numbers.
// Values that an axis cannot show (NaN, infinities, and zero or less on a log
// scale) leave gaps, and a constant or empty panel is drawn like any other.
//
// PNG and PDF come from gonum/plot's canvases. The layout is our own, because
// gonum's Plot has no shared axes, outer legend or colour bar.
package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Figure is a grid of panels with one legend. Drawing it fits its axes to
// its layers, so it is not safe for concurrent use.
type Figure struct {
	Title  string
	Panels []*Panel
	// Columns is the number of panels in a row; 0 leaves it to the layout.
	Columns     int
	Shape       Shape
	LegendTitle string
	Legend      []Key
	// Bar, if set, is drawn as a colour bar.
	Bar *Gradient
}

// A Shape is that of a figure's panels.
type Shape int

// The shapes.
const (
	Oblong Shape = iota
	Square       // for maps
	Wide         // for long time series
)

// A Panel is one pair of axes. Panels that point to the same Axis share its range.
type Panel struct {
	Title  string
	X, Y   *Axis
	Layers []Layer
	// Note is written across the middle, to say why there is nothing to see.
	Note string
}

// Add draws the layers over those already there.
func (p *Panel) Add(layers ...Layer) { p.Layers = append(p.Layers, layers...) }

// Sizes, in points.
const (
	titleSize = 11
	labelSize = 9.5
	tickSize  = 8.5
	tickMark  = 3
	gap       = 7
	lineStep  = 12
)

// A layout places a figure's parts. The origin is at the bottom left.
type layout struct {
	*Figure
	columns, rows int
	panel         vg.Point    // size of a data area
	left          []vg.Length // by column: room for the vertical axis
	below         []vg.Length // by row: room for the horizontal axis
	above         vg.Length   // room for panels' titles
	title         []string
	size          vg.Point
}

func (f *Figure) layOut() *layout {
	l := &layout{Figure: f, columns: f.Columns}
	n := max(len(f.Panels), 1)
	if l.columns == 0 {
		l.columns = min(n, 3)
		if n == 4 {
			l.columns = 2
		} else if n > 9 || n == 8 || n == 7 {
			l.columns = 4
		}
	}
	l.rows = (n + l.columns - 1) / l.columns
	l.panel.X = max(min(290, 560/vg.Length(l.columns)-25), 105)
	switch l.panel.Y = max(l.panel.X*0.68, 100); {
	case f.Shape == Square && n > 1:
		l.panel.X = min(l.panel.X, 210)
		fallthrough
	case f.Shape == Square:
		l.panel.Y = l.panel.X
	case f.Shape == Wide && n == 1:
		l.panel = vg.Point{X: 560, Y: 160}
	}
	l.fitAxes()
	l.left, l.below = make([]vg.Length, l.columns), make([]vg.Length, l.rows)
	for i, p := range f.Panels {
		l.left[i%l.columns] = max(l.left[i%l.columns], p.Y.depth(l.labelsY(i)))
		l.below[i/l.columns] = max(l.below[i/l.columns], p.X.depth(l.labelsX(i)))
		l.above = max(l.above, vg.Length(len(wrap(p.Title, labelSize, l.panel.X, 3)))*lineStep)
	}
	legend := l.legendSize()
	l.size.X = l.right() + legend.X + gap
	l.title = wrap(f.Title, titleSize, l.size.X-2*gap, 3)
	l.size.Y = l.top() + gap
	var panels vg.Length
	for _, below := range l.below {
		panels += gap + l.above + l.panel.Y + below
	}
	l.size.Y += max(panels, legend.Y+gap+l.above)
	return l
}

// fitAxes gives each axis its range and ticks.
func (l *layout) fitAxes() {
	for _, p := range l.Panels {
		p.X.reset()
		p.Y.reset()
	}
	for _, p := range l.Panels {
		for _, layer := range p.Layers {
			layer.extend(p.X, p.Y)
		}
	}
	for _, p := range l.Panels {
		for _, layer := range p.Layers {
			if guide, ok := layer.(Guide); ok {
				guide.reach(p.X, p.Y)
			}
		}
	}
	// Long categories make room for themselves.
	for _, p := range l.Panels {
		l.panel.Y = max(l.panel.Y, min(vg.Length(len(p.Y.Categories))*lineStep*1.3, 520))
		l.panel.X = max(l.panel.X, p.X.wants(560/vg.Length(l.columns)))
	}
	for _, p := range l.Panels {
		p.X.fit(l.panel.X, true)
		p.Y.fit(l.panel.Y, false)
	}
}

// labelsY reports whether panel i names its vertical axis: its neighbour on the
// left may have done so.
func (l *layout) labelsY(i int) bool {
	return i%l.columns == 0 || l.Panels[i-1].Y.Label != l.Panels[i].Y.Label
}

func (l *layout) labelsX(i int) bool {
	return i+l.columns >= len(l.Panels) || l.Panels[i+l.columns].X.Label != l.Panels[i].X.Label
}

// top is the height of the title.
func (l *layout) top() vg.Length { return vg.Length(len(l.title)) * (titleSize + 4) }

// right is where the panels end and the legend begins.
func (l *layout) right() vg.Length { return l.area(l.columns-1).Max.X + 2*gap }

// area returns panel i's data area.
func (l *layout) area(i int) vg.Rectangle {
	at := vg.Point{X: -l.panel.X, Y: l.size.Y - l.top()}
	for column, left := range l.left[:i%l.columns+1] {
		if at.X += l.panel.X + left + gap; column > 0 {
			at.X += gap
		}
	}
	for row := range i/l.columns + 1 {
		if at.Y -= gap + l.above + l.panel.Y; row > 0 {
			at.Y -= l.below[row-1]
		}
	}
	return vg.Rectangle{Min: at, Max: at.Add(l.panel)}
}

func (l *layout) draw(s surface) {
	for i, line := range l.title {
		write(s, label{text: line, size: titleSize, at: vg.Point{X: gap, Y: l.size.Y - vg.Length(i+1)*(titleSize+4) + 5}})
	}
	for i, p := range l.Panels {
		a := &area{surface: s, Rectangle: l.area(i), x: p.X, y: p.Y}
		a.grid()
		for _, layer := range p.Layers {
			layer.draw(a)
		}
		a.axes(l.labelsX(i), l.labelsY(i))
		middle := a.Min.Add(a.Max).Scale(0.5)
		title := wrap(p.Title, labelSize, l.panel.X, 3)
		writeLines(s, title, label{size: labelSize, align: 0.5, at: vg.Point{X: middle.X, Y: a.Max.Y + vg.Length(len(title))*lineStep - 4}})
		writeLines(s, wrap(p.Note, labelSize, l.panel.X-2*gap, 4), label{size: labelSize, align: 0.5, at: middle, halo: true})
	}
	l.drawLegend(s, vg.Point{X: l.right(), Y: l.area(0).Max.Y})
}

// A surface is a file format's drawing primitives.
type surface interface {
	stroke(p Pen, lines ...[]vg.Point)
	fill(c color.NRGBA, polygons ...[]vg.Point)
	dots(c color.NRGBA, radius vg.Length, at []vg.Point)
	// text draws l, whose position is the left end of its baseline.
	text(l label)
	// cells stretches the pixels over r without blurring them.
	cells(r vg.Rectangle, pixels *paletted)
}

// An area is a panel's data area on a surface.
type area struct {
	surface
	vg.Rectangle
	x, y *Axis
}

// at returns the position of a data point, and whether it has one. Far points
// are drawn in to where their coordinates stay short.
func (a *area) at(x, y float64) (vg.Point, bool) {
	u, v := a.x.share(x), a.y.share(y)
	return a.place(min(max(u, -1e3), 1e3), min(max(v, -1e3), 1e3)), !math.IsNaN(u + v)
}

// place returns the position at shares u and v of the width and the height.
func (a *area) place(u, v float64) vg.Point {
	return vg.Point{X: a.Min.X + vg.Length(u)*a.Size().X, Y: a.Min.Y + vg.Length(v)*a.Size().Y}
}

func (a *area) outside(p vg.Point) bool {
	const slack = 0.01
	return p.X < a.Min.X-slack || p.X > a.Max.X+slack || p.Y < a.Min.Y-slack || p.Y > a.Max.Y+slack
}

// clipped returns the parts of the lines that lie inside the area.
func (a *area) clipped(lines ...[]vg.Point) (inside [][]vg.Point) {
	canvas := draw.Canvas{Rectangle: a.Rectangle}
	for _, line := range lines {
		if slices.ContainsFunc(line, a.outside) {
			inside = append(inside, canvas.ClipLinesXY(line)...)
		} else {
			inside = append(inside, line)
		}
	}
	return inside
}

// clamped returns the point of the area that is nearest to p.
func (a *area) clamped(p vg.Point) vg.Point {
	return vg.Point{X: min(max(p.X, a.Min.X), a.Max.X), Y: min(max(p.Y, a.Min.Y), a.Max.Y)}
}

// corners returns the rectangle between two opposite corners as a polygon.
func corners(p, q vg.Point) []vg.Point {
	return []vg.Point{p, {X: q.X, Y: p.Y}, q, {X: p.X, Y: q.Y}, p}
}
