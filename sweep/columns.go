package sweep

import (
	"math"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/expr"
	"github.com/ecosweep/ecosweep/internal/table"
	"github.com/ecosweep/ecosweep/internal/yamlread"
)

// caseLabel is the name that labels cases, and needs no other use.
const caseLabel = "case"

// A column holds a name's values as numbers; text is an index into labels.
type column struct {
	Column
	index, slot int           // in Plan.Columns and Plan.vars
	param       *engine.Param // nil if the model lacks the name
	labels      []string
	// values has one for Fixed, the levels for Grid, and the rows for Case.
	values []float64
	// span is the range that gave a Grid column's values, if one did.
	span *span
	formula
}

func (c *column) isCaseLabel() bool { return c.Name == caseLabel && c.param == nil }

func (c *column) value(x float64) engine.Value {
	switch {
	case c.Kind == engine.Real:
		return engine.Value{Num: x}
	case math.IsNaN(x):
		return engine.Value{}
	case c.Kind != engine.Text:
		return engine.Value{Num: x}
	case c.param != nil && len(c.param.Choices) > 0:
		return engine.Value{Num: x, Text: c.labels[int(x)]}
	}
	return engine.Value{Text: c.labels[int(x)]}
}

func (c *column) levels() []engine.Value {
	var levels []engine.Value
	seen := map[float64]bool{}
	for _, x := range c.values {
		if !seen[x] && !math.IsNaN(x) {
			levels = append(levels, c.value(x))
		}
		if c.Role == Case { // the others have no repeats
			seen[x] = true
		}
	}
	return levels
}

// A declaration is a column while it is being read.
type declaration struct {
	*column
	pos     diag.Pos
	indices map[string]int // of labels
	// broken is set if a value is wrong, so that the type is in doubt.
	broken bool
}

func varType(k engine.Kind) expr.Type {
	switch k {
	case engine.Text:
		return expr.Textual
	case engine.Bool:
		return expr.Boolean
	}
	return expr.Numeric
}

// declareParams makes every parameter of the model known to expressions.
func (l *loader) declareParams() {
	p := l.plan
	for i, v := range p.Description.Defaults() {
		param := &p.Description.Params[i]
		labels, open := param.Choices, param.Kind == engine.Text && len(param.Choices) == 0
		if open {
			labels, v.Num = []string{v.Text}, 0
		}
		p.vars = append(p.vars, expr.Var{Name: param.Name, Type: varType(param.Kind), Labels: labels, Open: open})
		p.defaults = append(p.defaults, v.Num)
	}
}

// declare adds a column, or returns nil if it is a mistake or --set takes over.
func (l *loader) declare(name string, pos diag.Pos, role Role) *declaration {
	if s := l.setting(name); s != nil {
		s.replaces = true
		return nil
	}
	return l.addColumn(name, pos, role)
}

func (l *loader) addColumn(name string, pos diag.Pos, role Role) *declaration {
	p := l.plan
	if other := l.byName[name]; other != nil {
		l.Errs.Addf(pos, "%s is set both in %s and in %s (line %d); keep one", name, role, other.Role, other.pos.Line)
		return nil
	}
	if l.tooManyNames() {
		return nil
	}
	c := &column{Column: Column{Name: name, Role: role}, index: len(p.columns), slot: p.Description.ParamIndex(name)}
	d := &declaration{column: c, pos: pos}
	if c.slot >= 0 {
		c.param = &p.Description.Params[c.slot]
		c.Kind, c.Unit, c.labels = c.param.Kind, c.param.Unit, c.param.Choices
	} else {
		c.slot = len(p.vars)
		p.vars, p.defaults = append(p.vars, expr.Var{Name: name}), append(p.defaults, math.NaN())
	}
	l.byName[name] = d
	l.names, p.columns = append(l.names, d), append(p.columns, c)
	return d
}

// tooManyNames is asked before a name is added.
func (l *loader) tooManyNames() bool {
	full := len(l.names) >= maxNames
	if full {
		l.Errorf(nil, "the spec sets more than the limit of %d names; use fewer", maxNames)
		l.incomplete = true
	}
	return full
}

// expose tells expressions the type that d turned out to have.
func (l *loader) expose(d *declaration) {
	hasChoices := d.param != nil && len(d.param.Choices) > 0
	l.plan.vars[d.slot] = expr.Var{
		Name: d.Name, Type: varType(d.Kind), Labels: d.labels,
		Open: !hasChoices && (d.Role == Fixed || d.broken || l.restoring || len(l.settings) > 0),
	}
}

func (l *loader) publishColumns() {
	for _, c := range l.plan.columns {
		l.plan.Columns = append(l.plan.Columns, c.Column)
	}
}

// inferKind sets the kind of a name that the model lacks from its values.
func (d *declaration) inferKind(nodes []*yaml.Node) {
	if d.param != nil {
		return
	}
	some := func(match func(*yaml.Node) bool) bool {
		return slices.ContainsFunc(nodes, func(n *yaml.Node) bool { return !yamlread.IsNull(n) && match(n) })
	}
	switch {
	case d.isCaseLabel() || some(func(n *yaml.Node) bool { return n.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) != 0 }):
		d.Kind = engine.Text
	case some(looksNumeric) || !some(func(*yaml.Node) bool { return true }):
		d.Kind = engine.Real
	case some(func(n *yaml.Node) bool {
		return !strings.EqualFold(n.Value, "true") && !strings.EqualFold(n.Value, "false")
	}):
		d.Kind = engine.Text
	default:
		d.Kind = engine.Bool
	}
}

// looksNumeric includes "0,5" and "5%", which are then refused as numbers.
func looksNumeric(n *yaml.Node) bool {
	_, ok := yamlread.ParseNumber(strings.TrimSuffix(strings.ReplaceAll(n.Value, ",", ""), "%"))
	return ok
}

