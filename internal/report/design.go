package report

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/expr"
	"github.com/ecosweep/ecosweep/results"
	"github.com/ecosweep/ecosweep/sweep"
)

// caseRow stands for a point's row of `cases`, in a spec that has no label for
// it. No spec can use this name.
const caseRow = "case "

// A design is what a report needs to know of a spec beyond its plan.
type design struct {
	Cases    []json.RawMessage `json:"cases"`
	Derive   map[string]string `json:"derive"`
	Where    string            `json:"where"`
	plan     *sweep.Plan
	gridSize int
	// caseName is the name that tells the cases apart, if there are any.
	caseName string
}

func newDesign(run *results.Run) (*design, error) {
	plan := run.Plan
	d := &design{plan: plan, gridSize: 1}
	var varying []sweep.Column
	for _, c := range plan.Columns {
		if c.Role == sweep.Grid {
			d.gridSize *= len(c.Levels)
		} else if c.Role == sweep.Case && len(c.Levels) > 1 {
			varying = append(varying, c)
		}
	}
	switch {
	case slices.ContainsFunc(varying, func(c sweep.Column) bool { return c.Name == "case" }):
		d.caseName = "case"
	case len(varying) == 1:
		d.caseName = varying[0].Name
	case len(varying) > 1:
		d.caseName = caseRow
	}
	return d, json.Unmarshal(run.Manifest.Spec, d)
}

// caseLabel spells out the values of a point's case.
func (d *design) caseLabel(p *sweep.Point) string {
	var parts []string
	for i, c := range d.plan.Columns {
		if c.Role == sweep.Case && len(c.Levels) > 1 {
			parts = append(parts, c.Name+"="+spell(c.Kind, p.Columns[i]))
		}
	}
	return strings.Join(parts, ", ")
}

// inputs adds to set the name and all that it is derived from.
func (d *design) inputs(name string, set map[string]bool) {
	if set[name] {
		return
	}
	set[name] = true
	if tree, err := expr.Parse(d.Derive[name]); err == nil {
		for _, input := range tree.Names() {
			d.inputs(input, set)
		}
	}
}

// A selection is the points that a plot's `where` keeps, and the values that
// each name takes among them.
type selection struct {
	where      *sweep.Expr // nil keeps all
	count      int
	dimensions []*dimension
}

func (b *builder) selection(where string) (s *selection, err error) {
	if s = b.selections[where]; s != nil {
		return s, nil
	}
	s = &selection{}
	if where != "" {
		if s.where, err = b.plan.CompileSelector(where); err != nil {
			return nil, err
		}
	}
	var varying []*dimension
	for i, c := range b.plan.Columns {
		d := newDimension(c, func(p *sweep.Point) engine.Value { return p.Columns[i] })
		if s.dimensions = append(s.dimensions, d); c.Role == sweep.Fixed {
			d.observe(c.Levels[0])
		} else {
			varying = append(varying, d)
		}
	}
	if b.design.caseName == caseRow {
		d := newDimension(sweep.Column{Name: caseRow, Kind: engine.Text, Role: sweep.Case}, b.design.caseValue())
		s.dimensions, varying = append(s.dimensions, d), append(varying, d)
	}
	for p := range b.plan.Points() {
		if s.keeps(p) {
			s.count++
			for _, d := range varying {
				d.observe(d.value(p))
			}
		}
	}
	for _, d := range s.dimensions {
		d.settle()
	}
	b.selections[where] = s
	return s, b.ctx.Err()
}

// caseValue returns a function that labels cases, each once in a row.
func (d *design) caseValue() func(*sweep.Point) engine.Value {
	row, label := -1, ""
	return func(p *sweep.Point) engine.Value {
		if p.Group/d.gridSize != row {
			row, label = p.Group/d.gridSize, d.caseLabel(p)
		}
		return engine.Value{Text: label}
	}
}

func (s *selection) keeps(p *sweep.Point) bool { return s.where == nil || s.where.Holds(p, nil) }

// dimension returns nil if the spec does not set the name.
func (s *selection) dimension(name string) *dimension {
	for _, d := range s.dimensions {
		if d.Name == name {
			return d
		}
	}
	return nil
}

// factors returns the cases and the grid axes that vary in the selection, apart
// from those that the given names already account for.
func (b *builder) factors(s *selection, names ...string) (factors []*dimension) {
	used := map[string]bool{}
	for _, name := range names {
		b.design.inputs(name, used)
	}
	cases := 1 // how many the names can tell apart
	for _, d := range s.dimensions {
		if d.Role == sweep.Case && used[d.Name] {
			cases = min(cases*len(d.levels), maxLevels)
		}
	}
	if d := s.dimension(b.design.caseName); d != nil && len(d.levels) > cases {
		factors = append(factors, d)
	}
	for _, d := range s.dimensions {
		if d.Role == sweep.Grid && d.varies() && !used[d.Name] {
			factors = append(factors, d)
		}
	}
	return factors
}
