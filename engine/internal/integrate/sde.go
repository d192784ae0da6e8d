package integrate

import (
	"math"

	"github.com/ecosweep/ecosweep/engine"
)

func (s *Sim) beginSDE(stream engine.Stream) {
	s.step, s.review = (*Sim).diffuse, math.Inf(1) // Settings.Check has counted the steps.
	if s.sys.Noise != nil {
		s.rands[0].Seed(stream, environment)
	} else {
		s.rands[0].Seed(stream, demography)
	}
}

// diffuse takes one step of an Itô equation. The noise is that of
// Euler–Maruyama; the drift is averaged over both ends, as in Heun's method, so
// that cycles do not spiral outward.
func (s *Sim) diffuse() error {
	end := float64(s.steps * s.longest)
	if end > s.nearEnd() {
		end = s.set.Time
	}
	h := end - s.t
	if err := s.shake(h); err != nil {
		return err
	}
	for i, x := range s.x {
		s.next[i] = x + float64(h*s.slope[i]) + s.noise[i]
	}
	s.confine(end)
	s.derivative(end, s.next, s.drift)
	for i, x := range s.x {
		s.next[i] = x + float64(h*0.5*(s.slope[i]+s.drift[i])) + s.noise[i]
	}
	s.confine(end)
	if err := s.checkFinite(s.next); err != nil {
		return err
	}
	s.glide(end)
	s.settle()
	return nil
}

// nearEnd is the time past which a step goes on to the end, and leaves no sliver.
func (s *Sim) nearEnd() float64 { return s.set.Time - float64(s.longest*1e-6) }

// shake sets slope to the drift, and noise to the random change in a step of
// size h. It always makes the same number of draws.
func (s *Sim) shake(h float64) error {
	if s.sys.Noise != nil {
		s.derivative(s.t, s.x, s.slope)
		s.sys.Noise(s.t, s.x, s.noise)
		root := math.Sqrt(h)
		for i := range s.noise {
			s.noise[i] = float64(s.noise[i] * root * s.rands[0].Normal())
		}
		return nil
	}
	// The chemical Langevin equation (Gillespie 2000).
	if _, err := s.totalRate(s.t); err != nil {
		return err
	}
	s.netFlow(s.rates, s.slope)
	for j, rate := range s.rates {
		s.rates[j] = math.Sqrt(rate*h) * s.rands[0].Normal()
	}
	s.netFlow(s.rates, s.noise)
	return nil
}

// confine stops at zero each state that has just passed it but cannot: a count
// of events, or a state with no noise and no decline there.
func (s *Sim) confine(t float64) {
	for i, x := range s.next {
		if !(x < 0 && s.x[i] >= 0) {
			continue
		}
		if s.sys.Noise != nil {
			copy(s.trial, s.x)
			s.trial[i] = 0
			if s.sys.Noise(t, s.trial, s.row); s.row[i] != 0 {
				continue
			}
			if s.derivative(t, s.trial, s.row); s.row[i] < 0 {
				continue
			}
		}
		s.next[i] = 0
	}
}

// glide moves the states in a straight line to next.
func (s *Sim) glide(end float64) {
	start := s.t
	at := func(t float64) []float64 {
		for i, x := range s.x {
			s.trial[i] = x + float64((t-start)/(end-start)*(s.next[i]-x))
		}
		return s.trial
	}
	for s.due < end {
		s.record(s.due, at(s.due))
	}
	if !s.counting && end > s.set.BurnIn {
		s.t = s.set.BurnIn
		for i, x := range at(s.t) {
			s.move(i, x)
		}
		s.startCounting()
	}
	half := (end - s.t) * 0.5
	s.t = end
	for i, x := range s.next {
		s.area[i] += float64(half * (s.x[i] + x))
		s.move(i, x)
	}
}
