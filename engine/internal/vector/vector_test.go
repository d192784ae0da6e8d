package vector

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

func mask(b bool) uint64 {
	if b {
		return math.MaxUint64
	}
	return 0
}

// An operation pairs a Value method with plain Go, which works on bits.
type operation struct {
	name  string
	build func(v, w Value) Value
	want  func(x, y uint64) uint64
}

// arithmetic makes every NaN the same, since processors differ in their bits.
func arithmetic(name string, build func(v, w Value) Value, f func(x, y float64) float64) operation {
	return operation{name, func(v, w Value) Value {
		z := build(v, w)
		return z.Equal(z).Pick(z, v.b.Const(math.NaN()))
	}, func(x, y uint64) uint64 {
		z := f(math.Float64frombits(x), math.Float64frombits(y))
		if z != z {
			z = math.NaN()
		}
		return math.Float64bits(z)
	}}
}

func comparison(name string, build func(v, w Value) Value, f func(x, y float64) bool) operation {
	return operation{name, build, func(x, y uint64) uint64 { return mask(f(math.Float64frombits(x), math.Float64frombits(y))) }}
}

func rounding(r Rounding, f func(float64) float64) operation {
	return arithmetic(fmt.Sprint("round ", r), func(v, _ Value) Value { return v.Round(r) }, func(x, _ float64) float64 { return f(x) })
}

func choice(name string, build func(v, w Value) Value, first func(x, y float64) bool) operation {
	return operation{name, build, func(x, y uint64) uint64 {
		if first(math.Float64frombits(x), math.Float64frombits(y)) {
			return x
		}
		return y
	}}
}

var operations = []operation{
	arithmetic("add", Value.Add, func(x, y float64) float64 { return x + y }),
	arithmetic("sub", Value.Sub, func(x, y float64) float64 { return x - y }),
	arithmetic("mul", Value.Mul, func(x, y float64) float64 { return x * y }),
	arithmetic("div", Value.Div, func(x, y float64) float64 { return x / y }),
	arithmetic("sqrt", func(v, _ Value) Value { return v.Sqrt() }, func(x, _ float64) float64 { return math.Sqrt(x) }),
	arithmetic("neg", func(v, _ Value) Value { return v.Neg() }, func(x, _ float64) float64 { return -x }),
	arithmetic("abs", func(v, _ Value) Value { return v.Abs() }, func(x, _ float64) float64 { return math.Abs(x) }),
	arithmetic("call", func(v, w Value) Value {
		below := v.Less(w)
		return below.Pick(v.b.Call(func(_ any, _ int, x, y float64) float64 { return math.Atan2(x, y) }, below, v, w), w)
	}, func(x, y float64) float64 {
		if x < y {
			return math.Atan2(x, y)
		}
		return y
	}),
	rounding(ToEven, math.RoundToEven), rounding(Down, math.Floor), rounding(Up, math.Ceil), rounding(ToZero, math.Trunc),
	comparison("less", Value.Less, func(x, y float64) bool { return x < y }),
	comparison("lessEq", Value.LessEq, func(x, y float64) bool { return x <= y }),
	comparison("equal", Value.Equal, func(x, y float64) bool { return x == y }),
	choice("lesser", Value.Lesser, func(x, y float64) bool { return x < y }),
	choice("greater", Value.Greater, func(x, y float64) bool { return x > y }),
	{"and", Value.And, func(x, y uint64) uint64 { return x & y }},
	{"andNot", Value.AndNot, func(x, y uint64) uint64 { return x &^ y }},
	{"or", Value.Or, func(x, y uint64) uint64 { return x | y }},
	{"xor", Value.Xor, func(x, y uint64) uint64 { return x ^ y }},
	{"addInt", Value.AddInt, func(x, y uint64) uint64 { return x + y }},
	{"subInt", Value.SubInt, func(x, y uint64) uint64 { return x - y }},
	{"left", func(v, _ Value) Value { return v.Left(45) }, func(x, _ uint64) uint64 { return x << 45 }},
	{"right", func(v, _ Value) Value { return v.Right(1) }, func(x, _ uint64) uint64 { return x >> 1 }},
}

var awkward = []float64{0, math.Copysign(0, -1), 1, -1, 0.5, -0.5, 2.5, 1e-310, 1e308, math.Inf(1), math.Inf(-1), math.NaN()}

// Random programs of up to 2,000 operations need more registers than exist, and
// frames larger than a short offset reaches.
func TestRandomProgramsMatchPlainGo(t *testing.T) {
	if len(available()) == 0 {
		t.Skip("this processor has none of AVX-512, AVX2 and NEON")
	}
	for _, target := range available() {
		for seed := range uint64(60) {
			checkRandomProgram(t, target, rand.New(rand.NewPCG(seed, 1)))
		}
	}
}

func checkRandomProgram(t *testing.T, target isa, r *rand.Rand) {
	const inputs = 12
	b := NewBuilder()
	var values, results []Value
	var wants [][Lanes]uint64
	names := make([]string, inputs)
	for range inputs {
		var lanes [Lanes]uint64
		for i := range lanes {
			if lanes[i] = math.Float64bits(10 * r.NormFloat64()); r.IntN(3) == 0 {
				lanes[i] = math.Float64bits(awkward[r.IntN(len(awkward))])
			}
		}
		values, wants = append(values, b.Variable()), append(wants, lanes)
	}
	for range r.IntN(1 + r.IntN(2000)) {
		o, i, j := operations[r.IntN(len(operations))], r.IntN(len(values)), r.IntN(1+r.IntN(len(values)))
		var lanes [Lanes]uint64
		for k := range lanes {
			lanes[k] = o.want(wants[i][k], wants[j][k])
		}
		values, wants, names = append(values, o.build(values[i], values[j])), append(wants, lanes), append(names, o.name)
	}
	for i, v := range values {
		results = append(results, b.Variable())
		results[i].Set(v)
	}
	values[0].Set(values[1])
	p, err := b.compile(target)
	if err != nil {
		t.Fatal(err)
	}
	m, used := p.NewMachine(), 1+r.IntN(Lanes)
	for i := range inputs {
		for lane, bits := range wants[i] {
			m.Put(values[i], lane, math.Float64frombits(bits))
		}
	}
	m.Step(used, nil)
	for lane := range used {
		for i, v := range results {
			if got := math.Float64bits(m.Now(v)[lane]); got != wants[i][lane] {
				t.Fatalf("%#v: value %d (%s), lane %d = %#x, want %#x", target, i, names[i], lane, got, wants[i][lane])
			}
		}
		if math.Float64bits(m.Before(values[0], lane)) != wants[0][lane] || math.Float64bits(m.Now(values[0])[lane]) != wants[1][lane] {
			t.Fatalf("%#v: lane %d lost a variable's old or new value", target, lane)
		}
	}
}
