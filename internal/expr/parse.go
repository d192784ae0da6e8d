package expr

// Limits on one expression.
const (
	maxSource = 100_000 // bytes
	maxDepth  = 200     // brackets and operators open at once
	maxNodes  = 20_000  // counting shared subtrees each time
)

// How tightly operators bind, loosest first.
const (
	bindOr = iota + 1
	bindAnd
	bindNot
	bindCompare
	bindSum
	bindProduct
	bindSign
	bindPower
)

func infix(symbol string) (op Op, binding int) {
	switch symbol {
	case "or":
		return Or, bindOr
	case "and":
		return And, bindAnd
	case "<":
		return Less, bindCompare
	case "<=":
		return LessEq, bindCompare
	case ">":
		return Greater, bindCompare
	case ">=":
		return GreaterEq, bindCompare
	case "==", "in":
		return Equal, bindCompare
	case "!=", "not":
		return NotEqual, bindCompare
	case "+":
		return Add, bindSum
	case "-":
		return Sub, bindSum
	case "*":
		return Mul, bindProduct
	case "/":
		return Div, bindProduct
	case "%":
		return Mod, bindProduct
	case "^":
		return Pow, bindPower
	}
	return 0, 0
}

// Parse reads an expression. Its errors are of type *Error. It spells out
// `a < b < c` with And, `x in [a, b]` with Or, ifelse with If and pow with Pow,
// and gives min and max two arguments each.
func Parse(source string) (*Node, error) {
	if len(source) > maxSource {
		return nil, errorf(0, "the expression is longer than the limit of %d bytes; split it into named parts", maxSource)
	}
	tokens, err := scan(source)
	if err != nil {
		return nil, err
	}
	p := &parser{tokens: tokens}
	n := p.expression()
	if p.peek().kind != endToken {
		p.unexpected("")
	}
	if budget := maxNodes; p.err == nil && !fits(n, &budget) {
		p.fail(0, "the expression has more than the limit of %d parts; split it into named parts", maxNodes)
	}
	if p.err != nil {
		return nil, p.err
	}
	return n, nil
}

func fits(n *Node, budget *int) bool {
	*budget--
	for _, arg := range n.Args {
		if *budget < 0 || !fits(arg, budget) {
			return false
		}
	}
	return *budget >= 0
}

// A parser keeps its first error, and then sees only the end of the input.
type parser struct {
	tokens    []token
	at, depth int
	err       *Error
}

func (p *parser) peek() token { return p.tokens[p.at] }

func (p *parser) next() token {
	t := p.peek()
	p.at = min(p.at+1, len(p.tokens)-1)
	return t
}

func (p *parser) accept(symbol string) bool {
	t := p.peek()
	found := t.kind == symbolToken && t.text == symbol
	if found {
		p.at++
	}
	return found
}

func (p *parser) expect(symbol string) {
	if !p.accept(symbol) {
		p.unexpected(symbol)
	}
}

func (p *parser) fail(offset int, format string, args ...any) *Node {
	if p.err == nil {
		p.err = errorf(offset, format, args...)
	}
	p.at = len(p.tokens) - 1
	return &Node{}
}

// unexpected explains a token that follows a complete value.
func (p *parser) unexpected(wanted string) {
	t := p.peek()
	switch {
	case t.kind == endToken:
		p.fail(t.offset, "the expression ends too soon; add the missing %q", wanted)
	case t.kind != symbolToken || t.text == "(":
		p.fail(t.offset, "an operator is missing before %q; write * for a product", t.text)
	case t.text == "," && p.tokens[p.at+1].kind == numberToken && p.tokens[p.at-1].kind == numberToken:
		p.fail(t.offset, "%s,%s has a decimal comma; use a point", p.tokens[p.at-1].text, p.tokens[p.at+1].text)
	case wanted != "":
		p.fail(t.offset, "%q is out of place; %q should come first", t.text, wanted)
	default:
		p.fail(t.offset, "%q is out of place; remove it, or check the brackets before it", t.text)
	}
}

func node(op Op, offset int, args ...*Node) *Node {
	return &Node{Op: op, Offset: offset, Args: args}
}

// nest guards a recursion; the caller lowers p.depth afterwards.
func (p *parser) nest() {
	if p.depth++; p.depth > maxDepth {
		p.fail(p.peek().offset, "the expression nests too deeply; split it into named parts")
	}
}

