package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/expr"
	"github.com/ecosweep/ecosweep/internal/wording"
)

// An Expr is an expression that is ready to evaluate, by one goroutine at a time.
type Expr struct {
	// Kind is Real, Bool or Text. For Text, Eval returns an index into Labels.
	Kind   engine.Kind
	Labels []string
	// Outputs and States list those that the expression reads, as positions in
	// the model's Description.
	Outputs, States []int

	program *expr.Program
	slots   []float64
	names   []int // the slots that come from the point
	// firstOutput and firstState are slots; the last slot is the time.
	firstOutput, firstState int
}

// A scope says which names an expression may use. Each adds to the one before,
// and its names hide equal ones there.
type scope int

const (
	pointScope  scope = iota // the model's parameters and the spec's names
	outputScope              // the outputs
	seriesScope              // the states, and the time t
)

// CompileSelector prepares an expression of a point alone: a `where`, a
// contrast's group or a claim's bound. An empty source is always true.
func (p *Plan) CompileSelector(source string) (*Expr, error) { return p.compile(source, pointScope) }

// Compile prepares an expression of the model's outputs and parameters and the
// spec's names. An output hides another name that is spelt the same. An empty
// source is always true.
func (p *Plan) Compile(source string) (*Expr, error) { return p.compile(source, outputScope) }

// CompileSeries is Compile with the model's states and the time t added.
func (p *Plan) CompileSeries(source string) (*Expr, error) { return p.compile(source, seriesScope) }

// Eval computes e at a point of its plan, without allocating. outputs follows
// Description.Outputs; only those in e.Outputs are read. NaN means missing, in
// outputs and in the result.
func (e *Expr) Eval(point *Point, outputs []float64) float64 {
	for _, slot := range e.names {
		e.slots[slot] = point.slots[slot]
	}
	for _, i := range e.Outputs {
		e.slots[e.firstOutput+i] = outputs[i]
	}
	return e.program.Eval(e.slots, nil)
}

// Holds reports whether a condition is true. A missing result is not.
func (e *Expr) Holds(point *Point, outputs []float64) bool { return isTrue(e.Eval(point, outputs)) }

// EvalSeries is Eval for the result of CompileSeries. states follows
// Description.States.
func (e *Expr) EvalSeries(point *Point, outputs []float64, t float64, states []float64) float64 {
	for _, i := range e.States {
		e.slots[e.firstState+i] = states[i]
	}
	e.slots[len(e.slots)-1] = t
	return e.Eval(point, outputs)
}

func (p *Plan) compile(source string, s scope) (*Expr, error) {
	tree, err := p.parse(cmp.Or(source, "true"))
	var program *expr.Program
	if err == nil {
		program, err = expr.Bind(tree, p.scope(s))
	}
	if err != nil {
		return nil, fmt.Errorf("in %q: %w", source, err)
	}
	e := &Expr{Kind: kindOf(program.Type), Labels: program.Labels, program: program, firstOutput: len(p.vars)}
	e.firstState = e.firstOutput + len(p.Description.Outputs)
	e.slots = make([]float64, e.firstState+len(p.Description.States)+1)
	for _, slot := range slotsOf(program) {
		switch {
		case slot < e.firstOutput:
			e.names = append(e.names, slot)
		case slot < e.firstState:
			e.Outputs = append(e.Outputs, slot-e.firstOutput)
		case slot < len(e.slots)-1:
			e.States = append(e.States, slot-e.firstState)
		}
	}
	return e, nil
}

func slotsOf(program *expr.Program) []int {
	var slots []int
	program.Root.Walk(func(n *expr.Node) {
		if n.Op == expr.Name {
			slots = append(slots, n.Slot)
		}
	})
	slices.Sort(slots)
	return slices.Compact(slots)
}

func kindOf(t expr.Type) engine.Kind {
	return [...]engine.Kind{expr.Numeric: engine.Real, expr.Boolean: engine.Bool, expr.Textual: engine.Text}[t]
}

