package expr

import "math"

// Eval computes the program without allocating. slots follows Scope.Vars, and
// g may be nil unless the scope allowed draws. Arguments are evaluated from
// left to right.
func (p *Program) Eval(slots []float64, g Generator) float64 {
	e := evaluator{slots, g, p.missing}
	return e.eval(p.Root)
}

type evaluator struct {
	slots   []float64
	g       Generator
	missing bool
}

func (e *evaluator) unknown(x float64) bool { return e.missing && math.IsNaN(x) }

func (e *evaluator) eval(n *Node) float64 {
	switch n.Op {
	case Number:
		return n.Num
	case Name:
		return e.slots[n.Slot]
	}
	x := e.eval(n.Args[0])
	switch n.Op {
	case Neg:
		return -x
	case Not:
		return validIf(!e.unknown(x), truth(x == 0))
	case And, Or:
		return e.logic(x, n.Args[1], n.Op == Or)
	case If:
		if e.unknown(x) {
			return x
		}
		if x != 0 {
			return e.eval(n.Args[1])
		}
		return e.eval(n.Args[2])
	case Call:
		return e.call(n, x)
	}
	y := e.eval(n.Args[1])
	switch n.Op {
	case Add:
		return x + y
	case Sub:
		return x - y
	case Mul:
		return float64(x * y)
	case Div:
		return x / y
	case Mod:
		return Modulo(x, y)
	case Pow:
		return Power(x, y)
	}
	return validIf(!e.unknown(x) && !e.unknown(y), truth(compare(n.Op, x, y)))
}

// logic computes And and Or. A side whose truth equals decisive settles it.
func (e *evaluator) logic(x float64, right *Node, decisive bool) float64 {
	if !e.unknown(x) && (x != 0) == decisive {
		return truth(decisive)
	}
	y := e.eval(right)
	if !e.unknown(y) && (y != 0) == decisive {
		return truth(decisive)
	}
	return validIf(!e.unknown(x) && !e.unknown(y), truth(!decisive))
}

func (e *evaluator) call(n *Node, x float64) float64 {
	if n.Func.One != nil {
		return n.Func.One(x)
	}
	var y float64
	if len(n.Args) > 1 {
		y = e.eval(n.Args[1])
	}
	if n.Func.Two != nil {
		return n.Func.Two(x, y)
	}
	return n.Func.Draw(e.g, x, y)
}

func compare(op Op, x, y float64) bool {
	switch op {
	case Less:
		return x < y
	case LessEq:
		return x <= y
	case Greater:
		return x > y
	case GreaterEq:
		return x >= y
	case Equal:
		return x == y
	}
	return x != y
}
