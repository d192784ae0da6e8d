package engine

import (
	"fmt"
	"math"
)

// maxSeriesValues bounds one replicate's series, times included.
const maxSeriesValues = 5_000_000

// A Series records a replicate's states at times 0, Every, 2·Every, … and at
// the end. Its methods do nothing on a nil Series.
type Series struct {
	// Every is the interval. Zero leaves it to the model: see Default.
	Every float64
	Times []float64
	// States holds one row per time, following Description.States.
	States []float64

	next      float64 // index of the next time due
	overflow  bool
	defaulted bool // Every is the model's choice, which may differ at the next point
}

// Default sets the interval unless the user chose one. Without it, it is 1.
func (s *Series) Default(every float64) {
	if s != nil && s.Every == 0 {
		s.Every, s.defaulted = every, true
	}
}

// Due returns the next time to record, or +Inf if there is none.
func (s *Series) Due() float64 {
	if s == nil || s.overflow {
		return math.Inf(1)
	}
	s.Default(1)
	// Multiply in decimal where that is exact, so 3 × 0.1 is 0.3.
	for scale := 1.0; scale <= 1e12; scale *= 10 {
		if whole := math.Round(s.Every * scale); whole/scale == s.Every {
			return s.next * whole / scale
		}
	}
	return s.next * s.Every
}

// Record adds a row for time t, unless the last row has that time, and moves
// Due past t. Call it whenever t reaches Due, and once at the end.
func (s *Series) Record(t float64, states ...float64) {
	if s == nil || s.overflow || len(s.Times) > 0 && t <= s.Times[len(s.Times)-1] {
		return
	}
	s.Default(1)
	if len(s.Times)+len(s.States) >= maxSeriesValues || !(t/s.Every < 1<<52) {
		s.overflow = true
		return
	}
	s.Times = append(s.Times, t)
	s.States = append(s.States, states...)
	s.next = math.Floor(t / s.Every)
	for s.Due() <= t {
		s.next++
	}
}

// reset empties the series for another replicate, reusing its memory.
func (s *Series) reset() {
	if s.defaulted {
		s.Every = 0
	}
	*s = Series{Every: s.Every, Times: s.Times[:0], States: s.States[:0]}
}

func (s *Series) check(states int) error {
	switch {
	case s.overflow:
		return fmt.Errorf("the time series passes the limit of %d values per replicate; raise series.every", maxSeriesValues)
	case len(s.States) != len(s.Times)*states:
		s.Times, s.States = s.Times[:0], s.States[:0]
		return fmt.Errorf("the model declares %d states, but recorded another number", states)
	}
	return nil
}
