package isodar

import "math"

// A Pair is two competitors' isodars, which must not be on the log scale. Its
// methods take and give each species' mean density over both habitats; species
// are numbered 0 and 1.
type Pair struct {
	Isodars [2]*Isodar
	// Share is the share of the area in the habitat that species 0 prefers.
	Share float64
	// Shared says that species 1 prefers that habitat too.
	Shared bool
}

// area returns the share of the area that a species prefers.
func (p *Pair) area(species int) float64 {
	if species == 1 && !p.Shared {
		return 1 - p.Share
	}
	return p.Share
}

// surplus is how far a species' density in its preferred habitat is above its
// isodar. Where it is positive, individuals gain by leaving. Both own and rival
// hold a species' density in the habitat that it prefers, then in the other.
func (p *Pair) surplus(species int, own, rival [2]float64) float64 {
	if !p.Shared {
		rival[0], rival[1] = rival[1], rival[0]
	}
	return own[0] - p.Isodars[species].Predict(Row{own[0], own[1], rival[0], rival[1]})
}

// confined puts all of a species in its preferred habitat.
func (p *Pair) confined(species int, density float64) [2]float64 {
	return [2]float64{density / p.area(species), 0}
}

// settle spreads a species along its isodar, given its rival's densities.
func (p *Pair) settle(species int, density float64, rival [2]float64) [2]float64 {
	spread := func(moved float64) [2]float64 {
		return [2]float64{(density - moved) / p.area(species), moved / (1 - p.area(species))}
	}
	moved, _ := firstRoot(density, func(x float64) float64 { return -p.surplus(species, spread(x), rival) })
	return spread(moved)
}

// Isoleg returns the density above which a species uses both habitats, when its
// rival has the given density and follows its own isodar. It is 0 if the species
// always does, and +Inf if it does not by limit.
func (p *Pair) Isoleg(species int, rival, limit float64) float64 {
	density, found := firstRoot(limit, func(x float64) float64 {
		own := p.confined(species, x)
		return p.surplus(species, own, p.settle(1-species, rival, own))
	})
	if !found {
		return math.Inf(1)
	}
	return density
}

// IsolegLine returns the straight part of a species' isoleg, where its rival
// keeps to the habitat that it prefers: own density = intercept + slope·rival's.
// It is NaN where an interaction term bends the isoleg or turns it over.
func (p *Pair) IsolegLine(species int) (intercept, slope float64) {
	at := func(own, rival float64) float64 {
		return p.surplus(species, p.confined(species, own), p.confined(1-species, rival))
	}
	unit := p.Isodars[species].Mean[Here]
	origin := at(0, 0)
	byOwn, byRival := at(unit, 0)-origin, at(0, unit)-origin
	if !(byOwn > 0) || math.Abs(at(unit, unit)-origin-byOwn-byRival) > 1e-9*unit {
		return math.NaN(), math.NaN()
	}
	return -origin / byOwn * unit, 0 - byRival/byOwn
}

// Ghost reports whether each species keeps to a habitat of its own at these
// densities, so that their competition cannot be seen.
func (p *Pair) Ghost(density0, density1 float64) bool {
	first, second := p.confined(0, density0), p.confined(1, density1)
	return !p.Shared && p.surplus(0, first, second) < 0 && p.surplus(1, second, first) < 0
}

// firstRoot returns the least x from 0 to limit at which f is not negative, to
// within the resolution of a coarse scan, or else limit.
func firstRoot(limit float64, f func(float64) float64) (x float64, found bool) {
	const steps = 24
	low := 0.0
	for i := range steps + 1 {
		high := limit * float64(i) / steps
		if f(high) < 0 {
			low = high
			continue
		}
		for j := 0; j < 40 && low < high; j++ {
			if middle := float64((low + high) / 2); f(middle) < 0 {
				low = middle
			} else {
				high = middle
			}
		}
		return high, true
	}
	return limit, false
}
