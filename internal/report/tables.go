package report

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/results"
	"github.com/ecosweep/ecosweep/sweep"
)

// How many points, and how many names, the page's tables list.
const (
	maxTabledPoints = 30
	maxTabledNames  = 300
)

// A table is text for the page. It may have no header.
type table struct {
	Header []string
	Rows   [][]string
}

// estimates tabulates a small run: the main outputs at each point, or every
// output of a single point. It returns nil for a large run.
func estimates(run *results.Run) (*table, error) {
	plan := run.Plan
	if plan.Len() > maxTabledPoints {
		return nil, nil
	}
	summary, err := run.Table(results.Summary)
	if err != nil {
		return nil, err
	}
	defer summary.Close()
	t := &table{Header: []string{"Output", "Mean", "SD", "5%", "Median", "95%", "Values", "Meaning"}}
	shown := slices.DeleteFunc(mainOutputs(plan), func(name string) bool {
		return plan.Description.Outputs[plan.Description.OutputIndex(name)].Kind == engine.Text
	})
	if plan.Len() > 1 {
		t.Header = append([]string{"Point", "Settings"}, shown...)
		for p := range plan.Points() {
			t.Rows = append(t.Rows, append([]string{strconv.Itoa(p.Number), label(plan, p)}, make([]string, len(shown))...))
		}
	}
	err = summary.Scan([]string{"point", "output", "count", "mean", "ci_low", "ci_high", "sd", "q05", "median", "q95"}, func(c *results.Chunk) error {
		for row, name := range c.Text[1] {
			count, mean, half := c.Num[2][row], c.Num[3][row], 0.0
			if count > 1 {
				half = max(c.Num[5][row]-mean, mean-c.Num[4][row])
			}
			if i := slices.Index(shown, name); i >= 0 && plan.Len() > 1 {
				t.Rows[int(c.Num[0][row])-1][2+i] = wording.Estimate(mean, half)
			} else if plan.Len() == 1 && len(t.Rows) < maxTabledNames {
				o := plan.Description.Outputs[plan.Description.OutputIndex(name)]
				cells := []string{withUnit(name, o.Unit), wording.Estimate(mean, half)}
				for _, column := range c.Num[6:] {
					cells = append(cells, strings.Replace(wording.Number(column[row], 4), "NaN", "NA", 1))
				}
				t.Rows = append(t.Rows, append(cells, wording.Count(int(count)), o.Doc))
			}
		}
		return nil
	})
	if err != nil || len(t.Rows) == 0 || len(t.Header) == 2 {
		return nil, err
	}
	return t, nil
}

// label says what sets a point apart.
func label(plan *sweep.Plan, p *sweep.Point) string {
	return shortened(strings.TrimPrefix(plan.Label(p), "case="), 300)
}

// parameters lists the spec's names, and then the defaults that it leaves alone.
func parameters(d *design) *table {
	t, plan := &table{Header: []string{"Name", "Value", "Set by", "Meaning"}}, d.plan
	for i, c := range plan.Columns {
		value, doc := "", ""
		switch c.Role {
		case sweep.Derived:
			value = shortened(d.Derive[c.Name], 500)
		case sweep.Sampled:
			value = distribution(plan.Sample.Params[slices.IndexFunc(plan.Sample.Params, func(p sweep.SampledParam) bool { return p.Column == i })])
		default:
			value = levels(c)
		}
		if k := plan.Description.ParamIndex(c.Name); k >= 0 {
			doc = plan.Description.Params[k].Doc
		}
		t.Rows = append(t.Rows, []string{withUnit(c.Name, c.Unit), value, c.Role.String(), doc})
	}
	for _, p := range plan.Description.Params {
		if plan.ColumnIndex(p.Name) < 0 {
			t.Rows = append(t.Rows, []string{withUnit(p.Name, p.Unit), spell(p.Kind, p.Default), "default", p.Doc})
		}
	}
	if more := len(t.Rows) - maxTabledNames; more > 0 {
		t.Rows = append(t.Rows[:maxTabledNames], []string{"…", fmt.Sprintf("%s more in manifest.json", wording.Count(more)), "", ""})
	}
	return t
}

func provenance(run *results.Run) *table {
	m, t := &run.Manifest, &table{}
	add := func(name, value string) { t.Rows = append(t.Rows, []string{name, value}) }
	add("Model", m.Model.Name+", version "+m.Model.Version)
	add("Seed", strconv.FormatInt(run.Plan.Seed, 10))
	add("Replicates", fmt.Sprintf("%s done, %s failed, %s to go", wording.Count(m.Done), wording.Count(m.Failed), wording.Count(m.Remaining())))
	add("Program", fmt.Sprintf("ecosweep %s, built with %s for %s", m.Build.Version, m.Build.Go, m.Build.Platform))
	add("Started", m.Timings.Started.Format(time.DateTime+" MST"))
	if m.State != results.Complete {
		return t
	}
	add("Finished", m.Timings.Finished.Format(time.DateTime+" MST")+", after "+wording.Seconds(m.Timings.Seconds)+" of running")
	for _, name := range slices.Sorted(maps.Keys(m.Tables)) {
		add(name+".parquet", fmt.Sprintf("%s bytes, CRC-32C %d", wording.Count(m.Tables[name].Bytes), m.Tables[name].CRC32C))
	}
	return t
}
