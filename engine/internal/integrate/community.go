package integrate

import (
	"context"
	"math"
	"slices"

	"github.com/ecosweep/ecosweep/engine"
)

// A Community is a built-in model's dynamics, written once as flows between
// densities. It runs in three forms:
//
//   - ode: the net flows;
//   - sde: the same, with independent environmental noise of standard deviation
//     `noise` on each state's per-capita growth (Itô);
//   - ssa: events among `volume` individuals per unit of density.
//
// The model declares [CommunityParams] among its parameters, and starts its
// outputs with [Outputs].
type Community struct {
	States []string
	// Events change states by whole individuals.
	Events []Event
	// Flows gives each event's rate in density per time, never negative.
	Flows func(density, flows []float64)
	// Stop, Accept and Switches are as in [System].
	Stop     func(density []float64) bool
	Accept   func(density []float64) (changed bool)
	Switches bool
}

// CommunityParams declares a Community's settings, with the given default time.
func CommunityParams(time float64) []engine.Param {
	end := Param("time")
	end.Default.Num = time
	return []engine.Param{
		{Name: "method", Kind: engine.Text, Default: engine.Value{Text: "ode"}, Choices: []string{"ode", "sde", "ssa"},
			Doc: "deterministic (ode), with environmental noise (sde), or individual by individual (ssa)"},
		end,
		Param("burn_in"),
		{Name: "volume", Default: engine.Value{Num: 1000}, Range: engine.Above(0), Doc: "individuals per unit of density, for ssa"},
		{Name: "noise", Default: engine.Value{Num: 0.05}, Range: engine.AtLeast(0), Doc: "environmental SD of per-capita growth, for sde"},
		Param("dt"), Param("rtol"), Param("atol"), Param("extinction_threshold"), Param("max_steps"),
	}
}

// communitySettings reads the values of CommunityParams.
func communitySettings(v []engine.Value) (set Settings, volume, noise float64) {
	return Settings{
		Method: Method(v[0].Text), Time: v[1].Num, BurnIn: v[2].Num,
		Dt: v[5].Num, Rtol: v[6].Num, Atol: v[7].Num, Threshold: v[8].Num, MaxSteps: v[9].Num,
	}, v[3].Num, v[4].Num
}

// CheckCommunity is the part of a model's Check that concerns CommunityParams,
// whose values start the slice.
func CheckCommunity(settings []engine.Value) error {
	set, _, _ := communitySettings(settings)
	return set.Check()
}

// Run simulates r from the given densities, fills the states' outputs, and
// returns the final densities. The values of CommunityParams start settings.
func (c *Community) Run(ctx context.Context, r *engine.Replicate, settings []engine.Value, start ...float64) ([]float64, error) {
	set, volume, noise := communitySettings(settings)
	sys := &System{States: c.States, Events: c.Events, Switches: c.Switches}
	density := func(x []float64) []float64 { return x }
	sys.Rates = func(_ float64, x, rates []float64) { c.Flows(x, rates) }
	switch set.Method {
	case SDE:
		sys.Noise = func(_ float64, x, g []float64) {
			for i := range g {
				g[i] = noise * x[i]
			}
		}
	case SSA:
		set.Volume, start = volume, slices.Clone(start)
		for i := range start {
			start[i] = math.Round(start[i] * volume)
		}
		scaled := make([]float64, len(start))
		density = func(counts []float64) []float64 {
			for i, n := range counts {
				scaled[i] = n / volume
			}
			return scaled
		}
		sys.Rates = func(_ float64, counts, rates []float64) {
			c.Flows(density(counts), rates)
			for j := range rates {
				rates[j] *= volume
			}
		}
	}
	if c.Stop != nil {
		sys.Stop = func(_ float64, x []float64) bool { return c.Stop(density(x)) }
	}
	if c.Accept != nil {
		sys.Accept = func(_ float64, x []float64) bool { return c.Accept(density(x)) }
	}
	s := NewSim(sys)
	if err := s.Run(ctx, &set, start, r); err != nil {
		return nil, err
	}
	s.Report(r.Outputs)
	return density(s.x), nil
}
