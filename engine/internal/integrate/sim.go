package integrate

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/ecosweep/ecosweep/engine"
)

// The substreams of a replicate. The environment has its own, so that it lines
// up across points under common random numbers.
const (
	demography  = 0
	environment = 1
)

// A Sim runs one replicate at a time, reusing its memory.
type Sim struct {
	sys *System
	set Settings
	progress[float64]
	step          func(*Sim) error
	done, stopped bool
	counting      bool // whether the burn-in is over

	series *engine.Series
	due    float64       // the series' next time
	rands  []engine.Rand // at least one
	ode    odeWork

	// Scratch: by state, then by event.
	next, trial, drift, noise, row []float64
	rates                          []float64
}

// progress is all that an ordinary step reads and changes.
type progress[T any] struct {
	t, steps T
	review   T // the count of steps at which to look at the budget or the method
	longest  T // no step is longer
	level    T // of extinction
	h        T // the next step's size, if it adapts
	lastErr  T // ODE: the last accepted step's squared error
	bits     [4]T

	x               []T
	slope           []T // ODE: the derivative at x
	area, low, high []T // integral and extremes of x, restarted after the burn-in
	lost            []T // when x first fell to level, or +Inf
}

// NewSim returns a Sim for sys.
func NewSim(sys *System) *Sim {
	s := &Sim{sys: sys, rates: make([]float64, len(sys.Events)), rands: make([]engine.Rand, max(sys.Draws, 1))}
	carve(len(sys.States), &s.x, &s.slope, &s.area, &s.low, &s.high, &s.lost, &s.next, &s.trial, &s.drift, &s.noise, &s.row)
	return s
}

// carve gives each slice n numbers from one allocation.
func carve(n int, slices ...*[]float64) {
	memory := make([]float64, n*len(slices))
	for i, s := range slices {
		*s = memory[i*n : (i+1)*n : (i+1)*n]
	}
}

// Run simulates r from the given states, recording its series if it has one.
// An error is ctx's, or names the time and states at which the run failed.
func (s *Sim) Run(ctx context.Context, set *Settings, start []float64, r *engine.Replicate) error {
	if err := s.begin(set, start, r); err != nil {
		return err
	}
	for i := 1; !s.done; i++ {
		if i%16 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if err := s.advance(); err != nil {
			return err
		}
	}
	return nil
}

func (s *Sim) begin(set *Settings, start []float64, r *engine.Replicate) error {
	s.set = *set
	if s.set.Volume == 0 {
		s.set.Volume = 1
	}
	s.t, s.steps, s.review, s.level = 0, 0, set.budget(), set.Threshold*s.set.Volume
	s.done, s.stopped, s.counting = false, false, false
	if s.longest = set.fixedStep(); s.longest == 0 {
		s.longest = set.Time
		if s.sys.Timed { // Do not stride over a season or a pulse.
			s.longest /= 1000
		}
	}
	for i, x := range start {
		s.x[i], s.lost[i] = x, math.Inf(1)
	}
	if err := s.checkFinite(s.x); err != nil {
		return err
	}
	s.series, s.due = r.Series, math.Inf(1)
	if s.series != nil {
		s.series.Default(s.defaultInterval())
		s.record(0, s.x)
	}
	if s.settle(); s.done {
		return nil
	}
	switch set.Method {
	case ODE:
		return s.beginODE()
	case SDE:
		s.beginSDE(r.Stream)
	case SSA, TauLeap:
		s.beginJumps(r.Stream)
	case Discrete:
		s.step = (*Sim).update
		for i := range s.sys.Draws {
			s.rands[i].Seed(r.Stream, i)
		}
	}
	return nil
}

// advance tries one step.
func (s *Sim) advance() error {
	if s.steps >= s.review {
		if s.steps >= s.set.budget() {
			return s.fail("the budget of %v steps ran out; if the model is not exploding, raise max_steps", s.set.budget())
		}
		if s.set.Method == ODE {
			s.reviewODE()
		}
	}
	s.steps++
	return s.step(s)
}

// settle ends a step: it tells the system, and sees whether the burn-in or the
// run is over. It reports whether the system changed its dynamics.
func (s *Sim) settle() (changed bool) {
	if s.sys.Accept != nil {
		changed = s.sys.Accept(s.t, s.x)
	}
	if !s.counting && s.t >= s.set.BurnIn {
		s.startCounting()
	}
	s.stopped = s.stopped || s.sys.Stop != nil && s.sys.Stop(s.t, s.x)
	if s.done = s.stopped || s.t >= s.set.Time; s.done && s.series != nil {
		s.record(s.t, s.x)
	}
	return changed
}

// horizon is the time that no step may pass.
func (s *Sim) horizon() float64 {
	if s.counting {
		return s.set.Time
	}
	return s.set.BurnIn
}

// update takes one step of a discrete map.
func (s *Sim) update() error {
	s.sys.Update(s.t, s.x, s.next, s.rands)
	if err := s.checkFinite(s.next); err != nil {
		return err
	}
	s.hold(s.t + 1)
	for i, x := range s.next {
		s.move(i, x)
	}
	s.settle()
	return nil
}

// firstTime returns the earliest time in (from, to] at which holds is true,
// given that it is at to.
func firstTime(from, to float64, holds func(t float64) bool) float64 {
	for range 64 {
		mid := from + float64((to-from)/2)
		if mid <= from || mid >= to {
			break
		}
		if holds(mid) {
			to = mid
		} else {
			from = mid
		}
	}
	return to
}

func (s *Sim) checkFinite(x []float64) error {
	for i, v := range x {
		switch {
		case v != v:
			return s.fail("%s became NaN; %s", s.sys.States[i], nanAdvice)
		case v-v != 0:
			return s.fail("%s blew up to %v; look for unlimited growth or a division by zero", s.sys.States[i], v)
		}
	}
	return nil
}

const nanAdvice = "look for 0/0, the root or logarithm of a negative number, or a draw with impossible arguments"

// fail returns an error that starts with the time and the states.
func (s *Sim) fail(format string, args ...any) error {
	const shown = 12
	var states []string
	for i, x := range s.x[:min(len(s.x), shown)] {
		states = append(states, fmt.Sprintf("%s = %.8g", s.sys.States[i], x/s.set.Volume))
	}
	if len(s.x) > shown {
		states = append(states, "…")
	}
	return fmt.Errorf("at t = %.8g (%s): %s", s.t, strings.Join(states, ", "), fmt.Sprintf(format, args...))
}
