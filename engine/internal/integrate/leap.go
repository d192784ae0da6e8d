package integrate

import "math"

const (
	// turnover is the share of any state that may come or go in one leap.
	turnover = 0.01
	// A leap beats exact events only if it holds this many for each kind of event.
	worthLeaping = 20
	// exactStretch is how many exact events follow when leaping does not pay.
	exactStretch = 500
)

// leap fires a Poisson number of each event at once (Gillespie 2001). A leap
// that would make a count negative is halved, down to a single exact event.
func (s *Sim) leap() error {
	if s.steps <= s.review {
		return s.jump()
	}
	total, err := s.totalRate(s.t)
	if err != nil {
		return err
	}
	tau := s.longest
	if s.set.Dt == 0 {
		if tau = s.safeLeap(); tau*total < worthLeaping*float64(len(s.rates)) {
			s.review = min(s.steps+exactStretch, s.set.budget())
			return s.jump()
		}
	}
	end := lesser(s.t+tau, s.horizon())
	if end <= s.t {
		return s.fail(tooFast)
	}
	for !s.tryLeap(end - s.t) {
		if tau = float64((end - s.t) * 0.5); tau*total < 1 || s.t+tau == end {
			return s.jump()
		}
		end = s.t + tau
	}
	if err := s.checkFinite(s.next); err != nil {
		return err
	}
	half := (end - s.t) * 0.5 // On average the events came halfway.
	s.hold(end)
	for i, x := range s.next {
		s.area[i] += float64(half * (x - s.x[i]))
		s.move(i, x)
	}
	s.settle()
	return nil
}

// safeLeap returns the time in which no state turns over by more than its share,
// or by one individual. Bounding the gross flow rather than the net keeps leaps
// short at an equilibrium too.
func (s *Sim) safeLeap() float64 {
	gross := s.drift
	clear(gross)
	for j, rate := range s.rates {
		for _, c := range s.sys.Events[j].Changes {
			gross[c.State] += float64(math.Abs(c.By) * rate)
		}
	}
	tau := s.longest
	for i, x := range s.x {
		tau = lesser(greater(turnover*x, 1)/gross[i], tau)
	}
	return tau
}

// tryLeap fills next, and reports whether no count is negative.
func (s *Sim) tryLeap(tau float64) bool {
	copy(s.next, s.x)
	for j, rate := range s.rates {
		count := s.rands[0].Poisson(rate * tau)
		for _, c := range s.sys.Events[j].Changes {
			s.next[c.State] += float64(c.By * count)
		}
	}
	for _, x := range s.next {
		if x < 0 {
			return false
		}
	}
	return true
}
