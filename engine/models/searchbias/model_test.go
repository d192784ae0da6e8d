package searchbias

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ecosweep/ecosweep/engine/models/internal/modeltest"
)

const name = "search-bias"

type set = modeltest.Params

// A setting is the model as the paper prints it, at given densities.
type setting struct{ ag, as, mg, ms, cg, cs, m, e, k, g, s, p float64 }

var fig1 = setting{1.5, 1, 0.012, 0.009, 0.1, 0.2, 0.01, 0.1, 0, 15, 20, 10}

func randomSetting(rng *rand.Rand) setting {
	near := func(x float64) float64 { return x * math.Pow(3, 2*rng.Float64()-1) }
	return setting{near(1.5), near(1), near(0.012), near(0.009), near(0.1), near(0.2), near(0.01), near(0.1), near(0.01), near(15), near(20), near(10)}
}

func (s setting) at(ground, shrub float64) setting {
	s.g, s.s = ground, shrub
	return s
}

// run returns the closed forms without waiting for the dynamics.
func (s setting) run(t *testing.T) modeltest.Result {
	t.Helper()
	return modeltest.Run(t, name, set{
		"alpha_g": s.ag, "alpha_s": s.as, "mu_g": s.mg, "mu_s": s.ms, "gamma_g": s.cg, "gamma_s": s.cs,
		"m": s.m, "e": s.e, "k": s.k, "G0": s.g, "S0": s.s, "P0": s.p, "time": 0,
	})
}

// rates is equations 1–3, with the default r and K.
func (s setting) rates() map[string]float64 {
	d := s.ag*s.g + s.as*s.s
	return map[string]float64{
		"G": 0.5*s.g*(1-s.g/30) - s.mg*s.ag*s.g/d*s.p*s.g,
		"S": 0.5*s.s*(1-s.s/40) - s.ms*s.as*s.s/d*s.p*s.s,
		"P": s.e*s.p*(s.mg*s.ag*s.g*s.g/d-s.ag*s.g/d*s.cg+s.ms*s.as*s.s*s.s/d-s.as*s.s/d*s.cs) - s.m*s.p,
	}
}

func TestReferenceValues(t *testing.T) {
	r := modeltest.Run(t, name, nil)
	r.Near("G_final", 19.557815, 1e-6)
	r.Near("S_final", 29.499777, 1e-6)
	r.Near("P_final", 29.086679, 1e-6)
	r.Near("P_growth_final", 0, 1e-9)
	r.Near("G_intercept", 50.0/3, 1e-12)
	r.Near("S_intercept", 100.0/3, 1e-12)
	r.Near("coexist", 1, 0)
	r.Is("interaction_final", "apparent competition")
	modeltest.Run(t, name, set{"mu_g": 0.12}).Near("G_intercept", 5.0/3, 1e-12)
}

func TestDirectEffectsMatchFiniteDifferences(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		s := randomSetting(rng)
		r := s.run(t)
		const h = 1e-4
		for cause, density := range map[string]*float64{"G": &s.g, "S": &s.s, "P": &s.p} {
			*density += h
			up := s.rates()
			*density -= 2 * h
			down := s.rates()
			*density += h
			for target := range up {
				if target != cause {
					want := (up[target] - down[target]) / (2 * h)
					r.Near(cause+"_on_"+target+"_initial", want, 1e-8)
					r.Near(cause+"_on_"+target+"_final", want, 1e-8)
				}
			}
		}
	}
}

func TestIsoclineHasEqualHarvestAndEquation10sSlope(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	found := map[string]int{}
	for range 500 {
		s := randomSetting(rng)
		r := s.run(t)
		for output, on := range map[string]setting{
			"G_isocline_low": s.at(r.Num("G_isocline_low"), s.s), "G_isocline_high": s.at(r.Num("G_isocline_high"), s.s),
			"S_isocline_low": s.at(s.g, r.Num("S_isocline_low")), "S_isocline_high": s.at(s.g, r.Num("S_isocline_high")),
			"G_intercept": s.at(r.Num("G_intercept"), 0), "S_intercept": s.at(0, r.Num("S_intercept")),
		} {
			if math.IsNaN(on.g + on.s) {
				continue
			}
			found[output]++
			if got := on.rates()["P"] / s.p; math.Abs(got-s.k) > 1e-12 {
				t.Fatalf("%s of %+v has growth %v", output, s, got)
			}
			need := (s.m + s.k) / s.e
			want := (s.ag*(s.cg+need) - 2*s.mg*s.ag*on.g) / (2*s.ms*s.as*on.s - s.as*(s.cs+need))
			on.run(t).Near("slope_initial", want, 1e-8*(1+want*want))
		}
	}
	if len(found) != 6 {
		t.Errorf("some roots were never found: %v", found)
	}
}

func TestSlopeChangesSignHalfwayToTheIntercepts(t *testing.T) {
	for _, risk := range []float64{0.012, 0.12} {
		for _, k := range []float64{0, 0.02} {
			s := fig1
			s.mg, s.k = risk, k
			halfG, halfS := (s.cg+(s.m+k)/s.e)/s.mg/2, (s.cs+(s.m+k)/s.e)/s.ms/2
			alongG := func(g float64) setting { return s.at(g, s.at(g, 0).run(t).Num("S_isocline_high")) }
			alongS := func(shrub float64) setting { return s.at(s.at(0, shrub).run(t).Num("G_isocline_high"), shrub) }
			for _, tc := range []struct {
				on    setting
				sign  float64
				class string
			}{
				{alongG(halfG * (1 - 1e-6)), 1, "shrub exploits ground"},
				{alongG(halfG * (1 + 1e-6)), -1, "apparent competition"},
				{alongS(halfS * (1 + 1e-6)), -1, "apparent competition"},
				{alongS(halfS * (1 - 1e-6)), 1, "ground exploits shrub"},
			} {
				r := tc.on.run(t)
				r.Is("interaction_initial", tc.class)
				if slope := r.Num("slope_initial"); !(slope*tc.sign > 0) {
					t.Errorf("at %+v the slope is %v, want the sign of %v", tc.on, slope, tc.sign)
				}
			}
		}
	}
}

func TestDegenerateInputs(t *testing.T) {
	empty := modeltest.Run(t, name, set{"G0": 0, "S0": 0, "time": 10})
	empty.Missing("interaction_initial", "slope_initial", "G_on_P_initial", "S_isocline_low")
	empty.Near("P_final", 10*math.Exp(-10*(0.01+0.1*(0.6*0.1+0.4*0.2))), 1e-6)

	ignored := modeltest.Run(t, name, set{"alpha_g": 0, "time": 5000})
	ignored.Near("G_final", 30, 1e-6)
	ignored.Near("S_final", 100.0/3, 1e-6)
	ignored.Is("interaction_final", "none")
	ignored.Missing("G_intercept")

	starved := modeltest.Run(t, name, set{"m": 0.1})
	starved.Near("coexist", 0, 0)
	starved.Near("P_extinct", 1, 0)

	if _, err := modeltest.Try(t, name, set{"alpha_g": 0, "alpha_s": 0}, 1, 0); err == nil || !strings.Contains(err.Error(), "both 0") {
		t.Errorf("a predator that searches nowhere gave %v", err)
	}
}

func TestStochasticFormsConverge(t *testing.T) {
	modeltest.Converges(t, name, set{"time": 10}, []string{"G", "S", "P"}, 5, 0.05)
}
