package engine

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// checkDistribution compares n draws with a CDF by Pearson's test, on bins that
// end at the given edges. Correct code fails about one seed in 100,000.
func checkDistribution(t *testing.T, n int, draw func(*Rand) float64, cdf func(float64) float64, edges []float64) {
	t.Helper()
	r := NewStream(1, Key{}, 1).Rand(0)
	counts := make([]float64, len(edges)+1)
	for range n {
		x := draw(r)
		if x != x {
			t.Fatal("drew NaN")
		}
		bin, _ := slices.BinarySearch(edges, x)
		counts[bin]++
	}
	var chi2, bins, seen, below float64
	for i, count := range counts {
		upTo := 1.0
		if i < len(edges) {
			upTo = cdf(edges[i])
		}
		seen += count
		// Merge bins until both this one and the remainder expect 10.
		if want := (upTo - below) * float64(n); i == len(edges) || want >= 10 && (1-upTo)*float64(n) >= 10 {
			chi2 += (seen - want) * (seen - want) / want
			bins, seen, below = bins+1, 0, upTo
		}
	}
	if p := (distuv.ChiSquared{K: bins - 1}).Survival(chi2); bins < 2 || !(p > 1e-5) {
		t.Errorf("χ² = %.1f on %v bins, p = %.2g", chi2, bins, p)
	}
}

// steps returns 201 evenly spaced edges, through transform.
func steps(low, high float64, transform func(float64) float64) (edges []float64) {
	for i := range 201 {
		edges = append(edges, transform(low+(high-low)*float64(i)/200))
	}
	return slices.Compact(edges)
}

func same(x float64) float64 { return x }

func countEdges(mean, variance float64) []float64 {
	reach := 6*math.Sqrt(variance) + 3
	return steps(max(0, mean-reach), mean+reach, math.Floor)
}

// normalApproximation is the CDF of a count whose skew is too small to detect.
func normalApproximation(mean, variance float64) func(float64) float64 {
	return distuv.Normal{Mu: mean - 0.5, Sigma: math.Sqrt(variance)}.CDF
}

// Ten million draws put thousands in the ziggurats' tails.
func TestNormal(t *testing.T) {
	checkDistribution(t, 1e7, (*Rand).Normal, distuv.UnitNormal.CDF, steps(-5, 5, same))
}

func TestExponential(t *testing.T) {
	checkDistribution(t, 1e7, (*Rand).Exponential, distuv.Exponential{Rate: 1}.CDF, steps(0, 14, same))
}

func TestZigguratLayersHaveEqualAreas(t *testing.T) {
	for places, z := range map[float64]*ziggurat{0x1p52: &normalLayers, 0x1p53: &exponentialLayers} {
		for i, layer := range z.layers {
			ratio := layer.scale * (z.heights[i+1] - z.heights[i]) / (z.layers[0].scale * z.heights[1])
			if !(math.Abs(ratio-1) < 1e-9) || float64(layer.inside) > places {
				t.Errorf("layer %d has %v times the base's area, and %d of %v places inside", i, ratio, layer.inside, places)
			}
		}
	}
}

func TestUniforms(t *testing.T) {
	checkDistribution(t, 1e6, (*Rand).Float64, same, steps(0, 1, same))
	checkDistribution(t, 1e5, func(r *Rand) float64 { return float64(r.IntN(7)) },
		func(k float64) float64 { return (k + 1) / 7 }, steps(0, 5, math.Floor))
}

func TestGamma(t *testing.T) {
	for _, shape := range []float64{0.05, 0.5, 0.999, 1, 1.5, 30, 1e4, 1e18} {
		t.Run(fmt.Sprint(shape), func(t *testing.T) {
			cdf, edges := distuv.Gamma{Alpha: shape, Beta: 1}.CDF, steps(-30, 4, math.Exp)
			if shape > 10 {
				edges = countEdges(shape, shape)
			}
			if shape > 1e9 {
				cdf = normalApproximation(shape, shape)
			}
			checkDistribution(t, 5e5, func(r *Rand) float64 { return r.Gamma(shape) }, cdf, edges)
		})
	}
}

func TestPoisson(t *testing.T) {
	for _, mean := range []float64{0.001, 0.5, 1, 4, 9.99, 10, 10.7, 35, 1000, 1e10, 1e15} {
		t.Run(fmt.Sprint(mean), func(t *testing.T) {
			cdf := distuv.Poisson{Lambda: mean}.CDF
			if mean > 1e9 {
				cdf = normalApproximation(mean, mean)
			}
			// At a mean of 10, zero has a bin of its own that expects 45.
			checkDistribution(t, 1e6, func(r *Rand) float64 { return r.Poisson(mean) }, cdf, countEdges(mean, mean))
		})
	}
}

