package apparent

import "math"

// A prey is one of the two apparent competitors.
type prey struct {
	r, a, b     float64 // growth, attack and conversion rates
	immigration float64
}

// tolerance is P* = r/a, the predator density at which the prey just replaces itself.
func (n *prey) tolerance() float64 { return n.r / n.a }

// A web holds the parameters of equation 2.
type web struct {
	superior, inferior prey
	m, q               float64 // the predator's mortality and interference
	immigration        float64 // I_p
	threshold          float64 // E
}

// A state is the three densities.
type state struct{ superior, inferior, predator float64 }

// equilibrium returns the stable equilibrium under any mix of immigration; the
// paper's equations 3 and 4 are special cases. Densities are NaN where there is
// none, or no single one.
//
// The predator is at least as dense as the hardier prey can tolerate. Above that
// a prey persists only by immigration, at I/(aP − r), so the predator's growth
// falls with its density and has at most one root.
func (w *web) equilibrium() state {
	if w.inferior.tolerance() > w.superior.tolerance() {
		swapped := *w
		swapped.superior, swapped.inferior = w.inferior, w.superior
		s := swapped.equilibrium()
		return state{s.inferior, s.superior, s.predator}
	}
	if w.m == 0 && w.q == 0 {
		return state{math.NaN(), math.NaN(), math.NaN()}
	}
	s := w.subsidised(0)
	deficit := -w.predatorGrowth(s)
	switch {
	case deficit <= 0:
		return w.subsidised(root(func(excess float64) float64 { return w.predatorGrowth(w.subsidised(excess)) }))
	case w.gap() == 0: // Any mix of the two prey would do.
		s.superior, s.inferior = math.NaN(), math.NaN()
	default: // The superior prey makes up the predator's deficit.
		s.superior = deficit / (w.superior.a * w.superior.b)
	}
	return s
}

// subsidised returns the prey that immigration sustains when the predator
// exceeds the superior prey's tolerance by so much.
func (w *web) subsidised(excess float64) state {
	sink := func(n *prey, excess float64) float64 {
		if n.immigration == 0 {
			return 0
		}
		return n.immigration / (n.a * excess)
	}
	return state{sink(&w.superior, excess), sink(&w.inferior, excess+w.gap()), w.superior.tolerance() + excess}
}

// predatorGrowth is per capita, with immigration.
func (w *web) predatorGrowth(s state) float64 {
	return w.predatorBirths(s) + w.immigration/s.predator - w.predatorDeaths(s.predator)
}

func (w *web) predatorBirths(s state) float64 {
	return float64(w.superior.a*w.superior.b*s.superior) + float64(w.inferior.a*w.inferior.b*s.inferior)
}

func (w *web) predatorDeaths(predator float64) float64 { return w.m + float64(w.q*predator) }

// root returns the least positive number at which a falling function is at most
// zero. Positive floats are ordered as their bits are, so halving the bits
// reaches full precision at any scale.
func root(f func(float64) float64) float64 {
	low, high := uint64(0), math.Float64bits(math.MaxFloat64)
	for high-low > 1 {
		if middle := low + (high-low)/2; f(math.Float64frombits(middle)) > 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return math.Float64frombits(high)
}

// gap is r_s/a_s − r_i/a_i: how far the superior prey is ahead.
func (w *web) gap() float64 { return w.superior.tolerance() - w.inferior.tolerance() }

// A limit is an immigration rate of the inferior prey, with its derivatives by
// the attack rates a_s and a_i.
type limit struct{ rate, bySuperior, byInferior float64 }

func (l limit) minus(o limit) limit {
	return limit{l.rate - o.rate, l.bySuperior - o.bySuperior, l.byInferior - o.byInferior}
}

// timesGap multiplies a factor by the gap, as every threshold does. The result
// is NaN unless the paper's assumptions hold: the superior prey is ahead, and
// only the inferior one immigrates.
func (w *web) timesGap(factor limit) limit {
	gap := w.gap()
	if gap <= 0 || w.superior.immigration > 0 || w.immigration > 0 {
		return limit{math.NaN(), math.NaN(), math.NaN()}
	}
	return limit{
		float64(factor.rate * gap),
		float64(factor.bySuperior*gap) - factor.rate*w.superior.tolerance()/w.superior.a,
		float64(factor.byInferior*gap) + factor.rate*w.inferior.tolerance()/w.inferior.a,
	}
}

// invasion is equation 6: the rate that lifts the inferior prey to E.
func (w *web) invasion() limit {
	return w.timesGap(limit{rate: w.threshold * w.inferior.a, byInferior: w.threshold})
}

// exclusion is the rate that pushes the superior prey down to a floor: equations
// 5, A.1 and A.2 for a floor of 0, and A.7 for E.
func (w *web) exclusion(floor float64) limit {
	s, predator := &w.superior, w.superior.tolerance()
	return w.timesGap(limit{
		rate:       (w.predatorDeaths(predator) - float64(floor*s.a*s.b)) / w.inferior.b,
		bySuperior: -(w.q*predator/s.a + float64(floor*s.b)) / w.inferior.b,
	})
}

// predatorExclusion is the immigration of predators that eliminates the
// superior prey, or NaN if prey immigrate too.
func (w *web) predatorExclusion() float64 {
	if w.gap() <= 0 || w.superior.immigration > 0 || w.inferior.immigration > 0 {
		return math.NaN()
	}
	return w.superior.tolerance() * w.predatorDeaths(w.superior.tolerance())
}
