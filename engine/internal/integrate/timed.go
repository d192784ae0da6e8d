package integrate

import "math"

// hazardTolerance is the error allowed in a piece of the integrated rate,
// in events.
const hazardTolerance = 1e-7

// jumpTimed advances a jump process whose rates change between events, by one
// piece of time. An event comes when the integral of the total rate reaches an
// exponential draw. Waiting has no memory, so each piece makes a fresh draw.
func (s *Sim) jumpTimed(total float64) error {
	start := s.t
	// Most pieces that are four mean waits long hold an event.
	end := lesser(start+lesser(4/total, s.longest), s.set.Time)
	if end <= start {
		return s.fail("events come too fast for time to advance; look for unlimited growth")
	}
	rate, end, err := s.fitTotalRate(total, end)
	if err != nil {
		return err
	}
	h := end - start
	need := s.exponential() / h
	fires := need < rate.area(1)
	if fires {
		end = lesser(start+float64(h*rate.reachArea(need)), end)
	}
	if stop := s.sys.Stop; stop != nil && stop(end, s.x) {
		end, fires = firstTime(start, end, func(t float64) bool { return stop(t, s.x) }), false
	}
	s.hold(end)
	if fires {
		if total, err = s.totalRate(end); err != nil {
			return err
		}
		if total > 0 {
			return s.fire(total)
		}
	}
	s.settle()
	return nil
}

// fitTotalRate returns the quartic through five values of the total rate from
// now until end, halving that span until a parabola would do nearly as well.
func (s *Sim) fitTotalRate(now, end float64) (curve, float64, error) {
	for {
		h := end - s.t
		y := [5]float64{now}
		for i := 1; i < len(y); i++ {
			var err error
			if y[i], err = s.totalRate(s.t + float64(h*float64(i)*0.25)); err != nil {
				return curve{}, 0, err
			}
		}
		// Take away the chord and divide by θ(1−θ), leaving c2 + θc3 + θ(1−θ)c4.
		rise := y[4] - now
		a := float64((y[1] - now - float64(rise*0.25)) * (16.0 / 3))
		b := float64((y[2] - now - float64(rise*0.5)) * 4)
		c := float64((y[3] - now - float64(rise*0.75)) * (16.0 / 3))
		c3, c4 := float64(2*(c-a)), float64(8*(b+b-a-c))
		mid := s.t + float64(h*0.5)
		if h*(math.Abs(c3)+math.Abs(c4)) <= 30*hazardTolerance || mid <= s.t || mid >= end {
			return curve{now, rise, b - float64(c3*0.5) - float64(c4*0.25), c3, c4}, end, nil
		}
		end = mid
	}
}

// reachArea returns the θ at which a positive curve's area is need, by Newton's
// method kept within a bracket.
func (c *curve) reachArea(need float64) float64 {
	low, high := 0.0, 1.0
	theta := need / c.area(1)
	for range 60 {
		excess := c.area(theta) - need
		if math.Abs(excess) <= 1e-10*need {
			break
		}
		if excess > 0 {
			high = theta
		} else {
			low = theta
		}
		if theta -= excess / c.at(theta); !(theta > low && theta < high) {
			theta = float64((low + high) * 0.5)
		}
	}
	return theta
}
