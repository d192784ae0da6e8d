package fmath

import (
	"math"
	"math/big"
)

// This file computes the functions in multiple precision by textbook series,
// for the tables and as the oracle for the accuracy tests.

const precision = 256

type number = *big.Float

func num(x float64) number   { return new(big.Float).SetPrec(precision).SetFloat64(x) }
func add(a, b number) number { return new(big.Float).Add(a, b) }
func sub(a, b number) number { return new(big.Float).Sub(a, b) }
func mul(a, b number) number { return new(big.Float).Mul(a, b) }
func quo(a, b number) number { return new(big.Float).Quo(a, b) }

func round(x number) float64 {
	f, _ := x.Float64()
	return f
}

// series sums first, next(first, 1), … until the terms no longer count.
func series(first number, next func(term number, k float64) number) number {
	sum, term := first, first
	for k := 1.0; term.Sign() != 0 && term.MantExp(nil) > sum.MantExp(nil)-int(sum.Prec()); k++ {
		term = next(term, k)
		sum = add(sum, term)
	}
	return sum
}

// oddSeries is x + ratio·x/3 + ratio²·x/5 + ….
func oddSeries(x, ratio number) number {
	return series(x, func(term number, k float64) number {
		return quo(mul(mul(term, ratio), num(2*k-1)), num(2*k+1))
	})
}

var (
	bigLn2 = mul(num(2), oddSeries(quo(num(1), num(3)), quo(num(1), num(9))))
	// bigPi is by Machin's formula, with enough bits to reduce any angle.
	bigPi = func() number {
		one := num(1).SetPrec(1400)
		acot := func(n float64) number { return oddSeries(quo(one, num(n)), quo(one, num(-n*n))) }
		return sub(mul(num(16), acot(5)), mul(num(4), acot(239)))
	}()
)

func bigExp(x number) number {
	k := math.Round(round(x) / math.Ln2)
	r := sub(x, mul(num(k), bigLn2))
	sum := series(num(1), func(term number, k float64) number { return quo(mul(term, r), num(k)) })
	return sum.SetMantExp(sum, int(k))
}

func bigLog(x number) number {
	m := new(big.Float)
	k := x.MantExp(m)
	if round(m) < 0.7 {
		m, k = mul(m, num(2)), k-1
	}
	s := quo(sub(m, num(1)), add(m, num(1)))
	return add(mul(num(2), oddSeries(s, mul(s, s))), mul(num(float64(k)), bigLn2))
}

func bigSin(x number) number {
	turn := mul(bigPi, num(2))
	turns, _ := quo(x, turn).Int(nil)
	r := sub(x, mul(turn, new(big.Float).SetInt(turns))).SetPrec(precision)
	return series(r, func(term number, k float64) number { return quo(mul(term, mul(r, r)), num(-2*k*(2*k+1))) })
}

func bigCos(x number) number { return bigSin(add(x, quo(bigPi, num(2)))) }

func bigAtan(x number) number {
	for range 3 { // Halve the angle.
		x = quo(x, add(num(1), new(big.Float).Sqrt(add(num(1), mul(x, x)))))
	}
	return mul(num(8), oddSeries(x, mul(num(-1), mul(x, x))))
}

// bernoulli is B(2), B(4), … as fractions.
var bernoulli = [][2]float64{{1, 6}, {-1, 30}, {1, 42}, {-1, 30}, {5, 66}, {-691, 2730}, {7, 6}}

// bigLgamma shifts x > 0 far up, where Stirling's series is good to 30 digits.
func bigLgamma(x number) number {
	product := num(1)
	for range 100 {
		product, x = mul(product, x), add(x, num(1))
	}
	sum := sub(mul(sub(x, num(0.5)), bigLog(x)), x)
	sum = add(sum, quo(bigLog(mul(bigPi, num(2)).SetPrec(precision)), num(2)))
	power := x
	for i, b := range bernoulli {
		k := float64(2*i + 2)
		sum = add(sum, quo(num(b[0]), mul(power, num(b[1]*k*(k-1)))))
		power = mul(power, mul(x, x))
	}
	return sub(sum, bigLog(product))
}

// bigZeta returns Σ n^−s for n from 2, by Euler and Maclaurin's formula. For
// s = 1 it leaves out the divergent logarithm, which gives γ − 1.
func bigZeta(s int) number {
	const last = 100
	inversePower := func(n float64) number { return bigExp(mul(num(float64(-s)), bigLog(num(n)))) }
	edge := inversePower(last)
	sum := quo(edge, num(2))
	for n := 2.0; n < last; n++ {
		sum = add(sum, inversePower(n))
	}
	if s == 1 {
		sum = sub(sum, bigLog(num(last)))
	} else {
		sum = add(sum, quo(mul(edge, num(last)), num(float64(s-1))))
	}
	term := quo(mul(edge, num(float64(s))), num(2*last))
	for i, b := range bernoulli {
		sum = add(sum, quo(mul(term, num(b[0])), num(b[1])))
		k := 2*i + 2
		term = quo(mul(term, num(float64((s+k-1)*(s+k)))), num(float64((k+1)*(k+2)*last*last)))
	}
	return sum
}

// bigErfc uses the power series for erf and, far out, Laplace's continued
// fraction.
func bigErfc(x number) number {
	square := mul(x, x)
	density := quo(bigExp(mul(num(-1), square)), num(0).Sqrt(bigPi))
	if round(x) > 5 {
		fraction := x
		for k := 80.0; k > 0; k-- {
			fraction = add(x, quo(num(k/2), fraction))
		}
		return quo(density, fraction)
	}
	sum := series(x, func(term number, k float64) number { return quo(mul(term, square), num(k+0.5)) })
	return sub(num(1), mul(num(2), mul(density, sum)))
}
