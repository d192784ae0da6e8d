package habitat

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/property"
)

// A row is one time of a series.
type row struct {
	n    [3][2]float64
	flow [3]float64
}

func rows(r *engine.Replicate) (all []row) {
	for x := r.Series.States; len(x) > 0; x = x[len(states):] {
		all = append(all, row{[3][2]float64{{x[0], x[1]}, {x[2], x[3]}, {x[4], x[5]}}, [3]float64(x[6:9])})
	}
	return all
}

// born returns the densities before dispersal.
func (r row) born(s int) [2]float64 {
	return [2]float64{r.n[s][habitatA] + r.flow[s], r.n[s][habitatB] - r.flow[s]}
}

// perCapita is equations 5 and 6 as the paper writes them, with parameters by name.
func perCapita(r *engine.Replicate, n [3][2]float64, s, h int) float64 {
	habitat := habitatNames[h]
	of := func(name string, prey int) float64 { return r.Param(name + "_" + "12"[prey:prey+1] + habitat) }
	a, P := r.Param("attack_"+habitat), max(n[predator][h], 1e-30)
	exposure := func(prey int) float64 {
		handling := map[float64]float64{
			independent: of("handling", prey) * n[prey][h],
			disk:        of("handling", prey1)*n[prey1][h] + of("handling", prey2)*n[prey2][h],
			linear:      0,
		}[r.Param("response")]
		return a * r.Param("search_time") * P / (1 + a*handling)
	}
	if s == predator {
		return -(of("conversion", prey1)*n[prey1][h]*math.Expm1(-exposure(prey1)) + of("conversion", prey2)*n[prey2][h]*math.Expm1(-exposure(prey2))) / P
	}
	alpha := r.Param("alpha_"+preyPairs[s]+habitat) * r.Param("competition")
	return of("lambda", s) * math.Exp(-math.Log(of("lambda", s))/of("K", s)*(n[s][h]+alpha*n[1-s][h])-exposure(s))
}

func calm(t *rapid.T) settings {
	s := anySettings(t, false)
	s["regulating"], s["nonregulating"] = 0, 0
	return s
}

func TestGrowthFollowsEquations5And6AndDispersalLosesNobody(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		r := &run(t, fastest(), batch(t, calm(t), 1).withSeries(1))[0]
		series := rows(r)
		for g := 1; g < len(series); g++ {
			for s := range 3 {
				for h, got := range series[g].born(s) {
					want := series[g-1].n[s][h]
					if g > 1 {
						want *= perCapita(r, series[g-1].n, s, h)
					}
					near(t, states[2*s+h], got, want, 1e-9*(1+want))
				}
			}
		}
	})
}

func TestNobodyGainsByLeavingAnIdealFreeDistribution(t *testing.T) {
	ideal := 0
	property.Check(t, func(t *rapid.T) {
		set := calm(t)
		set["burn_in"], set["max_rounds"] = set["generations"]-1, 1000
		b := run(t, fastest(), batch(t, set, 1).withSeries(100))
		if b.column("ifd")[0] == 0 {
			return
		}
		ideal++
		n := rows(&b[0])[1].n
		for s := range 3 {
			for from := range 2 {
				to, moved := 1-from, n
				moved[s][to] += min(n[s][from], 1)
				here := perCapita(&b[0], n, s, from) * (1 + 1e-12)
				if n[s][from] > 0 && perCapita(&b[0], n, s, to) > here && perCapita(&b[0], moved, s, to) > here {
					t.Errorf("species %d would gain by leaving habitat %d at %v", s, from, n)
				}
			}
		}
	})
	if ideal < 20 {
		t.Errorf("only %d runs ended ideal free", ideal)
	}
}

func TestDensitiesStayFiniteAndCountsConsistent(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		set := anySettings(t, true)
		b := run(t, fastest(), batch(t, set, 1).withSeries(1))
		for _, r := range rows(&b[0]) {
			for s, n := range r.n {
				if !(n[habitatA] >= 0 && n[habitatB] >= 0 && n[habitatA]+n[habitatB] < 1e100 && math.Abs(r.flow[s]) <= set["max_rounds"]+1e-9*(1+n[habitatA])) {
					t.Fatalf("impossible census %v", r)
				}
			}
		}
		get := func(output string) float64 { return b.column(output)[0] }
		if get("ifd") > get("settled") || get("settled") > set["generations"]-set["burn_in"] || get("ghost") > min(get("extinct_1"), get("extinct_2")) {
			t.Errorf("inconsistent counts %v", b[0].Outputs[:outMean])
		}
	})
}

// With λ = 1 and harmless predators nothing grows and no prey moves, so the
// prey's series shows the noise alone.
func neutral() settings {
	return settings{"lambda_1A": 1, "lambda_1B": 1, "lambda_2A": 1, "lambda_2B": 1, "attack_A": 0, "attack_B": 0}
}

func TestNoiseHasOneSignAndHalfTheLevel(t *testing.T) {
	var changes []float64
	for _, r := range run(t, fastest(), batch(t, neutral(), 100).withSeries(1)) {
		series := rows(&r)
		for g := 2; g < len(series); g++ {
			now, before := series[g].n[prey1], series[g-1].n[prey1]
			a, b := now[habitatA]/before[habitatA]-1, now[habitatB]/before[habitatB]-1
			if a*b < 0 {
				t.Fatalf("the habitats changed by %v and %v", a, b)
			}
			changes = append(changes, b)
		}
	}
	mean, sd := meanSD(changes)
	se := 0.15 / math.Sqrt(float64(len(changes)))
	near(t, "the mean change", mean, 0, 4*se)
	near(t, "its SD", sd, 0.15, 4*se/math.Sqrt2)
}

func TestCommonRandomNumbersShareTheWeather(t *testing.T) {
	quiet, busy := neutral(), neutral()
	quiet["regulating"], quiet["predators"] = 0, 0
	b := append(batch(t, quiet, 1), batch(t, busy, 1)...).withSeries(1)
	b[1].Stream = b[0].Stream
	run(t, fastest(), b)
	x, y := rows(&b[0])[250], rows(&b[1])[250]
	if x.n[prey1] != y.n[prey1] || x.n[prey2] != y.n[prey2] || x.n[prey1][habitatA] == 200 {
		t.Errorf("the same noise should give the same prey, but gave %v and %v", x.n, y.n)
	}
}
