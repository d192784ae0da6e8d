package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type (
	// A value is a vector in a register or in memory.
	value = operand.Op
	// A mask holds one condition for each lane, in a register.
	mask = operand.Op
)

// An emitter writes vector arithmetic in AVX-512 (width 8) or AVX2 (width 4).
// Each operation leaves its operands unchanged.
type emitter struct {
	*build.Context
	width     int
	constants map[float64]value
	group     reg.Register // points at the pack, advanced to the current lanes
}

func (e *emitter) avx512() bool { return e.width == 8 }

func (e *emitter) newVector() value {
	if e.avx512() {
		return e.ZMM()
	}
	return e.YMM()
}

func (e *emitter) newMask() mask {
	if e.avx512() {
		return e.K()
	}
	return e.YMM()
}

// field addresses a field of pack, whose arrays all end in [2][lanes].
func (e *emitter) field(name string, indices ...int) value {
	row := 0
	for _, i := range indices {
		row = 2*row + i
	}
	return operand.Mem{Symbol: operand.Symbol{Name: fmt.Sprintf("(pack_%s+%d*8*const_lanes)", name, row)}, Base: e.group}
}

func (e *emitter) constant(x float64) value {
	if e.constants[x] == nil {
		e.constants[x] = e.StaticGlobal(fmt.Sprintf("f%016x", math.Float64bits(x)))
		e.DataAttributes(attr.RODATA | attr.NOPTR)
		for range 8 {
			e.AppendDatum(operand.U64(math.Float64bits(x)))
		}
	}
	return e.constants[x]
}

func (e *emitter) load(x value) value {
	if !operand.IsMem(x) {
		return x
	}
	r := e.newVector()
	e.VMOVUPD(x, r)
	return r
}

func (e *emitter) store(to, x value) { e.VMOVUPD(x, to) }

func (e *emitter) binary(instruction func(...operand.Op), x, y value) value {
	r := e.newVector()
	instruction(y, e.load(x), r)
	return r
}

// commutative spares a load when only y is in a register.
func (e *emitter) commutative(instruction func(...operand.Op), x, y value) value {
	if operand.IsMem(x) {
		x, y = y, x
	}
	return e.binary(instruction, x, y)
}

func (e *emitter) add(x, y value) value { return e.commutative(e.VADDPD, x, y) }
func (e *emitter) mul(x, y value) value { return e.commutative(e.VMULPD, x, y) }
func (e *emitter) min(x, y value) value { return e.commutative(e.VMINPD, x, y) }
func (e *emitter) max(x, y value) value { return e.commutative(e.VMAXPD, x, y) }
func (e *emitter) xor(x, y value) value { return e.commutative(e.VXORPD, x, y) }
func (e *emitter) sub(x, y value) value { return e.binary(e.VSUBPD, x, y) }
func (e *emitter) div(x, y value) value { return e.binary(e.VDIVPD, x, y) }

func (e *emitter) shiftLeft(x value, n uint8) value  { return e.binary(e.VPSLLQ, x, operand.U8(n)) }
func (e *emitter) shiftRight(x value, n uint8) value { return e.binary(e.VPSRLQ, x, operand.U8(n)) }

// The predicates of VCMPPD.
const (
	equal   operand.U8 = 0
	less    operand.U8 = 1
	atMost  operand.U8 = 2
	unequal operand.U8 = 4
	atLeast operand.U8 = 13
	greater operand.U8 = 14
)

func (e *emitter) compare(x value, predicate operand.U8, y value) mask {
	m := e.newMask()
	e.VCMPPD(predicate, y, e.load(x), m)
	return m
}

// greaterInt compares signed integers.
func (e *emitter) greaterInt(x, y value) mask {
	m := e.newMask()
	e.VPCMPGTQ(y, e.load(x), m)
	return m
}

// and narrows m to the lanes where a comparison also holds.
func (e *emitter) and(m mask, x value, predicate operand.U8, y value) mask {
	r := e.newMask()
	if e.avx512() {
		e.VCMPPD(predicate, y, e.load(x), m, r)
	} else {
		e.VANDPD(m, e.compare(x, predicate, y), r)
	}
	return r
}

// either gathers the lanes where any of the masks holds, as bits of an integer.
func (e *emitter) either(masks ...mask) reg.Register {
	all := e.GP32()
	for i, m := range masks {
		bits := all
		if i > 0 {
			bits = e.GP32()
		}
		if e.avx512() {
			e.KMOVB(m, bits)
		} else {
			e.VMOVMSKPD(m, bits)
		}
		if i > 0 {
			e.ORL(bits, all)
		}
	}
	return all
}

// choose is m ? yes : no.
func (e *emitter) choose(m mask, yes, no value) value {
	r := e.newVector()
	if e.avx512() {
		e.VBLENDMPD(yes, e.load(no), m, r)
	} else {
		e.VBLENDVPD(m, yes, e.load(no), r)
	}
	return r
}

// only is m ? x : 0.
func (e *emitter) only(m mask, x value) value {
	r := e.newVector()
	if e.avx512() {
		e.VMOVUPD_Z(x, m, r)
	} else {
		e.VANDPD(x, m, r)
	}
	return r
}

func (e *emitter) not(m mask) mask {
	r := e.newMask()
	if e.avx512() {
		e.KNOTB(m, r)
	} else {
		e.VPCMPEQQ(e.constant(0), m, r)
	}
	return r
}
