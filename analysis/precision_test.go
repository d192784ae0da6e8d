package analysis

import (
	"math"
	"math/rand/v2"
	"testing"
)

// follow draws replicates until the rule stops.
func follow(rule *Precision, least int, draw func() float64) (s Summary, count int, met bool) {
	var values []float64
	for count = least; len(values) < count; {
		values = append(values, drawn(count-len(values), draw)...)
		count, met = rule.Next(append([]float64(nil), values...))
	}
	return rule.summariser.Summarise(values, rule.Proportion), count, met
}

// With -v it prints the coverage that docs/robustness.md reports.
func TestPrecisionTargetsKeepTheirCoverage(t *testing.T) {
	const trials, halfWidth = 2000, 0.02
	rng := rand.New(rand.NewPCG(3, 3))
	event := func(p float64) func() float64 { return chance(rng, p, 1, func() float64 { return 0 }) }
	for _, tc := range []struct {
		name       string
		mean       float64
		proportion bool
		draw       func() float64
	}{
		{"probability 0.002", 0.002, true, event(0.002)},
		{"probability 0.02", 0.02, true, event(0.02)},
		{"probability 0.1", 0.1, true, event(0.1)},
		{"probability 0.5", 0.5, true, event(0.5)},
		{"normal, SD 0.3", 0, false, func() float64 { return 0.3 * rng.NormFloat64() }},
		{"exponential, mean 0.3", 0.3, false, func() float64 { return 0.3 * rng.ExpFloat64() }},
		{"0 or 1 as a number, mean 0.02", 0.02, false, event(0.02)},
	} {
		rule := &Precision{Max: 100_000, HalfWidth: halfWidth, Proportion: tc.proportion}
		covered, near, used := 0, 0, 0
		for range trials {
			s, count, met := follow(rule, 100, tc.draw)
			if !met || s.High-s.Low > 2*halfWidth {
				t.Fatalf("%s: stopped at %d with %+v", tc.name, count, s)
			}
			if used += count; s.Low <= tc.mean && tc.mean <= s.High {
				covered++
			}
			if math.Abs(s.Mean-tc.mean) <= halfWidth {
				near++
			}
		}
		t.Logf("%-30s %5d replicates, interval covers %.1f%%, mean within half_width %.1f%%", tc.name, used/trials, 100.0*float64(covered)/trials, 100.0*float64(near)/trials)
		// Stopping on the data may cost 2 points of coverage; then 3 standard errors.
		if least := trials * (0.93 - 3*math.Sqrt(0.93*0.07/trials)); float64(near) < least || tc.proportion && float64(covered) < least {
			t.Errorf("%s: %d covered and %d near of %d, want %.0f", tc.name, covered, near, trials, least)
		}
	}
}

func TestPrecisionDoesNotStopOnSilence(t *testing.T) {
	for proportion, want := range map[bool]int{true: 320, false: 1000} { // The rule of three asks for 300.
		rule := &Precision{Max: 2000, HalfWidth: 0.01, Proportion: proportion}
		if _, count, met := follow(rule, 10, func() float64 { return 0 }); count != want || !met {
			t.Errorf("no events: stopped at %d, met %v; want %d", count, met, want)
		}
		if _, count, met := follow(rule, 10, math.NaN); count != 2000 || met {
			t.Errorf("no values: stopped at %d, met %v", count, met)
		}
	}
}
