package ifd

import "math"

// An outcome is how the species share the habitats in the end.
type outcome int

const (
	overlap outcome = iota
	partialOverlap
	segregatedN1P2
	segregatedN2P1
	onlyN
	onlyP
	neither
	dependsOnStart // only as a prediction
)

var outcomeLabels = []string{"overlap", "partial overlap", "N in 1, P in 2", "N in 2, P in 1", "N only", "P only", "neither", "depends on start"}

func (o outcome) segregated() bool { return o == segregatedN1P2 || o == segregatedN2P1 }

// outcomeOf classifies shares, which are NaN for a species that is absent.
func outcomeOf(d distribution) outcome {
	switch noN, noP := math.IsNaN(d.n), math.IsNaN(d.p); {
	case noN && noP:
		return neither
	case noP:
		return onlyN
	case noN:
		return onlyP
	case d == distribution{1, 0}:
		return segregatedN1P2
	case d == distribution{0, 1}:
		return segregatedN2P1
	case useOf(d.n) == useOf(d.p):
		return overlap
	}
	return partialOverlap
}

// A prediction is the stable equilibrium. Its densities are NaN if there are several.
type prediction struct {
	outcome outcome
	n, p    float64
}

// predict extends appendix C. At equilibrium, fitness is zero wherever a species
// lives and negative elsewhere, so each habitat is at a Lotka–Volterra
// equilibrium of its own.
func (c *community) predict() prediction {
	var n, p [2]float64
	for h := range n {
		switch spareN, spareP := c.n.spare(&c.p, h), c.p.spare(&c.n, h); {
		case spareN > 0 && spareP > 0:
			slack := 1 - float64(c.n.rivalry*c.p.rivalry)
			n[h], p[h] = spareN/slack, spareP/slack
		case spareN > 0:
			n[h] = c.n.k[h]
		case spareP > 0:
			p[h] = c.p.k[h]
		default:
			return prediction{dependsOnStart, math.NaN(), math.NaN()}
		}
	}
	totalN, totalP := n[0]+n[1], p[0]+p[1]
	return prediction{outcomeOf(distribution{n[0] / totalN, p[0] / totalP}), totalN, totalP}
}

// spare is the capacity left to s in a habitat that its rival has filled. It can
// invade there if this is positive.
func (s *species) spare(rival *species, habitat int) float64 {
	return s.k[habitat] - float64(s.rivalry*rival.k[habitat])
}

// canSegregate reports whether each species, alone in its home, keeps the other out.
func (c *community) canSegregate(homeN, homeP int) bool {
	return c.p.spare(&c.n, homeN) < 0 && c.n.spare(&c.p, homeP) < 0
}
