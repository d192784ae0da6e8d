package equation

import (
	"math"
	"testing"
)

const (
	robertson = `
state: {A: 1, B: 0, C: 0}
rates:
  A: -0.04 * A + 1e4 * B * C
  B: 0.04 * A - 1e4 * B * C - 3e7 * B^2
  C: 3e7 * B^2
time: 40
atol: 1e-18
max_steps: 5000`

	harvest = `{state: {X: 1}, rates: {X: 'X > 2 ? -3 : 1'}, time: 4}`
)

// The values are those of Hairer and Wanner (1996) and of the Bari test set.
// The step budget is far too small for an explicit method.
func TestRobertsonsStiffProblem(t *testing.T) {
	simulate(t, robertson, nil, 1, 0).expect(t, 1e-7,
		map[string]float64{"A_final": 0.7158270687, "B_final": 0.9185534765e-5, "C_final": 0.2841637457, "A_extinct": 0})
	simulate(t, robertson, set{"time": 1e11}, 1, 0).expect(t, 1e-6,
		map[string]float64{"A_final": 0.2083340149701255e-7, "B_final": 0.8333360770334713e-13, "C_final": 0.9999999791665050})
}

// The problem of Prothero and Robinson (1974), whose solution is sin t.
func TestStiffForcedProblemAndItsSeries(t *testing.T) {
	r := simulate(t, `{state: {X: 0}, rates: {X: -1e6 * (X - sin(t)) + cos(t)}, time: 10, max_steps: 20000}`, nil, 1, 0.37)
	r.expect(t, 1e-6, map[string]float64{"X_final": math.Sin(10), "X_mean": (1 - math.Cos(10)) / 10, "X_max": 1, "X_min": -1})
	for i, at := range r.rows[0].Series.Times {
		if got := r.at(i, 0)[0]; math.Abs(got-math.Sin(at)) > 1e-6 {
			t.Errorf("X(%v) = %v, want %v", at, got, math.Sin(at))
		}
	}
}

func TestLogisticGrowthMatchesClosedForm(t *testing.T) {
	x := func(t float64) float64 { return 100 / (1 + 99*math.Exp(-t)) }
	area := func(t float64) float64 { return 100 * math.Log(math.Exp(t)+99) }
	r := simulate(t, `{state: {X: 1}, rates: {X: X * (1 - X / 100)}, time: 10, burn_in: 2.5}`, nil, 1, 3)
	r.expect(t, 1e-7, map[string]float64{
		"X_final": x(10), "X_min": x(2.5), "X_max": x(10), "X_mean": (area(10) - area(2.5)) / 7.5, "X_extinct": 0, "X_extinct_time": math.NaN(),
	})
	for i, at := range []float64{0, 3, 6, 9, 10} {
		if got := r.at(i, 0)[0]; r.rows[0].Series.Times[i] != at || math.Abs(got/x(at)-1) > 1e-7 {
			t.Errorf("row %d is X(%v) = %v, want X(%v) = %v", i, r.rows[0].Series.Times[i], got, at, x(at))
		}
	}
}

func TestPopulationsRecoverFromAnyDensity(t *testing.T) {
	for _, model := range []string{
		`{state: {X: 1e-20}, rates: {X: X * (1 - X)}, time: 46.0517018598809}`,
		`{state: {X: 1e-20}, let: {deaths: X^2}, events: [{rate: X, change: {X: 1}}, {rate: deaths, change: {X: -1}}], method: ode, time: 46.0517018598809}`,
		// Down to e^-100, and back.
		`{state: {X: 0.5}, rates: {X: 2 * (t - 10) * X}, time: 20}`,
	} {
		simulate(t, model, nil, 1, 0).expect(t, 1e-5, map[string]float64{"X_final": 0.5})
	}
}

