package analysis

import (
	"math"

	"github.com/ecosweep/ecosweep/internal/fmath"
)

// TCDF returns P(T ≤ t) for Student's t with df degrees of freedom. The lower
// tail keeps its precision, so a two-sided p-value is 2·TCDF(−|t|, df).
func TCDF(t, df float64) float64 {
	var tail float64
	if df > 1e8 { // Nearly normal: Abramowitz and Stegun's formula 26.7.8.
		z := min(math.Abs(t), 100)
		tail = fmath.NormalCDF(-z * (1 - 1/(4*df)) / math.Sqrt(1+z*z/(2*df)))
	} else {
		tail = float64(FTail(t*t, 1, df) / 2)
	}
	if t > 0 {
		return 1 - tail
	}
	return tail
}

// TQuantile returns the t for which TCDF(t, df) = p. It is NaN unless p is a
// probability and df is positive.
func TQuantile(p, df float64) float64 {
	switch {
	case !(p >= 0 && p <= 1 && df > 0):
		return math.NaN()
	case p == 0.5:
		return 0
	case p > 0.5:
		return -TQuantile(1-p, df)
	case p == 0:
		return math.Inf(-1)
	}
	t := expandedT(fmath.NormalQuantile(p), max(df, 1))
	if df >= 1e5 {
		return t
	}
	return -math.Sqrt(fCritical(2*p, 1, df, t*t))
}

// expandedT turns a normal quantile into Student's by Abramowitz and Stegun's
// formula 26.7.5, whose error falls as df to the fifth power.
func expandedT(z, df float64) float64 {
	horner := func(coefficients ...float64) (sum float64) {
		for _, c := range coefficients {
			sum = float64(sum*z*z) + c
		}
		return sum
	}
	sum := horner(79, 776, 1482, -1920, -945) / 92160
	sum = sum/df + horner(3, 19, 17, -15)/384
	sum = sum/df + horner(5, 16, 3)/96
	sum = sum/df + float64(horner(1, 1)/4)
	return float64(z * (1 + sum/df))
}

// FTail returns P(F > f) for the F distribution: the p-value of an F test.
func FTail(f, df1, df2 float64) float64 {
	ratio := float64(f*df1) / df2
	switch {
	case !(df1 > 0 && df2 > 0) || math.IsNaN(ratio):
		return math.NaN()
	case ratio <= 0:
		return 1
	case math.IsInf(ratio, 1):
		return 0
	}
	tail, _ := betaTail(ratio, float64(df1/2), float64(df2/2))
	return tail
}

// FQuantile returns the f for which P(F ≤ f) = p. It is NaN unless p is a
// probability and both degrees of freedom are positive.
func FQuantile(p, df1, df2 float64) float64 {
	switch {
	case !(p >= 0 && p <= 1 && df1 > 0 && df2 > 0):
		return math.NaN()
	case p == 0:
		return 0
	case p == 1:
		return math.Inf(1)
	case p < 0.5:
		return 1 / fCritical(p, df2, df1, 1)
	}
	return fCritical(1-p, df1, df2, 1)
}

// fCritical solves FTail(f) = tail by Newton's method on the logarithms of
// both, where the curve is concave, halving the bracket if a step leaves it.
func fCritical(tail, df1, df2, guess float64) float64 {
	if tail > 0.5 {
		return 1 / fCritical(1-tail, df2, df1, 1/guess)
	}
	low, high := -700.0, 700.0
	u := max(low, min(high, fmath.Log(guess*df1/df2)))
	for range 200 {
		got, density := betaTail(fmath.Exp(u), float64(df1/2), float64(df2/2))
		step := fmath.Log(got/tail) * got / density
		if math.Abs(step) < 1e-9 {
			u += step
			break
		}
		if got > tail {
			low = u
		} else {
			high = u
		}
		if u += step; !(u > low && u < high) {
			u = float64((low + high) / 2)
		}
	}
	return fmath.Exp(u) * df2 / df1
}

// betaTail returns P(X/(1−X) > ratio) for X ~ Beta(a, b), and the density of
// ln(X/(1−X)) there.
func betaTail(ratio, a, b float64) (tail, density float64) {
	density = fmath.Exp(-float64(a*fmath.Log1p(1/ratio)) - float64(b*fmath.Log1p(ratio)) - logBeta(a, b))
	if x := ratio / (1 + ratio); x < (a+1)/(a+b+2) {
		return 1 - density*betaFraction(x, a, b)/a, density
	}
	return density * betaFraction(1/(1+ratio), b, a) / b, density
}

// betaFraction evaluates the incomplete beta function's continued fraction
// (Abramowitz and Stegun's formula 26.5.8) by Lentz's method.
func betaFraction(x, a, b float64) float64 {
	nonzero := func(v float64) float64 {
		if math.Abs(v) < 1e-300 {
			return 1e-300
		}
		return v
	}
	c, d := 1.0, 1/nonzero(1-(a+b)*x/(a+1))
	value := d
	for m := 1.0; m < 1e5; m++ {
		s := a + m + m
		before := value
		for _, term := range [2]float64{m * (b - m) * x / ((s - 1) * s), -(a + m) * (a + b + m) * x / (s * (s + 1))} {
			c, d = nonzero(1+term/c), 1/nonzero(1+float64(term*d))
			value = float64(value * (c * d))
		}
		if math.Abs(value-before) <= 1e-15*math.Abs(value) {
			break
		}
	}
	return value
}

// logBeta returns ln B(a, b). For a large argument it subtracts Stirling's
// series term by term, since the log-gammas would cancel.
func logBeta(a, b float64) float64 {
	small, large := min(a, b), max(a, b)
	if large < 100 {
		return lgamma(a) + lgamma(b) - lgamma(a+b)
	}
	rest := func(x float64) float64 { return (1.0/12 - (1.0/360-1/(1260*x*x))/(x*x)) / x }
	return lgamma(small) + small - float64(small*fmath.Log(a+b)) -
		float64((large-0.5)*fmath.Log1p(small/large)) + rest(large) - rest(a+b)
}

func lgamma(x float64) float64 {
	v, _ := fmath.Lgamma(x)
	return v
}
