package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
)

// The neutral colours.
var (
	Black   = rgb(0x1a1a1a)
	Grey    = rgb(0x666666)
	White   = rgb(0xffffff)
	Missing = rgb(0xe4e4e4) // cells without a value
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

// Faded returns c with the given opacity.
func Faded(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(math.Round(255 * opacity))
	return c
}

// Pale returns a tint of c on which black lines stand out.
func Pale(c color.NRGBA) color.NRGBA {
	return color.NRGBA{R: 128 + c.R/2, G: 128 + c.G/2, B: 128 + c.B/2, A: 255}
}

// These palettes stay distinct for readers with the common forms of colour
// blindness. The first is Okabe and Ito's; fills go on with Paul Tol's.
var (
	strokes = []uint32{0x0072b2, 0xd55e00, 0x009e73, 0xe69f00, 0xcc79a7, 0x56b4e9, 0x332288, 0x999933}
	fills   = []uint32{
		0x56b4e9, 0xe69f00, 0x009e73, 0xf0e442, 0xcc79a7, 0x0072b2, 0xd55e00, 0xbbcc33, 0xffaabb,
		0x99ddff, 0xaa4499, 0x44bb99, 0xeedd88, 0x882255, 0x77aadd, 0x999933, 0xee8866, 0x117733,
	}
	// viridis, by van der Walt and Smith, at even steps.
	viridis = []uint32{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}
	// ColorBrewer's RdBu, from blue.
	blueRed = []uint32{0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b}
)

// The numbers of distinct colours that Stroke and Fill have.
const (
	Strokes = 8
	Fills   = 18
)

// Stroke returns the colour for the lines or dots of category i.
func Stroke(i int) color.NRGBA { return rgb(strokes[i%len(strokes)]) }

// Fill returns the colour for the regions of category i.
func Fill(i int) color.NRGBA { return rgb(fills[i%len(fills)]) }

// Ordered returns the colour for lines at a share of the way along an ordered
// scale. It stops short of the yellows, which are faint on white.
func Ordered(share float64) color.NRGBA { return blend(viridis, 0.8*share) }

func blend(stops []uint32, share float64) color.NRGBA {
	at := min(max(share, 0), 1) * float64(len(stops)-1)
	i := min(int(at), len(stops)-2)
	p, q := rgb(stops[i]), rgb(stops[i+1])
	mix := func(a, b uint8) uint8 {
		return uint8(math.Round(float64(a) + (float64(b)-float64(a))*(at-float64(i))))
	}
	return color.NRGBA{R: mix(p.R, q.R), G: mix(p.G, q.G), B: mix(p.B, q.B), A: 255}
}

// A Gradient colours numbers: by viridis or, if they are of both signs, from
// blue through white at zero to red.
type Gradient struct {
	axis  Axis
	stops []uint32
}

// NewGradient returns a gradient that covers the values.
func NewGradient(label string, log bool, values ...[]float64) *Gradient {
	g := &Gradient{axis: Axis{Label: label, Log: log, Tight: true}, stops: viridis}
	g.axis.reset()
	for _, v := range values {
		g.axis.cover(v...)
	}
	d := g.axis.data
	if size := max(-d.low, d.high); !log && min(-d.low, d.high) > size/20 {
		g.axis.cover(-size, size)
		g.stops = blueRed
	}
	g.axis.fit(barLength, false)
	return g
}

// gradientSteps leaves room in a palette of 256 for the colour of no value.
const gradientSteps = 255

// Palette returns the colours that Index refers to.
func (g *Gradient) Palette() []color.NRGBA {
	colors := make([]color.NRGBA, gradientSteps)
	for i := range colors {
		colors[i] = blend(g.stops, float64(i)/(gradientSteps-1))
	}
	return colors
}

// Index returns the position of v's colour in the palette, or NoValue.
func (g *Gradient) Index(v float64) uint8 {
	share := g.axis.share(v)
	if math.IsNaN(share) {
		return NoValue
	}
	return uint8(math.Round(min(max(share, 0), 1) * (gradientSteps - 1)))
}

// A Pen draws lines. Dash selects a pattern: 0 is solid.
type Pen struct {
	Color color.NRGBA
	Width vg.Length
	Dash  int
	// Cased edges the line in white, to be seen over any colour.
	Cased bool
}

func (p Pen) dashes() []vg.Length {
	if p.Dash == 0 {
		return nil
	}
	patterns := [][]vg.Length{{5, 2.5}, {1.2, 2}, {6, 2, 1.2, 2}, {10, 2.5}, {2.8, 2.8}, {6, 2, 1.2, 2, 1.2, 2}}
	return patterns[(p.Dash-1)%len(patterns)]
}

func (p Pen) draw(s surface, lines ...[]vg.Point) {
	if p.Cased {
		s.stroke(Pen{Color: Faded(White, 0.8), Width: p.Width + 1.4}, lines...)
	}
	s.stroke(p, lines...)
}
