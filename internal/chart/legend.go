package chart

import (
	"image"
	"image/color"

	"gonum.org/v1/plot/vg"
)

// A Key is an entry of a legend. Its sample is a [Line], [Dots] or [Boxes]
// without data; one without a sample is a heading.
type Key struct {
	Label  string
	Sample Layer
}

const (
	sampleWidth = 20
	legendRoom  = 125 // for text
	barWidth    = 10
	barLength   = 135
)

func (l *layout) keys() []Key {
	if l.LegendTitle == "" || len(l.Legend) == 0 {
		return l.Legend
	}
	return append([]Key{{Label: l.LegendTitle}}, l.Legend...)
}

func (k Key) lines() []string { return wrap(k.Label, tickSize, legendRoom, 3) }

// indent is where the key's text starts.
func (k Key) indent() vg.Length {
	switch k.Sample.(type) {
	case nil:
		return 0
	case Boxes:
		return lineStep + 2
	}
	return sampleWidth + 5
}

func (k Key) height() vg.Length { return vg.Length(max(len(k.lines()), 1))*lineStep + 1.5 }

func (l *layout) legendSize() (size vg.Point) {
	if g := l.Bar; g != nil {
		size = vg.Point{X: barWidth + g.axis.depth(true), Y: barLength + 2*gap}
	}
	for _, k := range l.keys() {
		for _, line := range append(k.lines(), "") {
			size.X = max(size.X, k.indent()+width(line, tickSize))
		}
		size.Y += k.height()
	}
	return size
}

// drawLegend draws the colour bar and the keys down from a top left corner.
func (l *layout) drawLegend(s surface, at vg.Point) {
	if l.Bar != nil {
		l.Bar.draw(s, vg.Rectangle{Min: at.Sub(vg.Point{Y: barLength}), Max: at.Add(vg.Point{X: barWidth})})
		at.Y -= barLength + 2*gap
	}
	at.Y -= lineStep / 2
	for _, k := range l.keys() {
		switch sample := k.Sample.(type) {
		case Line:
			s.stroke(sample.Pen, []vg.Point{at, at.Add(vg.Point{X: sampleWidth})})
		case Dots:
			sample.Color.A, sample.Radius = 255, max(sample.Radius, 2.5)
			sample.mark(s, []vg.Point{at.Add(vg.Point{X: sampleWidth / 2})})
		case Boxes:
			s.fill(sample.Color, corners(at.Sub(vg.Point{Y: 4.5}), at.Add(vg.Point{X: 9, Y: 4.5})))
		}
		writeLines(s, k.lines(), label{size: tickSize, at: at.Add(vg.Point{X: k.indent()})})
		at.Y -= k.height()
	}
}

func (g *Gradient) draw(s surface, r vg.Rectangle) {
	var palette color.Palette
	for _, c := range g.Palette() {
		palette = append(palette, c)
	}
	img := image.NewPaletted(image.Rect(0, 0, 1, len(palette)), palette)
	for i := range img.Pix {
		img.Pix[i] = uint8(len(palette) - 1 - i)
	}
	s.cells(r, img)
	a := &area{surface: s, Rectangle: r}
	lines := [][]vg.Point{corners(r.Min, r.Max)}
	for _, t := range g.axis.ticks {
		p := a.place(1, g.axis.share(t.value))
		lines = append(lines, []vg.Point{p, p.Add(vg.Point{X: tickMark})})
		writeLines(s, t.lines, label{size: tickSize, at: p.Add(vg.Point{X: tickMark + 2})})
	}
	s.stroke(Pen{Color: Grey, Width: 0.6}, lines...)
	writeLines(s, g.axis.labels, label{size: labelSize, align: 0.5, angle: upright, at: a.place(1, 0.5).Add(vg.Point{X: g.axis.depth(false) + gap})})
}
