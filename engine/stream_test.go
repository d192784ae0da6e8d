package engine

import (
	"math"
	"math/bits"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mathext/prng"
	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/internal/property"
)

func TestGeneratorIsXoshiro256PlusPlus(t *testing.T) {
	// gonum seeds its generator with four steps of SplitMix64.
	var r Rand
	for i := range r.s {
		r.s[i] = mix(7 + uint64(i+1)*golden)
	}
	reference := prng.NewXoshiro256plusplus(7)
	for i := range 1000 {
		if got, want := r.Uint64(), reference.Uint64(); got != want {
			t.Fatalf("draw %d is %#x, want %#x", i, got, want)
		}
	}
}

func TestNoTwoReplicatesShareNumbers(t *testing.T) {
	keyer := NewKeyer(&Description{Params: []Param{{Name: "a"}}})
	seen := map[uint64]bool{}
	for _, point := range []Key{{}, keyer.Key([]Value{{}}), keyer.Key([]Value{{Num: 1}})} {
		for seed := int64(-2); seed <= 20; seed++ {
			for replicate := 1; replicate <= 200; replicate++ {
				for substream := range 3 {
					r := NewStream(seed, point, replicate).Rand(substream)
					for range 4 {
						x := r.Uint64()
						if seen[x] {
							t.Fatalf("seed %d, replicate %d, substream %d repeats a number", seed, replicate, substream)
						}
						seen[x] = true
					}
				}
			}
		}
	}
}

// The first draws of neighbouring streams must differ as independent ones would:
// in a binomial number of their 64 bits.
func TestNeighbouringStreamsAreUnrelated(t *testing.T) {
	for name, first := range map[string]func(i int) uint64{
		"seeds":      func(i int) uint64 { return NewStream(int64(i), Key{}, 1).Rand(0).Uint64() },
		"replicates": func(i int) uint64 { return NewStream(1, Key{}, i).Rand(0).Uint64() },
		"substreams": func(i int) uint64 { return NewStream(1, Key{}, 1).Rand(i).Uint64() },
	} {
		const n = 100_000
		var sum, squares float64
		for i := range n {
			z := float64(bits.OnesCount64(first(i)^first(i+1))-32) / 4
			sum, squares = sum+z, squares+z*z
		}
		if math.Abs(sum/n) > 4/math.Sqrt(n) || math.Abs(squares/n-1) > 4*math.Sqrt(2./n) {
			t.Errorf("%s: standardised differences have mean %v and variance %v", name, sum/n, squares/n)
		}
	}
}

func TestKeysDependOnChangedValuesAlone(t *testing.T) {
	params := []Param{{Name: "S", Default: Value{Num: 1}}, {Name: "Sa"}, {Name: "s", Kind: Text}, {Name: "S1", Kind: Text, Default: Value{Text: "a"}}}
	number, text := rapid.SampledFrom([]float64{0, math.Copysign(0, -1), 1, 2}), rapid.SampledFrom([]string{"", "a", "S1"})
	point := rapid.Custom(func(t *rapid.T) []Value {
		return []Value{{Num: number.Draw(t, "S")}, {Num: number.Draw(t, "Sa")}, {Text: text.Draw(t, "s")}, {Text: text.Draw(t, "S1")}}
	})
	keyer := NewKeyer(&Description{Params: params})
	property.Check(t, func(t *rapid.T) {
		a, b := point.Draw(t, "a"), point.Draw(t, "b")
		if (keyer.Key(a) == keyer.Key(b)) != slices.Equal(a, b) {
			t.Fatalf("keys %x and %x", keyer.Key(a), keyer.Key(b))
		}
		// A later release adds a parameter, and lists them in another order.
		grown, values := append(slices.Clone(params), Param{Name: "New", Default: Value{Num: 3}}), append(slices.Clone(a), Value{Num: 3})
		slices.Reverse(grown)
		want := keyer.Key(a)
		slices.Reverse(values)
		if got := NewKeyer(&Description{Params: grown}).Key(values); got != want {
			t.Fatalf("the key changed from %x to %x", want, got)
		}
	})
}

// Run directories hold keys. This one is from Python:
//
//	sha256(b"\x01a" + struct.pack("<d", 0.5) + b"\x01m\x03ssa")
func TestKeysAreFrozen(t *testing.T) {
	keyer := NewKeyer(&Description{Params: []Param{{Name: "m", Kind: Text}, {Name: "a"}}})
	if got, want := keyer.Key([]Value{{Text: "ssa"}, {Num: 0.5}}), (Key{0x9a9cec1211e21aff, 0x9d8be38c545c59b1}); got != want {
		t.Errorf("got %#x, want %#x", got, want)
	}
}
