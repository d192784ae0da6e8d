package integrate

import (
	"fmt"
	"math"

	"github.com/ecosweep/ecosweep/engine"
)

// A System is a model's dynamics, given in one of three ways: Events with
// Rates; Derivative, perhaps with Noise; or Update. Its functions must not
// change x.
type System struct {
	States []string

	Events []Event
	// Rates gives each event's rate.
	Rates func(t float64, x, rates []float64)

	// Derivative gives dx/dt. It defaults to the net flow of the events.
	Derivative func(t float64, x, dx []float64)
	// Noise gives g in the Itô equation dx = f dt + g dW, where each state has a
	// Wiener process of its own. Without it, SDE is the events' Langevin equation.
	Noise func(t float64, x, g []float64)

	// Update gives the states at t+1. It gets Draws generators, each on a
	// substream of its own.
	Update func(t float64, x, next []float64, rands []engine.Rand)
	Draws  int

	// Stop, if set, ends the run when it first holds.
	Stop func(t float64, x []float64) bool
	// Accept, if set, sees the start and the end of every accepted step, never a
	// trial. It is where to change discrete state that the dynamics read, and
	// reports whether it did.
	Accept func(t float64, x []float64) (changed bool)

	// Timed says that the dynamics or Stop depend on t.
	Timed bool
	// Switches says that the derivative may jump as the states change.
	Switches bool
}

// An Event changes some states by fixed amounts.
type Event struct {
	// Name completes "the rate of …" in messages.
	Name    string
	Changes []Change
}

// A Change adds By to the state at an index.
type Change struct {
	State int
	By    float64
}

// A Method is a way to advance a System.
type Method string

// The methods. SSA and TauLeap need events, and Discrete needs Update.
const (
	ODE      Method = "ode"
	SDE      Method = "sde"
	SSA      Method = "ssa"
	TauLeap  Method = "tau-leap"
	Discrete Method = "discrete"
)

// Settings control one run. Zero leaves Dt, MaxSteps and Volume to the method.
type Settings struct {
	Method Method
	// Time is when the run ends. Means, minima and maxima start at BurnIn.
	Time, BurnIn float64
	// Dt is the step of SDE and TauLeap, and the longest of ODE.
	Dt         float64
	Rtol, Atol float64
	// Threshold is the level at or below which a state is extinct.
	Threshold float64
	MaxSteps  float64
	// Volume divides the states in outputs and series.
	Volume float64
}

// Param declares the setting of that name: time, burn_in, dt, rtol, atol,
// extinction_threshold or max_steps.
func Param(name string) engine.Param {
	p := engine.Param{Name: name, Range: engine.AtLeast(0)}
	switch name {
	case "time":
		p.Doc = "when the simulation ends"
	case "burn_in":
		p.Doc = "time left out of means, minima and maxima"
	case "dt":
		p.Doc = "time step of sde and tau-leap, and the longest of ode; 0 chooses one"
	case "rtol":
		p.Default.Num, p.Range, p.Doc = 1e-8, engine.Between(1e-14, 0.1), "relative error allowed in a step of ode"
	case "atol":
		p.Default.Num, p.Range, p.Doc = 1e-10, engine.Above(0), "absolute error allowed in a step of ode"
	case "extinction_threshold":
		p.Range, p.Doc = engine.Range{}, "a state is extinct once it falls to this level"
	case "max_steps":
		p.Kind, p.Doc = engine.Integer, "steps or events before a replicate fails; 0 means 10^7 for ode, else 10^8"
	default:
		panic("integrate: no setting is called " + name)
	}
	return p
}

// Check reports settings that cannot work together, as "cause; fix".
func (s *Settings) Check() error {
	switch {
	case s.BurnIn > s.Time:
		return fmt.Errorf("burn_in is %v, after the end at time %v; lower burn_in or raise time", s.BurnIn, s.Time)
	case s.Method == Discrete && (s.Time != math.Trunc(s.Time) || s.BurnIn != math.Trunc(s.BurnIn)):
		return fmt.Errorf("time is %v and burn_in is %v, but updates come at whole times; use whole numbers", s.Time, s.BurnIn)
	case s.Method == Discrete && s.Time > s.budget():
		return fmt.Errorf("time is %v, which takes more than %v steps; lower time or raise max_steps", s.Time, s.budget())
	case s.Method != Discrete && s.Method != SSA && s.fixedStep() > 0 && s.Time/s.fixedStep() > s.budget():
		return fmt.Errorf("reaching time %v by steps of %v takes more than %v of them; raise dt or max_steps", s.Time, s.fixedStep(), s.budget())
	}
	return nil
}

func (s *Settings) budget() float64 {
	switch {
	case s.MaxSteps > 0:
		return s.MaxSteps
	case s.Method == ODE:
		return 1e7
	}
	return 1e8
}

// fixedStep returns Dt or its default, which is 0 for an adaptive method.
func (s *Settings) fixedStep() float64 {
	if s.Dt == 0 && s.Method == SDE {
		return min(0.01, s.Time/1000)
	}
	return s.Dt
}
