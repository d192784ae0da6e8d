package analysis

import "math"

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
	n := float64(len(values))
	s := p.summariser.estimate(present(values), p.Proportion)
	half := (s.High - s.Low) / 2
	ratio := half / p.HalfWidth
	needed := n * ratio * ratio
	if s.Count > 1 && s.Min == s.Max {
		// No event yet. One of size 1 in every 3/n replicates could still hide
		// (the rule of three), so go on until that would not matter.
		ratio = 3 / float64(s.Count) / p.HalfWidth
		needed = n * ratio
	}
	if ratio <= 1 || len(values) >= p.Max {
		return len(values), ratio <= 1
	}
	if math.IsNaN(needed) {
		needed = math.Inf(1)
	}
	// Grow by at least 5%, for few looks, and at most fourfold, as an early
	// estimate of the variance is rough.
	return int(min(math.Ceil(min(max(needed, 1.05*n), 4*n)), float64(p.Max))), false
}
