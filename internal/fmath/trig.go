package fmath

import (
	"math"
	"math/bits"
)

const (
	halfPiHi = 0x1.921fb54442d18p0
	halfPiLo = math.Pi/2 - halfPiHi
)

// Taylor series in x², for |x| ≤ π/4 and, for the arctangent, |x| ≤ 3/16.
var (
	sinSeries = [...]float64{
		-1. / 6, 1. / 120, -1. / 5040, 1. / 362880, -1. / 39916800, 1. / 6227020800,
		-1. / 1307674368000, 1. / 355687428096000,
	}
	cosSeries = [...]float64{
		1. / 24, -1. / 720, 1. / 40320, -1. / 3628800, 1. / 479001600, -1. / 87178291200,
		1. / 20922789888000,
	}
	atanSeries = [...]float64{
		-1. / 3, 1. / 5, -1. / 7, 1. / 9, -1. / 11, 1. / 13, -1. / 15, 1. / 17, -1. / 19, 1. / 21, -1. / 23,
	}
)

// Sin returns the sine of x, within 1 ulp.
func Sin(x float64) float64 {
	switch {
	case x-x != 0:
		return math.NaN()
	case x == 0:
		return x
	}
	return sinInQuadrant(reduceAngle(x))
}

// Cos returns the cosine of x, within 1 ulp.
func Cos(x float64) float64 {
	if x-x != 0 {
		return math.NaN()
	}
	quadrant, r := reduceAngle(x)
	return sinInQuadrant(quadrant+1, r)
}

// Tan returns the tangent of x, within 3 ulp.
func Tan(x float64) float64 {
	switch {
	case x-x != 0:
		return math.NaN()
	case x == 0:
		return x
	}
	quadrant, r := reduceAngle(x)
	return sinInQuadrant(quadrant, r) / sinInQuadrant(quadrant+1, r)
}

// sinInQuadrant returns sin(quadrant·π/2 + r).
func sinInQuadrant(quadrant uint64, r pair) float64 {
	z := float64(r.hi * r.hi)
	half := float64(z * 0.5)
	lead := 1 - half
	var y float64
	if quadrant&1 == 0 {
		y = r.hi + (float64(r.hi*z*horner(z, sinSeries[:])) + float64(r.lo*lead))
	} else {
		y = lead + ((1 - lead - half) + (float64(z*z*horner(z, cosSeries[:])) - float64(r.hi*r.lo)))
	}
	if quadrant&2 != 0 {
		return -y
	}
	return y
}

// reduceAngle writes a finite x as quadrant·π/2 + r, with |r| about π/4 at most
// and quadrant right modulo 4.
func reduceAngle(x float64) (quadrant uint64, r pair) {
	// Pieces of π/2 with 33 bits, whose products with k are exact (Cody and
	// Waite 1980).
	const first, second = 0x1.921fb544p0, 0x1.0b4611a6p-34
	const third = math.Pi/2 - first - second
	if size := math.Abs(x); size <= math.Pi/4 {
		return 0, pair{x, 0}
	} else if size < 1<<20 {
		k := float64(x*(2/math.Pi)) + rounder
		quadrant = math.Float64bits(k)
		k -= rounder
		hi, lo := twoSum(x-float64(k*first), -float64(k*second))
		if math.Abs(hi) > 0x1p-30 { // Otherwise too many bits have cancelled.
			hi, lo = twoSum(hi, lo-float64(k*third))
			return quadrant, pair{hi, lo}
		}
	}
	quadrant, r = reduceExactly(math.Abs(x))
	if x < 0 {
		return -quadrant, pair{-r.hi, -r.lo}
	}
	return quadrant, r
}

// reduceExactly is reduceAngle for any x > π/4. It multiplies x by the 192 bits
// of 2/π that bear on the result (Payne and Hanek 1983).
func reduceExactly(x float64) (quadrant uint64, r pair) {
	raw := math.Float64bits(x)
	mantissa := raw&(1<<52-1) | 1<<52
	skip := raw>>52 - 1075 + 62 // bits of twoOverPi that add only multiples of 4
	var window [3]uint64
	for i := range window {
		word := twoOverPi[skip/64+uint64(i):]
		window[i] = word[0]<<(skip%64) | word[1]>>(64-skip%64)
	}
	up, bottom := bits.Mul64(mantissa, window[2])
	top, middle := bits.Mul64(mantissa, window[1])
	middle, carry := bits.Add64(middle, up, 0)
	top += mantissa*window[0] + carry

	// The top two bits are the quadrant, and the rest a signed fraction.
	quadrant = (top + 1<<61) >> 62
	hi, lo := twoSum(
		float64(float64(int64(top<<2)>>12)*0x1p-52),
		float64(float64(int64(top&(1<<10-1)<<42|middle>>22))*0x1p-104))
	hi, lo = twoSum(hi, lo+float64(float64(int64(middle&(1<<22-1)<<30|bottom>>34))*0x1p-156))
	product, err := twoProduct(hi, halfPiHi)
	hi, lo = twoSum(product, err+float64(hi*halfPiLo)+float64(lo*halfPiHi))
	return quadrant, pair{hi, lo}
}

// Atan returns the arctangent of x, within 2 ulp.
func Atan(x float64) float64 {
	if x != x {
		return math.NaN()
	}
	size := math.Abs(x)
	if size <= 1 {
		hi, lo := atanUpToOne(size)
		return math.Copysign(hi+lo, x)
	}
	hi, lo := atanUpToOne(1 / size)
	lead, err := twoSum(halfPiHi, -hi)
	return math.Copysign(lead+(err+halfPiLo-lo), x)
}

// atanUpToOne uses atan x = atan c + atan((x−c)/(1+xc)), with c in eighths.
func atanUpToOne(x float64) (hi, lo float64) {
	eighths := 0
	if x > 3./16 {
		eighths = int(float64(x*8) + 0.5)
		c := float64(float64(eighths) * 0.125)
		x = (x - c) / (1 + float64(x*c))
	}
	z := float64(x * x)
	hi, lo = twoSum(atanTable[eighths].hi, x)
	return hi, lo + atanTable[eighths].lo + float64(x*z*horner(z, atanSeries[:]))
}
