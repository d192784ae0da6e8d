package sweep

import (
	"math"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/expr"
)

// A formula computes a Derived column.
type formula struct {
	source  string
	program *expr.Program
	// inputs are the columns that it reads directly.
	inputs []*column
	// choices turns the program's labels into a parameter's choices.
	choices []float64
}

func (c *column) compute(slots []float64) float64 {
	x := c.program.Eval(slots, nil)
	switch {
	case x == 0 && c.choices == nil:
		return 0 // not −0
	case math.IsNaN(x) || math.IsInf(x, 0) && c.param == nil:
		return math.NaN()
	case c.choices != nil:
		return c.choices[int(x)]
	case c.Kind == engine.Integer && math.Abs(x-math.Round(x)) <= 1e-12*math.Abs(x):
		return math.Round(x) // 1.1 * 100 is meant to be 110
	}
	return x
}

// markInputs adds c, and every column that it is derived from, to set.
func (c *column) markInputs(set map[*column]bool) {
	if !set[c] {
		set[c] = true
		for _, input := range c.inputs {
			input.markInputs(set)
		}
	}
}

// modelInputs returns the columns whose values reach the model.
func (p *Plan) modelInputs() map[*column]bool {
	set := map[*column]bool{}
	for _, c := range p.columns {
		if c.param != nil {
			c.markInputs(set)
		}
	}
	return set
}

// A derivation is an entry of `derive` that waits for the other names.
type derivation struct {
	*declaration
	node           *yaml.Node
	tree           *expr.Node
	started, ended bool
}

func (l *loader) declareDerived(n *yaml.Node) []*derivation {
	var all []*derivation
	for _, e := range l.Mapping(n, "derive") {
		if l.tooManyNames() {
			break
		}
		tree := l.parse(e.Value, e.Name)
		if d := l.declare(e.Name, l.Pos(e.Key), Derived); d != nil {
			d.source = strings.TrimSpace(e.Value.Value)
			all = append(all, &derivation{declaration: d, node: e.Value, tree: tree})
		}
	}
	return all
}

// bindDerived checks each formula after those that it uses.
func (l *loader) bindDerived(all []*derivation) {
	byName := map[string]*derivation{}
	for _, d := range all {
		byName[d.Name] = d
	}
	var path []string
	var visit func(d *derivation)
	visit = func(d *derivation) {
		if d == nil || d.ended || d.tree == nil {
			return
		}
		if d.started {
			cycle := append(slices.Clone(path[slices.Index(path, d.Name):]), d.Name)
			l.Errs.Addf(d.pos, "%s is derived from itself (%s); give the starting value another name", d.Name, strings.Join(cycle, " → "))
			return
		}
		d.started, path = true, append(path, d.Name)
		for _, name := range d.tree.Names() {
			visit(byName[name])
			if input := l.byName[name]; input != nil {
				d.inputs = append(d.inputs, input.column)
			}
		}
		d.ended, path = true, path[:len(path)-1]
		l.bindFormula(d)
	}
	for _, d := range all {
		visit(d)
	}
}

func (l *loader) bindFormula(d *derivation) {
	if d.program = l.bind(d.node, d.tree, d.Name, pointScope); d.program == nil {
		return
	}
	text := d.program.Type == expr.Textual
	switch {
	case d.param == nil:
		d.Kind, d.labels = kindOf(d.program.Type), d.program.Labels
	case text && d.Kind != engine.Text:
		l.Errorf(d.node, "the formula gives text, but %s is not text; give a number", d.Name)
	case !text && d.Kind == engine.Text:
		l.Errorf(d.node, "the formula gives a number, but %s is text; write ifelse(condition, \"a\", \"b\")", d.Name)
	case text && len(d.param.Choices) == 0:
		d.labels = d.program.Labels
	case text:
		for _, label := range d.program.Labels {
			i := slices.Index(d.param.Choices, label)
			if i < 0 {
				l.Errorf(d.node, "%s cannot be %q; %s", d.Name, label, diag.Suggest(label, d.param.Choices))
			}
			d.choices = append(d.choices, float64(i))
		}
	}
	l.expose(d.declaration)
	l.plan.derived = append(l.plan.derived, d.column)
}
