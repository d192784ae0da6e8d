package claims

import (
	"cmp"
	"fmt"
	"math"

	"github.com/ecosweep/ecosweep/analysis"
	"github.com/ecosweep/ecosweep/internal/verdict"
	"github.com/ecosweep/ecosweep/internal/wording"
)

// steadyCount is how many equal replicates of a stochastic model it takes to
// believe that the quantity does not vary.
const steadyCount = 20

func (j *judge) judge(unit []int) finding {
	for _, point := range unit {
		if s := &j.samples[point]; s.Count == 0 {
			return finding{verdict.Undecided, math.Inf(-1), func() string {
				return fmt.Sprintf("none of the %s at point %d has a value", wording.Plural(int(s.rows), "replicate"), point)
			}}
		}
	}
	s := &j.samples[unit[0]]
	switch c := j.claim; {
	case c.Mean != nil:
		return j.bounded(s, "mean", j.interval(s, &j.narrow), j.interval(s, &j.wide))
	case c.Contrast != nil:
		return j.contrast(unit[0], unit[1])
	case c.Covers != nil:
		return j.covers(s)
	case c.Trend != nil:
		return j.trend(unit)
	}
	return j.each(s)
}

// exact says whether the mean is the whole truth. One replicate is taken for it
// unless the model says that it is stochastic there.
func (s *sample) exact() bool { return s.deterministic || s.rows == 1 && !s.stochastic }

func (j *judge) interval(s *sample, c *analysis.Confidence) analysis.Interval {
	switch {
	case s.exact():
		return analysis.Interval{Estimate: s.Mean, Low: s.Mean, High: s.Mean}
	case j.proportion:
		return c.Proportion(int(math.Round(s.Mean*float64(s.Count))), s.Count)
	}
	return j.meanInterval(s.Tally, s.stochastic, c)
}

// meanInterval is Student's. The wide one also allows for rare values that the
// replicates missed: as far off as their range or, if all are equal, as their
// size or 1.
func (j *judge) meanInterval(t analysis.Tally, stochastic bool, c *analysis.Confidence) analysis.Interval {
	if stochastic && t.Count < steadyCount && t.Min == t.Max {
		t.Count = 1
	}
	x := c.Mean(t)
	if c == &j.wide {
		unseen := math.Log(2/c.Alpha) / float64(t.Count) * cmp.Or(t.Max-t.Min, max(math.Abs(t.Mean), 1))
		half := math.Hypot(x.High-x.Estimate, unseen)
		x.Low, x.High = x.Estimate-half, x.Estimate+half
	}
	return x
}

// bounded holds intervals against the bounds at s.
func (j *judge) bounded(s *sample, what string, narrow, wide analysis.Interval) finding {
	b := boundsOf(j.claim)
	strict := b.Above != "" || b.Below != ""
	before := func(x, y float64) bool { return x < y || x == y && (!strict || math.IsInf(x, 0)) }
	f := finding{outcome: verdict.Undecided, margin: min(narrow.Estimate-s.low, s.high-narrow.Estimate)}
	if before(s.low, narrow.Low) && before(narrow.High, s.high) {
		f.outcome = verdict.Pass
	} else if !before(s.low, wide.High) || !before(wide.Low, s.high) {
		f.outcome = verdict.Fail
	}
	f.describe = func() string {
		claimed := fmt.Sprintf("%s to %s", number(s.low), number(s.high))
		if math.IsInf(s.high, 1) {
			claimed = "above " + number(s.low)
		} else if math.IsInf(s.low, -1) {
			claimed = "below " + number(s.high)
		}
		return fmt.Sprintf("%s %s, claimed %s%s", what, spell(narrow), claimed, s.gaps())
	}
	return f
}

func (j *judge) contrast(group, versus int) finding {
	a, b := &j.samples[group], &j.samples[versus]
	if j.paired == nil || a.exact() && b.exact() {
		return j.bounded(a, "difference", j.interval(a, &j.narrow).Minus(j.interval(b, &j.narrow)), j.interval(a, &j.wide).Minus(j.interval(b, &j.wide)))
	}
	var d analysis.Tally
	for i := range min(len(j.paired[group]), len(j.paired[versus])) {
		d.Add(j.paired[group][i] - j.paired[versus][i])
	}
	stochastic := a.stochastic || b.stochastic
	return j.bounded(a, "paired difference", j.meanInterval(d, stochastic, &j.narrow), j.meanInterval(d, stochastic, &j.wide))
}

