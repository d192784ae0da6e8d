package sweep

import (
	"math"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/internal/yamlread"
)

var (
	targetKeys = []string{"min", "max", "output", "half_width"}
	seriesKeys = []string{"every", "replicates"}
)

const allReplicates = math.MaxInt32

// readSettings reads the keys that apply to every point alike.
func (l *loader) readSettings(fields map[string]*yaml.Node, o Overrides) {
	p := l.plan
	if p.Seed = l.readSeed(fields["seed"], "seed"); o.Seed != nil {
		p.Seed = *o.Seed
	}
	p.CommonRandomNumbers, _ = l.Bool(fields["common_random_numbers"], "common_random_numbers")
	l.readSeries(fields["series"])

	l.readReplicates(fields["replicates"])
	pos := l.Pos(fields["replicates"])
	if o.Replicates != 0 {
		p.Replicates, pos = Replicates{Min: o.Replicates, Max: o.Replicates}, diag.Pos{File: "--replicates"}
	}
	switch most := int64(p.Replicates.Max); {
	case most < 0 || most > maxReplicates:
		l.Errs.Addf(pos, "%d is out of range; use a whole number from 1 to %s", most, wording.Count(maxReplicates))
	case l.havePoints && most*int64(p.Len()) > maxTotal:
		l.Errs.Addf(pos, "%s replicates at each of %s points pass the limit of %s in all; use fewer",
			wording.Count(most), wording.Count(p.Len()), wording.Count(int64(maxTotal)))
	}
}

func (l *loader) readSeed(n *yaml.Node, what string) int64 {
	if n == nil {
		return 1
	}
	seed, _ := l.Int(n, what, math.MinInt64, math.MaxInt64)
	return seed
}

func (l *loader) readReplicates(n *yaml.Node) {
	r := &l.plan.Replicates
	*r = Replicates{Min: 1, Max: 1}
	if n == nil || n.Kind != yaml.MappingNode {
		if count, ok := l.Int(n, "replicates", 1, maxReplicates); ok {
			r.Min, r.Max = int(count), int(count)
		}
		return
	}
	before := len(*l.Errs)
	f := l.Fields(n, "replicates", targetKeys...)
	least, _ := l.Int(f["min"], "replicates.min", 2, maxReplicates)
	most, _ := l.Int(f["max"], "replicates.max", 2, maxReplicates)
	if f["min"] == nil {
		least = min(100, most)
	}
	r.Min, r.Max = int(least), int(most)
	r.HalfWidth = l.positive(f["half_width"], "replicates.half_width")
	if name, ok := l.String(f["output"], "replicates.output"); ok && !l.noModel {
		r.Output = name
		l.checkTargetOutput(f["output"])
	}
	switch {
	case len(*l.Errs) > before:
	case f["max"] == nil || f["output"] == nil || f["half_width"] == nil:
		l.Errorf(n, "the precision target is not fully defined; give max, output and half_width")
	case least > most:
		l.Errorf(f["min"], "replicates.min is %d, above the max of %d; swap them", least, most)
	}
}

func (l *loader) checkTargetOutput(n *yaml.Node) {
	d := &l.plan.Description
	if i := d.OutputIndex(n.Value); i >= 0 {
		if d.Outputs[i].Kind == engine.Text {
			l.Errorf(n, "%s is text, so it has no mean; use a numeric or true/false output", n.Value)
		}
		return
	}
	var names []string
	for _, o := range d.Outputs {
		names = append(names, o.Name)
	}
	l.Errorf(n, "the model has no output %s; %s", yamlread.Quote(n.Value), diag.Suggest(n.Value, names))
}

func (l *loader) positive(n *yaml.Node, what string) float64 {
	x, ok := l.Number(n, what)
	if ok && x <= 0 {
		l.Errorf(n, "%s is %v; use more than 0", what, x)
	}
	return x
}

func (l *loader) readSeries(n *yaml.Node) {
	if n == nil {
		return
	}
	s := Series{Replicates: 1}
	if wanted, isBool := yamlread.ParseBool(n.Value); isBool && !wanted {
		return
	} else if !isBool && n.Kind != yaml.MappingNode {
		l.Errorf(n, "series is %s; write true, or {every: 1, replicates: 5}", yamlread.Describe(n))
	} else if !isBool {
		f := l.Fields(n, "series", seriesKeys...)
		s.Every = l.positive(f["every"], "series.every")
		if count := f["replicates"]; count != nil && count.Value == "all" {
			s.Replicates = allReplicates
		} else if count != nil && !looksNumeric(count) {
			l.Errorf(count, "series.replicates is %s; use a whole number, or all", yamlread.Describe(count))
		} else if count, ok := l.Int(count, "series.replicates", 0, maxReplicates); ok {
			s.Replicates = int(count)
		}
	}
	if s.Replicates == 0 {
		return
	}
	if !l.noModel && len(l.plan.Description.States) == 0 {
		l.Errorf(n, "this model records no time series; remove `series`")
	}
	l.plan.Series = s
}
