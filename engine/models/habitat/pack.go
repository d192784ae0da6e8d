package habitat

import (
	"iter"
	"math/bits"
)

// lanes is how many replicates advance together. It spans several vector
// registers, so that the processor has independent work while it waits.
const lanes = 32

// Species and habitats, as indices.
const (
	prey1, prey2, predator = 0, 1, 2
	habitatA, habitatB     = 0, 1
)

// A vector holds one value for each lane.
type vector [lanes]float64

// A pack holds all that dispersal reads and writes, for one replicate in each
// lane. Arrays are indexed by species, then habitat, then lane.
type pack struct {
	density [3][2]vector

	// The coefficients of equations 5 and 6.
	growth     [2][2]vector // r
	crowding   [2][2]vector // r/K, under the current K
	alpha      [2][2]vector // the other prey's competitive effect
	ownDelay   [2][2]vector // a′·Th of this prey; 0 for a linear response
	otherDelay [2][2]vector // a′·Th of the other prey; 0 but for the disk equation
	conversion [2][2]vector // c
	search     [2]vector    // a′·T

	// order is a xorshift generator. As a signed number it passes none, one or
	// both of the cuts, and so names the species that starts a round.
	order [lanes]uint64
	cut   [2][lanes]int64

	// This generation's dispersal so far. Counts are floats, to share registers.
	moves     [3]vector // by each species
	earlier   vector    // by all species, up to the last round
	movers    vector    // in the last round
	rounds    vector
	maxRounds vector

	// roundPortable's notes during one turn, by habitat.
	fitness [2]vector
	food    [2][lanes]larder
}

// each visits the lanes whose bits are set.
func each(set uint32) iter.Seq[int] {
	return func(yield func(int) bool) {
		for ; set != 0 && yield(bits.TrailingZeros32(set)&(lanes-1)); set &= set - 1 {
		}
	}
}

func bit(yes bool) uint32 {
	if yes {
		return 1
	}
	return 0
}
