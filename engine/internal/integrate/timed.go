package integrate

import "math"

const (
	// allowedMisfit bounds, in events, how far a piece's total rate may be from a
	// parabola. The quartic that is used errs by about a hundredth of that at a
	// jump in the rate, and by far less elsewhere.
	allowedMisfit = 1e-4
	// allowedMiss bounds the error of an event's time, in mean waits.
	allowedMiss = 1e-9
	// meanWaits is the longest piece: most of that length hold an event.
	meanWaits = 4
	// finestPiece is the shortest, relative to the time, which has few more bits.
	finestPiece = 0x1p-48
)

// jumpTimed tries one piece of time of a jump process whose rates change between
// events. An event comes when the integral of the total rate reaches an
// exponential draw. Waiting has no memory, so each piece makes a fresh draw.
func (s *Sim) jumpTimed(total, wait, pick float64) error {
	start := s.t
	end := lesser(start+lesser(meanWaits/total, lesser(s.h, s.longest)), s.set.Time)
	h := end - start
	if h <= 0 {
		return s.fail(tooFast)
	}
	y := [5]float64{total}
	for i := 1; i < len(y); i++ {
		var err error
		if y[i], err = s.totalRate(start + float64(h*(float64(i)/4))); err != nil {
			return err
		}
	}
	rate := through(y)
	switch misfit := h * (math.Abs(rate[3]) + math.Abs(rate[4])); {
	case misfit < allowedMisfit/16:
		s.h = h * 2
	case misfit <= allowedMisfit || h <= start*finestPiece:
		s.h = h
	default:
		s.h = h * 0.5
		return nil
	}
	need := wait / h
	fires := need < rate.area()
	if fires {
		end = lesser(start+float64(h*rate.reachArea(need, allowedMiss/h)), end)
	}
	if stop := s.sys.Stop; stop != nil && stop(end, s.x) {
		end, fires = firstTime(start, end, func(t float64) bool { return stop(t, s.x) }), false
	}
	s.hold(end)
	if fires {
		if total, err := s.totalRate(end); err != nil {
			return err
		} else if total > 0 {
			return s.fire(pick * total)
		}
	}
	s.settle()
	return nil
}
