// Package drift compares two runs, point by point and output by output.
//
// Runs with one seed and model version must be equal to the bit. Otherwise each
// output is tested for a change of distribution at each point, with the chance
// of any false alarm held over all the tests together (Bonferroni).
package drift

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ecosweep/ecosweep/analysis"
	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/verdict"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/results"
)

// Options say how strict a comparison is.
type Options struct {
	// FalseAlarms is the chance of any, if nothing has changed.
	FalseAlarms float64
	// Tolerance is the relative change allowed where the model is deterministic.
	Tolerance float64
}

// listed is how many shifts a verdict details, and how many names a note lists.
const listed = 20

// failures stands in for an output: whether each replicate failed.
const failures = "(failed replicates)"

type comparison struct {
	Options
	base, next *side
	pairs      []pair
	exact      bool
	alpha      float64 // for one test
	confidence analysis.Confidence
}

// Compare returns a verdict for each output that both runs have.
func Compare(ctx context.Context, base, next *results.Run, o Options) (verdict.Suite, error) {
	c := &comparison{Options: o, base: &side{Run: base}, next: &side{Run: next}, confidence: analysis.Confidence{Alpha: 0.05}}
	suite := verdict.Suite{Name: next.Manifest.Name, Verdicts: []verdict.Verdict{}}
	differences := results.Differences(base.Plan, next.Plan)
	c.exact = len(differences) == 0
	var err error
	if c.pairs, suite.Notes, err = match(base, next); err != nil {
		return suite, err
	}
	outputs, notes := commonOutputs(base, next)
	suite.Notes = append(suite.Notes, notes...)
	if len(c.pairs) == 0 || len(outputs) == 0 {
		suite.Verdicts = append(suite.Verdicts, verdict.Verdict{
			Name: "(any results in common)", Outcome: verdict.Fail, Evidence: "the runs share no point or no output, so nothing could be compared",
		})
		return suite, nil
	}
	outputs = append(outputs, failures)
	c.alpha = o.FalseAlarms / float64(len(c.pairs)*len(outputs))
	method := "the seed and model version are the same, so every replicate must be equal"
	if !c.exact {
		method = fmt.Sprintf("%s, so distributions are tested, with a %s%% chance of any false alarm", strings.Join(differences, ", "), wording.Number(100*o.FalseAlarms, 2))
	}
	suite.Notes = slices.Insert(suite.Notes, 0, wording.Plural(len(c.pairs), "point")+" in common; "+method)
	for _, name := range outputs {
		for _, s := range []*side{c.base, c.next} {
			if err := s.load(ctx, name, base.Plan.Description); err != nil {
				return suite, err
			}
		}
		suite.Verdicts = append(suite.Verdicts, c.output(name))
	}
	return suite, nil
}

func commonOutputs(base, next *results.Run) (common, notes []string) {
	for _, runs := range [][2]*results.Run{{base, next}, {next, base}} {
		var only []string
		common = nil
		for _, o := range runs[0].Plan.Description.Outputs {
			other := &runs[1].Plan.Description
			if i := other.OutputIndex(o.Name); i >= 0 && (o.Kind == engine.Text) == (other.Outputs[i].Kind == engine.Text) {
				common = append(common, o.Name)
			} else {
				only = append(only, o.Name)
			}
		}
		notes = appendOnly(notes, runs[0], "output", len(only), only)
	}
	return common, notes
}

// appendOnly notes the things that only one run has.
func appendOnly(notes []string, run *results.Run, thing string, count int, names []string) []string {
	if count == 0 {
		return notes
	}
	if count > listed {
		names = append(names[:listed:listed], "…")
	}
	return append(notes, fmt.Sprintf("%s only in %s: %s", wording.Plural(count, thing), run.Dir, strings.Join(names, "; ")))
}

// output judges the loaded output at every pair of points.
func (c *comparison) output(name string) verdict.Verdict {
	v := verdict.Verdict{Name: name, Outcome: verdict.Pass}
	var shifts []shift
	var largest shift
	for _, p := range c.pairs {
		s := c.point(p)
		v.Tally.Add(s.outcome)
		if s.outcome == verdict.Fail {
			if shifts = append(shifts, s); len(shifts) > 50*listed {
				shifts = strongest(shifts)
			}
		} else if s.outcome == verdict.Pass && s.size() > largest.size() {
			largest = s
		}
	}
	points := wording.Plural(len(c.pairs), "point")
	switch shifts = strongest(shifts); {
	case len(shifts) > 0:
		v.Outcome, v.Details = verdict.Fail, c.details(shifts)
		v.Evidence = fmt.Sprintf("drift at %s of %s; most %s", wording.Count(v.Tally.Fail), points, c.describe(shifts[0]))
	case c.exact:
		v.Evidence = "equal at " + wording.Plural(v.Tally.Pass, "point")
	case largest.size() > 0:
		v.Details = c.details([]shift{largest})
		v.Evidence = fmt.Sprintf("no drift at %s; the largest change is %s", wording.Plural(v.Tally.Pass, "point"), c.describe(largest))
	default:
		v.Evidence = "no drift at " + wording.Plural(v.Tally.Pass, "point")
	}
	if v.Tally.Undecided > 0 {
		v.Evidence += fmt.Sprintf("; too few replicates to tell at %s", wording.Plural(v.Tally.Undecided, "point"))
		if v.Outcome == verdict.Pass {
			v.Outcome = verdict.Undecided
		}
	}
	return v
}

func strongest(shifts []shift) []shift {
	slices.SortStableFunc(shifts, func(a, b shift) int { return cmp.Compare(b.size(), a.size()) })
	return shifts[:min(len(shifts), listed)]
}
