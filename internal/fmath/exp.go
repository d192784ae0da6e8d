package fmath

import "math"

const (
	// ln2Hi has 32 bits, so its products with exponents are exact.
	ln2Hi = 0x1.62e42feep-1
	ln2Lo = math.Ln2 - ln2Hi

	// Adding rounder rounds a small number to an integer, which is left in
	// the low bits of the sum.
	rounder = 0x1.8p52

	// Below expNormal in magnitude, e^x is a normal number.
	expNormal = 700
)

// Exp returns e^x, within 0.6 ulp.
//
// For |x| < 700 it is a straight line of additions, multiplications and one
// look-up in a table of 16, which vector code can repeat bit for bit.
func Exp(x float64) float64 {
	if !(math.Abs(x) < expNormal) {
		return expOfPair(x, 0)
	}
	scale, rest := expParts(x, 0)
	s := math.Float64frombits(scale)
	return s + float64(s*rest)
}

// expParts writes e^(x+lo) as s·(1+rest), and returns the bits of s, whose
// exponent wraps around when out of range. With x = k·ln2/16 + r, s is
// 2^(k/16) and rest is the Taylor series of e^r − 1.
func expParts(x, lo float64) (scale uint64, rest float64) {
	k := float64(x*(16/math.Ln2)) + rounder
	bits := math.Float64bits(k)
	k -= rounder
	r := (x - float64(k*(ln2Hi/16))) - (float64(k*(ln2Lo/16)) - lo)
	entry := &expTable[bits%16]
	r2 := float64(r * r)
	low := 1./2 + float64(r*(1./6))
	middle := 1./24 + float64(r*(1./120))
	high := 1./720 + float64(r*(1./5040))
	rest = (entry.tail + r) + (float64(r2*low) + float64(float64(r2*r2)*(middle+float64(r2*high))))
	return entry.bits + bits<<48, rest
}

// expOfPair returns e^(x+lo) for any x.
func expOfPair(x, lo float64) float64 {
	switch {
	case x != x:
		return math.NaN()
	case x > 710:
		return math.Inf(1)
	case x < -746:
		return 0
	}
	scale, rest := expParts(x, lo)
	factor := 1.0
	if x >= expNormal {
		scale, factor = scale-512<<52, 0x1p512
	} else if x <= -expNormal {
		scale, factor = scale+512<<52, 0x1p-512
	}
	s := math.Float64frombits(scale)
	return float64((s + float64(s*rest)) * factor)
}

var expm1Series = [...]float64{
	1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040, 1. / 40320, 1. / 362880,
	1. / 3628800, 1. / 39916800, 1. / 479001600, 1. / 6227020800,
}

// Expm1 returns e^x − 1, within 1 ulp even near zero.
func Expm1(x float64) float64 {
	switch size := math.Abs(x); {
	case size < 0x1p-54:
		return x
	case size < 0.25:
		return x + float64(x*x*horner(x, expm1Series[:]))
	case size < expNormal:
		scale, rest := expParts(x, 0)
		s := math.Float64frombits(scale)
		hi, lo := twoSum(s, -1)
		return hi + (lo + float64(s*rest))
	case x != x:
		return math.NaN()
	}
	return Exp(x) - 1
}

// Tanh returns the hyperbolic tangent of x, within 3 ulp.
func Tanh(x float64) float64 {
	size := math.Abs(x)
	switch {
	case x != x:
		return math.NaN()
	case size > 20:
		return math.Copysign(1, x)
	}
	e := Expm1(size + size)
	return math.Copysign(e/(e+2), x)
}

// Pow returns x^y, within 0.7 ulp, so exact whenever the result is a float64.
func Pow(x, y float64) float64 {
	switch {
	case y == 0 || x == 1:
		return 1
	case x != x || y != y:
		return math.NaN()
	case y == 2:
		return float64(x * x)
	case y == 1:
		return x
	case y == 0.5 && x > 0:
		return math.Sqrt(x)
	case x > 0:
		return powPositive(x, y)
	case y != math.Trunc(y) && x != 0 && !math.IsInf(x, -1):
		return math.NaN()
	}
	size := powPositive(math.Abs(x), y)
	if math.Abs(y) < 1<<53 && y == math.Trunc(y) && int64(y)%2 != 0 {
		return math.Copysign(size, x)
	}
	return size
}

// powPositive needs x ≥ 0, y ≠ 0 and no NaN.
func powPositive(x, y float64) float64 {
	switch {
	case x == 1:
		return 1
	case x != 0 && x <= math.MaxFloat64 && math.Abs(y) < 0x1p64:
		hi, lo := logPair(x)
		product, err := twoProduct(y, hi)
		return expOfPair(product, err+float64(y*lo))
	case (x > 1) == (y > 0):
		return math.Inf(1)
	}
	return 0
}
