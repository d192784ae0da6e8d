package expr

import (
	"math"
	"slices"
	"strings"

	"github.com/ecosweep/ecosweep/internal/diag"
)

// A Type is what an expression gives. Booleans count as 0 and 1 in arithmetic.
type Type uint8

// The types.
const (
	Numeric Type = iota
	Boolean
	Textual
)

// A Var is a name that an expression may use.
type Var struct {
	Name string
	Type Type
	// Labels lists the values of a Textual variable. Its slot holds an index.
	Labels []string
	// Open allows comparing the variable with text that is not among Labels.
	Open bool
}

// A Scope is what an expression may refer to. `pi` is 3.14… unless it is a Var.
type Scope struct {
	// Vars follows the slots passed to Eval. The first of a name counts.
	Vars []Var
	// Draws allows the functions that draw random numbers.
	Draws bool
	// Missing treats NaN as R treats NA: it spreads through comparisons and
	// conditions. Otherwise they follow IEEE 754, and NaN counts as true.
	Missing bool
}

// A Program is a checked expression. It is safe for concurrent use.
type Program struct {
	// Root has no Text nodes: text has become indices, compared as numbers.
	Root *Node
	Type Type
	// Labels lists the values of a Textual program. Eval returns an index.
	Labels []string

	missing bool
}

// Compile is Parse followed by Bind.
func Compile(source string, s Scope) (*Program, error) {
	n, err := Parse(source)
	if err != nil {
		return nil, err
	}
	return Bind(n, s)
}

// Bind checks names, arguments and types, and leaves n unchanged. Its errors
// are of type *Error.
func Bind(n *Node, s Scope) (*Program, error) {
	b := &binder{Scope: s}
	p := &Program{missing: s.Missing}
	if p.Root, p.Type = b.bind(n); p.Type == Textual && b.err == nil {
		p.Root = b.encode(p.Root, &p.Labels)
	}
	if b.err != nil {
		return nil, b.err
	}
	return p, nil
}

type binder struct {
	Scope
	err *Error
}

func (b *binder) fail(at *Node, format string, args ...any) {
	if b.err == nil {
		b.err = errorf(at.Offset, format, args...)
	}
}

func (b *binder) bind(from *Node) (*Node, Type) {
	n := new(*from)
	if b.err != nil {
		return n, Numeric
	}
	n.Args = make([]*Node, len(from.Args))
	types := make([]Type, len(from.Args))
	for i, arg := range from.Args {
		n.Args[i], types[i] = b.bind(arg)
	}
	switch {
	case b.err != nil:
		return n, Numeric
	case n.Op == Text:
		return n, Textual
	case n.Op == Number && n.Name != "":
		return n, Boolean
	case n.Op == Name:
		return n, b.variable(n)
	case (n.Op == Equal || n.Op == NotEqual) && types[0] == Textual && types[1] == Textual:
		b.compareText(n)
		return n, Boolean
	case n.Op == Call && n.Name == "is_missing" && len(types) == 1 && types[0] == Textual:
		n.Args[0], types[0] = b.encode(n.Args[0], new([]string)), Numeric
	case n.Op == If && types[0] != Textual && types[1] == types[2]:
		return n, types[1]
	}
	if i := slices.Index(types, Textual); i >= 0 {
		b.fail(n.Args[i], "text is used as a number here; text can only be compared with text, as in outcome == \"coexist\"")
	}
	switch n.Op {
	case Not, Less, LessEq, Greater, GreaterEq, Equal, NotEqual, And, Or:
		return n, Boolean
	case Call:
		if b.function(n); n.Name == "is_missing" {
			return n, Boolean
		}
	}
	return n, Numeric
}

