// Package expr reads and evaluates the arithmetic in specs and equation models.
//
// Parse turns text into a tree, Bind checks the tree against the names in a
// Scope, and Program.Eval computes it, with the same bits on every processor.
// The grammar accepts both R's and Python's spellings, with their precedence.
package expr

import (
	"fmt"
	"slices"
)

// An Op is the kind of a Node.
type Op uint8

// The operations. Comparisons and logic give 0 or 1, and take any number other
// than 0 as true. And, Or and If evaluate only the arguments that they need.
const (
	Number Op = iota // Num
	Text             // the literal in Name; Bind turns it into a Number
	Name             // the variable in Name; Bind sets Slot
	Neg
	Not
	Add
	Sub
	Mul
	Div
	Mod // has the sign of the divisor
	Pow
	Less
	LessEq
	Greater
	GreaterEq
	Equal
	NotEqual
	And
	Or
	If   // Args are the condition and the two branches
	Call // the function in Name; Bind sets Func
)

// A Node is a part of an expression. Subtrees may be shared.
type Node struct {
	Op   Op
	Args []*Node
	Num  float64
	Name string
	// Offset counts the characters (not bytes) before the node's token.
	Offset int
	Slot   int
	Func   *Func
}

// Walk visits n and everything below it, parents first.
func (n *Node) Walk(visit func(*Node)) {
	visit(n)
	for _, arg := range n.Args {
		arg.Walk(visit)
	}
}

// Names lists the variables in n, once each, in order of appearance.
func (n *Node) Names() []string {
	var names []string
	n.Walk(func(n *Node) {
		if n.Op == Name && !slices.Contains(names, n.Name) {
			names = append(names, n.Name)
		}
	})
	return names
}

// An Error is a mistake in an expression. Its Message reads "cause; fix".
type Error struct {
	// Offset counts the characters before the mistake.
	Offset  int
	Message string
}

func (e *Error) Error() string { return e.Message }

func errorf(offset int, format string, args ...any) *Error {
	return &Error{offset, fmt.Sprintf(format, args...)}
}
