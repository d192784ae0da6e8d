package integrate

import (
	"context"
	"math"
	"testing"

	"github.com/ecosweep/ecosweep/engine"
)

// Most methods are tested against theory through package equation.

// A communityModel makes a fresh Community for each replicate.
type communityModel struct {
	start float64
	make  func() *Community
}

func (communityModel) Describe() engine.Description {
	return engine.Description{Name: "test", Version: "1", Params: CommunityParams(2), Outputs: Outputs("X"), States: []string{"X"}}
}

func (communityModel) Check(params []engine.Value) error { return CheckCommunity(params) }

func (m communityModel) Run(ctx context.Context, r *engine.Replicate) error {
	_, err := m.make().Run(ctx, r, r.Params, m.start)
	return err
}

func (m communityModel) simulate(t *testing.T, method string, replicate int, numbers map[string]float64) *engine.Replicate {
	t.Helper()
	set := map[string]engine.Value{"method": {Text: method}}
	for name, x := range numbers {
		set[name] = engine.Value{Num: x}
	}
	r, err := engine.Simulate(t.Context(), m, set, 1, replicate, 1)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

var birthAndDeath = []Event{{"birth", []Change{{0, 1}}}, {"death", []Change{{0, -1}}}}

func TestCommunityFormsHaveTheirMoments(t *testing.T) {
	m := communityModel{0.5, func() *Community {
		return &Community{States: []string{"X"}, Events: birthAndDeath, Flows: func(x, flows []float64) {
			flows[0], flows[1] = 0.3*x[0], 0.1*x[0]
		}}
	}}
	const n = 2000
	growth := math.Exp(0.4)
	mean := 0.5 * growth
	for method, variance := range map[string]float64{
		"ode": 0,
		"sde": mean * mean * math.Expm1(0.1*0.1*2), // geometric Brownian motion
		"ssa": 2 * mean * (growth - 1) / 200,       // Kendall (1948)
	} {
		var sum, squares float64
		for i := range n {
			r := m.simulate(t, method, i+1, map[string]float64{"volume": 200, "noise": 0.1, "dt": 0.05})
			if series := r.Series.States; series[0] != 0.5 || series[2] != r.Outputs[Final] {
				t.Fatalf("%s: the series %v is not of densities", method, series)
			}
			d := r.Outputs[Final] - mean
			sum, squares = sum+d, squares+d*d
		}
		// About four standard errors each.
		if !(math.Abs(sum/n) <= 4*math.Sqrt(variance/n)+1e-8 && math.Abs(squares/n-variance) <= 4.5*variance*math.Sqrt(2.0/n)+1e-16) {
			t.Errorf("%s: mean %v and variance %v, want %v and %v", method, mean+sum/n, squares/n, mean, variance)
		}
	}
}

// A relay fills to 2 and drains to 1, again and again, and so has a period of 2.
// Its flows keep the accepted branch for as long as that exists.
func TestAcceptKeepsABranchAcrossJumps(t *testing.T) {
	switches := 0
	m := communityModel{1, func() *Community {
		draining := false
		branch := func(x float64) bool { return x > 2 || draining && x >= 1 }
		return &Community{
			States: []string{"X"}, Events: birthAndDeath, Switches: true,
			Flows: func(x, flows []float64) {
				if flows[0], flows[1] = 1, 0; branch(x[0]) {
					flows[0], flows[1] = 0, 1
				}
			},
			Accept: func(x []float64) bool {
				changed := branch(x[0]) != draining
				if draining = branch(x[0]); changed {
					switches++
				}
				return changed
			},
		}
	}}
	out := m.simulate(t, "ode", 1, map[string]float64{"time": 20.5, "max_steps": 20000}).Outputs
	if switches != 20 || math.Abs(out[Final]-1.5) > 1e-3 || math.Abs(out[Max]-2) > 1e-4 || math.Abs(out[Min]-1) > 1e-4 {
		t.Errorf("%d switches and outputs %v; want 20, ending at 1.5, between 1 and 2", switches, out)
	}
}

func TestExponentialIsMinusTheLogarithmOfAUniform(t *testing.T) {
	s := NewSim(&System{})
	s.beginJumps(engine.NewStream(1, engine.Key{}, 1))
	for range 100_000 {
		twin := Sim{progress: s.progress}
		got, want := s.exponential(), -math.Log(2-twin.oneToTwo())
		if !(math.Abs(got-want) <= 1e-13*want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

// A wrong coefficient would still give accurate results, only slowly, because
// the steps would shrink. So measure how one step's error falls with its size.
func TestODEMethodsHaveTheirOrders(t *testing.T) {
	sys := &System{States: []string{"X"}, Timed: true, Derivative: func(t float64, x, dx []float64) { dx[0] = (1 + t) * x[0] * x[0] }}
	exact := func(t float64) float64 { return 1 / (1 - t - t*t/2) }
	for _, c := range []struct {
		name        string
		try         func(*Sim, float64) float64
		order, half float64
	}{{"Dormand–Prince", (*Sim).dormandPrince, 5, 4}, {"RODAS", (*Sim).rodas, 4, 3}} {
		errors := func(h float64) (end, half float64) {
			s := NewSim(sys)
			if err := s.begin(&Settings{Method: ODE, Time: 1, Rtol: 1, Atol: 1}, []float64{1}, &engine.Replicate{}); err != nil {
				t.Fatal(err)
			}
			c.try(s, h)
			return math.Abs(s.next[0] - exact(h)), math.Abs(s.ode.curves[0].at(0.5) - exact(h/2))
		}
		end1, half1 := errors(0.04)
		end2, half2 := errors(0.02)
		if end, half := math.Log2(end1/end2)-1, math.Log2(half1/half2)-1; !(end > c.order-0.5 && half > c.half-0.5) {
			t.Errorf("%s has order %.2f, and %.2f between steps; want %v and %v", c.name, end, half, c.order, c.half)
		}
	}
}
