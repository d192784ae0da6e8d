package habitat

import "math"

// The functions here fix the order of every operation. asmgen follows it, and
// must change with them.

// encounter returns the attacks per predator on each individual of prey s in
// habitat h, given its density and the other prey's: a′T / (1 + a′·Th·N).
func (p *pack) encounter(i, s, h int, own, other float64) float64 {
	return p.search[h][i] / (1 + float64(p.otherDelay[s][h][i]*other) + float64(p.ownDelay[s][h][i]*own))
}

// preyFitness returns the logarithm of N(t+1)/N(t) in equation 5, for prey s in
// habitat h at the given density.
func (p *pack) preyFitness(i, s, h int, own float64) float64 {
	other := p.density[1-s][h][i]
	crowd := own + float64(p.alpha[s][h][i]*other)
	risk := float64(p.encounter(i, s, h, own, other) * p.density[predator][h][i])
	return p.growth[s][h][i] - float64(p.crowding[s][h][i]*crowd) - risk
}

// A larder is what one habitat's prey offer to predators.
type larder struct {
	encounter1, encounter2 float64
	worth1, worth2         float64 // c·N
}

func (p *pack) larder(i, h int) larder {
	n1, n2 := p.density[prey1][h][i], p.density[prey2][h][i]
	return larder{
		p.encounter(i, prey1, h, n1, n2), p.encounter(i, prey2, h, n2, n1),
		p.conversion[prey1][h][i] * n1, p.conversion[prey2][h][i] * n2,
	}
}

// rare stands for a predator density that tends to zero.
const rare = 1e-100

// fitness returns P(t+1)/P(t) in equation 6, or its limit when P is 0.
func (l larder) fitness(predators float64) float64 {
	if predators < rare {
		predators = rare
	}
	top1, bottom1 := attacked(float64(l.encounter1 * predators))
	top2, bottom2 := attacked(float64(l.encounter2 * predators))
	return (float64(l.worth1*top1*bottom2) + float64(l.worth2*top2*bottom1)) / (bottom1 * bottom2 * predators)
}

// attacked returns 1 − exp(−x) for x ≥ 0 as a fraction, so that a sum of them
// takes one division. It writes exp(−x) as 2^−k·exp(r) and uses the [5/5] Padé
// approximant of exp(r). The relative error is below 1e-14.
func attacked(x float64) (top, bottom float64) {
	const (
		certain = 40            // exp(−40) is lost beside 1
		shift   = 0x3p51 + 1023 // rounds to a whole number, and adds the exponent's bias
	)
	if x > certain {
		x = certain
	}
	biased := shift - float64(x*math.Log2E)
	scale := math.Float64frombits(math.Float64bits(biased) << 52)
	r := float64((shift-biased)*math.Ln2) - x
	z := float64(r * r)
	even := float64((float64(z*30)+3360)*z) + 30240
	odd := float64((float64((z+420)*z) + 15120) * r)
	return float64(even*(1-scale)) - float64(odd*(1+scale)), even - odd
}
