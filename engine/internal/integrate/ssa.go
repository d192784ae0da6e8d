package integrate

import (
	"math"

	"github.com/ecosweep/ecosweep/engine"
)

// maxCount is where float64 stops counting exactly.
const maxCount = 1 << 53

const tooFast = "events come too fast for time to advance; look for unlimited growth or a division by zero"

func (s *Sim) beginJumps(stream engine.Stream) {
	s.rands[0].Seed(stream, demography)
	for i := range s.bits {
		s.bits[i] = math.Float64frombits(s.rands[0].Uint64())
	}
	s.step, s.h = (*Sim).jump, s.longest
	if s.set.Method == TauLeap {
		s.step, s.review = (*Sim).leap, 0
	}
}

// totalRate fills rates and returns their sum.
func (s *Sim) totalRate(t float64) (float64, error) {
	s.sys.Rates(t, s.x, s.rates)
	total := 0.0
	for j, rate := range s.rates {
		if total += rate; rate >= 0 && total <= math.MaxFloat64 {
			continue
		}
		s.t = t
		switch name := s.sys.Events[j].Name; {
		case rate < 0:
			return 0, s.fail("the rate of %s is %.8g, but rates cannot be negative; split it into two events, or write max(0, …)", name, rate/s.set.Volume)
		case rate != rate:
			return 0, s.fail("the rate of %s is NaN; %s", name, nanAdvice)
		default:
			return 0, s.fail("the rate of %s blew up; look for unlimited growth or a division by zero", name)
		}
	}
	return total, nil
}

// jump simulates the next event exactly, by the direct method of Gillespie (1977).
func (s *Sim) jump() error {
	total, err := s.totalRate(s.t)
	if err != nil {
		return err
	}
	wait, pick := s.exponential(), s.oneToTwo()-1
	if s.sys.Timed {
		return s.jumpTimed(total, wait, pick)
	}
	if when := s.t + wait/total; when < s.set.Time {
		s.hold(when)
		return s.fire(pick * total)
	}
	s.hold(s.set.Time)
	s.settle()
	return nil
}

// fire applies the first event at which the running sum of rates passes target.
func (s *Sim) fire(target float64) error {
	chosen, sum := 0, 0.0
	for _, rate := range s.rates[:len(s.rates)-1] {
		if sum += rate; sum <= target {
			chosen++
		}
	}
	event := &s.sys.Events[chosen]
	for _, c := range event.Changes {
		switch x, name := s.x[c.State]+c.By, s.sys.States[c.State]; {
		case x < 0:
			return s.fail("%s would make %s negative; give it a rate that is 0 when %s is too small", event.Name, name, name)
		case x >= maxCount:
			return s.fail("%s is too large to count exactly; use method sde or ode", name)
		}
	}
	for _, c := range event.Changes {
		s.move(c.State, s.x[c.State]+c.By)
	}
	s.settle()
	return nil
}

// oneToTwo draws uniformly from [1, 2) by xoshiro256+ (Blackman and Vigna 2021).
// Like exponential it has no branch and no table, so it suits vector registers.
func (s *Sim) oneToTwo() float64 {
	a, b := math.Float64bits(s.bits[0]), math.Float64bits(s.bits[1])
	c, d := math.Float64bits(s.bits[2]), math.Float64bits(s.bits[3])
	out := a + d
	c, d = c^a, d^b
	s.bits[0], s.bits[1] = math.Float64frombits(a^d), math.Float64frombits(b^c)
	s.bits[2], s.bits[3] = math.Float64frombits(c^b<<17), math.Float64frombits(d<<45|d>>19)
	return math.Float64frombits(out>>12 | oneBits)
}

const (
	rootHalfBits uint64 = 0x3fe6a09e667f3bcd // √½
	twoTo52Bits  uint64 = 0x433 << 52
)

// logSeries is 2·atanh(r)/r as a polynomial in r², highest power first.
var logSeries = [...]float64{2.0 / 15, 2.0 / 13, 2.0 / 11, 2.0 / 9, 2.0 / 7, 2.0 / 5, 2.0 / 3, 2}

// exponential draws −ln u, to a relative error below 10^−13. It writes u as
// m/2^k with m near 1, and ln m as 2·atanh((m−1)/(m+1)).
func (s *Sim) exponential() float64 {
	u := math.Float64bits(2-s.oneToTwo()) + (oneBits - rootHalfBits)
	k := (1<<52 + 1023) - math.Float64frombits(u>>52|twoTo52Bits)
	m := math.Float64frombits(u&(1<<52-1) + rootHalfBits)
	r := (m - 1) / (m + 1)
	square, sum := r*r, logSeries[0]
	for _, c := range logSeries[1:] {
		sum = float64(sum*square) + c
	}
	return float64(k*math.Ln2) - float64(r*sum)
}
