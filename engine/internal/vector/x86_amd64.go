package vector

import (
	"encoding/binary"

	"golang.org/x/sys/cpu"
)

// available lists the instruction sets that this processor runs, best first.
func available() []isa {
	var sets []isa
	if cpu.X86.HasAVX2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		sets = append(sets, x86{evex: true})
	}
	if cpu.X86.HasAVX2 {
		sets = append(sets, x86{})
	}
	return sets
}

// run calls code at each multiple of stride below size, with SI and DI that far
// into the two frames.
//
//go:noescape
func run(code *byte, from, to *slot, size, stride int)

// x86 encodes AVX2, or with evex AVX-512, which shares its opcodes. See the
// Intel Software Developer's Manual, volume 2, chapter 2.
type x86 struct{ evex bool }

// An opcode is an instruction's mandatory prefix, map and byte.
type opcode struct{ prefix, table, code byte }

func packedDouble(code byte) opcode { return opcode{1, 1, code} } // 66 0F

var (
	vroundpd = opcode{1, 3, 0x09}
	vpmovm2q = opcode{2, 2, 0x38}

	x86Codes = [opCount]byte{
		add: 0x58, sub: 0x5c, mul: 0x59, div: 0x5e, lesser: 0x5d, greater: 0x5f, sqrt: 0x51,
		and: 0x54, andNot: 0x55, or: 0x56, xor: 0x57, addInt: 0xd4, subInt: 0xfb,
		less: 0xc2, lessEq: 0xc2, equal: 0xc2, shiftLeft: 0x73, shiftRight: 0x73,
	}
	// x86Variants holds comparisons' predicates and shifts' opcode extensions.
	x86Variants = [opCount]byte{equal: 0x00, less: 0x11, lessEq: 0x12, shiftLeft: 6, shiftRight: 2}
)

const si, di = 6, 7

func (x x86) shape() (registers, width int) {
	if x.evex {
		return 32, 8
	}
	return 16, 4
}

// instruction appends all but a displacement or an immediate. mod is 3 if rm is a
// register, and 2 if it is the base of an address.
func (x x86) instruction(code []byte, o opcode, reg, vvvv, mod, rm int) []byte {
	notBit := func(n, from, to int) byte { return byte(^n>>from&1) << to }
	first := notBit(reg, 3, 7) | notBit(rm, 4, 6) | notBit(rm, 3, 5) | o.table
	second := byte(^vvvv&15)<<3 | 4 | o.prefix
	if x.evex {
		code = append(code, 0x62, first|notBit(reg, 4, 4), 0x80|second, 0x40|notBit(vvvv, 4, 3))
	} else {
		code = append(code, 0xc4, first, second)
	}
	return append(code, o.code, byte(mod<<6|reg&7<<3|rm&7))
}

func (x x86) move(code []byte, direction byte, reg, base, offset int) []byte {
	return binary.LittleEndian.AppendUint32(x.instruction(code, packedDouble(direction), reg, 0, 2, base), uint32(offset))
}

func (x x86) load(code []byte, reg, offset int) []byte  { return x.move(code, 0x10, reg, si, offset) }
func (x x86) spill(code []byte, reg, offset int) []byte { return x.move(code, 0x11, reg, si, offset) }
func (x x86) store(code []byte, reg, offset int) []byte { return x.move(code, 0x11, reg, di, offset) }
func (x x86) ret(code []byte) []byte                    { return append(code, 0xc3) }

func (x x86) compute(code []byte, o op, dst, a, b int, imm uint64) []byte {
	usual := packedDouble(x86Codes[o])
	switch o {
	case sqrt:
		return x.instruction(code, usual, dst, 0, 3, a)
	case round:
		return append(x.instruction(code, vroundpd, dst, 0, 3, a), byte(imm))
	case shiftLeft, shiftRight:
		return append(x.instruction(code, usual, int(x86Variants[o]), dst, 3, a), byte(imm))
	case less, lessEq, equal:
		if !x.evex {
			return append(x.instruction(code, usual, dst, a, 3, b), x86Variants[o])
		}
		const k1 = 1 // AVX-512 compares into a mask register.
		code = append(x.instruction(code, usual, k1, a, 3, b), x86Variants[o])
		return x.instruction(code, vpmovm2q, dst, 0, 3, k1)
	}
	return x.instruction(code, usual, dst, a, 3, b)
}
