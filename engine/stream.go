package engine

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"slices"
	"strings"
)

// A Key identifies a point by the parameter values that differ from the model's
// defaults. So a point keeps its key when the grid around it changes, and when
// a later release adds a parameter.
type Key [2]uint64

// A Keyer computes the keys of one model's points, for one goroutine.
type Keyer struct {
	params []Param
	byName []int
	buf    []byte
}

// NewKeyer returns a Keyer for the described model.
func NewKeyer(d *Description) *Keyer {
	k := &Keyer{params: d.Params, byName: make([]int, len(d.Params))}
	for i := range k.byName {
		k.byName[i] = i
	}
	slices.SortFunc(k.byName, func(a, b int) int { return strings.Compare(d.Params[a].Name, d.Params[b].Name) })
	return k
}

// Key is the first half of the SHA-256 of the changed names and values, in
// order of name.
func (k *Keyer) Key(params []Value) Key {
	b := k.buf[:0]
	for _, i := range k.byName {
		p, v := &k.params[i], &params[i]
		switch {
		case p.Kind == Text && v.Text != p.Default.Text:
			b = appendText(appendText(b, p.Name), v.Text)
		case p.Kind != Text && v.Num != p.Default.Num:
			x := v.Num
			if x == 0 {
				x = 0 // not −0
			}
			b = binary.LittleEndian.AppendUint64(appendText(b, p.Name), math.Float64bits(x))
		}
	}
	k.buf = b
	sum := sha256.Sum256(b)
	return Key{binary.LittleEndian.Uint64(sum[:]), binary.LittleEndian.Uint64(sum[8:])}
}

func appendText(b []byte, s string) []byte {
	return append(binary.AppendUvarint(b, uint64(len(s))), s...)
}

// A Stream is the source of all of one replicate's randomness.
type Stream [2]uint64

// NewStream returns the stream of a replicate at a point. Common random
// numbers use the zero Key at every point.
func NewStream(seed int64, point Key, replicate int) Stream {
	// Feistel rounds are one-to-one, so at one point no two pairs of seed and
	// replicate share a stream.
	a, b := point[0]^uint64(seed), point[1]^uint64(replicate)
	a ^= mix(b + golden)
	b ^= mix(a + golden)
	a ^= mix(b - golden)
	b ^= mix(a - golden)
	return Stream{a, b}
}

// Rand returns a generator at the start of a numbered substream. Give each
// source of noise its own: under common random numbers the environment then
// lines up across points, however many other draws they make.
func (s Stream) Rand(substream int) *Rand {
	r := new(Rand)
	r.Seed(s, substream)
	return r
}

const golden = 0x9e3779b97f4a7c15 // 2^64 / φ

// mix is the SplitMix64 finaliser (Steele, Lea and Flood 2014).
func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
