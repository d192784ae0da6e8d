package analysis

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/internal/property"
)

// The expected values are R's t.test, quantile and prop.test(correct = FALSE).
func TestSummaryMatchesR(t *testing.T) {
	var z Summariser
	s := z.Summarise([]float64{4, math.NaN(), 1, 3, 2}, false)
	p := z.Summarise([]float64{1, 0, 0, 0, 0, 0, 1, 0, 0, 1}, true)
	for name, pair := range map[string][2]float64{
		"count": {float64(s.Count), 4}, "mean": {s.Mean, 2.5}, "sd": {s.SD, 1.290994448735806}, "se": {s.SE, 0.6454972243679028},
		"low": {s.Low, 0.4457397432394792}, "high": {s.High, 4.5542602567605206},
		"min": {s.Min, 1}, "q05": {s.Q05, 1.15}, "median": {s.Median, 2.5}, "q95": {s.Q95, 3.85}, "max": {s.Max, 4},
		"wilson low": {p.Low, 0.1077912674063010}, "wilson high": {p.High, 0.6032218525388546},
	} {
		if !(math.Abs(pair[0]-pair[1]) < 1e-10) {
			t.Errorf("%s = %v, want %v", name, pair[0], pair[1])
		}
	}
}

func TestSummaryOfDegenerateSamples(t *testing.T) {
	var z Summariser
	if s := z.Summarise([]float64{math.NaN()}, false); s.Count != 0 || !math.IsNaN(s.Mean) || !math.IsNaN(s.Median) {
		t.Errorf("all missing: %+v", s)
	}
	if s := z.Summarise([]float64{7}, false); s.Mean != 7 || s.Q95 != 7 || !math.IsNaN(s.SD) || !math.IsNaN(s.Low) {
		t.Errorf("one value: %+v", s)
	}
	if s := z.Summarise(slices.Repeat([]float64{0.1}, 1000), false); s.Mean != 0.1 || s.SD != 0 || s.Low != 0.1 {
		t.Errorf("constant: %+v", s)
	}
	if s := z.Summarise(make([]float64, 100), true); s.Low != 0 || math.Abs(s.High-z95*z95/(100+z95*z95)) > 1e-15 {
		t.Errorf("no events: %+v", s)
	}
	if s := z.Summarise([]float64{1e9 + 0.25, 1e9 + 1.25, 1e9 + 2.25}, false); s.SD != 1 {
		t.Errorf("large offset: sd = %v", s.SD)
	}
}

func TestSummaryAgreesWithSorting(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		value := rapid.SampledFrom([]*rapid.Generator[float64]{
			rapid.Float64Range(-1e6, 1e6), rapid.SampledFrom([]float64{0, 1, 2}),
		}).Draw(t, "kind")
		n := rapid.IntRange(2, 600).Draw(t, "n")
		values := rapid.SliceOfN(value, n, n).Draw(t, "values")
		sorted := slices.Sorted(slices.Values(values))
		mean, sd := stat.MeanStdDev(values, nil)
		s := new(Summariser).Summarise(values, false)
		for p, got := range map[float64]float64{0: s.Min, 0.05: s.Q05, 0.5: s.Median, 0.95: s.Q95, 1: s.Max} {
			h := p * float64(n-1)
			low, high := sorted[int(math.Floor(h))], sorted[int(math.Ceil(h))]
			if want := low + (h-math.Floor(h))*(high-low); !(math.Abs(got-want) <= 1e-12*max(math.Abs(low), math.Abs(high))+1e-300) {
				t.Fatalf("quantile %v = %v, want %v", p, got, want)
			}
		}
		if !(math.Abs(s.Mean-mean) < 1e-6 && math.Abs(s.SD-sd) < 1e-6) {
			t.Fatalf("mean and sd = %v, %v; want %v, %v", s.Mean, s.SD, mean, sd)
		}
	})
}
