// Package multivariate holds the analyses that go with an isodar study: rotated
// principal components of habitat variables ([Varimax]), classification of
// stations ([Discriminate]) and tests on tables of counts ([Counts]).
//
// It uses gonum's kernels, whose last bits vary between processors, so models
// must not report its results. Errors read "cause; fix".
package multivariate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// Components are rotated principal components, in descending order of variance
// and signed so that each one's loadings have a positive sum.
type Components struct {
	// Eigenvalues are all those of the correlation matrix, in descending order.
	Eigenvalues []float64
	// Loadings holds the correlation of each variable (row) with each component.
	Loadings *mat.Dense
	// Variances are the components' sums of squared loadings.
	Variances []float64
	// Scores has a row for each observation. Its columns have variance 1.
	Scores *mat.Dense
}

// Varimax standardises the columns of x, keeps that many principal components
// (with 0, those whose eigenvalue exceeds 1), and rotates them.
func Varimax(x mat.Matrix, keep int) (*Components, error) {
	n, p := x.Dims()
	z := mat.NewDense(n, p, nil)
	for j := range p {
		column := mat.Col(nil, j, x)
		mean, sd := stat.MeanStdDev(column, nil)
		if !(sd > 0) || math.IsInf(sd, 0) {
			return nil, fmt.Errorf("variable %d is constant or not finite; leave it out", j+1)
		}
		floats.AddConst(-mean, column)
		floats.Scale(1/sd, column)
		z.SetCol(j, column)
	}
	var pc stat.PC
	if !pc.PrincipalComponents(z, nil) {
		return nil, errors.New("the principal components did not converge; check the data for extreme values")
	}
	c := &Components{Eigenvalues: pc.VarsTo(nil)}
	above := func(bound float64) int { return floats.Count(func(v float64) bool { return v > bound }, c.Eigenvalues) }
	if keep = cmp.Or(keep, above(1), 1); keep < 0 || keep > above(1e-10) {
		return nil, fmt.Errorf("these data have only %d principal components; keep from 1 to that many", above(1e-10))
	}
	var vectors, loadings, weights mat.Dense
	pc.VectorsTo(&vectors)
	kept := vectors.Slice(0, p, 0, keep)
	loadings.Apply(func(_, j int, v float64) float64 { return v * math.Sqrt(c.Eigenvalues[j]) }, kept)
	weights.Apply(func(_, j int, v float64) float64 { return v / math.Sqrt(c.Eigenvalues[j]) }, kept)

	rotation, err := varimaxRotation(&loadings)
	if err != nil {
		return nil, err
	}
	rotation, c.Variances = ordered(&loadings, rotation)
	c.Loadings, c.Scores = &mat.Dense{}, &mat.Dense{}
	c.Loadings.Mul(&loadings, rotation)
	c.Scores.Product(z, &weights, rotation)
	return c, nil
}

// varimaxRotation maximises Kaiser's (1958) criterion on loadings whose rows
// are scaled to length 1. Each step takes the rotation nearest to the gradient
// (Jennrich 2001). It stops where R does, so that users get the same figures.
func varimaxRotation(loadings *mat.Dense) (*mat.Dense, error) {
	p, k := loadings.Dims()
	var unit mat.Dense
	unit.Apply(func(i, _ int, v float64) float64 { return v / max(floats.Norm(loadings.RawRowView(i), 2), 1e-300) }, loadings)
	rotation := mat.NewDense(k, k, nil)
	for j := range k {
		rotation.Set(j, j, 1)
	}
	reached := 0.0
	for step := 0; step < 1000 && k > 1; step++ {
		var rotated, gradient, u, v mat.Dense
		rotated.Mul(&unit, rotation)
		squares := columnSquares(&rotated)
		rotated.Apply(func(_, j int, l float64) float64 { return l * (l*l - squares[j]/float64(p)) }, &rotated)
		gradient.Mul(unit.T(), &rotated)
		var svd mat.SVD
		if !svd.Factorize(&gradient, mat.SVDThin) {
			return nil, errors.New("the rotation did not converge; keep fewer components")
		}
		svd.UTo(&u)
		svd.VTo(&v)
		rotation.Mul(&u, v.T())
		before := reached
		if reached = floats.Sum(svd.Values(nil)); reached < before*(1+1e-5) {
			break
		}
	}
	return rotation, nil
}

// ordered permutes and reflects a rotation's columns as Components promises.
func ordered(loadings, rotation *mat.Dense) (*mat.Dense, []float64) {
	var rotated mat.Dense
	rotated.Mul(loadings, rotation)
	variances := columnSquares(&rotated)
	order := make([]int, len(variances))
	floats.ArgsortStable(variances, order)
	slices.Reverse(variances)
	slices.Reverse(order)
	result := mat.NewDense(len(order), len(order), nil)
	for to, from := range order {
		column := mat.Col(nil, from, rotation)
		floats.Scale(math.Copysign(1, mat.Sum(rotated.ColView(from))), column)
		result.SetCol(to, column)
	}
	return result, variances
}

func columnSquares(m *mat.Dense) []float64 {
	_, k := m.Dims()
	sums := make([]float64, k)
	for j := range sums {
		sums[j] = mat.Dot(m.ColView(j), m.ColView(j))
	}
	return sums
}
