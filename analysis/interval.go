package analysis

import "math"

// A Tally accumulates a sample one value at a time (Welford 1962).
type Tally struct {
	Count          int
	Mean, Min, Max float64
	squares        float64
}

// Add includes x, unless it is NaN or infinite.
func (t *Tally) Add(x float64) {
	if x-x != 0 {
		return
	}
	if t.Count++; t.Count == 1 {
		t.Min, t.Max = x, x
	}
	t.Min, t.Max = min(t.Min, x), max(t.Max, x)
	step := x - t.Mean
	t.Mean += step / float64(t.Count)
	t.squares += float64(step * (x - t.Mean))
}

// Variance is the sample variance, or NaN for fewer than two values.
func (t Tally) Variance() float64 {
	if t.Count < 2 {
		return math.NaN()
	}
	return t.squares / float64(t.Count-1)
}

// An Interval is an estimate with its confidence limits.
type Interval struct{ Estimate, Low, High float64 }

// Minus returns the interval for the difference of two independent estimates,
// by recovering their variances from their limits (Zou and Donner 2008).
func (a Interval) Minus(b Interval) Interval {
	both := func(x, y float64) float64 { return math.Sqrt(float64(x*x) + float64(y*y)) }
	d := a.Estimate - b.Estimate
	return Interval{d, d - both(a.Estimate-a.Low, b.High-b.Estimate), d + both(a.High-a.Estimate, b.Estimate-b.Low)}
}

// A Confidence makes two-sided intervals that miss with probability Alpha. It
// caches its quantiles, and is for one goroutine.
type Confidence struct {
	Alpha float64

	t        map[int]float64
	binomial map[[2]int]float64
}

func (c *Confidence) student(df int) float64 {
	t, ok := c.t[df]
	if !ok {
		if c.t == nil {
			c.t = map[int]float64{}
		}
		t = -TQuantile(c.Alpha/2, float64(df))
		c.t[df] = t
	}
	return t
}

// Mean returns Student's interval, which is unbounded for one value.
func (c *Confidence) Mean(t Tally) Interval {
	half := math.Inf(1)
	if t.Count > 1 {
		half = float64(c.student(t.Count-1) * math.Sqrt(t.Variance()/float64(t.Count)))
	}
	return Interval{t.Mean, t.Mean - half, t.Mean + half}
}

// Proportion returns the exact interval for k of n (Clopper and Pearson 1934),
// which holds its level however small Alpha is.
func (c *Confidence) Proportion(k, n int) Interval {
	return Interval{float64(k) / float64(n), c.atLeast(k, n), 1 - c.atLeast(n-k, n)}
}

func (c *Confidence) atLeast(k, n int) float64 {
	low, ok := c.binomial[[2]int{k, n}]
	if !ok && k > 0 {
		if c.binomial == nil {
			c.binomial = map[[2]int]float64{}
		}
		f := FQuantile(1-float64(c.Alpha/2), float64(2*(n-k+1)), float64(2*k))
		low = float64(k) / (float64(k) + float64(float64(n-k+1)*f))
		c.binomial[[2]int{k, n}] = low
	}
	return low
}
