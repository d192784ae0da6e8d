package fmath

import "math"

// erfSeries is (−1)^k / (k!·(2k+1)).
var erfSeries = [...]float64{
	1, -1. / 3, 1. / 10, -1. / 42, 1. / 216, -1. / 1320, 1. / 9360, -1. / 75600, 1. / 685440,
	-1. / 6894720, 1. / 76204800, -1. / 918086400, 1. / 11975040000,
}

// erfNearZero returns erf x, for |x| up to a little over 1/2.
func erfNearZero(x float64) float64 {
	return float64(x * (2 / math.SqrtPi) * horner(float64(x*x), erfSeries[:]))
}

// Erfc returns the complementary error function of x, within 8 ulp.
func Erfc(x float64) float64 {
	hi, lo := twoProduct(x, x)
	return erfc(x, pair{hi, lo})
}

// NormalCDF returns the probability that a standard normal variable is below x.
// It keeps its relative accuracy in the lower tail.
func NormalCDF(x float64) float64 {
	hi, lo := twoProduct(x, float64(x*0.5))
	return float64(0.5 * erfc(float64(x*(-1/math.Sqrt2)), pair{hi, lo}))
}

// erfc takes x² separately, because the tail magnifies any rounding of it.
// Away from zero it applies the trapezoid rule with step 1/2 to an integral for
// erfc, and corrects for that integral's poles (Matta and Reichel 1971).
func erfc(x float64, square pair) float64 {
	size := math.Abs(x)
	switch {
	case x != x:
		return math.NaN()
	case size < 0.5:
		return 1 - erfNearZero(x)
	}
	var tail float64
	if size < 28 {
		var sum float64
		for k := len(erfcWeights) - 1; k >= 0; k-- {
			sum += erfcWeights[k] / (float64(float64(k*k)*0.25) + square.hi)
		}
		tail = float64(sum * size * (1 / math.Pi) * expOfPair(-square.hi, -square.lo))
		if size < 2*math.Pi {
			tail -= 2 / (Exp(float64(4*math.Pi*size)) - 1)
		}
	}
	if x < 0 {
		return 2 - tail
	}
	return tail
}

// NormalQuantile inverts NormalCDF. It returns ∓Inf at 0 and 1, and NaN outside
// them.
func NormalQuantile(p float64) float64 {
	switch {
	case !(p >= 0 && p <= 1):
		return math.NaN()
	case p == 0:
		return math.Inf(-1)
	case p > 0.5:
		return -NormalQuantile(1 - p)
	}
	const rootTwoPi = math.Sqrt2 * math.SqrtPi
	central := p > 0.25
	var x float64
	if central {
		x = float64(rootTwoPi * (p - 0.5))
		x += float64(x * x * x * (1./6 + float64(x*x*(7./120))))
	} else { // Abramowitz and Stegun (1964), 26.2.23
		t := math.Sqrt(-2 * Log(p))
		x = horner(t, []float64{2.515517, 0.802853, 0.010328})/horner(t, []float64{1, 1.432788, 0.189269, 0.001308}) - t
	}
	for range 2 { // Halley's method triples the three correct digits each time.
		var excess float64
		if central {
			excess = float64(0.5*erfNearZero(float64(x*(1/math.Sqrt2)))) - (p - 0.5)
		} else {
			excess = NormalCDF(x) - p
		}
		step := excess / Exp(float64(-0.5*x*x)) * rootTwoPi
		x -= step / (1 + float64(0.5*x*step))
	}
	return x
}
