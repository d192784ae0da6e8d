package chart

import (
	"fmt"
	"image/color"
	"image/png"
	"io"
	"math"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// Formats lists what Write accepts.
var Formats = []string{"svg", "png", "pdf"}

// dpi is the resolution of PNG files, as journals ask for.
const dpi = 300

// Write writes the figure as a file of one of the Formats.
func (f *Figure) Write(w io.Writer, format string) error {
	switch format {
	case "svg":
		_, err := w.Write(f.SVG())
		return err
	case "png":
		l := f.layOut()
		c := vgimg.NewWith(vgimg.UseWH(l.size.X, l.size.Y), vgimg.UseDPI(dpi))
		l.draw(canvas{c})
		return png.Encode(w, c.Image())
	case "pdf":
		l := f.layOut()
		c := vgpdf.New(l.size.X, l.size.Y)
		l.draw(canvas{pdfCanvas{c}})
		_, err := c.WriteTo(w)
		return err
	}
	return fmt.Errorf("there is no figure format %q; use one of %s", format, strings.Join(Formats, ", "))
}

// canvas draws on one of gonum's.
type canvas struct{ vg.Canvas }

func trace(lines [][]vg.Point) (p vg.Path) {
	for _, line := range lines {
		for i, at := range line {
			if i == 0 {
				p.Move(at)
			} else {
				p.Line(at)
			}
		}
	}
	return p
}

func (c canvas) stroke(p Pen, lines ...[]vg.Point) {
	if len(lines) == 0 {
		return
	}
	c.SetColor(p.Color)
	c.SetLineWidth(p.Width)
	c.SetLineDash(p.dashes(), 0)
	c.Stroke(trace(lines))
}

func (c canvas) fill(shade color.NRGBA, polygons ...[]vg.Point) {
	if len(polygons) > 0 {
		c.SetColor(shade)
		c.Fill(trace(polygons))
	}
}

func (c canvas) dots(shade color.NRGBA, radius vg.Length, at []vg.Point) {
	const sides = 20
	circle := make([]vg.Point, sides)
	for _, p := range at {
		for i := range circle {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / sides)
			circle[i] = p.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(radius))
		}
		c.fill(shade, circle)
	}
}

func (c canvas) text(l label) {
	c.SetColor(color.Black)
	c.Push()
	defer c.Pop()
	c.Translate(l.at)
	c.Rotate(l.angle)
	c.FillString(face(l.size), vg.Point{}, l.text)
}

func (c canvas) cells(r vg.Rectangle, pixels *paletted) {
	c.SetColor(color.Black) // PDF images take the last colour's opacity.
	c.DrawImage(r, enlarged(pixels, int(r.Size().X.Dots(dpi))))
}