// covers asks whether enough replicates lie on each side of the value.
func (j *judge) covers(s *sample) finding {
	tail, beyond := (1-j.claim.Covers.Level)/2, int(min(s.atMost, s.atLeast))
	f := finding{outcome: verdict.Undecided, margin: float64(beyond) / float64(s.Count)}
	switch {
	case s.exact() && beyond == s.Count, j.narrow.Proportion(beyond, s.Count).Low >= tail && s.Count > 1:
		f.outcome = verdict.Pass
	case s.exact(), j.wide.Proportion(beyond, s.Count).High < tail, s.farFrom(s.low):
		f.outcome = verdict.Fail
	}
	f.describe = func() string {
		return fmt.Sprintf("%s of %s are at most %s and %s at least that; %s%% are needed on each side%s", wording.Count(int(s.atMost)),
			wording.Plural(s.Count, "replicate"), number(s.low), wording.Count(int(s.atLeast)), wording.Number(100*tail, 3), s.gaps())
	}
	return f
}

// farFrom says whether x lies beyond many replicates by more than their whole
// range. Counting alone takes some hundreds to rule a value out.
func (s *sample) farFrom(x float64) bool {
	return s.Count >= 100 && s.Min < s.Max && max(s.Min-x, x-s.Max) > s.Max-s.Min
}

func (j *judge) each(s *sample) finding {
	switch {
	case s.counterexample > 0:
		return finding{verdict.Fail, s.Mean, func() string {
			return fmt.Sprintf("false in %s of %s, first in replicate %d", wording.Count(int(math.Round((1-s.Mean)*float64(s.Count)))), wording.Plural(s.Count, "replicate"), s.counterexample)
		}}
	case !j.finished && int(s.rows) < j.plan.Replicates.Max:
		return finding{verdict.Undecided, 0, func() string { return "true so far, but the run is unfinished" }}
	}
	f := finding{verdict.Pass, 0, func() string { return "true in " + wording.Plural(s.Count, "replicate") + s.gaps() }}
	if s.Count < int(s.rows) {
		f.outcome = verdict.Undecided
	}
	return f
}

// trend fails on any clear step backward, between neighbours or not. Otherwise
// it passes if the line clearly ends beyond its start.
func (j *judge) trend(line []int) finding {
	sign := 1.0
	if j.claim.Trend.Direction == "decreasing" {
		sign = -1
	}
	change := func(from, to int) (analysis.Interval, func() string) {
		d := j.interval(&j.samples[to], &j.narrow).Minus(j.interval(&j.samples[from], &j.narrow))
		return d, func() string {
			along := j.plan.ColumnIndex(j.claim.Trend.Along)
			return fmt.Sprintf("the mean changes by %s from %s = %s to %s", spell(d), j.claim.Trend.Along,
				number(j.plan.Point(from).Columns[along].Num), number(j.plan.Point(to).Columns[along].Num))
		}
	}
	peak, floor := 0, math.Inf(-1) // the point with the highest lower limit so far
	for _, point := range line {
		wide := j.interval(&j.samples[point], &j.wide)
		low, high := min(sign*wide.Low, sign*wide.High), max(sign*wide.Low, sign*wide.High)
		if high < floor-1e-9*math.Abs(floor) { // Rounding on a plateau is no step.
			_, describe := change(peak, point)
			return finding{verdict.Fail, high - floor, describe}
		}
		if low > floor {
			peak, floor = point, low
		}
	}
	d, describe := change(line[0], line[len(line)-1])
	f := finding{verdict.Undecided, sign * d.Estimate, describe}
	if min(sign*d.Low, sign*d.High) > 0 {
		f.outcome = verdict.Pass
	} else if j.samples[line[0]].exact() && j.samples[line[len(line)-1]].exact() {
		f.outcome = verdict.Fail
	}
	return f
}

// gaps mentions the replicates that have no value.
func (s *sample) gaps() string {
	if missing := int(s.rows) - s.Count; missing > 0 {
		return fmt.Sprintf("; %s without a value", wording.Plural(missing, "replicate"))
	}
	return ""
}

func number(x float64) string { return wording.Number(x, 6) }

func spell(x analysis.Interval) string {
	if math.IsInf(x.High-x.Low, 0) {
		return number(x.Estimate) + " (too few replicates for an interval)"
	}
	return wording.Interval(x.Estimate, x.Low, x.High)
}
