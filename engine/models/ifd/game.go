package ifd

import "math"

// A chooser is a species' rule for dividing itself between the habitats.
//
// Call a species' own density, plus its rivals' times the competition
// coefficient, the crowd that it feels. Fitness falls linearly with the crowd,
// so the habitats are equally good (equation 6) when habitat 1 holds
//
//	lead + weight × (the crowd in both habitats).
type chooser struct {
	lead    float64 // from the quantitative difference, r₁ − r₂
	weight  float64 // from the qualitative difference in r/K: equation 4's share
	rivalry float64
}

func (s *species) chooser() chooser {
	slope1, slope2 := s.r[0]/s.k[0], s.r[1]/s.k[1]
	return chooser{(s.r[0] - s.r[1]) / (slope1 + slope2), slope2 / (slope1 + slope2), s.rivalry}
}

// A player is a chooser at given densities.
type player struct {
	chooser
	density float64
	room    float64 // the crowd in habitat 1 that makes the habitats equally good
}

func (c chooser) at(density, rivals float64) player {
	return player{c, density, c.lead + float64(c.weight*(density+float64(c.rivalry*rivals)))}
}

// wants is the density that the species would put in habitat 1, given its
// rivals' density there, if it could put any number.
func (p *player) wants(rivals1 float64) float64 { return p.room - float64(p.rivalry*rivals1) }

// reply is the density that it does put there: N·n(p) or P·p(n) of appendix A.
func (p *player) reply(rivals1 float64) float64 { return p.clamp(p.wants(rivals1)) }

func (p *player) clamp(density1 float64) float64 {
	switch {
	case density1 <= 0:
		return 0
	case density1 >= p.density:
		return p.density
	}
	return density1
}

// share is reply as a proportion. For an absent species it is the limit at low
// density: where its first arrivals would settle.
func (p *player) share(rivals1 float64) float64 {
	switch wanted := p.wants(rivals1); {
	case p.density > 0:
		return p.clamp(wanted) / p.density
	case wanted > 0:
		return 1
	case wanted < 0:
		return 0
	}
	return p.weight
}

// isolegs returns the densities below which the species keeps to habitat 1, and
// to habitat 2, while its rivals stay where they are. At most one is positive.
// With a dominant rival these are equations B1 and B2; with none, the first is
// equation 1.
func (p *player) isolegs(rivals, rivals1 float64) (only1, only2 float64) {
	alone := p.at(0, rivals)
	advantage := alone.wants(rivals1)
	return advantage / (1 - p.weight), (0 - advantage) / p.weight
}

// A game is the choice of habitats at given densities.
type game struct{ n, p player }

func (c *community) game(n, p float64) game { return newGame(c.n.chooser(), c.p.chooser(), n, p) }

func newGame(ruleN, ruleP chooser, n, p float64) game {
	return game{ruleN.at(n, p), ruleP.at(p, n)}
}

// rivalry is αβ. Above 1, a distribution with both species in both habitats is unstable.
func (g *game) rivalry() float64 { return float64(g.n.rivalry * g.p.rivalry) }

// A distribution is the share of each species in habitat 1.
type distribution struct{ n, p float64 }

// A branch picks one of two IFDs.
type branch int

const (
	nHolds1 branch = iota // more of N and less of P in habitat 1
	pHolds1
)

// solve returns the stable Nash equilibria by branch. They are the same where
// the IFD is unique.
//
// Each species' reply falls as the other enters habitat 1, so N's reply to P's
// reply is an increasing map. Its slope is αβ where both use both habitats and
// 0 elsewhere: the stable equilibria are its greatest and least fixed points.
// If αβ = 1 and the replies coincide, these are the ends of a neutral segment.
func (g *game) solve() [2]distribution {
	if g.n.density <= 0 || g.p.density <= 0 {
		only := distribution{g.n.share(g.p.reply(0)), g.p.share(g.n.reply(0))}
		return [2]distribution{only, only}
	}
	var byN, byP distribution
	var gripN, gripP float64
	byN.n, byN.p, gripN = takeHabitat1(&g.n, &g.p)
	byP.p, byP.n, gripP = takeHabitat1(&g.p, &g.n)
	switch {
	case gripN < 0 && gripP < 0:
		both := g.interior()
		return [2]distribution{both, both}
	case g.rivalry() >= 1 && (gripN > 0 && gripP > 0 || gripN == 0 && gripP == 0):
		return [2]distribution{byN, byP}
	case gripN >= gripP: // Beside a firm equilibrium, one with no grip gives way to any disturbance.
		return [2]distribution{byN, byN}
	}
	return [2]distribution{byP, byP}
}

// tie is the relative margin below which a preference is only rounding error.
const tie = 1e-14

// takeHabitat1 tries the distributions with all of the holder in habitat 1, or
// none of the other. It returns the shares of the one with the better grip: the
// margin, as a density, by which the specialist prefers its habitat. A negative
// grip means that neither is an equilibrium.
func takeHabitat1(holder, other *player) (holderShare, otherShare, grip float64) {
	allIn := holder.wants(other.reply(holder.density)) - holder.density
	allOut := -other.wants(holder.reply(0))
	grip = max(allIn, allOut)
	if scale := math.Abs(holder.room) + math.Abs(other.room) + holder.density; math.Abs(grip) < tie*scale {
		grip = 0
	}
	if allIn >= allOut {
		return 1, other.share(holder.density), grip
	}
	return holder.share(0), 0, grip
}

// interior is (n*, p*) of appendix A.
func (g *game) interior() distribution {
	n1 := g.n.density / 2 // Only rounding leads here with αβ ≥ 1, when the replies all but coincide.
	if slack := 1 - g.rivalry(); slack > 0 {
		n1 = g.n.clamp(g.n.wants(g.p.room) / slack)
	}
	return distribution{g.n.share(g.p.reply(n1)), g.p.share(n1)}
}
