package engine

import (
	"math"

	"github.com/ecosweep/ecosweep/internal/fmath"
)

// A ziggurat covers a decreasing density with 256 layers of equal area
// (Marsaglia and Tsang 2000). Layer 0 is the base, and includes the tail. Of a
// 64-bit draw, the low 8 bits choose a layer and the high 53 a place along it.
type ziggurat struct {
	layers [256]struct {
		inside uint64  // places below this are wholly under the density
		scale  float64 // turns a place into x
	}
	heights [257]float64 // of each layer's lower edge
}

// Where the base layers end and the tails begin.
const (
	normalTail      = 3.6541528853610088
	exponentialTail = 7.69711747013104972
)

var normalLayers, exponentialLayers ziggurat

// Building both takes about 20 µs.
func init() {
	normalLayers.build(normalTail, float64(math.Sqrt2*math.SqrtPi*fmath.NormalCDF(-normalTail)), 0x1p52,
		normalDensity, func(y float64) float64 { return math.Sqrt(-2 * fmath.Log(y)) })
	exponentialLayers.build(exponentialTail, fmath.Exp(-exponentialTail), 0x1p53,
		func(x float64) float64 { return fmath.Exp(-x) }, func(y float64) float64 { return -fmath.Log(y) })
}

func normalDensity(x float64) float64 { return fmath.Exp(float64(-0.5 * x * x)) }

// build stacks the layers under a density that is 1 at zero.
func (z *ziggurat) build(tail, tailArea, places float64, density, inverse func(float64) float64) {
	height := density(tail)
	area := float64(tail*height) + tailArea
	width, above := area/height, tail
	for i := range z.layers {
		if i == len(z.layers)-1 {
			height, above = 1, 0
		} else if i > 0 {
			height += area / width
			above = inverse(height)
		}
		z.layers[i].inside = uint64(int64(above / width * places))
		z.layers[i].scale = width / places
		z.heights[i+1], width = height, above
	}
}

// height draws a height within layer i.
func (z *ziggurat) height(r *Rand, i uint8) float64 {
	low, high := z.heights[i], z.heights[int(i)+1]
	return low + float64(r.Float64()*(high-low))
}

// Exponential returns an exponential number with mean 1.
func (r *Rand) Exponential() float64 {
	u := r.Uint64()
	layer := &exponentialLayers.layers[uint8(u)]
	x := float64(float64(int64(u>>11)) * layer.scale)
	if u>>11 < layer.inside {
		return x
	}
	return r.exponentialEdge(uint8(u), x)
}

func (r *Rand) exponentialEdge(i uint8, x float64) float64 {
	switch {
	case i == 0:
		return exponentialTail + r.Exponential()
	case exponentialLayers.height(r, i) < fmath.Exp(-x):
		return x
	}
	return r.Exponential()
}

// Normal returns a normal number with mean 0 and standard deviation 1.
func (r *Rand) Normal() float64 {
	u := r.Uint64()
	layer := &normalLayers.layers[uint8(u)]
	place := int64(u) >> 11
	x := float64(float64(place) * layer.scale)
	if uint64(place^place>>63) < layer.inside {
		return x
	}
	return r.normalEdge(uint8(u), x)
}

func (r *Rand) normalEdge(i uint8, x float64) float64 {
	if i > 0 {
		if normalLayers.height(r, i) < normalDensity(x) {
			return x
		}
		return r.Normal()
	}
	for { // Marsaglia's (1964) method for the tail
		excess := r.Exponential() / normalTail
		if r.Exponential() > 0.5*excess*excess {
			return math.Copysign(normalTail+excess, x)
		}
	}
}
