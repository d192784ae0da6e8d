package engine

import "math/bits"

// A Rand is a xoshiro256++ generator (Blackman and Vigna 2021). Its samplers
// give the same bits on every processor. It is also a math/rand/v2 Source.
type Rand struct{ s [4]uint64 }

// Seed moves r to the start of a substream, without allocating.
func (r *Rand) Seed(s Stream, substream int) {
	step := mix(uint64(substream)+golden) | 1
	a, b := mix(s[0]+step), mix(s[1]-step)
	r.s = [4]uint64{a, b, mix(a + b + golden), mix((a ^ bits.RotateLeft64(b, 32)) - golden)}
}

// Uint64 returns 64 random bits.
func (r *Rand) Uint64() uint64 {
	s0, s1, s2, s3 := r.s[0], r.s[1], r.s[2]^r.s[0], r.s[3]^r.s[1]
	x := bits.RotateLeft64(s0+r.s[3], 23) + s0
	r.s = [4]uint64{s0 ^ s3, s1 ^ s2, s2 ^ s1<<17, bits.RotateLeft64(s3, 45)}
	return x
}

// Float64 returns a uniform number in [0, 1).
func (r *Rand) Float64() float64 {
	return float64(float64(int64(r.Uint64()>>11)) * 0x1p-53)
}

// IntN returns a uniform integer in [0, n), by Lemire's (2019) method. It
// panics unless n is positive.
func (r *Rand) IntN(n int) int {
	if n <= 0 {
		panic("engine: IntN needs a positive n")
	}
	for {
		hi, lo := bits.Mul64(r.Uint64(), uint64(n))
		if lo >= uint64(n) || lo >= -uint64(n)%uint64(n) {
			return int(hi)
		}
	}
}
