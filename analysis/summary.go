package analysis

import (
	"math"
	"math/bits"
	"slices"
)

// z95 is the normal quantile of a two-sided 95% interval.
const z95 = 1.959963984540054

// A Summary describes a sample. What is undefined is NaN.
type Summary struct {
	Count        int // values that are not missing
	Mean, SD, SE float64
	// Low and High bound the mean at 95%: Student's interval, or Wilson's for
	// a proportion.
	Low, High float64
	// The quantiles are R's type 7.
	Min, Q05, Median, Q95, Max float64
}

// A Summariser summarises many samples without allocating. Its zero value is
// ready, for one goroutine.
type Summariser struct{ confidence Confidence }

// Summarise describes values, skipping NaN, and leaves them in disorder. With
// proportion they must be 0 or 1.
func (z *Summariser) Summarise(values []float64, proportion bool) Summary {
	if nan := math.NaN(); len(values) == 1 && values[0] == values[0] && !proportion {
		x := values[0] // A deterministic sweep has millions of these.
		return Summary{1, x, nan, nan, nan, nan, x, x, x, x, x}
	}
	values = present(values)
	s := z.estimate(values, proportion)
	if s.Count > 0 && s.Min == s.Max {
		s.Q05, s.Median, s.Q95 = s.Min, s.Min, s.Min
	} else if s.Count > 0 {
		// The median's selection splits the values for the other two.
		half := (len(values) - 1) / 2
		s.Median = quantile(values, 0.5, 0, len(values))
		s.Q05 = quantile(values, 0.05, 0, half+1)
		s.Q95 = quantile(values, 0.95, half, len(values))
	}
	return s
}

// present moves the values that are not NaN to the front, and returns them.
func present(values []float64) []float64 {
	n := 0
	for _, x := range values {
		if values[n] = x; x == x {
			n++
		}
	}
	return values[:n]
}

// estimate is a Summary of values without NaN, but for the inner quantiles.
func (z *Summariser) estimate(values []float64, proportion bool) Summary {
	nan := math.NaN()
	s := Summary{len(values), nan, nan, nan, nan, nan, nan, nan, nan, nan, nan}
	if len(values) == 0 {
		return s
	}
	n, sum, low, high := float64(len(values)), 0.0, values[0], values[0]
	for _, x := range values {
		sum += x
		if x < low {
			low = x
		}
		if x > high {
			high = x
		}
	}
	s.Mean, s.Min, s.Max = low, low, high
	squares := 0.0
	if low < high {
		// A second pass corrects the rounding of the first.
		mean, drift := sum/n, 0.0
		for _, x := range values {
			drift += x - mean
			squares += float64((x - mean) * (x - mean))
		}
		if s.Mean, squares = mean, squares-drift*drift/n; sum != math.Trunc(sum) {
			s.Mean += drift / n
		}
	}
	if n > 1 {
		s.SD = math.Sqrt(max(squares, 0) / (n - 1))
		s.SE = s.SD / math.Sqrt(n)
	}
	if proportion {
		s.Low, s.High = wilson(s.Mean, n, z95)
	} else if n > 1 {
		z.confidence.Alpha = 0.05
		half := float64(z.confidence.student(len(values)-1) * s.SE)
		s.Low, s.High = s.Mean-half, s.Mean+half
	}
	return s
}

// wilson returns Wilson's (1927) score interval for a proportion p of n.
func wilson(p, n, z float64) (low, high float64) {
	k := z * z / n
	centre := (p + float64(k/2)) / (1 + k)
	half := z * math.Sqrt((float64(p*(1-p))+float64(k/4))/n) / (1 + k)
	low, high = centre-half, centre+half
	if p == 0 {
		low = 0
	}
	if p == 1 {
		high = 1
	}
	return low, high
}

// quantile returns the type 7 quantile of at least two values. The value at or
// just below it must lie in values[from:to], with none smaller after that range
// and none larger before.
func quantile(values []float64, p float64, from, to int) float64 {
	position := float64(p * float64(len(values)-1))
	k := int(position)
	selectRank(values[from:to], k-from)
	weight, below := position-float64(k), values[k]
	if weight == 0 {
		return below
	}
	if to == k+1 {
		to = len(values)
	}
	above := values[k+1]
	for _, x := range values[k+1 : to] {
		if x < above {
			above = x
		}
	}
	if above == below {
		return below
	}
	return float64((1-weight)*below) + float64(weight*above)
}

// selectRank puts the value of rank k in place, with none larger before it and
// none smaller after.
func selectRank(v []float64, k int) {
	for tries := 4 * bits.Len(uint(len(v))); len(v) > 8 && tries > 0; tries-- {
		a, b, c := v[len(v)/4], v[len(v)/2], v[len(v)*3/4]
		pivot := max(min(a, b), min(max(a, b), c))
		n := partition(v, pivot)
		if n == 0 { // The pivot is the least: split off its equals.
			if n = partition(v, math.Nextafter(pivot, math.Inf(1))); k < n {
				return
			}
		}
		if k < n {
			v = v[:n]
		} else {
			v, k = v[n:], k-n
		}
	}
	slices.Sort(v)
}

// partition moves the values below pivot to the front and counts them. Its loop
// has no branch to mispredict.
func partition(v []float64, pivot float64) int {
	n := 0
	for i, x := range v {
		below := 0
		if x < pivot {
			below = 1
		}
		v[i], v[n] = v[n], x
		n += below
	}
	return n
}
