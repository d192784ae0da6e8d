package vector

import (
	"encoding/binary"
	"runtime"

	"golang.org/x/sys/cpu"
)

// available lists the instruction sets that this processor runs. Every arm64
// has NEON, but only on Linux does package cpu always say so.
func available() []isa {
	if runtime.GOOS == "linux" && !cpu.ARM64.HasASIMD {
		return nil
	}
	return []isa{neon{}}
}

// run calls code at each multiple of stride below size, with X0 and X1 that far
// into the two frames. The code may change X2.
//
//go:noescape
func run(code *byte, from, to *slot, size, stride int)

// neon encodes Advanced SIMD instructions on pairs of 64-bit numbers. See the
// Arm Architecture Reference Manual, section C7.2.
type neon struct{}

const (
	neonLoad   = 0x3dc00000 // LDR Q
	neonStore  = 0x3d800000 // STR Q
	neonSelect = 0x6e601c00 // BSL
	scratch    = 31
)

var (
	neonCodes = [opCount]uint32{
		add: 0x4e60d400, sub: 0x4ee0d400, mul: 0x6e60dc00, div: 0x6e60fc00, sqrt: 0x6ee1f800,
		equal: 0x4e60e400, and: 0x4e201c00, or: 0x4ea01c00, xor: 0x6e201c00,
		addInt: 0x4ee08400, subInt: 0x6ee08400, shiftLeft: 0x4f005400, shiftRight: 0x6f000400,
		// FCMGT, FCMGE and BIC take their operands the other way round.
		less: 0x6ee0e400, lessEq: 0x6e60e400, andNot: 0x4e601c00,
	}
	neonRoundings = [...]uint32{ToEven: 0x4e618800, Down: 0x4e619800, Up: 0x4ee18800, ToZero: 0x4ee19800}
)

func (neon) shape() (registers, width int) { return scratch, 2 }

func word(code []byte, base uint32, d, n, m int) []byte {
	return binary.LittleEndian.AppendUint32(code, base|uint32(m<<16|n<<5|d))
}

func neonMove(code []byte, base uint32, reg, frame, offset int) []byte {
	if offset >= 1<<16 { // ADD X2, frame, #pages, LSL #12
		code = word(code, 0x91400000|uint32(offset>>12&0xfff)<<10, 2, frame, 0)
		frame, offset = 2, offset&0xfff
	}
	return word(code, base|uint32(offset/16)<<10, reg, frame, 0)
}

func (neon) load(code []byte, reg, offset int) []byte {
	return neonMove(code, neonLoad, reg, 0, offset)
}

func (neon) spill(code []byte, reg, offset int) []byte {
	return neonMove(code, neonStore, reg, 0, offset)
}

func (neon) store(code []byte, reg, offset int) []byte {
	return neonMove(code, neonStore, reg, 1, offset)
}

func (neon) ret(code []byte) []byte { return word(code, 0xd65f0000, 0, 30, 0) }

func (n neon) compute(code []byte, o op, dst, a, b int, imm uint64) []byte {
	switch o {
	case sqrt:
		return word(code, neonCodes[o], dst, a, 0)
	case round:
		return word(code, neonRoundings[imm], dst, a, 0)
	case shiftLeft:
		return word(code, neonCodes[o], dst, a, 64+int(imm))
	case shiftRight:
		return word(code, neonCodes[o], dst, a, 128-int(imm))
	case less, lessEq, andNot:
		return word(code, neonCodes[o], dst, b, a)
	case lesser, greater: // FMIN and FMAX treat NaN and −0 otherwise.
		if o == lesser {
			code = n.compute(code, less, scratch, a, b, 0)
		} else {
			code = n.compute(code, less, scratch, b, a, 0)
		}
		return n.compute(word(code, neonSelect, scratch, a, b), or, dst, scratch, scratch, 0)
	}
	return word(code, neonCodes[o], dst, a, b)
}
