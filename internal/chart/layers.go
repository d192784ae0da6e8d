package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
)

// A Layer is something drawn in a panel, in the coordinates of its axes.
type Layer interface {
	// extend widens the axes to cover the layer.
	extend(x, y *Axis)
	draw(a *area)
}

// A Line joins points in order. A point between two gaps is drawn as a dot.
type Line struct {
	X, Y []float64
	Pen  Pen
}

func (l Line) extend(x, y *Axis) {
	x.cover(l.X...)
	y.cover(l.Y...)
}

func (l Line) draw(a *area) {
	var lines [][]vg.Point
	var lone []vg.Point
	for _, run := range a.runs(l.X, l.Y) {
		if len(run) > 1 {
			lines = append(lines, straightened(run))
		} else if !a.outside(run[0]) {
			lone = append(lone, run[0])
		}
	}
	l.Pen.draw(a, a.clipped(lines...)...)
	a.dots(l.Pen.Color, l.Pen.Width, lone)
}

// runs returns the stretches of consecutive points that have a position.
func (a *area) runs(x, y []float64) (runs [][]vg.Point) {
	all, start := make([]vg.Point, 0, len(x)), 0
	for i := range x {
		p, ok := a.at(x[i], y[i])
		if ok {
			all = append(all, p)
		}
		if (!ok || i == len(x)-1) && len(all) > start {
			runs, start = append(runs, all[start:len(all):len(all)]), len(all)
		}
	}
	return runs
}

// straightened drops the points that make no visible difference to a line.
func straightened(line []vg.Point) []vg.Point {
	const tolerance = 0.1
	kept := []vg.Point{line[0]}
	for from, to := 0, 2; to < len(line); to++ {
		// Only short stretches are merged, which keeps this linear.
		keep := to-from > 16
		for i := from + 1; i < to && !keep; i++ {
			keep = distance(line[i], line[from], line[to]) > tolerance
		}
		if keep {
			from = to - 1
			kept = append(kept, line[from])
		}
	}
	return append(kept, line[len(line)-1])
}

// distance returns how far p is from the segment between a and b.
func distance(p, a, b vg.Point) float64 {
	d, e := b.Sub(a), p.Sub(a)
	if length := d.Dot(d); length > 0 {
		e = e.Sub(d.Scale(min(max(e.Dot(d)/length, 0), 1)))
	}
	return math.Sqrt(float64(e.Dot(e)))
}

// A Guide is a layer for comparison, such as a theoretical curve. The axes
// stretch to it only where it is near the other layers.
type Guide struct{ Layer }

func (Guide) extend(_, _ *Axis) {}

func (g Guide) reach(x, y *Axis) {
	switch l := g.Layer.(type) {
	case Line:
		x.reach(0.5, l.X...)
		y.reach(0.5, l.Y...)
	case Rule:
		if l.Vertical {
			x.reach(0.5, l.At)
		} else {
			y.reach(3, l.At)
		}
	}
}

// A Rule is a straight line across the panel.
type Rule struct {
	At       float64
	Vertical bool
	Pen      Pen
}

func (r Rule) extend(x, y *Axis) {
	if r.Vertical {
		y = x
	}
	y.cover(r.At)
}

func (r Rule) draw(a *area) { r.Pen.draw(a, r.lines(a)...) }

func (r Rule) lines(a *area) [][]vg.Point {
	if u := a.x.share(r.At); r.Vertical && u >= 0 && u <= 1 {
		return [][]vg.Point{{a.place(u, 0), a.place(u, 1)}}
	}
	if v := a.y.share(r.At); !r.Vertical && v >= 0 && v <= 1 {
		return [][]vg.Point{{a.place(0, v), a.place(1, v)}}
	}
	return nil
}

// A Band fills the space between two lines.
type Band struct {
	X, Low, High []float64
	Color        color.NRGBA
}

func (b Band) extend(x, y *Axis) {
	x.cover(b.X...)
	y.cover(b.Low...)
	y.cover(b.High...)
}

