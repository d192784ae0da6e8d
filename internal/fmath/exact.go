package fmath

import "math"

// A pair is the unevaluated sum of a number and a much smaller correction.
type pair struct{ hi, lo float64 }

// twoSum returns a+b and its rounding error (Knuth).
func twoSum(a, b float64) (sum, err float64) {
	sum = a + b
	part := sum - a
	return sum, (a - (sum - part)) + (b - part)
}

// twoProduct returns a·b and its rounding error (Dekker 1971), the latter to
// about 2^-100 of the product.
func twoProduct(a, b float64) (product, err float64) {
	product = float64(a * b)
	ah, bh := upperHalf(a), upperHalf(b)
	al, bl := a-ah, b-bh
	return product, float64(ah*bh) - product + float64(ah*bl) + float64(al*bh) + float64(al*bl)
}

// upperHalf keeps the leading 26 bits of x.
func upperHalf(x float64) float64 {
	return math.Float64frombits(math.Float64bits(x) &^ (1<<27 - 1))
}

// horner returns c[0] + c[1]·x + c[2]·x² + ….
func horner(x float64, c []float64) float64 {
	sum := c[len(c)-1]
	for i := len(c) - 2; i >= 0; i-- {
		sum = c[i] + float64(sum*x)
	}
	return sum
}
