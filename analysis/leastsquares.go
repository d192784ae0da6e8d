package analysis

import (
	"fmt"
	"math"
	"slices"
)

// A CollinearError says that a predictor is constant or a combination of the
// earlier ones, so that its coefficient has no one value.
type CollinearError struct {
	// Predictor counts from 0.
	Predictor int
}

func (e *CollinearError) Error() string {
	return fmt.Sprintf("predictor %d is constant or a combination of the earlier ones; leave it out", e.Predictor+1)
}

// A solution is a least-squares fit. Its slices have the intercept first, if
// there is one.
type solution struct {
	coefficients []float64
	unscaled     []float64 // the diagonal of the inverse of XᵀX
	// The sums of squares are about the mean, or without an intercept about 0.
	explained, residual float64
}

// leastSquares factors X = QU by modified Gram-Schmidt, with orthogonal Q and
// unit triangular U. It works in twice the usual precision, so that even an
// ill-conditioned fit is as exact as its data.
func leastSquares(y []float64, x [][]float64, intercept bool) (*solution, error) {
	first := 0
	if intercept {
		first, x = 1, append([][]float64{slices.Repeat([]float64{1}, len(y))}, x...)
	}
	k := len(x)
	q, u := make([][]wide, k+1), make([][]wide, k+1) // u[j] is U's column j; the last is the response's
	norms := make([]wide, k+1)
	for j, column := range append(slices.Clip(x), y) {
		q[j], u[j] = make([]wide, len(y)), make([]wide, j)
		for i, v := range column {
			q[j][i].hi = v
		}
		for l := range j {
			u[j][l] = wideDot(q[l], q[j]).over(norms[l])
			subtractMultiple(q[j], u[j][l], q[l])
		}
		norms[j] = wideDot(q[j], q[j])
		// Less than a 10^10th of the column's length is new: that may be rounding in the data.
		if j < k && norms[j].hi <= 1e-20*innerProduct(column, column) {
			return nil, &CollinearError{j - first}
		}
	}
	s := &solution{coefficients: make([]float64, k), unscaled: make([]float64, k), residual: norms[k].hi}
	for j, b := range backSubstitute(u, slices.Clone(u[k])) {
		s.coefficients[j] = b.hi
		if j >= first {
			s.explained += float64(u[k][j].hi * u[k][j].hi * norms[j].hi)
		}
		unit := make([]wide, j+1)
		unit[j].hi = 1
		for l, v := range backSubstitute(u, unit) {
			s.unscaled[l] += v.hi * v.hi / norms[j].hi
		}
	}
	return s, nil
}

// backSubstitute solves the leading part of Uz = b in place.
func backSubstitute(u [][]wide, b []wide) []wide {
	for j := len(b) - 1; j > 0; j-- {
		subtractMultiple(b[:j], b[j], u[j])
	}
	return b
}

// A wide number is the unevaluated sum hi + lo (Dekker 1971): about 32 digits.
type wide struct{ hi, lo float64 }

func exactSum(a, b float64) wide {
	s := a + b
	v := s - a
	return wide{s, (a - (s - v)) + (b - v)}
}

func (a wide) plus(b wide) wide {
	s := exactSum(a.hi, b.hi)
	return exactSum(s.hi, s.lo+(a.lo+b.lo))
}

func (a wide) times(b wide) wide {
	// Rounding to 26 bits makes the products of the halves exact.
	upper := func(x float64) float64 { return math.Float64frombits((math.Float64bits(x) + 1<<26) &^ (1<<27 - 1)) }
	ah, bh, p := upper(a.hi), upper(b.hi), float64(a.hi*b.hi)
	al, bl := a.hi-ah, b.hi-bh
	e := float64(ah*bh) - p + float64(ah*bl) + float64(al*bh) + float64(al*bl)
	return exactSum(p, e+(float64(a.hi*b.lo)+float64(a.lo*b.hi)))
}

func (a wide) over(b wide) wide {
	q := a.hi / b.hi
	return exactSum(q, a.plus(b.times(wide{hi: -q})).hi/b.hi)
}

func wideDot(x, y []wide) (sum wide) {
	for i := range x {
		sum = sum.plus(x[i].times(y[i]))
	}
	return sum
}

func subtractMultiple(from []wide, factor wide, x []wide) {
	for i := range from {
		from[i] = from[i].plus(x[i].times(wide{-factor.hi, -factor.lo}))
	}
}
