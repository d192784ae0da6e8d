package isodar

import "math"

// A Row is one census, seen from the species whose isodar is fitted. For
// species 1, which prefers habitat A, it is N1A, N1B, N2A, N2B.
type Row [4]float64

// The places in a Row. "Here" is the habitat that the species prefers.
const (
	Here = iota
	There
	RivalHere
	RivalThere
)

// A Term is a possible predictor of the density Here.
type Term int

// The terms, with their coefficients in the paper's equations 2 and 8.
const (
	Slope            Term = iota // the density There: b
	Square                       // its square: b_II
	Cube                         // its cube: b_III
	CompetitorHere               // the rival's density Here: −a
	CompetitorThere              // the rival's density There: bβ
	InteractionHere              // the product of both species' standardised densities Here: −δ
	InteractionThere             // the same There: bε
)

// Interspecific reports whether the term involves the other species.
func (t Term) Interspecific() bool { return t >= CompetitorHere }

// value returns the term at a row on the fitted scale, and its derivatives by
// the row's four densities.
func (d *Isodar) value(t Term, r Row) (v float64, gradient Row) {
	switch x := r[There]; t {
	case Slope:
		return x, Row{There: 1}
	case Square:
		return x * x, Row{There: 2 * x}
	case Cube:
		return x * x * x, Row{There: 3 * x * x}
	case CompetitorHere:
		return r[RivalHere], Row{RivalHere: 1}
	case CompetitorThere:
		return r[RivalThere], Row{RivalThere: 1}
	}
	own, rival := Here, RivalHere
	if t == InteractionThere {
		own, rival = There, RivalThere
	}
	if d.SD[own] == 0 || d.SD[rival] == 0 {
		return 0, Row{}
	}
	zOwn, zRival := (r[own]-d.Mean[own])/d.SD[own], (r[rival]-d.Mean[rival])/d.SD[rival]
	gradient[own], gradient[rival] = zRival/d.SD[own], zOwn/d.SD[rival]
	return zOwn * zRival, gradient
}

func (d *Isodar) column(t Term, rows []Row) []float64 {
	column := make([]float64, len(rows))
	for i, r := range rows {
		column[i], _ = d.value(t, r)
	}
	return column
}

// standardise sets the means and standard deviations of the four densities.
func (d *Isodar) standardise(rows []Row) {
	for j := range d.Mean {
		var sum, squares float64
		for _, r := range rows {
			sum += r[j] - rows[0][j]
		}
		d.Mean[j] = rows[0][j] + sum/float64(len(rows))
		for _, r := range rows {
			squares += float64((r[j] - d.Mean[j]) * (r[j] - d.Mean[j]))
		}
		d.SD[j] = math.Sqrt(squares / float64(len(rows)-1))
	}
}

// errorCovariance carries equal, independent errors in the four densities over
// to the response and the chosen terms, to first order (Taubin 1991). For plain
// densities it is the identity. For powers and interactions it keeps the major
// axis from depending on the unit of density.
func (d *Isodar) errorCovariance(rows []Row) []float64 {
	k := len(d.Terms) + 1
	covariance, gradients := make([]float64, k*k), make([]Row, k)
	gradients[0][Here] = 1
	for _, r := range rows {
		for i, t := range d.Terms {
			_, gradients[i+1] = d.value(t, r)
		}
		for i := range k {
			for j := range i + 1 {
				for p := range r {
					covariance[i*k+j] += float64(gradients[i][p] * gradients[j][p])
				}
			}
		}
	}
	for i := range covariance {
		covariance[i] /= float64(len(rows))
	}
	return covariance
}
