package analysis

import (
	"math"
	"testing"
)

// The expected values are R's binom.test, t.test and fisher.test.
func TestIntervalsAndFisherMatchR(t *testing.T) {
	c := Confidence{Alpha: 0.05}
	var sample Tally
	for _, x := range []float64{4, math.NaN(), 1, 3, 2} {
		sample.Add(x)
	}
	three, none := c.Proportion(3, 10), c.Proportion(0, 10)
	for name, pair := range map[string][2]float64{
		"t":             {c.Mean(sample).Low, 0.4457397432394792},
		"3 of 10, low":  {three.Low, 0.06673951117773447},
		"3 of 10, high": {three.High, 0.6524528500599973},
		"0 of 10":       {none.High - none.Low, 1 - math.Pow(0.025, 0.1)},
		"tea tasting":   {Fisher(3, 4, 1, 4), 34.0 / 70},
		"no overlap":    {Fisher(10, 10, 0, 10), 2.0 / 184756},
		"equal":         {Fisher(5, 10, 50, 100), 1},
		"difference":    {Interval{10, 7, 13}.Minus(Interval{4, 0, 8}).Low, 1},
	} {
		if !(math.Abs(pair[0]/pair[1]-1) < 1e-8) {
			t.Errorf("%s = %v, want %v", name, pair[0], pair[1])
		}
	}
}
