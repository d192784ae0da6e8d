package modeltest

import "math"

// Converges checks that a model's stochastic forms approach its ODE. About the
// ODE's path, the linear noise approximation makes the root mean square error
// proportional to noise, and to 1/√volume, so a bias would show as an error that
// stops falling. The given volume and noise must be in that regime.
func Converges(t T, model string, p Params, states []string, volume, noise float64) {
	t.Helper()
	const replicates, fall = 150, 5.0
	ode := Run(t, model, p)
	relativeError := func(changes Params, state string, runs []Result) float64 {
		sum := 0.0
		for _, r := range runs {
			off := r.Num(state+"_final")/ode.Num(state+"_final") - 1
			sum += float64(off * off)
		}
		rms := math.Sqrt(sum / replicates)
		t.Logf("%v: %s is off by %.2f%%", changes, state, 100*rms)
		return rms
	}
	for _, pair := range [][2]Params{
		{{"method": "ssa", "volume": volume}, {"method": "ssa", "volume": volume * fall * fall}},
		{{"method": "sde", "noise": noise}, {"method": "sde", "noise": noise / fall}},
	} {
		coarse, fine := Replicates(t, model, p.With(pair[0]), replicates), Replicates(t, model, p.With(pair[1]), replicates)
		for _, state := range states {
			// The log of each error has a standard error of 1/√(2·replicates); allow four of their difference's.
			ratio := relativeError(pair[0], state, coarse) / relativeError(pair[1], state, fine)
			if spread := 1 + 4/math.Sqrt(replicates); !(ratio > fall/spread && ratio < fall*spread) {
				t.Errorf("from %v to %v, the error in %s falls %.2f-fold, want %v-fold", pair[0], pair[1], state, ratio, fall)
			}
		}
	}
}
