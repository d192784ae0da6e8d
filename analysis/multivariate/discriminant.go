package multivariate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// A Classification is the result of linear discriminant analysis.
type Classification struct {
	// Probabilities has a row for each observation and a column for each class.
	Probabilities *mat.Dense
	// Wilks is the share of the labelled rows' generalised variance that lies
	// within classes. Test is Bartlett's, that the classes have equal means.
	Wilks float64
	Test  Test
}

// A Test is a chi-square test.
type Test struct {
	ChiSquare float64
	DF        int
	P         float64
}

func newTest(chiSquare float64, df int) Test {
	t := Test{max(chiSquare, 0), df, math.NaN()}
	if df > 0 {
		t.P = distuv.ChiSquared{K: float64(df)}.Survival(t.ChiSquare)
	}
	return t
}

// Discriminate classifies every row of x, having trained on those with a class.
// Classes count from 0; −1 marks a row without one. The prior probabilities are
// the classes' shares of the labelled rows, unless equalPriors is set.
func Discriminate(x *mat.Dense, class []int, equalPriors bool) (*Classification, error) {
	rows, p := x.Dims()
	if len(class) != rows || slices.Max(class) < 1 {
		return nil, errors.New("discriminant analysis needs at least two classes; label rows of each")
	}
	classes := slices.Max(class) + 1
	means, sizes := mat.NewDense(classes, p, nil), make([]float64, classes)
	for i, c := range class {
		if c >= 0 {
			floats.Add(means.RawRowView(c), x.RawRowView(i))
			sizes[c]++
		}
	}
	n := floats.Sum(sizes)
	if floats.Min(sizes) == 0 || int(n) < classes+p {
		return nil, fmt.Errorf("%d classes on %d components need at least %d labelled rows, some in each class; label more rows or keep fewer components", classes, p, classes+p)
	}
	grand := make([]float64, p)
	for c, size := range sizes {
		floats.AddScaled(grand, 1/n, means.RawRowView(c))
		floats.Scale(1/size, means.RawRowView(c))
	}
	within, okWithin := scatter(x, class, means.RawRowView)
	total, okTotal := scatter(x, class, func(int) []float64 { return grand })
	logWilks := 0.0
	if okWithin && okTotal {
		logWilks = within.LogDet() - total.LogDet()
	}
	var weights, scores mat.Dense
	if !okWithin || !okTotal || logWilks < -25*float64(classes-1) || within.SolveTo(&weights, means.T()) != nil {
		return nil, errors.New("some combination of the variables is constant within each class; leave out any variable that restates the labels, or label more varied rows")
	}
	weights.Scale(n-float64(classes), &weights)
	scores.Mul(x, &weights)
	for i := range rows {
		row := scores.RawRowView(i)
		for c := range row {
			if row[c] -= mat.Dot(means.RowView(c), weights.ColView(c)) / 2; !equalPriors {
				row[c] += math.Log(sizes[c])
			}
		}
		floats.AddConst(-floats.LogSumExp(row), row)
	}
	scores.Apply(func(_, _ int, v float64) float64 { return math.Exp(v) }, &scores)
	return &Classification{&scores, math.Exp(logWilks), newTest(-(n-1-float64(p+classes)/2)*logWilks, p*(classes-1))}, nil
}

// scatter factors the cross products of the labelled rows about their centres.
func scatter(x *mat.Dense, class []int, centre func(class int) []float64) (*mat.Cholesky, bool) {
	_, p := x.Dims()
	sum, deviation := mat.NewSymDense(p, nil), make([]float64, p)
	for i, c := range class {
		if c >= 0 {
			sum.SymRankOne(sum, 1, mat.NewVecDense(p, floats.SubTo(deviation, x.RawRowView(i), centre(c))))
		}
	}
	var factor mat.Cholesky
	return &factor, factor.Factorize(sum) && factor.Cond() < 1e12
}
