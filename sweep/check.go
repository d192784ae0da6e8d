package sweep

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/expr"
	"github.com/ecosweep/ecosweep/internal/wording"
)

// countPoints reports whether the design is within the limits, without building it.
func (l *loader) countPoints(fields map[string]*yaml.Node) bool {
	count := big.NewInt(1)
	var factors []string
	times := func(size int, name string) {
		count.Mul(count, big.NewInt(int64(size)))
		if size > 1 && len(factors) < 20 {
			factors = append(factors, wording.Count(size)+" "+name)
		}
	}
	for _, a := range l.plan.axes {
		if c := a.columns[0]; c.Role == Case {
			times(a.size, "cases")
		} else {
			times(a.size, "of "+c.Name)
		}
	}
	if s := l.plan.Sample; s != nil {
		times(s.Rows(), "sampled")
	}
	limit, when := int64(maxPoints), ""
	if fields["where"] != nil {
		limit, when = maxCandidates, " before `where`"
	}
	if count.Cmp(big.NewInt(limit)) <= 0 {
		return true
	}
	spelt := new(big.Float).SetInt(count).Text('g', 3)
	if count.IsInt64() {
		spelt = wording.Count(count.Int64())
	}
	l.Errorf(firstOf(fields, "grid", "sample", "cases"),
		"the sweep has %s points (%s), and the limit is %s%s; use fewer values, or explore with `sample`",
		spelt, strings.Join(factors, " × "), wording.Count(limit), when)
	return false
}

func firstOf(fields map[string]*yaml.Node, keys ...string) *yaml.Node {
	for _, key := range keys {
		if fields[key] != nil {
			return fields[key]
		}
	}
	return nil
}

// checkPoints applies `where`, and reports whether the points left are valid.
func (l *loader) checkPoints(where *expr.Program, fields map[string]*yaml.Node) bool {
	p, before := l.plan, len(*l.Errs)
	p.candidates = 1
	for _, a := range p.axes {
		p.candidates *= a.size
	}
	if p.Sample != nil {
		p.candidates *= p.Sample.Rows()
	}
	if where != nil && !l.applyWhere(where, fields["where"]) {
		return false
	}
	if !l.restoring {
		l.checkValues(firstOf(fields, "grid", "cases", "sample", "params", "model"))
	}
	return len(*l.Errs) == before
}

func (l *loader) applyWhere(where *expr.Program, n *yaml.Node) bool {
	p := l.plan
	p.kept = new(selection)
	c, undefined := p.newCursor(), 0
	for index := 0; index < p.candidates && p.kept.count <= maxPoints; index++ {
		c.seek(index)
		if x := where.Eval(c.slots, nil); math.IsNaN(x) {
			undefined++
		} else if x != 0 {
			p.kept.add(index)
		}
	}
	switch {
	case p.kept.count == 0:
		l.Errorf(n, "`where` drops all %s points; loosen it, or widen the values", wording.Count(p.candidates))
	case p.kept.count > maxPoints:
		l.Errorf(n, "`where` keeps more than the limit of %s points; use fewer values, or explore with `sample`", wording.Count(maxPoints))
	default:
		if undefined > 0 {
			l.noticef("`where` is undefined at %s of the points, which are dropped", wording.Count(undefined))
		}
		return true
	}
	return false
}

// checkValues reports the first point at which each computed parameter is
// invalid, and the first that the model refuses.
func (l *loader) checkValues(design *yaml.Node) {
	var computed []*declaration
	for _, d := range l.names {
		if d.param != nil && (d.Role == Derived || d.Role == Sampled) {
			computed = append(computed, d)
		}
	}
	checker, _ := l.plan.Model.(engine.Checker)
	for point := range l.plan.Points() {
		if len(computed) == 0 && checker == nil {
			return
		}
		for i := len(computed) - 1; i >= 0; i-- {
			d := computed[i]
			if err := d.accept(point.slots[d.slot]); err != nil {
				l.Errs.Addf(d.pos, "%s%s", l.at(point), d.explain(point, err))
				computed, checker = append(computed[:i], computed[i+1:]...), nil
			}
		}
		if checker == nil {
			continue
		}
		if err := checker.Check(point.Params); err != nil {
			pos, message := l.Pos(design), err.Error()
			if e, ok := errors.AsType[*diag.Error](err); ok && e.Pos.File != "" {
				pos, message = e.Pos, e.Message // a place in the model's own text
			}
			l.Errs.Addf(pos, "%s%s", l.at(point), message)
			checker = nil
		}
	}
}

// explain adds a remedy to the reason why c's value at a point is invalid.
func (c *column) explain(point *Point, err error) string {
	for _, input := range c.inputs {
		if math.IsNaN(point.slots[input.slot]) {
			return fmt.Sprintf("%s is derived from %s, which has no value; give it one, or drop such points with `where`", c.Name, input.Name)
		}
	}
	switch {
	case c.Role == Sampled:
		return err.Error() + " (truncate the distribution with min and max)"
	case c.Kind == engine.Integer:
		return err.Error() + " (round the formula, or drop such points with `where`)"
	}
	return err.Error() + " (or drop such points with `where`)"
}

// at introduces a message about one point.
func (l *loader) at(point *Point) string {
	if label := l.plan.Label(point); label != "" {
		return "at " + label + ": "
	}
	return ""
}