func (b *binder) variable(n *Node) Type {
	if n.Slot = slices.IndexFunc(b.Vars, func(v Var) bool { return v.Name == n.Name }); n.Slot >= 0 {
		return b.Vars[n.Slot].Type
	}
	if n.Name == "pi" {
		*n = Node{Op: Number, Num: math.Pi, Offset: n.Offset}
		return Numeric
	}
	var known []string
	for _, v := range b.Vars {
		if slices.Contains(v.Labels, n.Name) {
			b.fail(n, "unknown name %q; as a value of %s it needs quotes: %q", n.Name, v.Name, n.Name)
		}
		if v.Name != "" {
			known = append(known, v.Name)
		}
	}
	b.fail(n, "unknown name %q; %s", n.Name, diag.Suggest(n.Name, known))
	return Numeric
}

func (b *binder) function(n *Node) {
	n.Func = Lookup(n.Name)
	switch f := n.Func; {
	case f == nil && slices.ContainsFunc(b.Vars, func(v Var) bool { return v.Name == n.Name }):
		b.fail(n, "%s is not a function; write %s * (…) for a product", n.Name, n.Name)
	case f == nil:
		b.fail(n, "unknown function %q; %s", n.Name, diag.Suggest(usualName(n.Name), b.functionNames()))
	case f.Draw != nil && !b.Draws:
		b.fail(n, "%s draws a random number, which is not allowed here; draws belong in a model's update, and random parameters in sample", n.Name)
	case len(n.Args) != len(f.Params):
		b.fail(n, "%s has the wrong number of arguments; write %s(%s)", n.Name, n.Name, strings.Join(f.Params, ", "))
	}
}

func (b *binder) functionNames() []string {
	var names []string
	for _, f := range Funcs {
		if f.Draw == nil || b.Draws {
			names = append(names, f.Name)
		}
	}
	return names
}

// usualName translates the names that R and NumPy give to our functions.
func usualName(name string) string {
	name = name[strings.LastIndex(name, ".")+1:]
	if ours, ok := map[string]string{
		"ln": "log", "pmin": "min", "pmax": "max", "minimum": "min", "maximum": "max", "where": "ifelse",
		"plogis": "logistic", "expit": "logistic", "qlogis": "logit", "na": "is_missing", "isnan": "is_missing",
		"rpois": "poisson", "rbinom": "binomial", "rnorm": "normal", "runif": "uniform", "rnbinom": "negbinomial",
	}[name]; ok {
		return ours
	}
	return name
}

// compareText turns both sides of n into indices into one list of labels.
func (b *binder) compareText(n *Node) {
	first, second := 0, 1
	if n.Args[0].Op != Name {
		first, second = 1, 0
	}
	if x, y := n.Args[first], n.Args[second]; x.Op == Name && y.Op == Text {
		if v := b.Vars[x.Slot]; !v.Open && !slices.Contains(v.Labels, y.Name) {
			b.fail(y, "%s is never %q; %s", v.Name, y.Name, diag.Suggest(y.Name, v.Labels))
		}
	}
	var labels []string
	n.Args[first] = b.encode(n.Args[first], &labels)
	n.Args[second] = b.encode(n.Args[second], &labels)
}

// encode makes a textual node give an index into labels, which it extends.
func (b *binder) encode(n *Node, labels *[]string) *Node {
	const maxRecoded = 1000
	number := func(x int) *Node { return &Node{Op: Number, Num: float64(x), Offset: n.Offset} }
	code := func(label string) *Node {
		if !slices.Contains(*labels, label) {
			*labels = append(*labels, label)
		}
		return number(slices.Index(*labels, label))
	}
	switch n.Op {
	case Text:
		return code(n.Name)
	case If:
		return node(If, n.Offset, n.Args[0], b.encode(n.Args[1], labels), b.encode(n.Args[2], labels))
	}
	own := b.Vars[n.Slot].Labels
	if len(*labels) == 0 || slices.Equal(own, *labels) {
		*labels = slices.Clip(own)
		return n
	}
	if len(own) > maxRecoded {
		b.fail(n, "%s has over %d different values; compare it only with quoted text", n.Name, maxRecoded)
		return n
	}
	recoded := &Node{Op: Number, Num: math.NaN(), Offset: n.Offset}
	for i, label := range own {
		recoded = node(If, n.Offset, node(Equal, n.Offset, n, number(i)), code(label), recoded)
	}
	return recoded
}
