package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/results"
	"github.com/ecosweep/ecosweep/sweep"
)

// methods returns a paragraph that describes the run, for a paper to adapt.
func methods(run *results.Run, d *design) string {
	plan, m := run.Plan, &run.Manifest
	var text []string
	say := func(format string, args ...any) { text = append(text, fmt.Sprintf(format, args...)) }
	model := "“" + plan.Description.Name + "” (version " + plan.Description.Version + ")"
	if doc := plan.Description.Doc; doc != "" {
		model += ": " + doc
	}
	say("We used ecosweep %s to simulate the model %s", m.Build.Version, sentence(model))
	text = append(text, d.sentences()...)
	if r := plan.Replicates; r.Output == "" {
		say("We ran %s at %s", replicateCount(plan), each(plan.Len()))
	} else {
		say("We ran %s at %s, stopping once the 95%% confidence interval for the mean of %s was within ±%s", replicateCount(plan), each(plan.Len()), r.Output, number(r.HalfWidth))
	}
	text[len(text)-1] += fmt.Sprintf(" (%s in all), with seed %d.", wording.Count(m.Total), plan.Seed)
	if m.AtMax > 0 {
		say("%s reached the maximum first.", wording.Plural(m.AtMax, "point"))
	}
	if plan.CommonRandomNumbers {
		say("Replicates with the same number shared their random numbers across points (common random numbers).")
	}
	if m.Failed > 0 {
		say("Summaries leave out the %s that failed.", wording.Plural(m.Failed, "replicate"))
	}
	if m.Remaining() > 0 {
		say("[The run is unfinished, with %s to go.]", wording.Plural(m.Remaining(), "replicate"))
	}
	if plan.Replicates.Max > 1 {
		say("Means are given with 95%% confidence intervals (Student's t; Wilson's score interval for proportions).")
	}
	return strings.Join(text, " ")
}

func each(points int) string {
	if points == 1 {
		return "one point"
	}
	return "each of " + wording.Count(points) + " points"
}

func number(x float64) string { return wording.Number(x, 6) }

// sentences describes the points.
func (d *design) sentences() (text []string) {
	parts := map[sweep.Role][]string{}
	for _, c := range d.plan.Columns {
		switch c.Role {
		case sweep.Fixed:
			parts[c.Role] = append(parts[c.Role], c.Name+" = "+shortened(spell(c.Kind, c.Levels[0]), 200))
		case sweep.Grid:
			parts[c.Role] = append(parts[c.Role], c.Name+" ("+levels(c)+")")
		case sweep.Derived:
			parts[c.Role] = append(parts[c.Role], c.Name+" = "+shortened(d.Derive[c.Name], 200))
		case sweep.Case:
			if c.Name != "case" {
				parts[c.Role] = append(parts[c.Role], c.Name)
			}
		}
	}
	var varied []string
	if len(parts[sweep.Case]) > 0 {
		varied = append(varied, fmt.Sprintf("%s in %s", list(parts[sweep.Case]), wording.Plural(len(d.Cases), "case")))
	}
	if grid := parts[sweep.Grid]; len(grid) > 0 {
		varied = append(varied, list(grid)+map[bool]string{true: " in every combination"}[len(grid) > 1])
	}
	if d.plan.Sample != nil {
		varied = append(varied, sampled(d.plan.Sample))
	}
	if varied != nil {
		text = append(text, "We varied "+strings.Join(varied, ", crossed with ")+".")
	}
	if derived := parts[sweep.Derived]; derived != nil {
		text = append(text, "We derived "+list(derived)+".")
	}
	if d.Where != "" {
		text = append(text, "We kept the points where "+shortened(d.Where, 500)+".")
	}
	if fixed := parts[sweep.Fixed]; fixed != nil {
		text = append(text, "We fixed "+list(fixed)+".")
	}
	if slices.ContainsFunc(d.plan.Description.Params, func(p engine.Param) bool { return d.plan.ColumnIndex(p.Name) < 0 }) {
		text = append(text, map[bool]string{true: "All", false: "Other"}[text == nil]+" parameters kept the model's defaults.")
	}
	return text
}

// levels describes the values of a column that lists them.
func levels(c sweep.Column) string {
	var spelt []string
	for _, v := range c.Levels[:min(len(c.Levels), 9)] {
		spelt = append(spelt, shortened(spell(c.Kind, v), 200))
	}
	if len(c.Levels) <= 8 {
		return strings.Join(spelt, ", ")
	}
	if c.Kind == engine.Text {
		return wording.Count(len(c.Levels)) + " values"
	}
	values := make([]float64, len(c.Levels))
	for i, v := range c.Levels {
		values[i] = v.Num
	}
	low, high := span(values)
	text := fmt.Sprintf("%s values from %s to %s", wording.Count(len(values)), number(low), number(high))
	if c.Log {
		text += " on a log scale"
	}
	return text
}

func sampled(s *sweep.Sample) string {
	var names []string
	for _, p := range s.Params {
		names = append(names, p.Name+" ("+distribution(p)+")")
	}
	return list(names) + " in " + fmt.Sprintf(map[string]string{
		sweep.Random:   "%s independent random draws",
		sweep.LHS:      "a Latin hypercube sample of %s (McKay et al. 1979)",
		sweep.Halton:   "%s points of a scrambled Halton sequence",
		sweep.Saltelli: "a design of %s blocks for first-order and total Sobol indices (Saltelli et al. 2010)",
		sweep.Morris:   "%s one-at-a-time trajectories for elementary effects (Morris 1991)",
	}[s.Method], wording.Count(s.Count))
}

func distribution(p sweep.SampledParam) string {
	text := fmt.Sprintf(map[string]string{
		"uniform":    "uniform from %s to %s",
		"loguniform": "log-uniform from %s to %s",
		"normal":     "normal with mean %s and SD %s",
		"lognormal":  "lognormal with log mean %s and log SD %s",
	}[p.Distribution], number(p.Args[0]), number(p.Args[1]))
	if !strings.HasSuffix(p.Distribution, "normal") {
		return text
	}
	if finite(p.Min) && (p.Min > 0 || p.Distribution == "normal") {
		text += ", at least " + number(p.Min)
	}
	if finite(p.Max) {
		text += ", at most " + number(p.Max)
	}
	return text
}
