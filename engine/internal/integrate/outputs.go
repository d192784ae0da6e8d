package integrate

import (
	"math"

	"github.com/ecosweep/ecosweep/engine"
)

// The results of each state, in order. Result k of state i is output
// i*PerState + k.
const (
	Final = iota
	Mean
	Min
	Max
	Extinct
	ExtinctTime
	PerState
)

// Outputs declares the states' results. The final values are Main.
func Outputs(states ...string) []engine.Output {
	var outputs []engine.Output
	for _, x := range states {
		outputs = append(outputs,
			engine.Output{Name: x + "_final", Doc: x + " at the end", Main: true},
			engine.Output{Name: x + "_mean", Doc: "time-weighted mean of " + x + " after the burn-in"},
			engine.Output{Name: x + "_min", Doc: "least " + x + " after the burn-in"},
			engine.Output{Name: x + "_max", Doc: "greatest " + x + " after the burn-in"},
			engine.Output{Name: x + "_extinct", Kind: engine.Bool, Doc: "whether " + x + " ever fell to extinction_threshold, or never rose above it"},
			engine.Output{Name: x + "_extinct_time", Doc: "when " + x + " first went extinct; missing if it never did"},
		)
	}
	return outputs
}

// Report writes a finished run's results to the start of outputs.
func (s *Sim) Report(outputs []float64) {
	for i, x := range s.x {
		out := (*[PerState]float64)(outputs[i*PerState:])
		mean, low, high := math.NaN(), math.NaN(), math.NaN()
		if s.counting {
			mean, low, high = x, s.low[i], s.high[i]
			if span := s.t - s.set.BurnIn; span > 0 {
				mean = greater(low, lesser(high, s.area[i]/span)) // but for rounding, it is between them
			}
		}
		out[Final], out[Mean], out[Min], out[Max] = x, mean, low, high
		if s.set.Volume != 1 {
			for k := range out[:Extinct] {
				out[k] /= s.set.Volume
			}
		}
		switch {
		case s.lost[i] <= s.t:
			out[Extinct], out[ExtinctTime] = 1, s.lost[i]
		case x <= s.level: // It was never there.
			out[Extinct], out[ExtinctTime] = 1, 0
		default:
			out[Extinct], out[ExtinctTime] = 0, math.NaN()
		}
	}
}

// End returns where a finished run ended, and whether Stop ended it. The states
// are valid until the next run.
func (s *Sim) End() (t float64, x []float64, stopped bool) { return s.t, s.x, s.stopped }

func (s *Sim) startCounting() {
	s.counting = true
	for i, x := range s.x {
		s.area[i], s.low[i], s.high[i] = 0, x, x
	}
}

// hold keeps the states as they are until a later time.
func (s *Sim) hold(until float64) {
	for s.due < until {
		s.record(s.due, s.x)
	}
	if !s.counting && until > s.set.BurnIn {
		s.t = s.set.BurnIn
		s.startCounting()
	}
	span := until - s.t
	for i, x := range s.x {
		s.area[i] += float64(x * span)
	}
	s.t = until
}

// move gives state i a new value at the present time.
func (s *Sim) move(i int, x float64) {
	if x <= s.level && s.x[i] > s.level {
		s.lost[i] = lesser(s.lost[i], s.t)
	}
	s.x[i] = x
	s.reach(i, x)
}

// reach notes a value that state i has taken.
func (s *Sim) reach(i int, x float64) {
	s.low[i], s.high[i] = lesser(x, s.low[i]), greater(x, s.high[i])
}

// lesser and greater are min and max, but give b on a tie or a NaN.
func lesser(a, b float64) float64 {
	if a < b {
		return a
	}
	return b
}

func greater(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}

func (s *Sim) record(t float64, x []float64) {
	for i := range x {
		s.row[i] = x[i] / s.set.Volume
	}
	s.series.Record(t, s.row...)
	s.due = s.series.Due()
}

// defaultInterval is the power of ten that gives a series 100 to 1,000 rows.
func (s *Sim) defaultInterval() float64 {
	power := 0
	for power < 300 && s.set.Time >= 1000*math.Pow10(power) {
		power++
	}
	for s.set.Method != Discrete && power > -300 && s.set.Time < 100*math.Pow10(power) {
		power--
	}
	return math.Pow10(power)
}
