// Package vector compiles straight-line arithmetic to vector instructions
// (AVX-512, AVX2 or NEON) that work on [Lanes] independent problems at once.
//
// Describe one step with a [Builder], [Builder.Compile] it, and repeat it on a
// [Machine]. Each operation is one correctly rounded IEEE 754 operation, never
// fused or reordered, so a lane gets the same bits as plain Go would.
//
// The code has no branches and computes no addresses: it touches only fixed
// places in its machine's memory, whatever was built and whatever the numbers.
package vector

import "math"

// Lanes is how many problems a Machine holds.
const Lanes = 16

type op uint8

const (
	variable op = iota
	constant
	store // b into the variable a
	call
	add
	sub
	mul
	div
	lesser
	greater
	less
	lessEq
	equal
	and
	andNot
	or
	xor
	addInt
	subInt
	sqrt
	round // imm is a Rounding
	shiftLeft
	shiftRight
	opCount
)

// A node is one operation. Its operands are earlier nodes, or 0 for none.
type node struct {
	op      op
	a, b, c int
	imm     uint64 // a constant's bits, a shift, or the index of a Func
}

// A Builder gathers the operations of one step.
type Builder struct {
	nodes []node
	seen  map[node]int
	funcs []Func
}

// A Value is a number in every lane. A mask is a Value whose bits are all ones
// for true, and all zeros for false.
type Value struct {
	b  *Builder
	id int
}

// NewBuilder returns an empty Builder.
func NewBuilder() *Builder { return &Builder{nodes: make([]node, 1), seen: map[node]int{}} }

// emit adds a node, unless an equal one exists.
func (b *Builder) emit(n node) Value {
	id, ok := b.seen[n]
	if !ok {
		id = len(b.nodes)
		b.nodes, b.seen[n] = append(b.nodes, n), id
	}
	return Value{b, id}
}

// Variable returns a new input, which lasts from step to step.
func (b *Builder) Variable() Value { return b.emit(node{op: variable, imm: uint64(len(b.nodes))}) }

// Set gives a variable its value for the next step. This step still sees the old one.
func (v Value) Set(next Value) { v.b.emit(node{op: store, a: v.id, b: next.id}) }

// Const returns x in every lane.
func (b *Builder) Const(x float64) Value { return b.Bits(math.Float64bits(x)) }

// Bits returns the same 64 bits in every lane.
func (b *Builder) Bits(bits uint64) Value { return b.emit(node{op: constant, imm: bits}) }

// A Func computes one lane in Go. env is the argument of [Machine.Step].
type Func func(env any, lane int, x, y float64) float64

// Call applies f in the lanes where the mask is true, and gives anything in the
// others. Calls are made in order, even if their results go unused.
func (b *Builder) Call(f Func, mask, x, y Value) Value {
	b.funcs = append(b.funcs, f)
	return b.emit(node{op: call, a: x.id, b: y.id, c: mask.id, imm: uint64(len(b.funcs) - 1)})
}

func (v Value) with(o op, w Value) Value { return v.b.emit(node{op: o, a: v.id, b: w.id}) }

func (v Value) unary(o op, imm uint64) Value { return v.b.emit(node{op: o, a: v.id, imm: imm}) }

// withIdentity is with, for an operation that leaves one operand as it is when
// the other is a certain constant.
func (v Value) withIdentity(o op, w Value, identity uint64) Value {
	switch (node{op: constant, imm: identity}) {
	case v.b.nodes[v.id]:
		return w
	case v.b.nodes[w.id]:
		return v
	}
	return v.with(o, w)
}

// Add is v + w.
func (v Value) Add(w Value) Value { return v.with(add, w) }

// Sub is v − w.
func (v Value) Sub(w Value) Value { return v.with(sub, w) }

// Mul is v × w.
func (v Value) Mul(w Value) Value { return v.withIdentity(mul, w, math.Float64bits(1)) }

// Times is v × x.
func (v Value) Times(x float64) Value { return v.Mul(v.b.Const(x)) }

// Div is v / w.
func (v Value) Div(w Value) Value { return v.with(div, w) }

// Sqrt is √v.
func (v Value) Sqrt() Value { return v.unary(sqrt, 0) }

// Neg is −v.
func (v Value) Neg() Value { return v.Xor(v.b.Bits(1 << 63)) }

// Abs is |v|.
func (v Value) Abs() Value { return v.And(v.b.Bits(1<<63 - 1)) }

// Lesser is v if v < w, and otherwise w.
func (v Value) Lesser(w Value) Value { return v.with(lesser, w) }

// Greater is v if v > w, and otherwise w.
func (v Value) Greater(w Value) Value { return v.with(greater, w) }

// A Rounding is a way to reach a whole number.
type Rounding uint8

// The roundings, numbered as on x86.
const (
	ToEven Rounding = iota
	Down
	Up
	ToZero
)

// Round is v as a whole number.
func (v Value) Round(r Rounding) Value { return v.unary(round, uint64(r)) }

// Less is the mask of v < w.
func (v Value) Less(w Value) Value { return v.with(less, w) }

// LessEq is the mask of v ≤ w.
func (v Value) LessEq(w Value) Value { return v.with(lessEq, w) }

// Equal is the mask of v = w.
func (v Value) Equal(w Value) Value { return v.with(equal, w) }

// Pick is yes where the mask v is true, and no elsewhere.
func (v Value) Pick(yes, no Value) Value { return no.Xor(v.And(yes.Xor(no))) }

// And is v & w, on the bits.
func (v Value) And(w Value) Value { return v.withIdentity(and, w, math.MaxUint64) }

// AndNot is v &^ w.
func (v Value) AndNot(w Value) Value { return w.with(andNot, v) }

// Or is v | w.
func (v Value) Or(w Value) Value { return v.withIdentity(or, w, 0) }

// Xor is v ^ w.
func (v Value) Xor(w Value) Value { return v.with(xor, w) }

// Not is ^v.
func (v Value) Not() Value { return v.Xor(v.b.Bits(math.MaxUint64)) }

// AddInt adds the bits as integers.
func (v Value) AddInt(w Value) Value { return v.with(addInt, w) }

// SubInt subtracts the bits as integers.
func (v Value) SubInt(w Value) Value { return v.with(subInt, w) }

// Left is v << n, for n from 1 to 63.
func (v Value) Left(n uint64) Value { return v.unary(shiftLeft, n) }

// Right is v >> n, for n from 1 to 63.
func (v Value) Right(n uint64) Value { return v.unary(shiftRight, n) }
