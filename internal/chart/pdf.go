package chart

import (
	"image"
	"image/color"
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// pdfCanvas mends gonum's, which darkens translucent colours, turns images
// upside down and garbles text beyond ASCII, such as σ.
type pdfCanvas struct{ *vgpdf.Canvas }

func (c pdfCanvas) SetColor(shade color.Color) {
	n := color.NRGBAModel.Convert(shade).(color.NRGBA)
	c.Canvas.SetColor(color.RGBA(n))
}

func (c pdfCanvas) DrawImage(r vg.Rectangle, img image.Image) {
	c.Push()
	defer c.Pop()
	c.Translate(vg.Point{Y: r.Min.Y + r.Max.Y})
	c.Scale(1, -1)
	c.Canvas.DrawImage(r, img)
}

// FillString draws text that is not ASCII as its glyphs' outlines.
func (c pdfCanvas) FillString(f font.Face, at vg.Point, text string) {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		c.Canvas.FillString(f, at, text)
		return
	}
	const em = 1000
	point := func(p fixed.Point26_6) vg.Point {
		return at.Add(vg.Point{X: vg.Length(p.X), Y: vg.Length(-p.Y)}.Scale(f.Font.Size / (64 * em)))
	}
	for _, r := range text {
		glyph, _ := f.Face.GlyphIndex(nil, r) // Glyph 0 is the font's empty box.
		segments, _ := f.Face.LoadGlyph(nil, glyph, fixed.I(em), nil)
		var path vg.Path
		var last vg.Point
		for _, s := range segments {
			p := point(s.Args[0])
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(p)
			case sfnt.SegmentOpLineTo:
				path.Line(p)
			default: // TrueType's curves are quadratic, and PDF's are cubic.
				control := p.Scale(2.0 / 3)
				p = point(s.Args[1])
				path.CubeTo(control.Add(last.Scale(1.0/3)), control.Add(p.Scale(1.0/3)), p)
			}
			last = p
		}
		if len(path) > 0 {
			c.Fill(path)
		}
		at.X += width(string(r), f.Font.Size)
	}
}