func TestBinomial(t *testing.T) {
	for _, tc := range []struct{ n, p float64 }{
		{1, 0.5}, {1, 0.01}, {3, 0.9}, {19, 0.5}, {20, 0.5}, {21, 0.52}, {999, 0.01}, {1000, 0.01}, {1000, 0.99},
		{500, 0.3}, {1e12, 3e-12}, {1e12, 3e-11}, {1e15, 0.4},
	} {
		t.Run(fmt.Sprint(tc), func(t *testing.T) {
			mean, variance := tc.n*tc.p, tc.n*tc.p*(1-tc.p)
			cdf := distuv.Binomial{N: tc.n, P: tc.p}.CDF
			if variance > 1e9 {
				cdf = normalApproximation(mean, variance)
			} else if tc.p < 1e-9 {
				cdf = distuv.Poisson{Lambda: mean}.CDF
			}
			checkDistribution(t, 1e6, func(r *Rand) float64 {
				k := r.Binomial(tc.n, tc.p)
				if k < 0 || k > tc.n || k != math.Floor(k) {
					t.Fatalf("drew %v", k)
				}
				return k
			}, cdf, countEdges(mean, variance))
		})
	}
}

func TestNegBinomial(t *testing.T) {
	for _, tc := range []struct{ mean, size float64 }{{0.3, 0.2}, {5, 1}, {12, 4}, {400, 0.7}, {20, math.Inf(1)}} {
		t.Run(fmt.Sprint(tc), func(t *testing.T) {
			cdf := func(k float64) float64 {
				if math.IsInf(tc.size, 1) {
					return distuv.Poisson{Lambda: tc.mean}.CDF(k)
				}
				return distuv.Beta{Alpha: tc.size, Beta: k + 1}.CDF(tc.size / (tc.size + tc.mean))
			}
			checkDistribution(t, 3e5, func(r *Rand) float64 { return r.NegBinomial(tc.mean, tc.size) },
				cdf, countEdges(tc.mean, tc.mean+tc.mean*tc.mean/tc.size))
		})
	}
}

func TestCertainAndInvalidDraws(t *testing.T) {
	r, nan, inf := NewStream(1, Key{}, 1).Rand(0), math.NaN(), math.Inf(1)
	for range 100 {
		for i, tc := range [][2]float64{
			{r.Binomial(0, 0), 0}, {r.Binomial(0, 0.5), 0}, {r.Binomial(0, 1), 0}, {r.Binomial(1, 0), 0}, {r.Binomial(1, 1), 1},
			{r.Binomial(1e300, 0), 0}, {r.Binomial(77, 1), 77}, {r.Poisson(0), 0}, {r.Gamma(0), 0}, {r.NegBinomial(0, 2), 0},
			{r.Poisson(-1), nan}, {r.Poisson(nan), nan}, {r.Poisson(inf), nan}, {r.Gamma(-1), nan}, {r.Gamma(nan), nan},
			{r.Gamma(inf), nan}, {r.Binomial(2.5, 0.5), nan}, {r.Binomial(-1, 0.5), nan}, {r.Binomial(inf, 0.5), nan},
			{r.Binomial(nan, 0.5), nan}, {r.Binomial(3, 1.1), nan}, {r.Binomial(3, -0.1), nan}, {r.Binomial(3, nan), nan},
			{r.NegBinomial(-1, 1), nan}, {r.NegBinomial(1, 0), nan}, {r.NegBinomial(nan, 1), nan}, {r.NegBinomial(1, nan), nan},
		} {
			if math.Float64bits(tc[0]) != math.Float64bits(tc[1]) {
				t.Fatalf("case %d drew %v, want %v", i, tc[0], tc[1])
			}
		}
	}
}

func TestExtremeParametersGiveFiniteDraws(t *testing.T) {
	r := NewStream(1, Key{}, 1).Rand(0)
	for _, size := range []float64{5e-324, 1e-300, 1e-9, 1 << 53, 1e30, 1e300, math.MaxFloat64} {
		for range 1000 {
			n := math.Ceil(size)
			draws := []float64{r.Gamma(size), r.Poisson(size), r.Binomial(n, 0.5), r.Binomial(n, 1/n), r.Binomial(n, min(1, 20/n)), r.NegBinomial(3, size)}
			if slices.ContainsFunc(draws, func(x float64) bool { return !finiteNonNegative(x) }) {
				t.Fatalf("at %v: drew %v", size, draws)
			}
		}
	}
}

func BenchmarkSamplers(b *testing.B) {
	for name, draw := range map[string]func(*Rand) float64{
		"Normal":            (*Rand).Normal,
		"Exponential":       (*Rand).Exponential,
		"Gamma(2)":          func(r *Rand) float64 { return r.Gamma(2) },
		"Poisson(3)":        func(r *Rand) float64 { return r.Poisson(3) },
		"Poisson(100)":      func(r *Rand) float64 { return r.Poisson(100) },
		"Binomial(10,0.3)":  func(r *Rand) float64 { return r.Binomial(10, 0.3) },
		"Binomial(500,0.3)": func(r *Rand) float64 { return r.Binomial(500, 0.3) },
	} {
		b.Run(name, func(b *testing.B) {
			r := NewStream(1, Key{}, 1).Rand(0)
			for b.Loop() {
				draw(r)
			}
		})
	}
}
