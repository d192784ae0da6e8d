package drift

import (
	"fmt"
	"math"

	"github.com/ecosweep/ecosweep/analysis"
	"github.com/ecosweep/ecosweep/internal/verdict"
	"github.com/ecosweep/ecosweep/internal/wording"
)

// A shift is the comparison of one output at one point.
type shift struct {
	pair
	outcome verdict.Outcome
	// before and after describe the values or, for text, whether each is label.
	before, after analysis.Tally
	label         string
	missing       [2]float64 // the share on each side
	p             float64    // NaN unless distributions were tested
	unequal       int32      // the first replicate that differs, in an exact comparison
}

func (c *comparison) point(p pair) shift {
	a, numbersA := c.base.at(p.base)
	b, numbersB := c.next.at(p.next)
	s := shift{pair: p, outcome: verdict.Pass, p: math.NaN()}
	if len(a) == 0 || len(b) == 0 {
		s.outcome = verdict.Undecided
		return s
	}
	s.measure(a, b, c.next.labels)
	switch {
	case c.exact:
		if s.unequal = firstUnequal(a, b, numbersA, numbersB); s.unequal > 0 {
			s.outcome = verdict.Fail
		}
	case p.deterministic:
		// Values too small for the solvers to resolve count as zero.
		if allowed := c.Tolerance * max(math.Abs(a[0]), math.Abs(b[0]), 1e-3); !same(a[0], b[0]) && !(math.Abs(a[0]-b[0]) <= allowed) {
			s.outcome = verdict.Fail
		}
	default:
		if c.next.labels == nil {
			s.p = analysis.Shift(a, b)
		}
		if s.p <= c.alpha {
			s.outcome = verdict.Fail
		} else if 12*analysis.Fisher(0, len(a), len(b), len(b)) > c.alpha { // Even no overlap might not show.
			s.outcome = verdict.Undecided
		}
	}
	return s
}

// measure fills in the effect. For text it takes the label whose share changed
// most clearly, and so also finds the p-value.
func (s *shift) measure(a, b []float64, labels []string) {
	var counts [2][]int
	var tallies [2]analysis.Tally
	for i, values := range [2][]float64{a, b} {
		if labels != nil {
			counts[i] = make([]int, len(labels))
		}
		for _, x := range values {
			if tallies[i].Add(x); labels != nil && !math.IsNaN(x) {
				counts[i][int(x)]++
			}
		}
		s.missing[i] = 1 - float64(tallies[i].Count)/float64(len(values))
	}
	if s.before, s.after = tallies[0], tallies[1]; labels == nil {
		return
	}
	chosen, least, widest := 0, 2.0, 0.0
	for k := range labels {
		p := analysis.Fisher(counts[0][k], len(a), counts[1][k], len(b))
		gap := math.Abs(float64(counts[0][k])/float64(len(a)) - float64(counts[1][k])/float64(len(b)))
		if p < least || p == least && gap > widest {
			chosen, least, widest = k, p, gap
		}
	}
	least = min(least, analysis.Fisher(s.before.Count, len(a), s.after.Count, len(b)))
	s.label, s.p = labels[chosen], min(1, least*float64(len(labels)+1))
	s.before, s.after = indicator(a, chosen), indicator(b, chosen)
}

func indicator(values []float64, label int) (t analysis.Tally) {
	for _, x := range values {
		if x == float64(label) {
			t.Add(1)
		} else {
			t.Add(0)
		}
	}
	return t
}

func same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

// firstUnequal looks at the replicates that both sides have, and returns 0 if
// all are equal.
func firstUnequal(a, b []float64, numbersA, numbersB []int32) int32 {
	for i, j := 0, 0; i < len(a) && j < len(b); {
		switch {
		case numbersA[i] < numbersB[j]:
			i++
		case numbersA[i] > numbersB[j]:
			j++
		case !same(a[i], b[j]):
			return numbersA[i]
		default:
			i, j = i+1, j+1
		}
	}
	return 0
}

// effect is the change of the mean in pooled standard deviations (Cohen's d).
func (s shift) effect() float64 {
	return (s.after.Mean - s.before.Mean) / math.Sqrt((s.before.Variance()+s.after.Variance())/2)
}

// size ranks shifts: by effect or, where nothing varies, by relative change.
func (s shift) size() float64 {
	lost := math.Abs(s.missing[0] - s.missing[1])
	if s.before.Count == 0 || s.after.Count == 0 || s.before.Mean == s.after.Mean {
		return lost
	}
	if d := math.Abs(s.effect()); d <= math.MaxFloat64 {
		return d + lost
	}
	return math.Abs(s.after.Mean-s.before.Mean)/max(math.Abs(s.before.Mean), math.Abs(s.after.Mean)) + lost
}

func (c *comparison) difference(s shift) analysis.Interval {
	return c.confidence.Mean(s.after).Minus(c.confidence.Mean(s.before))
}

func (c *comparison) describe(s shift) string {
	text := "at " + pointName(c.next.Plan, s.next) + ":"
	if s.unequal > 0 {
		text += fmt.Sprintf(" replicate %d differs;", s.unequal)
	}
	if s.before.Count > 0 && s.after.Count > 0 {
		what := "mean"
		if s.label != "" {
			what = fmt.Sprintf("share of %q", s.label)
		}
		text += fmt.Sprintf(" %s %s → %s", what, wording.Number(s.before.Mean, 6), wording.Number(s.after.Mean, 6))
		if d := c.difference(s); math.Abs(s.effect()) <= math.MaxFloat64 {
			text += fmt.Sprintf(", a change of %s or %.2f SD", wording.Interval(d.Estimate, d.Low, d.High), s.effect())
		} else {
			text += ", a change of " + wording.Number(d.Estimate, 3)
		}
		if ratio := math.Sqrt(s.after.Variance() / s.before.Variance()); s.outcome == verdict.Fail && (ratio > 1.2 || ratio < 1/1.2) {
			text += fmt.Sprintf("; SD %s → %s", wording.Number(math.Sqrt(s.before.Variance()), 3), wording.Number(math.Sqrt(s.after.Variance()), 3))
		}
	}
	if s.missing[0] != s.missing[1] {
		text += fmt.Sprintf(" (missing in %.3g%% → %.3g%%)", 100*s.missing[0], 100*s.missing[1])
	}
	return text
}

// details gives the shifts' figures by name, leaving out the undefined.
func (c *comparison) details(shifts []shift) (rows []map[string]any) {
	for _, s := range shifts {
		d := c.difference(s)
		row := map[string]any{"base_point": s.base, "point": s.next, "values": c.next.Plan.Label(c.next.Plan.Point(int(s.next)))}
		figures := map[string]float64{"p": s.p, "base_missing": s.missing[0], "missing": s.missing[1]}
		if s.before.Count > 0 && s.after.Count > 0 {
			figures["base_mean"], figures["mean"], figures["effect_size"] = s.before.Mean, s.after.Mean, s.effect()
			figures["difference"], figures["ci_low"], figures["ci_high"] = d.Estimate, d.Low, d.High
		}
		for name, x := range figures {
			if math.Abs(x) <= math.MaxFloat64 {
				row[name] = x
			}
		}
		if rows = append(rows, row); s.label != "" {
			row["label"] = s.label
		}
	}
	return rows
}
