package apparent

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/engine/models/internal/modeltest"
	"github.com/ecosweep/ecosweep/internal/property"
)

const name = "apparent-competition"

type set = modeltest.Params

// theory returns the closed forms without waiting for the dynamics.
func theory(t modeltest.T, p set) modeltest.Result {
	t.Helper()
	return modeltest.Run(t, name, p.With(set{"time": 0}))
}

// A setting is the paper's parameters, for formulas written as the paper has them.
type setting struct{ rs, ri, as, ai, bs, bi, m, q, e float64 }

func randomSetting(rng *rand.Rand) setting {
	between := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	s := setting{between(0.2, 0.6), between(0.1, 0.6), between(0.1, 1), 0, between(0.05, 0.3), between(0.05, 0.3), between(0.002, 0.05), between(0.002, 0.05), between(0.001, 0.02)}
	s.ai = s.ri * s.as / s.rs * between(1.1, 3)
	return s
}

func (s setting) params() set {
	return set{"r_s": s.rs, "r_i": s.ri, "a_s": s.as, "a_i": s.ai, "b_s": s.bs, "b_i": s.bi, "m": s.m, "q": s.q, "E": s.e}
}

func TestReferenceValues(t *testing.T) {
	r := theory(t, nil)
	r.Near("I_invade", 0.000833333, 1e-9)
	r.Near("I_exclude", 0.0190972, 1e-7)
	if below, above := theory(t, set{"a_i": 1.658305}), theory(t, set{"a_i": 1.658315}); !(below.Num("dI_range_da_i") > 0 && above.Num("dI_range_da_i") < 0) {
		t.Error("I_range does not peak at a_i = 1.65831")
	}
	r = modeltest.Run(t, name, set{"I_s": 0.002})
	r.Near("P_equilibrium", 0.854898, 1e-6)
	r.Near("P_final", 0.854898, 1e-6)
}

// At I_i = 0.001 the leading eigenvalue has real part −0.0029.
func TestOscillationsFadeAtTheLeadingEigenvalue(t *testing.T) {
	amplitude := func(from int) float64 {
		r := modeltest.Run(t, name, set{"I_i": 0.001, "burn_in": from, "time": from + 400})
		return r.Num("P_max") - r.Num("P_min")
	}
	// Peaks come every 66 time units, which blurs the 2000 between the windows by 3%.
	if got := math.Log(amplitude(3000)/amplitude(1000)) / 2000; math.Abs(got+0.0029) > 0.00015 {
		t.Errorf("oscillations fade at %.5f, want -0.0029", got)
	}
}

func TestClosedFormsFollowThePaper(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		s := randomSetting(rng)
		gap, deaths := s.rs/s.as-s.ri/s.ai, s.m+s.q*s.rs/s.as
		one, two := deaths-s.ai*s.bi*s.e, deaths-s.e*(s.ai*s.bi+s.as*s.bs)
		r := theory(t, s.params())
		for output, want := range map[string]float64{
			"N_s_equilibrium": deaths / (s.as * s.bs), // The paper prints a_s² here.
			"N_i_equilibrium": 0,
			"P_equilibrium":   s.rs / s.as,
			"I_p_exclude":     s.rs / s.as * deaths,
			"I_exclude":       deaths * gap / s.bi,                                      // 5
			"I_invade":        s.e * s.ai * gap,                                         // 6
			"I_range":         one * gap / s.bi,                                         // 7
			"dI_exclude_da_s": -s.rs / (s.as * s.as * s.bi) * (deaths + s.q*gap),        // A.1
			"dI_exclude_da_i": s.ri / (s.ai * s.ai * s.bi) * deaths,                     // A.2
			"dI_range_da_s":   -s.rs / (s.as * s.as * s.bi) * (s.q*gap + one),           // A.4, corrected
			"dI_range_da_i":   s.ri/(s.ai*s.ai*s.bi)*one - s.e*gap,                      // A.5
			"I_exclude_E":     (deaths - s.e*s.as*s.bs) * gap / s.bi,                    // A.7
			"I_range_E":       two * gap / s.bi,                                         // A.8
			"dI_range_E_da_s": -s.rs/(s.as*s.as*s.bi)*(s.q*gap+two) - s.e*s.bs*gap/s.bi, // A.9, corrected
			"dI_range_E_da_i": s.ri/(s.ai*s.ai*s.bi)*two - s.e*gap,                      // A.10
		} {
			r.Near(output, want, 1e-10*(1+math.Abs(want)))
		}

		flow := rng.Float64() * r.Num("I_exclude") // equation 4
		r = theory(t, s.params().With(set{"I_i": flow}))
		r.Near("N_s_equilibrium", (deaths-s.bi*flow/gap)/(s.as*s.bs), 1e-10)
		r.Near("N_i_equilibrium", flow*s.as/(s.rs*s.ai-s.ri*s.as), 1e-10)

		r = theory(t, s.params().With(set{"I_s": flow})) // equation 3, corrected
		sum := s.as*s.m + s.rs*s.q
		predator := s.rs/(2*s.as) - s.m/(2*s.q) + math.Sqrt(4*s.as*s.as*s.bs*s.q*flow+sum*sum)/(2*s.as*s.q)
		r.Near("P_equilibrium", predator, 1e-10)
		r.Near("N_s_equilibrium", (s.m+s.q*predator)/(s.as*s.bs), 1e-10)

		flow = rng.Float64() * s.rs / s.as * deaths
		theory(t, s.params().With(set{"I_p": flow})).Near("N_s_equilibrium", deaths/(s.as*s.bs)-flow/(s.bs*s.rs), 1e-10)
	}
}

