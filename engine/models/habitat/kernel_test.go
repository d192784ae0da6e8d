package habitat

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/internal/property"
)

func sameBits(x, y []float64) bool {
	return slices.EqualFunc(x, y, func(a, b float64) bool {
		return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
	})
}

func TestResultsIgnoreKernelBatchAndSeries(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		var alone replicates
		for range rapid.IntRange(1, 4).Draw(t, "points") {
			alone = append(alone, batch(t, anySettings(t, rapid.Bool().Draw(t, "extreme")), rapid.IntRange(1, 16).Draw(t, "replicates"))...)
		}
		mixed := rapid.Permutation(alone).Draw(t, "order")
		want := map[[3]uint64][]float64{}
		id := func(b replicates, i int) [3]uint64 {
			return [3]uint64{b[i].Stream[0], b[i].Stream[1], uint64(b[i].Number)}
		}
		for i := range alone {
			want[id(alone, i)] = run(t, model{roundPortable}, alone[i:i+1])[0].Outputs
		}
		for _, k := range kernels() {
			b := run(t, model{k.round}, slices.Clone(mixed).withSeries(1))
			for i := range b {
				if !sameBits(b[i].Outputs, want[id(b, i)]) {
					t.Fatalf("%s gives\n%v, but alone the replicate gives\n%v", k.name, b[i].Outputs, want[id(b, i)])
				}
			}
		}
	})
}

// A kernel's arithmetic shows only in its decisions, and a wrong last bit
// hardly ever changes one. So find neighbouring numbers between which the
// portable kernel changes its mind, and require the others to do so there too.
func TestKernelsBreakNearTiesAlike(t *testing.T) {
	ties := 0
	property.Check(t, func(t *rapid.T) {
		var start pack
		lane := rapid.IntRange(0, lanes-1).Draw(t, "lane")
		new(community).colonise(&start, lane, &batch(t, anySettings(t, false), 1)[0])
		for s, field := range []*vector{&start.growth[prey1][habitatA], &start.growth[prey2][habitatB], &start.conversion[prey1][habitatA]} {
			after := func(round kernel, x uint64) (densities [3][2]float64) {
				field[lane] = math.Float64frombits(x)
				p := start
				round(&p, 1<<lane)
				return (&community{pack: &p, lane: lane}).census().density
			}
			low, high := math.Float64bits(1e-6), math.Float64bits(100)
			if rapid.Bool().Draw(t, "downward") {
				low, high = high, low
			}
			first := after(roundPortable, low)[s]
			ties += int(bit(first != after(roundPortable, high)[s]))
			for low+1 != high && high+1 != low {
				if middle := (low + high) / 2; after(roundPortable, middle)[s] == first {
					low = middle
				} else {
					high = middle
				}
			}
			for _, k := range kernels() {
				if after(k.round, low) != after(roundPortable, low) || after(k.round, high) != after(roundPortable, high) {
					t.Fatalf("%s decides otherwise for species %d at %v", k.name, s, field[lane])
				}
			}
		}
	})
	if ties < 100 {
		t.Errorf("found only %d ties", ties)
	}
}

func TestAttackedMatchesExpm1(t *testing.T) {
	for x := 1e-200; x < 1e30; x *= 1.003 {
		top, bottom := attacked(x)
		near(t, "the relative error", top/bottom/-math.Expm1(-x)-1, 0, 1e-14)
	}
	if top, _ := attacked(0); top != 0 {
		t.Errorf("attacked(0) = %v", top)
	}
}
