package equation

import (
	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/engine/internal/integrate"
	"github.com/ecosweep/ecosweep/engine/internal/vector"
	"github.com/ecosweep/ecosweep/internal/expr"
)

// compile returns the model's kernel for a method, or nil.
func (m *model) compile(method integrate.Method) *integrate.Kernel {
	l := &lowering{m: m, slots: map[int]vector.Value{}}
	return integrate.Compile(method, m.newInstance().System(), &integrate.Formulas{
		Rates: l.formula(m.rates), Derivative: l.formula(m.derivative), Noise: l.formula(m.noise),
		Update: l.formula(m.update), Stop: l.formula(m.stop),
	})
}

// A lowering turns expressions into vector arithmetic that gives the bits of
// expr.Program.Eval.
type lowering struct {
	*integrate.Kernel
	m     *model
	slots map[int]vector.Value
}

func (l *lowering) formula(b *block) integrate.Formula {
	if b == nil {
		return nil
	}
	return func(k *integrate.Kernel, t vector.Value, x []vector.Value) []vector.Value {
		l.Kernel, l.slots[l.m.params] = k, t
		for i, v := range x {
			l.slots[l.m.params+1+i] = v
		}
		for _, let := range b.lets {
			l.slots[let.slot] = l.number(let.program.Root, k.Live)
		}
		results := make([]vector.Value, len(b.results))
		for i, p := range b.results {
			results[i] = l.number(p.Root, k.Live)
		}
		return results
	}
}

// number lowers n. Both sides of a condition are computed, but calls into Go are
// made only in the lanes that reach them, so no lane makes an extra draw.
func (l *lowering) number(n *expr.Node, reached vector.Value) vector.Value {
	switch n.Op {
	case expr.Number:
		return l.Const(n.Num)
	case expr.Name:
		if _, ok := l.slots[n.Slot]; !ok {
			l.slots[n.Slot] = l.Constant(n.Slot)
		}
		return l.slots[n.Slot]
	case expr.If:
		holds := l.mask(n.Args[0], reached)
		return holds.Pick(l.number(n.Args[1], reached.And(holds)), l.number(n.Args[2], reached.AndNot(holds)))
	}
	if isLogic(n.Op) {
		return l.mask(n, reached).And(l.Const(1))
	}
	x, y := l.operands(n, reached)
	switch n.Op {
	case expr.Neg:
		return x.Neg()
	case expr.Add:
		return x.Add(y)
	case expr.Sub:
		return x.Sub(y)
	case expr.Mul:
		return x.Mul(y)
	case expr.Div:
		return x.Div(y)
	case expr.Mod:
		return l.callTwo(expr.Modulo, reached, x, y)
	case expr.Pow:
		return l.power(reached, x, y)
	}
	return l.call(n, reached, x, y)
}

// operands returns the only operand twice if n has one.
func (l *lowering) operands(n *expr.Node, reached vector.Value) (x, y vector.Value) {
	if x = l.number(n.Args[0], reached); len(n.Args) == 1 {
		return x, x
	}
	return x, l.number(n.Args[1], reached)
}

func isLogic(op expr.Op) bool {
	switch op {
	case expr.Not, expr.And, expr.Or, expr.Less, expr.LessEq, expr.Greater, expr.GreaterEq, expr.Equal, expr.NotEqual:
		return true
	}
	return false
}

// mask lowers n as a condition.
func (l *lowering) mask(n *expr.Node, reached vector.Value) vector.Value {
	switch {
	case !isLogic(n.Op):
		return l.number(n, reached).Equal(l.Const(0)).Not()
	case n.Op == expr.Not:
		return l.mask(n.Args[0], reached).Not()
	case n.Op == expr.And:
		first := l.mask(n.Args[0], reached)
		return first.And(l.mask(n.Args[1], reached.And(first)))
	case n.Op == expr.Or:
		first := l.mask(n.Args[0], reached)
		return first.Or(l.mask(n.Args[1], reached.AndNot(first)))
	}
	x, y := l.operands(n, reached)
	switch n.Op {
	case expr.Less:
		return x.Less(y)
	case expr.LessEq:
		return x.LessEq(y)
	case expr.Greater:
		return y.Less(x)
	case expr.GreaterEq:
		return y.LessEq(x)
	case expr.Equal:
		return x.Equal(y)
	}
	return x.Equal(y).Not()
}

func (l *lowering) power(reached, x, y vector.Value) vector.Value {
	switch y {
	case l.Const(2):
		return x.Mul(x)
	case l.Const(3):
		return x.Mul(x).Mul(x)
	}
	return l.callTwo(expr.Power, reached, x, y)
}

var roundings = map[string]vector.Rounding{
	"round": vector.ToEven, "floor": vector.Down, "ceil": vector.Up, "ceiling": vector.Up, "trunc": vector.ToZero,
}

func (l *lowering) call(n *expr.Node, reached, x, y vector.Value) vector.Value {
	f := n.Func
	if r, ok := roundings[f.Name]; ok {
		return x.Round(r)
	}
	switch {
	case f.Name == "sqrt":
		return x.Sqrt()
	case f.Name == "abs":
		return x.Abs()
	case f.Name == "min":
		return minimum(x, y)
	case f.Name == "max":
		return minimum(x.Neg(), y.Neg()).Neg()
	case f.One != nil:
		return l.Call(func(_ any, _ int, x, _ float64) float64 { return f.One(x) }, reached, x, x)
	case f.Two != nil:
		return l.callTwo(f.Two, reached, x, y)
	}
	draw := expr.Lookup(f.Name).Draw // as it was before atSite
	return l.Draw(n.Slot, func(r *engine.Rand, x, y float64) float64 { return draw(r, x, y) }, reached, x, y)
}

// minimum is Go's min. The two orders differ only for NaN and for zeros, where
// joining their bits gives NaN and −0.
func minimum(x, y vector.Value) vector.Value { return x.Lesser(y).Or(y.Lesser(x)) }

func (l *lowering) callTwo(f func(x, y float64) float64, reached, x, y vector.Value) vector.Value {
	return l.Call(func(_ any, _ int, x, y float64) float64 { return f(x, y) }, reached, x, y)
}