func TestDerivativesMatchFiniteDifferences(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 100 {
		p := randomSetting(rng).params()
		r := theory(t, p)
		for _, by := range []string{"a_s", "a_i"} {
			a := p[by].(float64)
			h := 1e-5 * a
			up, down := theory(t, p.With(set{by: a + h})), theory(t, p.With(set{by: a - h}))
			for _, of := range []string{"I_invade", "I_exclude", "I_range", "I_exclude_E", "I_range_E"} {
				want := (up.Num(of) - down.Num(of)) / (2 * h)
				r.Near("d"+of+"_d"+by, want, 1e-7*(1+math.Abs(want)))
			}
		}
	}
}

func TestSimulatedThresholdsMatchEquations5And6(t *testing.T) {
	for _, s := range []setting{
		{0.25, 0.25, 0.3, 0.4, 0.1, 0.1, 0.005, 0.005, 0.01}, // Fig. 1a, generalist
		{0.25, 0.25, 0.3, 0.9, 0.1, 0.1, 0.005, 0.005, 0.01}, // Fig. 2a, specialist
		{0.6, 0.2, 0.5, 0.4, 0.2, 0.1, 0.005, 0.005, 0.01},   // Fig. 1b
	} {
		gap := s.rs/s.as - s.ri/s.ai
		invade, exclude := s.e*s.ai*gap, (s.m+s.q*s.rs/s.as)*gap/s.bi
		for flow, want := range map[float64]string{
			0.995 * invade: "superior only", 1.005 * invade: "coexistence",
			0.995 * exclude: "coexistence", 1.005 * exclude: "inferior only",
		} {
			r := modeltest.Run(t, name, s.params().With(set{"I_i": flow, "time": 100_000}))
			r.Is("outcome", want)
			r.Is("predicted_outcome", want)
		}
	}
}

func TestPredatorImmigrationEliminatesThePreyAtItsThreshold(t *testing.T) {
	limit := 0.25 / 0.3 * (0.005 + 0.005*0.25/0.3)
	modeltest.Run(t, name, set{"I_p": 0.99 * limit, "time": 50_000}).Is("outcome", "superior only")
	modeltest.Run(t, name, set{"I_p": 1.01 * limit, "time": 50_000}).Is("outcome", "neither")
}

func TestDynamicsSettleAtTheEquilibrium(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for i := range 32 {
		s := randomSetting(rng)
		if i&8 != 0 { // The labels may be the wrong way round.
			s.rs, s.ri, s.as, s.ai = s.ri, s.rs, s.ai, s.as
		}
		p := s.params().With(set{"time": 20_000})
		for bit, flow := range []string{"I_s", "I_i", "I_p"} {
			p[flow] = float64(i>>bit&1) * 0.02 * rng.Float64()
		}
		r := modeltest.Run(t, name, p)
		for _, state := range []string{"N_s", "N_i", "P"} {
			r.Near(state+"_final", r.Num(state+"_equilibrium"), 1e-5)
		}
	}
}

func TestEquilibriumBalancesEquation2AtAnyScale(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		draw := func(name string) float64 { return math.Pow(10, rapid.Float64Range(-6, 3).Draw(t, name)) }
		maybe := func(name string) float64 { return draw(name) * float64(rapid.IntRange(0, 1).Draw(t, name+" > 0")) }
		w := web{prey{draw("r_s"), draw("a_s"), draw("b_s"), maybe("I_s")}, prey{draw("r_i"), draw("a_i"), draw("b_i"), maybe("I_i")}, draw("m"), maybe("q"), maybe("I_p"), 0}
		if w.gap() == 0 {
			w.superior.r *= 2
		}
		s := w.equilibrium()
		var gain, loss [3]float64
		w.Flows([]float64{s.superior, s.inferior, s.predator}, gain[:], loss[:])
		for i := range gain {
			if !(gain[i] >= 0 && math.Abs(gain[i]-loss[i]) <= 1e-9*gain[i]) {
				t.Fatalf("at %+v, state %d gains %v and loses %v", s, i, gain[i], loss[i])
			}
		}
	})
}

func TestClosedFormsAreNullWhereTheyDoNotApply(t *testing.T) {
	limits := []string{"I_invade", "I_exclude", "I_range", "I_exclude_E", "I_range_E", "dI_range_da_s", "dI_exclude_da_i"}
	for _, p := range []set{{"a_i": 0.3}, {"a_i": 0.2}, {"I_s": 0.001}, {"I_p": 0.001}} {
		theory(t, p).Missing(limits...)
	}
	theory(t, set{"a_i": 0.3}).Missing("N_s_equilibrium", "N_i_equilibrium", "predicted_outcome")
	theory(t, set{"m": 0, "q": 0}).Missing("P_equilibrium", "predicted_outcome")
	theory(t, set{"I_i": 0.001}).Missing("I_p_exclude")
	theory(t, set{"a_i": 0.2}).Is("predicted_outcome", "inferior only")
}

func TestPreyWithoutAPredatorEscape(t *testing.T) {
	modeltest.Run(t, name, set{"P0": 0, "time": 10}).Near("N_s_final", 0.2*math.Exp(2.5), 1e-6)
	for _, method := range []string{"ode", "sde", "ssa"} {
		modeltest.Run(t, name, set{"P0": 0, "method": method}).Is("outcome", "prey escape")
	}
}

func TestStochasticFormsConverge(t *testing.T) {
	modeltest.Converges(t, name, set{"I_i": 0.005, "time": 20}, []string{"N_s", "N_i", "P"}, 2000, 0.02)
}
