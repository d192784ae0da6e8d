// Package continuous holds what the continuous-time models of the papers share:
// populations that each have a gain and a loss, an initial density for each, and
// the settings and outputs of the integrators.
package continuous

import (
	"context"
	"fmt"
	"slices"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/engine/internal/integrate"
)

// Dynamics is a model with its parameters set.
type Dynamics interface {
	// Flows gives each state's gain and loss at densities x, in density per
	// time. Under ssa they are the rates of one more and one fewer individual.
	Flows(x, gain, loss []float64)
}

// A Historian has flows that depend on the path taken, and may jump.
type Historian interface {
	// Remember sees the start and every accepted state, never a trial. It must
	// not change the flows at x itself.
	Remember(x []float64)
}

// A Finisher may end a replicate early.
type Finisher interface {
	Done(x []float64) bool
}

// A State is one population. Its initial density is the parameter Name + "0".
type State struct {
	Name, Doc string
	Start     float64
}

// A System is a model's states, and its defaults for time and volume.
type System struct {
	states   []State
	names    []string
	events   []integrate.Event
	settings []engine.Param
}

// extinct is the default extinction_threshold. A deterministic decline never
// reaches zero, and this is below one individual at any practical volume.
const extinct = 1e-9

// New returns a System.
func New(time, volume float64, states ...State) *System {
	s := &System{states: states, settings: integrate.CommunityParams(time)}
	s.settings[s.setting("volume")].Default.Num = volume
	threshold := &s.settings[s.setting("extinction_threshold")]
	threshold.Default.Num, threshold.Range, threshold.Unit = extinct, engine.AtLeast(0), "density"
	s.events = make([]integrate.Event, 2*len(states))
	for i, state := range states {
		s.names = append(s.names, state.Name)
		s.events[i] = integrate.Event{Name: "a gain of " + state.Name, Changes: []integrate.Change{{State: i, By: 1}}}
		s.events[len(states)+i] = integrate.Event{Name: "a loss of " + state.Name, Changes: []integrate.Change{{State: i, By: -1}}}
	}
	return s
}

func (s *System) setting(name string) int {
	return slices.IndexFunc(s.settings, func(p engine.Param) bool { return p.Name == name })
}

// Describe completes a model's description. The system's parameters follow the
// model's own, and its outputs precede them.
func (s *System) Describe(d engine.Description) engine.Description {
	d.Version += "." + integrate.Version
	d.States = slices.Clone(s.names)
	d.Stochastic = `method == "ssa" or method == "sde" and noise > 0`
	for _, state := range s.states {
		d.Params = append(d.Params, engine.Param{
			Name: state.Name + "0", Default: engine.Value{Num: state.Start}, Range: engine.AtLeast(0),
			Unit: "density", Doc: "initial density of " + state.Doc,
		})
	}
	d.Params = append(d.Params, s.settings...)
	summaries := integrate.Outputs(s.names...)
	for i := range summaries {
		summaries[i].Unit = [integrate.PerState]string{
			integrate.Final: "density", integrate.Mean: "density", integrate.Min: "density", integrate.Max: "density",
			integrate.ExtinctTime: "time",
		}[i%integrate.PerState]
	}
	d.Outputs = append(summaries, d.Outputs...)
	return d
}

func (s *System) split(params []engine.Value) (start, settings []engine.Value) {
	own := params[len(params)-len(s.states)-len(s.settings):]
	return own[:len(s.states)], own[len(s.states):]
}

// Check is the model's engine.Checker, or part of it.
func (s *System) Check(params []engine.Value) error {
	start, settings := s.split(params)
	if integrate.Method(settings[s.setting("method")].Text) == integrate.SSA {
		volume := settings[s.setting("volume")].Num
		for i, density := range start {
			if density.Num*volume >= 1<<53 {
				return fmt.Errorf("%s0 × volume is %g individuals, too many to count; lower volume, or use method ode", s.names[i], density.Num*volume)
			}
		}
	}
	return integrate.CheckCommunity(settings)
}

// A Path is where a replicate started and ended, by state.
type Path struct {
	Start, End []float64
	// Present says whether End is above extinction_threshold.
	Present []bool
}

// Run simulates r and fills the states' outputs. It returns the path, and the
// outputs that are the model's own to fill.
func (s *System) Run(ctx context.Context, r *engine.Replicate, d Dynamics) (path Path, outputs []float64, err error) {
	n := len(s.states)
	c := integrate.Community{
		States: s.names,
		Events: s.events,
		Flows:  func(x, flows []float64) { d.Flows(x, flows[:n], flows[n:]) },
	}
	if h, ok := d.(Historian); ok {
		c.Switches = true
		c.Accept = func(x []float64) bool {
			h.Remember(x)
			return false
		}
	}
	if f, ok := d.(Finisher); ok {
		c.Stop = f.Done
	}
	start, settings := s.split(r.Params)
	path = Path{Start: make([]float64, n), Present: make([]bool, n)}
	for i, density := range start {
		path.Start[i] = density.Num
	}
	if path.End, err = c.Run(ctx, r, settings, path.Start...); err != nil {
		return Path{}, nil, err
	}
	threshold := settings[s.setting("extinction_threshold")].Num
	for i, density := range path.End {
		path.Present[i] = density > threshold
	}
	return path, r.Outputs[n*integrate.PerState:], nil
}
