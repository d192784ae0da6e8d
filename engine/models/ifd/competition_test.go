package ifd

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/engine/models/internal/modeltest"
)

func (s setting) start() modeltest.Params {
	return s.community().With(modeltest.Params{"N0": s.n, "P0": s.p})
}

func (s setting) distinct() setting {
	s.rP1, s.rP2 = 1, 4
	return s
}

func TestCompetitionReachesAppendixC(t *testing.T) {
	for _, tc := range []struct {
		sigma, n0, p0, n, p float64
		outcome, predicted  string
	}{
		{1, 1, 1, 8, 7, "overlap", "overlap"},
		{0.8, 1, 1, 8.58945, 7.52294, "overlap", "overlap"},
		{0.8, 20, 0.01, 8.58945, 7.52294, "overlap", "overlap"},
		{0.44, 1, 1, 9.79730, 8.78378, "overlap", "overlap"},
		{0.396, 1, 1, 5 / 0.396, 3 / 0.396, "N in 1, P in 2", "N in 1, P in 2"},
		{0.33, 14, 8, 5 / 0.33, 3 / 0.33, "N in 1, P in 2", "depends on start"},
		{0.33, 3, 3, 3 / 0.33, 4 / 0.33, "N in 2, P in 1", "depends on start"},
		{0.33, 24, 0.1, 8 / 0.33, 0, "N only", "depends on start"},
		{0.33, 0.1, 21, 0, 7 / 0.33, "P only", "depends on start"},
	} {
		shared, distinct := fig3(tc.sigma).at(tc.n0, tc.p0), fig3(tc.sigma).at(tc.n0, tc.p0).distinct()
		if tc.outcome == "N in 2, P in 1" { // In Fig. 4E this is reached only from crowded starts.
			distinct = distinct.at(20, 20)
		}
		for _, s := range []setting{shared, distinct} {
			r := modeltest.Run(t, "ifd-competition", s.start().With(modeltest.Params{"time": 400}))
			r.Near("N_final", tc.n, 6e-6)
			r.Near("P_final", tc.p, 6e-6)
			r.Is("outcome", tc.outcome)
			r.Is("predicted_outcome", tc.predicted)
			if tc.predicted == tc.outcome {
				r.Near("N_equilibrium", tc.n, 6e-6)
				r.Near("P_equilibrium", tc.p, 6e-6)
				still := s.at(r.Num("N_equilibrium"), r.Num("P_equilibrium")).runMap(t)
				still.Near("N_equilibrium", tc.n, 6e-6)
				still.Near("growth_N", 0, 1e-12)
				still.Near("growth_P", 0, 1e-12)
			} else {
				r.Missing("N_equilibrium", "P_equilibrium")
			}
			if t.Failed() {
				t.Fatalf("in %+v with %+v", tc, s)
			}
		}
	}
}

func TestSegregationConditionsOfAppendixC(t *testing.T) {
	// β > K_P1/K_N1 below σ = 5/12, and β > K_P2/K_N2 below 4/11; α's conditions are weaker.
	for sigma, want := range map[float64][2]float64{0.418: {0, 0}, 0.415: {1, 0}, 0.365: {1, 0}, 0.362: {1, 1}} {
		r := modeltest.Run(t, "ifd-competition", fig3(sigma).at(14, 8).start().With(modeltest.Params{"time": 4000}))
		r.Near("stable_N1_P2", want[0], 0)
		r.Near("stable_N2_P1", want[1], 0)
		r.Near("ghost", want[0], 0)
	}
}

func TestWhoArrivedFirstDecidesTheSegregation(t *testing.T) {
	s := fig3(0.33).at(10, 10).start()
	byN := modeltest.Run(t, "ifd-competition", s.With(modeltest.Params{"first": "N"}))
	byN.Is("outcome", "N in 1, P in 2")
	byP := modeltest.Run(t, "ifd-competition", s.With(modeltest.Params{"first": "P"}))
	byP.Is("outcome", "N in 2, P in 1")
}

func TestAnAbsentSpeciesStaysAbsent(t *testing.T) {
	for _, method := range []string{"ode", "sde", "ssa"} {
		r := modeltest.Run(t, "ifd-competition", fig3(0.33).at(1, 0).start().With(modeltest.Params{"method": method}))
		r.Is("outcome", "N only")
		r.Near("P_max", 0, 0)
		r.Near("P_extinct_time", 0, 0)
		r.Missing("share_P_final")
	}
	modeltest.Run(t, "ifd-competition", modeltest.Params{"N0": 0, "P0": 0}).Is("outcome", "neither")
}

// Wherever appendix C's reasoning gives one equilibrium, any start leads to it.
func TestRandomCommunitiesReachThePrediction(t *testing.T) {
	rng := rand.New(rand.NewPCG(15, 16))
	seen := map[string]int{}
	for range 300 {
		s := randomSetting(rng)
		s.alpha, s.beta = s.alpha/2, s.beta/2
		r := modeltest.Run(t, "ifd-competition", s.start().With(modeltest.Params{"time": 5000}))
		want := r.Text("predicted_outcome")
		if seen[want]++; want == "depends on start" {
			continue
		}
		r.Is("outcome", want)
		r.Near("N_final", r.Num("N_equilibrium"), 1e-4)
		r.Near("P_final", r.Num("P_equilibrium"), 1e-4)
		if t.Failed() {
			t.Fatalf("at %+v", s)
		}
	}
	if len(seen) != len(outcomeLabels)-1 { // "neither" is never predicted.
		t.Errorf("the predictions were only %v", seen)
	}
}