// readValue returns a value as d holds it.
func (d *declaration) readValue(r *yamlread.Reader, n *yaml.Node) (float64, bool) {
	var v engine.Value
	var ok bool
	switch {
	case n.Kind != yaml.ScalarNode && d.Role == Fixed:
		r.Errorf(n, "%s is %s, but params takes single values; move it under `grid:` to sweep it", d.Name, yamlread.Describe(n))
	case d.Kind == engine.Text:
		v.Text, ok = r.String(n, d.Name)
	case d.Kind == engine.Bool && n.Value != "0" && n.Value != "1":
		var b bool
		if b, ok = r.Bool(n, d.Name); b {
			v.Num = 1
		}
	case d.Role == Grid && isSequence(n):
		r.Errorf(n, "%s is %s; write a range like {from: 1, to: 10, step: 1}, or a list like [1, 2]", d.Name, yamlread.Describe(n))
	case isFormula(n):
		r.Errorf(n, "%s is %s, but %s takes plain numbers; put a formula under `derive:`", d.Name, yamlread.Describe(n), d.Role)
	default:
		v.Num, ok = r.Number(n, d.Name)
	}
	if ok && d.param != nil {
		var err error
		if v, err = d.param.Accept(v); err != nil {
			r.Errorf(n, "%v", err)
			ok = false
		}
	}
	if d.broken = d.broken || !ok; ok && d.Kind == engine.Text {
		return d.label(v.Text), true
	}
	return v.Num, ok
}

// isSequence recognises the ways in which R and Python make a series of values.
func isSequence(n *yaml.Node) bool {
	function, _, isCall := strings.Cut(strings.TrimPrefix(n.Value, "np."), "(")
	return strings.Contains(n.Value, ":") || isCall && slices.Contains([]string{"c", "seq", "range", "arange", "linspace"}, function)
}

func isFormula(n *yaml.Node) bool {
	if !strings.ContainsAny(n.Value, "*/^(+") || looksNumeric(n) || table.Missing(n.Value) {
		return false
	}
	_, err := expr.Parse(n.Value)
	return err == nil
}

// label returns the index of a text among d's labels, adding it if it is new.
func (d *declaration) label(text string) float64 {
	if d.param != nil && len(d.param.Choices) > 0 {
		return float64(slices.Index(d.param.Choices, text))
	}
	i, ok := d.indices[text]
	if !ok {
		if i = len(d.labels); i == 0 {
			d.indices = map[string]int{}
		}
		d.indices[text], d.labels = i, append(d.labels, text)
	}
	return float64(i)
}

// takeFixed removes a name from `params`, to serve as the base of other values.
func (l *loader) takeFixed(name string) *yaml.Node {
	i := slices.IndexFunc(l.fixed, func(e yamlread.Entry) bool { return e.Name == name })
	if i < 0 {
		return nil
	}
	n := l.fixed[i].Value
	l.fixed = slices.Delete(l.fixed, i, i+1)
	return n
}

func (l *loader) readFixed() {
	read := func(d *declaration, r *yamlread.Reader, n *yaml.Node) {
		if d != nil {
			d.inferKind([]*yaml.Node{n})
			x, _ := d.readValue(r, n)
			d.values = []float64{x}
			l.expose(d)
		}
	}
	for _, e := range l.fixed {
		read(l.declare(e.Name, l.Pos(e.Key), Fixed), l.Reader, e.Value)
	}
	for _, s := range l.settings {
		if !s.done {
			read(l.addColumn(s.name, s.Pos(nil), Fixed), s.Reader, s.value)
		}
	}
}

// checkUnused refuses names that neither the model nor an expression reads,
// since they are most likely misspelt.
func (l *loader) checkUnused() {
	if l.noModel || l.incomplete || l.restoring {
		return
	}
	var known []string
	for _, p := range l.plan.Description.Params {
		known = append(known, p.Name)
	}
	reachesModel := l.plan.modelInputs()
	for _, d := range l.names {
		s := l.setting(d.Name)
		if d.param != nil || (l.used[d.Name] || d.isCaseLabel()) && (s == nil || s.replaces) {
			if !reachesModel[d.column] && (d.Role == Grid && len(d.values) > 1 || d.Role == Sampled) {
				l.noticef("%s: %s is varied but never reaches the model, so its values give identical results", d.pos, d.Name)
			}
			continue
		}
		fix := diag.Suggest(d.Name, known)
		switch {
		case s != nil && (d.Name == "seed" || d.Name == "replicates"):
			fix = "use --" + d.Name
		case s != nil:
			fix = diag.Suggest(d.Name, l.otherNames(d.Name))
		case d.Role == Case && strings.EqualFold(d.Name, caseLabel):
			fix = diag.Suggest(d.Name, []string{caseLabel})
		case slices.Contains(specKeys, d.Name):
			fix = "it is a key of the spec, so start it at the left margin"
		case l.plan.Description.OutputIndex(d.Name) >= 0:
			fix = "it is an output, which cannot be set"
		case d.Role == Case && d.Kind == engine.Text && l.byName[caseLabel] == nil:
			fix = "if it is a label, name it `case`; or else " + fix
		case !strings.HasSuffix(fix, "?"):
			fix = "remove it, or " + fix
		}
		l.Errs.Addf(d.pos, "the model has no parameter %s, and no expression uses it; %s", yamlread.Quote(d.Name), fix)
	}
}

// otherNames lists the spec's names and the model's parameters, but for one.
func (l *loader) otherNames(except string) []string {
	var names []string
	for _, v := range l.plan.vars {
		if v.Name != except {
			names = append(names, v.Name)
		}
	}
	return names
}
