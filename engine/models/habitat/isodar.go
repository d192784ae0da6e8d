package habitat

import "math"

// leastRows is the fewest generations on which a regression is tried.
const leastRows = 3

// isodarTerms lists each prey's response, in its preferred habitat, and then its
// predictors: itself in the other habitat, its competitor in the preferred and
// in the other, and for Table 4 the predators and its own K.
var isodarTerms = [2][8]int{
	prey1: {n1A, n1B, n2A, n2B, nPA, nPB, k1A, k1B},
	prey2: {n2B, n2A, n1B, n1A, nPB, nPA, k2B, k2A},
}

// isodars fills the outputs of Tables 3 and 4.
func (a *analyst) isodars(t *tally, out []float64) {
	if t.prey.rows >= leastRows {
		t.prey.moments(&a.moments)
		for s := range isodarTerms {
			terms := isodarTerms[s][:]
			a.preyIsodar(s, terms[0], terms[1:4], out[outIsodars+s*preyIsodarSize:])
			a.preyIsodar(s, terms[0], terms[1:], out[outFull+s*preyIsodarSize:])
		}
	}
	if t.predators.rows >= leastRows {
		t.predators.moments(&a.moments)
		a.isodar(habitatA, []int{habitatB}, out[outIsodarP:])
	}
}

// isodar writes the intercept, slope and adjusted R² of a stepwise regression.
// It returns the coefficients, or nil if the response is constant.
func (a *analyst) isodar(y int, x []int, out []float64) []float64 {
	fit := a.stepwise.Forward(&a.moments, y, x)
	if math.IsNaN(fit.AdjustedR2) {
		return nil
	}
	out[0], out[1], out[2] = fit.Intercept, fit.Coefficients[0], fit.AdjustedR2
	return fit.Coefficients
}

// preyIsodar also reads the competition coefficients off equation 4, which for
// prey 1 is
//
//	N1A = intercept + slope·N1B − α12A·N2A + slope·α12B·N2B
//
// A term that is not significant gives 0. The second estimate is undefined when
// its term is significant and the slope is not.
func (a *analyst) preyIsodar(s, y int, x []int, out []float64) {
	b := a.isodar(y, x, out)
	if b == nil {
		return
	}
	alpha, preferred, other := out[isodarSize:], s, 1-s
	alpha[preferred], alpha[other] = 0-b[1], 0
	if b[2] != 0 {
		alpha[other] = b[2] / b[0]
	}
}

// slope returns the least-squares slope of one column on another, or NaN.
func (a *analyst) slope(y, x int) float64 {
	m, width := &a.moments, len(a.moments.Mean)
	// A total that differs only by rounding has no slope.
	if spread := m.Cross[x*width+x]; m.N >= leastRows && spread > 1e-22*float64(m.N)*m.Mean[x]*m.Mean[x] {
		return m.Cross[max(x, y)*width+min(x, y)] / spread
	}
	return math.NaN()
}
