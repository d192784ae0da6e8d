package fmath

import "math"

const (
	// logStart is the bits of the low end of logTable's 128 cells, which span
	// a factor of two and have 1 in the middle of a cell.
	logStart = 0x3fe6_9000_0000_0000

	smallestNormalBits = 0x0010_0000_0000_0000
	infinityBits       = 0x7ff0_0000_0000_0000
)

// logReduce takes the bits of a positive normal x and writes log x as
// hi + lo + log(1+r), with |r| < 0.009. Both hi and r are exact, because a
// cell's inverse has only 8 bits.
func logReduce(bits uint64) (hi, lo, r float64) {
	offset := bits - logStart
	cell := &logTable[offset>>45%128]
	k := float64(int64(offset) >> 52)
	bits -= offset &^ (1<<52 - 1)
	top := math.Float64frombits(bits &^ 0xff)
	r = (float64(top*cell.inverse) - 1) + float64((math.Float64frombits(bits)-top)*cell.inverse)
	return float64(k*ln2Hi) + cell.hi, float64(k*ln2Lo) + cell.lo, r
}

// Log returns the natural logarithm of x, within 0.6 ulp.
func Log(x float64) float64 {
	bits := math.Float64bits(x)
	if bits-smallestNormalBits >= infinityBits-smallestNormalBits {
		return logTimes(x, pair{1, 0})
	}
	hi, lo, r := logReduce(bits)
	sum := hi + r
	r2 := float64(r * r)
	low := -1./2 + float64(r*(1./3))
	middle := -1./4 + float64(r*(1./5))
	high := -1./6 + float64(r*(1./7)) + float64(r2*(-1./8))
	series := float64(r2*low) + float64(float64(r2*r2)*(middle+float64(r2*high)))
	return sum + ((hi - sum + r + lo) + series)
}

// logPair returns log x to about 66 bits, for finite x > 0.
func logPair(x float64) (hi, lo float64) {
	bits := math.Float64bits(x)
	if bits < smallestNormalBits {
		bits = math.Float64bits(x*0x1p52) - 52<<52
	}
	base, lo, r := logReduce(bits)
	first := base + r
	half, halfErr := twoProduct(r, float64(r*-0.5))
	second := first + half
	r2 := float64(r * r)
	low := 1./3 + float64(r*(-1./4)) + float64(r2*(1./5+float64(r*(-1./6))))
	high := 1./7 + float64(r*(-1./8)) + float64(r2*(1./9+float64(r*(-1./10))))
	series := float64(r2 * r * (low + float64(r2*r2*high)))
	lo += (base - first + r) + (first - second + half) + halfErr + series
	hi = second + lo
	return hi, second - hi + lo
}

// logTimes returns factor·log x for any x, rounding once.
func logTimes(x float64, factor pair) float64 {
	switch {
	case x == 0:
		return math.Inf(-1)
	case !(x > 0):
		return math.NaN()
	case x > math.MaxFloat64:
		return x
	}
	hi, lo := logPair(x)
	product, err := twoProduct(hi, factor.hi)
	return product + (err + float64(hi*factor.lo) + float64(lo*factor.hi))
}

// Log2 returns the binary logarithm of x, exact for powers of two.
func Log2(x float64) float64 {
	const hi = 0x1.71547652b82fep0
	return logTimes(x, pair{hi, math.Log2E - hi})
}

// Log10 returns the decimal logarithm of x, exact for powers of ten.
func Log10(x float64) float64 {
	const hi = 0x1.bcb7b1526e50ep-2
	return logTimes(x, pair{hi, math.Log10E - hi})
}

// Log1p returns log(1+x), within 1 ulp even near zero.
func Log1p(x float64) float64 {
	switch size := math.Abs(x); {
	case size < 0x1p-54:
		return x
	case size < 0x1p-20:
		return x + float64(x*x*(-1./2+float64(x*(1./3))))
	case !(x > -1 && x <= math.MaxFloat64):
		return Log(1 + x)
	}
	sum, err := twoSum(1, x)
	hi, lo := logPair(sum)
	return hi + (lo + err/sum)
}
