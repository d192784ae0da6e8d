package analysis

import "math"

// quietCount is how many equal values it takes to stop on a number, whose
// events may be of any size.
const quietCount = 1000

// A Precision is a rule for how many replicates a mean needs: enough to bring
// its 95% interval within ± HalfWidth, up to Max.
type Precision struct {
	Max       int
	HalfWidth float64
	// Proportion says that the values are 0 or 1.
	Proportion bool

	summariser Summariser
}

// Next looks at the first len(values) replicates, where NaN is missing, and
// returns how many to look at next. That is len(values) when it is time to
// stop, and met then says whether the interval is narrow enough. It may reorder
// the values.
func (p *Precision) Next(values []float64) (count int, met bool) {
	s := p.summariser.estimate(present(values), p.Proportion)
	half := (s.High - s.Low) / 2
	if s.Count > 1 && s.Min == s.Max {
		// No event yet. One of size 1 could still hide at a rate of 3 in n (the
		// rule of three), so go on until that would not matter.
		if half = 3 / float64(s.Count); !p.Proportion && s.Count < quietCount {
			half = math.Inf(1)
		}
	}
	if met = half <= p.HalfWidth; met || len(values) >= p.Max {
		return len(values), met
	}
	// The looks are the same for every target, so that a tighter one never
	// stops sooner, and keeps all the replicates of a looser one.
	for scale := 1; ; scale *= 10 {
		for _, step := range [...]int{100, 125, 160, 200, 250, 320, 400, 500, 630, 800} {
			if count = step * scale / 100; count > len(values) {
				return min(count, p.Max), false
			}
		}
	}
}