func TestExtremesAndCrossingsBetweenSteps(t *testing.T) {
	const circle = `{state: {X: 1, Y: 0}, rates: {X: -Y, Y: X}, time: 7, burn_in: 1}`
	simulate(t, circle, nil, 1, 0).expect(t, 1e-7,
		map[string]float64{"X_min": -1, "X_max": 1, "Y_min": -1, "Y_max": 1, "X_extinct_time": math.Pi / 2, "Y_extinct_time": math.Pi})
	// The dip below this threshold is much shorter than a step.
	simulate(t, circle, set{"extinction_threshold": -0.9999}, 1, 0).expect(t, 1e-5, map[string]float64{"X_extinct_time": math.Acos(-0.9999)})
	// One step spans the whole of this parabola's dip below zero.
	simulate(t, `{state: {X: 0.99, V: -2}, rates: {X: V, V: 2}, time: 30}`, nil, 1, 0).expect(t, 1e-9,
		map[string]float64{"X_min": -0.01, "X_extinct_time": 0.9, "X_final": 29*29 - 0.01})
}

func TestStopIsLocatedWithinAStep(t *testing.T) {
	simulate(t, `{state: {X: 1}, rates: {X: X}, stop: X >= 10, time: 50}`, nil, 1, 0).expect(t, 1e-7,
		map[string]float64{"stopped": 1, "stop_time": math.Ln10, "X_final": 10, "X_max": 10, "X_mean": 9 / math.Ln10})
}

func TestThresholdHarvestSlidesWithoutStalling(t *testing.T) {
	simulate(t, harvest, nil, 1, 0).expect(t, 1e-5, map[string]float64{"X_final": 2, "X_max": 2, "X_mean": (1.5 + 6) / 4})
}

func TestHarvestEndsAtZero(t *testing.T) {
	simulate(t, `{state: {X: 3}, rates: {X: 'X > 0 ? -1 : 0'}, time: 10}`, nil, 1, 0).expect(t, 1e-4,
		map[string]float64{"X_final": 0, "X_min": 0, "X_extinct_time": 3})
}

func TestShortPulseIsNotSkipped(t *testing.T) {
	simulate(t, `{state: {X: 0}, rates: {X: '60 < t < 60.5 ? 2 : 0'}, time: 100}`, nil, 1, 0).expect(t, 1e-5, map[string]float64{"X_final": 1})
}

// The implicit method overshoots a decay that is far below atol.
func TestDecayNeverGoesNegative(t *testing.T) {
	r := simulate(t, `{state: {X: 1, Y: 1}, rates: {X: -0.05 * X, Y: -1e5 * (Y - 1 - X)}, time: 5000}`, nil, 1, 0)
	if least := r.column("X_min")[0]; !(least > 0 && least < 1e-10) {
		t.Errorf("X_min = %v, want a little above 0", least)
	}
}

// Crossing a jump often is not sliding along it, however long the run may be.
func TestFrequentCrossingsKeepTheirAccuracy(t *testing.T) {
	simulate(t, `{state: {X: 1, V: 0}, rates: {X: V, V: -sign(X)}, stop: t >= 300, time: 1e6, outputs: {energy: abs(X) + V^2 / 2}}`, nil, 1, 0).
		expect(t, 1e-3, map[string]float64{"energy": 1})
}

// A harvest that exceeds the inflow holds the stock at zero.
func TestSlidingAtZero(t *testing.T) {
	r := simulate(t, `{state: {X: 1, C: 0}, let: {h: 'X > 0 ? 3 : 0'}, rates: {X: 1 - h, C: h}, time: 5}`, nil, 1, 0)
	r.expect(t, 1e-4, map[string]float64{"C_final": 6, "X_extinct_time": 0.5})
}

// This is stiff only between its jumps, so the method changes back and forth.
// The values are those of the Bari test set.
func TestVanDerPolOscillator(t *testing.T) {
	simulate(t, `{state: {X: 2, V: 0}, rates: {X: V, V: 1000 * (1 - X^2) * V - X}, time: 2000, max_steps: 20000}`, nil, 1, 0).
		expect(t, 1e-6, map[string]float64{"X_final": 1.706167732170469, "V_final": -0.8928097010248125e-3})
}
