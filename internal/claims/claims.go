// Package claims judges a spec's `expect` claims against a run.
//
// Each point, pair or line gets two intervals. It passes if the 95% interval
// lies within the claim's bounds. It fails only if a much wider one lies outside
// them, so that true claims fail in at most 1% of runs, however many there are.
// Otherwise it is undecided.
package claims

import (
	"context"
	"fmt"
	"iter"
	"math"

	"github.com/ecosweep/ecosweep/analysis"
	"github.com/ecosweep/ecosweep/internal/verdict"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/results"
	"github.com/ecosweep/ecosweep/sweep"
)

const (
	passAlpha = 0.05
	// falseAlarms is shared equally among claims, and within a claim among its
	// intervals (Bonferroni).
	falseAlarms = 0.01
)

// Evaluate returns a verdict for each of the run's claims.
func Evaluate(ctx context.Context, run *results.Run) ([]verdict.Verdict, error) {
	verdicts := []verdict.Verdict{}
	for i := range run.Plan.Claims {
		c := &run.Plan.Claims[i]
		v, err := evaluate(ctx, run, c)
		if err != nil {
			return nil, fmt.Errorf("checking the claim %q: %w", c.Name, err)
		}
		verdicts = append(verdicts, v)
	}
	return verdicts, nil
}

// A finding is the outcome at one point, pair or line.
type finding struct {
	outcome verdict.Outcome
	// margin is lowest for the finding that comes closest to failing.
	margin float64
	// describe gives the figures. It is called for few findings.
	describe func() string
}

func evaluate(ctx context.Context, run *results.Run, c *sweep.Claim) (verdict.Verdict, error) {
	units, err := run.Plan.Units(c)
	if err != nil {
		return verdict.Verdict{}, err
	}
	j, err := gather(ctx, run, c)
	if err != nil {
		return verdict.Verdict{}, err
	}
	j.narrow = analysis.Confidence{Alpha: passAlpha}
	j.wide = analysis.Confidence{Alpha: falseAlarms / float64(len(run.Plan.Claims)*max(intervals(c, units), 1))}

	v := verdict.Verdict{Name: c.Name}
	closest, at := map[verdict.Outcome]finding{}, map[verdict.Outcome][]int{}
	for unit := range units {
		f := j.judge(unit)
		v.Tally.Add(f.outcome)
		if old, ok := closest[f.outcome]; !ok || f.margin < old.margin {
			closest[f.outcome], at[f.outcome] = f, append(at[f.outcome][:0], unit...)
		}
	}
	needed := int(math.Ceil(c.AtLeast*float64(v.Tally.Total()) - 1e-9))
	switch {
	case v.Tally.Pass >= needed:
		v.Outcome = verdict.Pass
	case v.Tally.Pass+v.Tally.Undecided < needed:
		v.Outcome = verdict.Fail
	default:
		v.Outcome = verdict.Undecided
	}
	shown := v.Outcome
	if v.Outcome == verdict.Pass && v.Tally.Fail > 0 {
		shown = verdict.Fail
	}
	v.Evidence = share(c, v.Tally) + example(v.Tally, shown) + j.place(at[shown]) + closest[shown].describe()
	return v, nil
}

// intervals counts those on which the claim could fail.
func intervals(c *sweep.Claim, units iter.Seq[[]int]) (n int) {
	for unit := range units {
		if n++; c.Trend != nil {
			n += len(unit) - 1
		}
	}
	return n
}

// share says how often the claim holds, unless it is about one thing only.
func share(c *sweep.Claim, t verdict.Tally) string {
	if t.Total() == 1 {
		return ""
	}
	unit := "point"
	if c.Trend != nil {
		unit = "line"
	} else if c.Contrast != nil {
		unit = "pair"
	}
	s := fmt.Sprintf("holds at %s of %s", wording.Count(t.Pass), wording.Plural(t.Total(), unit))
	if c.AtLeast < 1 {
		s += fmt.Sprintf(" (%d%%; %s%% needed)", 100*t.Pass/t.Total(), wording.Number(100*c.AtLeast, 4))
	}
	if t.Undecided > 0 {
		s += ", undecided at " + wording.Count(t.Undecided)
	}
	return s + "; "
}

func example(t verdict.Tally, shown verdict.Outcome) string {
	if t.Total() == 1 {
		return ""
	}
	return map[verdict.Outcome]string{verdict.Pass: "narrowest ", verdict.Fail: "fails ", verdict.Undecided: "undecided "}[shown]
}

// place names a point or a pair, or the start of a line.
func (j *judge) place(unit []int) string {
	name := func(number int) string { return wording.Point(number, j.plan.Label(j.plan.Point(number))) }
	switch {
	case j.claim.Contrast != nil:
		return fmt.Sprintf("at %s against %s: ", name(unit[0]), name(unit[1]))
	case j.claim.Trend != nil:
		return fmt.Sprintf("on the line from %s: ", name(unit[0]))
	}
	return fmt.Sprintf("at %s: ", name(unit[0]))
}
