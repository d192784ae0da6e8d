package equation

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/internal/expr"
	"github.com/ecosweep/ecosweep/internal/yamlread"
)

// needs says what a value depends on besides the parameters.
type needs uint8

const (
	needsTime needs = 1 << iota
	needsState
	needsDraw
	needsSwitch // it may jump as the states change
)

// stepFunctions are the functions whose values jump.
var stepFunctions = []string{"floor", "ceil", "ceiling", "round", "trunc", "sign"}

func (r *reader) needsOf(n *expr.Node) needs {
	var below needs
	for _, arg := range n.Args {
		below |= r.needsOf(arg)
	}
	return r.combine(n, below)
}

// combine returns n's needs, given those of its arguments.
func (r *reader) combine(n *expr.Node, below needs) needs {
	jumps := false
	switch n.Op {
	case expr.Name:
		return r.needs[n.Slot]
	case expr.Call:
		if n.Func.Draw != nil {
			return below | needsDraw
		}
		jumps = slices.Contains(stepFunctions, n.Name)
	case expr.Mod, expr.Less, expr.LessEq, expr.Greater, expr.GreaterEq, expr.Equal, expr.NotEqual:
		jumps = true
	}
	if jumps && below&needsState != 0 {
		return below | needsSwitch
	}
	return below
}

// number reads an expression that gives a number or a truth. Like bind, it
// returns nil after a mistake.
func (r *reader) number(n *yaml.Node, what string, draws bool) *expr.Program {
	p := r.bind(n, what, r.Expr(n, what), expr.Scope{Draws: draws})
	if p != nil && p.Type == expr.Textual {
		r.Errorf(n, "%s is text; write a number or an expression, without inner quotes", what)
		return nil
	}
	return p
}

// bind checks a tree against the names declared so far, and numbers its draws.
func (r *reader) bind(n *yaml.Node, what string, tree *expr.Node, scope expr.Scope) *expr.Program {
	if tree == nil || r.parts > maxParts || len(*r.Errs) > maxErrors {
		return nil
	}
	var misused *expr.Node
	tree.Walk(func(n *expr.Node) {
		r.parts++
		if _, known := r.slots[n.Name]; n.Op == expr.Name && !known && slices.Contains(r.settings(), n.Name) {
			misused = n
		}
	})
	if r.parts > maxParts {
		r.Errorf(n, "the expressions pass the limit of %d parts; write so large a model as a program", maxParts)
		return nil
	}
	if misused != nil {
		r.Errs.Addf(r.PosAt(n, misused.Offset), "%s: %s is a setting, which expressions cannot use; write t for the present time, or add a parameter", what, misused.Name)
		return nil
	}
	scope.Vars = r.vars
	p, err := expr.Bind(tree, scope)
	if err != nil {
		r.ExprError(n, what, err)
		return nil
	}
	p.Root.Walk(func(n *expr.Node) {
		if n.Op == expr.Call && n.Func.Draw != nil {
			n.Slot, n.Func = r.m.draws, atSite(n.Func, r.m.draws)
			r.m.draws++
		}
	})
	return p
}

// refuse records a mistake if p uses a name that has any of the given needs.
func (r *reader) refuse(n *yaml.Node, what string, p *expr.Program, refused needs, why string) {
	if p == nil {
		return
	}
	found := false
	p.Root.Walk(func(name *expr.Node) {
		if name.Op == expr.Name && r.needs[name.Slot]&refused != 0 && !found {
			found = true
			r.Errs.Addf(r.PosAt(n, name.Offset), "%s: %s %s", what, name.Name, why)
		}
	})
}

// A pendingLet is a `let` entry on its way to being bound.
type pendingLet struct {
	yamlread.Entry
	tree       *expr.Node
	slot       int
	open, done bool
}

// readLets binds the lets so that each follows those that it uses.
func (r *reader) readLets() {
	var lets []*pendingLet
	byName := map[string]*pendingLet{}
	for _, e := range r.section("let", maxEntries) {
		let := &pendingLet{Entry: e, tree: r.Expr(e.Value, "let."+e.Name), slot: r.declare(e, "a let", expr.Numeric, 0)}
		if lets = append(lets, let); r.slots[e.Name] == let.slot {
			byName[e.Name] = let
		}
	}
	for _, let := range lets {
		r.bindLet(let, byName, nil)
	}
}

func (r *reader) bindLet(let *pendingLet, byName map[string]*pendingLet, path []string) {
	if let.done || let.tree == nil {
		return
	}
	let.open, path = true, append(path, let.Name)
	let.tree.Walk(func(n *expr.Node) {
		switch used := byName[n.Name]; {
		case n.Op != expr.Name || used == nil:
		case used.open && !let.done:
			cycle := strings.Join(path[slices.Index(path, used.Name):], " → ")
			r.Errs.Addf(r.PosAt(let.Value, n.Offset), "let has a cycle, %.300s → %s; define one of them from parameters and states alone", cycle, used.Name)
			let.done = true
		case !used.open:
			r.bindLet(used, byName, path)
		}
	})
	let.open, let.done = false, true
	if p := r.bind(let.Value, "let."+let.Name, let.tree, expr.Scope{Draws: r.kind == "update"}); p != nil {
		r.vars[let.slot].Type, r.vars[let.slot].Labels, r.needs[let.slot] = p.Type, p.Labels, r.needsOf(p.Root)
		r.m.lets = append(r.m.lets, assignment{let.slot, p})
	}
}