func (b Band) draw(a *area) {
	var upper, lower []vg.Point
	var polygons [][]vg.Point
	for i := range b.X {
		high, ok := a.at(b.X[i], b.High[i])
		low, placed := a.at(b.X[i], b.Low[i])
		if !placed { // Below the foot of a log axis.
			low = vg.Point{X: high.X, Y: a.Min.Y}
		}
		if ok {
			upper, lower = append(upper, a.clamped(high)), append(lower, a.clamped(low))
		}
		if (!ok || i == len(b.X)-1) && len(upper) > 0 {
			for k := len(lower) - 1; k >= 0; k-- {
				upper = append(upper, lower[k])
			}
			polygons, upper, lower = append(polygons, straightened(upper)), nil, nil
		}
	}
	a.fill(b.Color, polygons...)
}

// Dots marks points.
type Dots struct {
	X, Y   []float64
	Color  color.NRGBA
	Radius vg.Length
	// Marker selects an outlined shape in place of a dot, from 1.
	Marker int
}

func (d Dots) extend(x, y *Axis) {
	if d.Marker == 0 || !x.Tight {
		Line{X: d.X, Y: d.Y}.extend(x, y)
	}
}

func (d Dots) draw(a *area) {
	at := make([]vg.Point, 0, len(d.X))
	for i := range d.X {
		if p, ok := a.at(d.X[i], d.Y[i]); ok && !a.outside(p) {
			at = append(at, p)
		}
	}
	d.mark(a, at)
}

func (d Dots) mark(s surface, at []vg.Point) {
	if d.Marker == 0 {
		s.dots(d.Color, d.Radius, at)
		return
	}
	shape := []struct{ sides, turn float64 }{{4, 0}, {16, 0}, {3, 0}, {4, 0.5}, {3, 0.5}}[(d.Marker-1)%5]
	polygons := make([][]vg.Point, len(at))
	for i, p := range at {
		for k := 0.0; k <= shape.sides; k++ {
			sin, cos := math.Sincos(2 * math.Pi * (k + shape.turn) / shape.sides)
			polygons[i] = append(polygons[i], p.Add(vg.Point{X: vg.Length(sin), Y: vg.Length(cos)}.Scale(d.Radius)))
		}
	}
	s.fill(White, polygons...)
	s.stroke(Pen{Color: d.Color, Width: 1.1}, polygons...)
}

// Boxes fills rectangles, each given as its left, right, bottom and top. An edge
// that a log axis cannot show lies at the axis's start.
type Boxes struct {
	Edges [][4]float64
	Color color.NRGBA
	// Outline is drawn round each, unless it has no width.
	Outline Pen
}

func (b Boxes) extend(x, y *Axis) {
	for _, e := range b.Edges {
		x.cover(e[0], e[1])
		y.cover(e[2], e[3])
	}
}

func (b Boxes) draw(a *area) {
	orStart := func(share float64) float64 {
		if math.IsNaN(share) {
			return 0
		}
		return min(max(share, 0), 1)
	}
	var polygons [][]vg.Point
	for _, e := range b.Edges {
		if far, ok := a.at(e[1], e[3]); ok {
			polygons = append(polygons, corners(a.place(orStart(a.x.share(e[0])), orStart(a.y.share(e[2]))), a.clamped(far)))
		}
	}
	if a.fill(b.Color, polygons...); b.Outline.Width > 0 {
		a.stroke(b.Outline, polygons...)
	}
}

// Segments returns a line made of separate strokes, each from (x0, y0) to
// (x1, y1) in that order.
func Segments(pen Pen, strokes ...[4]float64) Line {
	l := Line{Pen: pen}
	for _, s := range strokes {
		if !math.IsNaN(s[0] + s[1] + s[2] + s[3]) {
			l.X, l.Y = append(l.X, s[0], s[2], math.NaN()), append(l.Y, s[1], s[3], math.NaN())
		}
	}
	return l
}