// parse also accepts, alone, an output whose name no formula could spell.
func (p *Plan) parse(source string) (*expr.Node, error) {
	if p.Description.OutputIndex(source) >= 0 {
		return &expr.Node{Op: expr.Name, Name: source}, nil
	}
	return expr.Parse(source)
}

func (p *Plan) scope(s scope) expr.Scope {
	vars := slices.Clone(p.vars)
	slots := make(map[string]int, len(vars))
	for i, v := range vars {
		slots[v.Name] = i
	}
	add := func(v expr.Var) {
		if hidden, ok := slots[v.Name]; ok {
			vars[hidden].Name = ""
		}
		slots[v.Name], vars = len(vars), append(vars, v)
	}
	if s >= outputScope {
		for _, o := range p.Description.Outputs {
			add(expr.Var{Name: o.Name, Type: varType(o.Kind), Labels: o.Choices})
		}
	}
	if s >= seriesScope {
		for _, name := range p.Description.States {
			add(expr.Var{Name: name})
		}
		vars = append(vars, expr.Var{Name: "t"})
	}
	return expr.Scope{Vars: vars, Missing: true}
}

// A checked expression has a nil Program if it is absent or wrong.
type checked struct {
	*expr.Program
	source string
}

// parse reads the expression in n, and notes the names that it uses.
func (l *loader) parse(n *yaml.Node, what string) *expr.Node {
	source, ok := l.String(n, what)
	if !ok {
		return nil
	}
	if l.expressions++; l.expressions > maxExpressions {
		if !l.incomplete {
			l.Errorf(n, "the spec has more than the limit of %s expressions; split it", wording.Count(maxExpressions))
		}
		l.incomplete = true
		return nil
	}
	tree, err := l.plan.parse(source)
	if err != nil {
		l.ExprError(n, what, err)
		for name := range l.byName { // so that they are not also called unused
			l.used[name] = l.used[name] || strings.Contains(source, name)
		}
		return nil
	}
	for _, name := range tree.Names() {
		l.used[name] = true
	}
	return tree
}

func (l *loader) bind(n *yaml.Node, tree *expr.Node, what string, s scope) *expr.Program {
	if tree == nil || l.noModel || l.incomplete {
		return nil
	}
	program, err := expr.Bind(tree, l.plan.scope(s))
	if e, ok := errors.AsType[*expr.Error](err); ok && s == pointScope {
		tree.Walk(func(n *expr.Node) {
			isOutput := l.plan.Description.OutputIndex(n.Name) >= 0 && !slices.Contains(l.otherNames(""), n.Name)
			if n.Op == expr.Name && n.Offset == e.Offset && isOutput {
				e.Message = n.Name + " is an output, which is not known before the run; use parameters here, and outputs in a claim's `output` or `each`"
			}
		})
	}
	if err != nil {
		l.ExprError(n, what, err)
	}
	return program
}

func (l *loader) expression(n *yaml.Node, what string, s scope) checked {
	tree := l.parse(n, what)
	if tree == nil {
		return checked{}
	}
	return checked{l.bind(n, tree, what, s), strings.TrimSpace(n.Value)}
}

// quantity reads an expression that gives a number or a condition.
func (l *loader) quantity(n *yaml.Node, what string, s scope) checked {
	e := l.expression(n, what, s)
	if e.Program != nil && e.Type == expr.Textual {
		example := "a"
		if len(e.Labels) > 0 {
			example = e.Labels[0]
		}
		l.Errorf(n, "%s is text, but a number or a condition is needed; compare it, as in %s == %q", what, e.source, example)
		e.Program = nil
	}
	return e
}

// condition reads an expression that is true or false. A lone number that the
// model supplies passes too, since some models spell their flags as 0 and 1.
func (l *loader) condition(n *yaml.Node, what string, s scope) checked {
	e := l.quantity(n, what, s)
	if e.Program != nil && e.Type != expr.Boolean && e.Root.Op != expr.Name {
		l.Errorf(n, "%s gives a number, not true or false; compare it with something, as in x > 0", what)
		e.Program = nil
	}
	return e
}
