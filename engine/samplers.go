package engine

import (
	"math"

	"github.com/ecosweep/ecosweep/internal/fmath"
)

// Counts with a mean below searchLimit are drawn by inversion, and others by
// rejection, which is valid only from there up.
const searchLimit = 10

func finiteNonNegative(x float64) bool { return x >= 0 && x <= math.MaxFloat64 }

// Gamma returns a gamma number with the given shape and scale 1, by Marsaglia
// and Tsang's (2000) method. It returns NaN unless shape is finite and 0 or more.
func (r *Rand) Gamma(shape float64) float64 {
	switch {
	case !finiteNonNegative(shape):
		return math.NaN()
	case shape == 0:
		return 0
	case shape < 1:
		return float64(r.Gamma(shape+1) * fmath.Exp(-r.Exponential()/shape))
	}
	d := shape - 1./3
	c := 1 / (3 * math.Sqrt(d))
	for {
		x := r.Normal()
		t := float64(c * x)
		if t <= -1 {
			continue
		}
		u, square := r.Float64(), float64(x*x)
		if u < 1-float64(0.0331*square*square) || fmath.Log(u) < float64(0.5*square)+float64(d*logCubeExcess(t)) {
			return float64(d * (1 + t) * (1 + t) * (1 + t))
		}
	}
}

// logCubeExcess returns 1 − v + log v for v = (1+t)³, accurately for small t.
func logCubeExcess(t float64) float64 {
	return float64(3*(fmath.Log1p(t)-t)) - float64(t*t*(3+t))
}

// Poisson returns a Poisson count. It returns NaN unless mean is finite and 0
// or more.
func (r *Rand) Poisson(mean float64) float64 {
	switch {
	case !finiteNonNegative(mean):
		return math.NaN()
	case mean < searchLimit:
		return r.poissonBySearch(mean)
	}
	// Algorithm PTRS of Hörmann (1993), "The transformed rejection method for
	// generating Poisson random variables".
	b := 0.931 + float64(2.53*math.Sqrt(mean))
	h := hat{a: -0.059 + float64(0.02483*b), b: b, centre: mean + 0.43, sure: 0.9277 - 3.6224/(b-2)}
	for {
		k, height, sure := h.propose(r)
		if sure {
			return k
		}
		if k >= 0 && fmath.Log(height*(1.1239+1.1328/(b-3.4))) <= logPoisson(k, mean, k-mean) {
			return k
		}
	}
}

func (r *Rand) poissonBySearch(mean float64) float64 {
	for {
		u := r.Float64()
		if u < 1-mean { // which is below the chance of 0, and cheaper
			return 0
		}
		// Rounding can leave u beyond the whole sum: then draw again.
		for k, chance := 0.0, fmath.Exp(-mean); chance > 0; k++ {
			if u < chance {
				return k
			}
			u -= chance
			chance = float64(chance * (mean / (k + 1)))
		}
	}
}

// Binomial returns the number of successes in n trials of probability p. It
// returns NaN unless n is a whole number, 0 or more, and p is from 0 to 1.
func (r *Rand) Binomial(n, p float64) float64 {
	if !finiteNonNegative(n) || n != math.Floor(n) || !(p >= 0 && p <= 1) {
		return math.NaN()
	}
	if p > 0.5 {
		return n - r.Binomial(n, 1-p)
	}
	mean := float64(n * p)
	if mean < searchLimit {
		return r.binomialBySearch(n, p, mean)
	}
	// Algorithm BTRS of Hörmann (1993), "The generation of binomial random
	// variates".
	sd := math.Sqrt(mean * (1 - p))
	b := 1.15 + float64(2.53*sd)
	h := hat{a: -0.0873 + float64(0.0248*b) + float64(0.01*p), b: b, centre: mean + 0.5, sure: 0.92 - 4.2/b}
	// Successes and failures are two Poisson counts, given their sum.
	logWeight := func(k float64) float64 { return logPoisson(k, mean, k-mean) + logPoisson(n-k, n-mean, mean-k) }
	for {
		k, height, sure := h.propose(r)
		if !(k >= 0 && k <= n) {
			continue
		}
		if sure || fmath.Log(height*(2.83+5.1/b)*sd) <= logWeight(k)-logWeight(math.Floor(mean+p)) {
			return k
		}
	}
}

func (r *Rand) binomialBySearch(n, p, mean float64) float64 {
	for {
		u := r.Float64()
		if u < 1-mean {
			return 0
		}
		odds := p / (1 - p)
		for k, chance := 0.0, fmath.Exp(float64(n*fmath.Log1p(-p))); chance > 0; k++ {
			if u < chance {
				return k
			}
			u -= chance
			chance = float64(chance * (odds * (n - k) / (k + 1)))
		}
	}
}

// NegBinomial returns a negative binomial count with the given mean and with
// variance mean + mean²/size, as R's rnbinom(mu, size) does. It returns NaN
// unless mean is finite and 0 or more, and size is above 0.
func (r *Rand) NegBinomial(mean, size float64) float64 {
	switch {
	case !finiteNonNegative(mean) || !(size > 0):
		return math.NaN()
	case math.IsInf(size, 1):
		return r.Poisson(mean)
	}
	return r.Poisson(float64(r.Gamma(size) / size * mean))
}

// A hat is the envelope of Hörmann's transformed rejection.
type hat struct{ a, b, centre, sure float64 }

// propose returns a count, a uniform height under the hat there, and whether
// that is certain to be under the distribution too.
func (h *hat) propose(r *Rand) (k, height float64, sure bool) {
	u, v := r.Float64()-0.5, r.Float64()
	edge := 0.5 - math.Abs(u)
	bend := h.a / edge
	k = math.Floor(float64((bend+bend+h.b)*u) + h.centre)
	if edge >= 0.07 && v <= h.sure {
		return k, 0, true
	}
	return k, v / (bend/edge + h.b), false
}

var factorials = [...]float64{1, 1, 2, 6, 24, 120, 720, 5040, 40320, 362880}

// logPoisson returns the log probability of the count k, which is mean+excess.
// Loader's (2000) form avoids the cancellation that ruins it at large means.
func logPoisson(k, mean, excess float64) float64 {
	if k < float64(len(factorials)) {
		return float64(k*fmath.Log(mean)) - mean - fmath.Log(factorials[int(k)])
	}
	const logTwoPi = 1.8378770664093454836
	return excess - float64(k*fmath.Log1p(excess/mean)) - float64(0.5*(logTwoPi+fmath.Log(k))) - fmath.StirlingError(k)
}