func (p *parser) expression() *Node {
	p.nest()
	n := p.operation(bindOr)
	switch offset := p.peek().offset; {
	case p.accept("?"):
		yes := p.expression()
		p.expect(":")
		n = node(If, offset, n, yes, p.expression())
	case p.accept("if"):
		condition := p.operation(bindOr)
		p.expect("else")
		n = node(If, offset, condition, n, p.expression())
	}
	p.depth--
	return n
}

// operation reads operators that bind at least as tightly as least.
func (p *parser) operation(least int) *Node {
	p.nest()
	left := p.operand()
	var middle *Node // the right side of the comparison just read
	for {
		t := p.peek()
		op, binding := infix(t.text)
		if t.kind != symbolToken || binding < least {
			p.depth--
			return left
		}
		p.next()
		switch {
		case t.text == "in":
			left, middle = p.membership(left, t.offset), nil
		case t.text == "not":
			p.expect("in")
			left, middle = node(Not, t.offset, p.membership(left, t.offset)), nil
		case binding == bindCompare && middle != nil:
			right := p.operation(binding + 1)
			left, middle = node(And, t.offset, left, node(op, t.offset, p.reuse(middle), right)), right
		case binding == bindCompare:
			middle = p.operation(binding + 1)
			left = node(op, t.offset, left, middle)
		case op == Pow:
			left = node(op, t.offset, left, p.operation(binding))
		default:
			left, middle = node(op, t.offset, left, p.operation(binding+1)), nil
		}
	}
}

// reuse lets n appear again in the tree, unless that would repeat a draw.
func (p *parser) reuse(n *Node) *Node {
	if budget := 200; !fits(n, &budget) {
		return p.fail(n.Offset, "this part is too long to compare several times; give it a name first")
	}
	n.Walk(func(n *Node) {
		if f := Lookup(n.Name); n.Op == Call && f != nil && f.Draw != nil {
			p.fail(n.Offset, "a random draw is compared several times; give it a name first")
		}
	})
	return n
}

// membership reads the list after `in`: [a, b], (a, b) or c(a, b).
func (p *parser) membership(x *Node, offset int) *Node {
	closer := "]"
	if !p.accept("[") {
		if t := p.peek(); t.kind == nameToken && t.text == "c" {
			p.next()
		}
		if closer = ")"; !p.accept("(") {
			return p.fail(offset, "`in` needs a list after it; write x in [1, 2]")
		}
	}
	items := p.list(closer)
	if len(items) == 0 {
		return p.fail(offset, "the list is empty; write x in [1, 2]")
	}
	n := node(Equal, offset, x, items[0])
	for _, item := range items[1:] {
		n = node(Or, offset, n, node(Equal, offset, p.reuse(x), item))
	}
	return n
}

func (p *parser) list(closer string) []*Node {
	var items []*Node
	for p.err == nil && !p.accept(closer) {
		items = append(items, p.expression())
		if !p.accept(",") {
			p.expect(closer)
			break
		}
	}
	return items
}

func (p *parser) operand() *Node {
	t := p.next()
	switch {
	case t.kind == endToken:
		return p.fail(t.offset, "the expression ends too soon; add a number or a name")
	case t.kind == numberToken:
		return &Node{Op: Number, Num: t.num, Offset: t.offset}
	case t.kind == textToken:
		return &Node{Op: Text, Name: t.text, Offset: t.offset}
	case t.kind == nameToken && p.accept("("):
		return call(t, p.list(")"))
	case t.kind == nameToken:
		return &Node{Op: Name, Name: t.text, Offset: t.offset}
	}
	switch t.text {
	case "true", "false":
		return &Node{Op: Number, Num: truth(t.text == "true"), Name: t.text, Offset: t.offset}
	case "+":
		return p.operation(bindSign)
	case "-":
		return node(Neg, t.offset, p.operation(bindSign))
	case "not":
		return node(Not, t.offset, p.operation(bindNot))
	case "(":
		n := p.expression()
		p.expect(")")
		return n
	case "if":
		p.expect("(")
		condition := p.expression()
		p.expect(")")
		yes := p.expression()
		p.expect("else")
		return node(If, t.offset, condition, yes, p.expression())
	}
	return p.fail(t.offset, "%q is out of place; a number or a name should come here", t.text)
}

func call(name token, args []*Node) *Node {
	switch {
	case name.text == "ifelse" && len(args) == 3:
		return node(If, name.offset, args...)
	case name.text == "pow" && len(args) == 2:
		return node(Pow, name.offset, args...)
	case name.text == "min" || name.text == "max":
		for len(args) > 2 {
			args[1] = call(name, []*Node{args[0], args[1]})
			args = args[1:]
		}
	}
	return &Node{Op: Call, Name: name.text, Offset: name.offset, Args: args}
}
