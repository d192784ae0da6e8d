package yamlread

import (
	"errors"
	"unicode"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/expr"
)

// Expr parses the expression in n. It returns nil if n is nil or wrong.
func (r *Reader) Expr(n *yaml.Node, what string) *expr.Node {
	source, ok := r.String(n, what)
	if !ok {
		return nil
	}
	tree, err := expr.Parse(source)
	if err != nil {
		r.ExprError(n, what, err)
	}
	return tree
}

// Program parses and binds the expression in n. It returns nil if n is nil or
// wrong.
func (r *Reader) Program(n *yaml.Node, what string, scope expr.Scope) *expr.Program {
	tree := r.Expr(n, what)
	if tree == nil {
		return nil
	}
	p, err := expr.Bind(tree, scope)
	if err != nil {
		r.ExprError(n, what, err)
	}
	return p
}

// ExprError records an error of package expr at its place inside n.
func (r *Reader) ExprError(n *yaml.Node, what string, err error) {
	pos := r.Pos(n)
	if e, ok := errors.AsType[*expr.Error](err); ok {
		pos = r.PosAt(n, e.Offset)
	}
	r.Errs.Addf(pos, "%s: %v", what, err)
}

// PosAt returns the place of the character at offset in a scalar's value, which
// may be quoted or span lines. If it cannot tell, it returns where n starts.
func (r *Reader) PosAt(n *yaml.Node, offset int) diag.Pos {
	// The value's visible characters appear in the source in the same order.
	var wanted []rune
	for i, c := range []rune(n.Value) {
		if i <= offset && !unicode.IsSpace(c) {
			wanted = append(wanted, c)
		}
	}
	line, column := n.Line, n.Column
	if n.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0 {
		line, column = line+1, 1
	}
	for ; len(wanted) > 0 && line >= 1 && line <= len(r.lines); line, column = line+1, 1 {
		at := 0
		for _, c := range r.lines[line-1] {
			if at++; at < column || c != wanted[0] {
				continue
			}
			if wanted = wanted[1:]; len(wanted) == 0 {
				return diag.Pos{File: r.File, Line: line, Column: at}
			}
		}
	}
	return r.Pos(n)
}