// oracle integrates equation 9 by Euler's method, with animals that readjust by
// best replies from where they were. It also counts the jumps in their shares.
func (s setting) oracle(end float64, steps int) (final setting, jumps int) {
	shares := [2]float64{s.at(s.n, 0).bestShare(0, [2]float64{}), 0}
	for step := range steps {
		before := shares
		for range 200 {
			last := shares
			shares[1] = s.bestShare(1, shares)
			if shares[0] = s.bestShare(0, shares); shares == last {
				break
			}
		}
		if step > 0 && math.Abs(shares[0]-before[0]) > 0.2 {
			jumps++
		}
		n1, n2, p1, p2 := s.fitness(shares[0], shares[1])
		s.n *= 1 + end/float64(steps)*(shares[0]*n1+(1-shares[0])*n2)
		s.p *= 1 + end/float64(steps)*(shares[1]*p1+(1-shares[1])*p2)
	}
	return s, jumps
}

func TestPathsThroughJumpsMatchAnIndependentIntegration(t *testing.T) {
	jumped := 0
	for _, start := range [][2]float64{{0.5, 6}, {1, 12}, {2, 3}, {3, 25}, {6, 22}, {7.5, 18}, {12, 25}, {20, 20}, {25, 10}, {0.2, 0.2}} {
		s := fig3(0.33).at(start[0], start[1])
		want, jumps := s.oracle(2, 8000)
		jumped += min(jumps, 1)
		r := modeltest.Run(t, "ifd-competition", s.start().With(modeltest.Params{"time": 2}))
		r.Near("N_final", want.n, 0.003*want.n) // Euler's error is about step × rate² × time.
		r.Near("P_final", want.p, 0.003*want.p)
	}
	if jumped == 0 {
		t.Error("no path met a jump")
	}
}

// A spy counts the integrator's work and the jumps between accepted states.
type spy struct {
	contest
	calls, jumps int
}

func (s *spy) Flows(x, gain, loss []float64) {
	s.calls++
	s.contest.Flows(x, gain, loss)
}

func (s *spy) Remember(x []float64) {
	ifds, was := s.last.solve(), s.branch
	started := s.started
	s.contest.Remember(x)
	if now := s.distribution(x); started && ifds[0] != ifds[1] {
		away := func(d distribution) float64 { return math.Abs(d.n-now.n) + math.Abs(d.p-now.p) }
		if away(ifds[1-was]) < away(ifds[was])/10 {
			s.jumps++
		}
	}
}

// The band with two IFDs is thinnest, and chatter likeliest, as αβ falls to 1.
func TestNeitherChattersNorStalls(t *testing.T) {
	description := competitionModel{}.Describe()
	rng := rand.New(rand.NewPCG(17, 18))
	jumped := 0
	for i := range 1200 {
		s := randomSetting(rng)
		s.beta = []float64{1, 1 + 1e-9, 1.001, 1.1, 2, 10}[i%6] / s.alpha
		r := engine.Replicate{Params: description.Defaults(), Outputs: make([]float64, len(description.Outputs))}
		for name, value := range s.start() {
			r.Params[description.ParamIndex(name)].Num = value.(float64)
		}
		var watched spy
		watched.configure(r.Params)
		if _, _, err := system.Run(t.Context(), &r, &watched); err != nil || watched.calls > 20_000 || watched.jumps > 3 {
			t.Fatalf("at %+v: %d evaluations, %d jumps, error %v", s, watched.calls, watched.jumps, err)
		}
		jumped += min(watched.jumps, 1)
	}
	if jumped < 20 {
		t.Errorf("only %d paths met a jump", jumped)
	}
}

// Identical species have a neutral segment of IFDs, and together act as one.
func TestIdenticalSpeciesKeepTheirRatio(t *testing.T) {
	r := modeltest.Run(t, "ifd-competition", setting{3, 2, 3, 2, 6, 3, 6, 3, 1, 1, 0.2, 0.1}.start())
	r.Near("N_final", 6, 1e-6)
	r.Near("P_final", 3, 1e-6)
}

func TestStochasticFormsConverge(t *testing.T) {
	modeltest.Converges(t, "ifd-competition", fig3(0.8).at(2, 2).start().With(modeltest.Params{"time": 2}), []string{"N", "P"}, 10, 0.1)
}

// Recording a series makes the integrator interpolate, which must not disturb the remembered branch.
func TestSeriesLeavesThePathAlone(t *testing.T) {
	for _, method := range []string{"ode", "sde", "ssa"} {
		p := fig3(0.33).at(3, 25).start().With(modeltest.Params{"method": method, "time": 5})
		plain := modeltest.Run(t, "ifd-competition", p)
		recorded, err := modeltest.Try(t, "ifd-competition", p, 1, 0.1)
		if err != nil || len(recorded.Series.Times) != 51 {
			t.Fatalf("%s recorded %v, with error %v", method, recorded.Series.Times, err)
		}
		recorded.Near("N_final", plain.Num("N_final"), 0)
		recorded.Near("P_final", recorded.Series.States[101], 0)
	}
}

func TestUncountablePopulationsAreRefused(t *testing.T) {
	_, err := modeltest.Try(t, "ifd-competition", modeltest.Params{"method": "ssa", "volume": 1e16}, 1, 0)
	if err == nil || !strings.Contains(err.Error(), "lower volume") {
		t.Errorf("got %v, want advice to lower the volume", err)
	}
}
