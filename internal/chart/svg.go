package chart

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"image/color"
	"image/png"
	"math"
	"strconv"
	"strings"
	"sync"

	"gonum.org/v1/plot/vg"
)

// SVG returns the figure as an svg element, which is a whole file and is also
// safe to put inside an HTML page.
func (f *Figure) SVG() []byte {
	l := f.layOut()
	s := &svg{height: l.size.Y}
	fmt.Fprintf(s, `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%.0fpt" height="%.0fpt" viewBox="0 0 %.1f %.1f" role="img" aria-label="%s"`,
		l.size.X, l.size.Y, l.size.X, l.size.Y, html.EscapeString(strings.Join(words(f.Title), " ")))
	s.WriteString(` font-family="Arial, Helvetica, 'Liberation Sans', sans-serif" stroke-linejoin="round">` + "\n")
	s.fill(White, corners(vg.Point{}, l.size))
	l.draw(s)
	s.WriteString("</svg>\n")
	return s.Bytes()
}

// svg writes a third as much as gonum's canvas does, and keeps cells sharp.
type svg struct {
	bytes.Buffer
	height vg.Length
}

func (s *svg) number(v vg.Length) {
	tenths := int64(math.Round(float64(v) * 10))
	b := s.AvailableBuffer()
	if tenths < 0 {
		b, tenths = append(b, '-'), -tenths
	}
	if b = strconv.AppendInt(b, tenths/10, 10); tenths%10 != 0 {
		b = append(b, '.', byte('0'+tenths%10))
	}
	s.Write(b)
}

func (s *svg) point(command byte, p vg.Point) {
	s.WriteByte(command)
	s.number(p.X)
	s.WriteByte(' ')
	s.number(s.height - p.Y)
}

func (s *svg) paint(property string, c color.NRGBA) {
	if fmt.Fprintf(s, ` %s="#%02x%02x%02x"`, property, c.R, c.G, c.B); c.A < 255 {
		fmt.Fprintf(s, ` %s-opacity="%.2f"`, property, float64(c.A)/255)
	}
}

// path ends a path element with its points.
func (s *svg) path(lines [][]vg.Point) {
	s.WriteString(` d="`)
	for _, line := range lines {
		command := byte('M')
		for _, p := range line {
			s.point(command, p)
			command = ' '
		}
	}
	s.WriteString("\"/>\n")
}

func (s *svg) stroke(p Pen, lines ...[]vg.Point) {
	if len(lines) == 0 {
		return
	}
	fmt.Fprintf(s, `<path fill="none" stroke-width="%.1f"`, p.Width)
	if s.paint("stroke", p.Color); p.Dash > 0 {
		fmt.Fprintf(s, ` stroke-dasharray="%s"`, strings.Trim(fmt.Sprint(p.dashes()), "[]"))
	}
	s.path(lines)
}

func (s *svg) fill(c color.NRGBA, polygons ...[]vg.Point) {
	if len(polygons) == 0 {
		return
	}
	s.WriteString("<path")
	s.paint("fill", c)
	s.path(polygons)
}

// dots draws each as a round-ended line of no length. A path does not darken
// where it overlaps itself, so the dots are dealt among several.
func (s *svg) dots(c color.NRGBA, radius vg.Length, at []vg.Point) {
	paths := 1
	if c.A < 255 {
		paths = 12
	}
	for first := range min(paths, len(at)) {
		fmt.Fprintf(s, `<path stroke-linecap="round" stroke-width="%.1f"`, 2*radius)
		s.paint("stroke", c)
		s.WriteString(` d="`)
		for i := first; i < len(at); i += paths {
			s.point('M', at[i])
			s.WriteString("h0")
		}
		s.WriteString("\"/>\n")
	}
}

// text states its length, which holds the layout where the font is a stand-in.
func (s *svg) text(l label) {
	s.WriteString(`<text transform="translate`)
	s.point('(', l.at)
	if s.WriteByte(')'); l.angle != 0 {
		fmt.Fprintf(s, " rotate(%.0f)", -l.angle*180/math.Pi)
	}
	fmt.Fprintf(s, `" font-size="%g" textLength="%.1f" lengthAdjust="spacingAndGlyphs">%s</text>`+"\n", l.size, width(l.text, l.size), html.EscapeString(l.text))
}

func (s *svg) cells(r vg.Rectangle, pixels *paletted) {
	fmt.Fprintf(s, `<image x="%.1f" y="%.1f" width="%.1f" height="%.1f" preserveAspectRatio="none" image-rendering="optimizeSpeed" style="image-rendering:pixelated" xlink:href="data:image/png;base64,`,
		r.Min.X, s.height-r.Max.Y, r.Size().X, r.Size().Y)
	text := base64.NewEncoder(base64.StdEncoding, s)
	encoder := png.Encoder{CompressionLevel: png.BestSpeed, BufferPool: &pngBuffers}
	_ = encoder.Encode(text, pixels) // Neither a buffer nor a palette of 256 can fail.
	_ = text.Close()
	s.WriteString("\"/>\n")
}

// pngBuffers saves setting up a compressor for each image.
var pngBuffers pngPool

type pngPool struct{ pool sync.Pool }

func (p *pngPool) Get() *png.EncoderBuffer {
	b, _ := p.pool.Get().(*png.EncoderBuffer)
	return b
}

func (p *pngPool) Put(b *png.EncoderBuffer) { p.pool.Put(b) }
