package fmath

import "math"

// stirlingSeries is B(2k) / (2k·(2k−1)), for Bernoulli's numbers B.
var stirlingSeries = [...]float64{
	1. / 12, -1. / 360, 1. / 1260, -1. / 1680, 1. / 1188, -691. / 360360, 1. / 156, -3617. / 122400,
}

// Lgamma returns the logarithm of |Γ(x)| and the sign of Γ(x). It is within 8
// ulp for positive x.
func Lgamma(x float64) (lgamma float64, sign int) {
	switch {
	case x != x:
		return math.NaN(), 1
	case math.IsInf(x, 0):
		return x, 1
	case x > 0:
		return lgammaPositive(x), 1
	case x == math.Floor(x):
		return math.Inf(1), 1
	}
	sign = 1
	if int64(math.Floor(x))%2 != 0 {
		sign = -1
	}
	if x > -0x1p-60 {
		return -Log(-x), sign
	}
	// Γ(x)·Γ(1−x) = π / sin(πx)
	sine := Sin(float64(math.Pi * math.Abs(x-math.Round(x))))
	return Log(math.Pi/sine) - lgammaPositive(1-x), sign
}

func lgammaPositive(x float64) float64 {
	const halfLogTwoPi = 0.918938533204672741780329736406
	switch {
	case x >= 10:
		return float64((x-0.5)*(Log(x)-1)) + (halfLogTwoPi - 0.5 + StirlingError(x))
	case x < 0.5:
		return lgammaNearTwo(x) - Log1p(x) - Log(x)
	case x < 1.5:
		return lgammaNearTwo(x-1) - Log(x)
	}
	product := 1.0
	for x >= 2.5 {
		x--
		product = float64(product * x)
	}
	return lgammaNearTwo(x-2) + Log(product)
}

// lgammaNearTwo returns log Γ(2+z), for |z| ≤ 1/2.
func lgammaNearTwo(z float64) float64 {
	return float64(z * horner(z, lgammaSeries[:]))
}

// StirlingError returns log(x!) − log(√(2πx)·(x/e)^x), for x ≥ 10.
func StirlingError(x float64) float64 {
	inverse := 1 / x
	return float64(inverse * horner(float64(inverse*inverse), stirlingSeries[:]))
}
