package integrate

import "math"

const (
	// turnover is the share of any state that may come or go in one leap.
	turnover = 0.01
	// fewEvents is the size below which a leap is no quicker than exact events.
	fewEvents = 4
)

// leap fires a Poisson number of each event at once (Gillespie 2001). A leap
// that would make a count negative is halved, and one that would hold few
// events gives way to an exact step.
func (s *Sim) leap() error {
	total, err := s.totalRate(s.t)
	if err != nil {
		return err
	}
	tau, exact := s.longest, false
	if s.set.Dt == 0 {
		tau = s.safeLeap()
		exact = tau*total < fewEvents
	}
	for ; !exact; exact = tau*total < fewEvents {
		end := lesser(s.t+tau, s.set.Time)
		if tau = end - s.t; s.tryLeap(tau) {
			if err := s.checkFinite(s.next); err != nil {
				return err
			}
			s.hold(end)
			for i, x := range s.next {
				s.move(i, x)
			}
			s.settle()
			return nil
		}
		tau /= 2
	}
	return s.jump()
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
