package searchbias

import "math"

// A stratum is where a nest is placed: on the ground or in a shrub.
type stratum struct {
	r, capacity float64
	bias        float64 // α
	risk        float64 // μ
	cost        float64 // γ
}

// The strata, which also index the first two states.
const (
	ground = iota
	shrub
)

// A forest holds the parameters of equations 1–3.
type forest struct {
	strata [2]stratum
	m, e   float64 // the predator's mortality and conversion efficiency
	k      float64 // the predator's per-capita growth on the equal-harvest isocline
}

// nests holds the densities G and S.
type nests [2]float64

// weight is α_g·G + α_s·S.
func (f *forest) weight(n nests) float64 {
	return float64(f.strata[ground].bias*n[ground]) + float64(f.strata[shrub].bias*n[shrub])
}

// attention is the share of the predator's search that each stratum gets. With
// nothing to find, it searches by its biases alone.
func (f *forest) attention(n nests) [2]float64 {
	if f.weight(n) <= 0 {
		n = nests{1, 1}
	}
	total := f.weight(n)
	return [2]float64{f.strata[ground].bias * n[ground] / total, f.strata[shrub].bias * n[shrub] / total}
}

// forage returns one predator's harvest in each stratum, and the cost of its search.
func (f *forest) forage(n nests) (harvest [2]float64, cost float64) {
	for i, share := range f.attention(n) {
		harvest[i] = float64(f.strata[i].risk * share * n[i])
		cost += float64(f.strata[i].cost * share)
	}
	return harvest, cost
}

// profit is harvest less cost: the braces of equation 3.
func (f *forest) profit(n nests) float64 {
	harvest, cost := f.forage(n)
	return harvest[ground] + harvest[shrub] - cost
}

// predatorGrowth is per capita.
func (f *forest) predatorGrowth(n nests) float64 { return float64(f.e*f.profit(n)) - f.m }

// marginalProfit is the derivative of profit by one stratum's nests: equation 7
// without its factor eP.
func (f *forest) marginalProfit(n nests, i int) float64 {
	if f.weight(n) <= 0 {
		return math.NaN()
	}
	s := &f.strata[i]
	return s.bias * (float64(2*s.risk*n[i]) - s.cost - f.profit(n)) / f.weight(n)
}

// shelter is the direct effect of the other stratum's nests on stratum i's
// growth, per predator: equations 4 and 5.
func (f *forest) shelter(n nests, i int) float64 {
	harvest, _ := f.forage(n)
	return f.strata[1-i].bias * harvest[i] / f.weight(n)
}

// slope is dS/dG along the equal-harvest isocline through n: equation 10 with
// the k that holds there.
func (f *forest) slope(n nests) float64 {
	return -f.marginalProfit(n, ground) / f.marginalProfit(n, shrub)
}

// An interaction is the class of the prey's indirect effects on each other.
type interaction int

const (
	apparentCompetition interaction = iota
	groundExploitsShrub
	shrubExploitsGround
	noInteraction
	undefined interaction = -1
)

var interactionLabels = []string{"apparent competition", "ground exploits shrub", "shrub exploits ground", "none"}

// interaction follows the signs of equation 7. Nests that feed the predator harm
// the other kind; nests that only distract it help them, and are exploited.
func (f *forest) interaction(n nests) interaction {
	g, s := f.marginalProfit(n, ground), f.marginalProfit(n, shrub)
	switch {
	case f.weight(n) <= 0:
		return undefined
	case g > 0 && s > 0:
		return apparentCompetition
	case g > 0 && s < 0:
		return groundExploitsShrub
	case g < 0 && s > 0:
		return shrubExploitsGround
	}
	return noInteraction
}

// intercept is Ǧ or Š, where the isocline for k meets a stratum's axis, or NaN
// if it does not.
func (f *forest) intercept(i int) float64 {
	if at := f.chord(i); at > 0 && f.strata[i].bias > 0 {
		return at
	}
	return math.NaN()
}

// chord is the root, other than 0, of a stratum's bracket in equation 9.
func (f *forest) chord(i int) float64 { return (f.strata[i].cost + (f.m+f.k)/f.e) / f.strata[i].risk }

// isocline solves equation 9 for stratum i's nests, given the other's: equation
// 8 and its mirror image. A root that is not a density is NaN, as is the origin,
// where harvest is not defined.
func (f *forest) isocline(i int, other float64) (low, high float64) {
	own, rest := &f.strata[i], &f.strata[1-i]
	half := float64(f.chord(i) / 2)
	product := rest.bias * rest.risk * other * (other - f.chord(1-i)) / (own.bias * own.risk)
	reach := math.Sqrt(float64(half*half) - product)
	density := func(x float64) float64 {
		if x < 0 || x == 0 && other == 0 {
			return math.NaN()
		}
		return x
	}
	return density(half - reach), density(half + reach)
}
