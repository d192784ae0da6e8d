// Package isodar estimates habitat isodars from censuses, by the method of
// Morris, Davidson and Krebs (2000), Evolutionary Ecology Research 2:41-67.
//
// An isodar is the set of densities at which a species does equally well in two
// habitats. With a competitor it is their equation 2:
//
//	N1A = C + b·N1B + bβ·N2B − a·N2A − δ·(N1A·N2A) + bε·(N1B·N2B)
//
// Call [Fit] for each species, read the result with [Isodar.Competition], and
// put the two in a [Pair] for isolegs. Results have the same bits on every
// processor.
package isodar

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ecosweep/ecosweep/analysis"
	"github.com/ecosweep/ecosweep/internal/fmath"
)

// A Selection is a way to choose the terms.
type Selection string

// Stepwise and Backward are each checked against the other.
const (
	Stepwise Selection = "stepwise"
	Backward Selection = "backward"
	AllTerms Selection = "none"
)

// Options vary the analysis. The zero value is the paper's, by the major axis,
// except that it leaves out rows with an empty habitat.
type Options struct {
	// Regression fits the chosen terms. Its Method defaults to the major axis.
	Regression analysis.Regression
	Selection  Selection
	// Enter and Remove are as in [analysis.Stepwise].
	Enter, Remove float64
	// Alone fits equation 1, and ignores the rival's densities.
	Alone bool
	// KeepSlope keeps the species' own density There without a test.
	KeepSlope      bool
	NoInteractions bool
	// KeepEmpty keeps the rows in which the species is absent from a habitat,
	// although fitness need not be equal there.
	KeepEmpty bool
	// Degree, up to 3, offers powers of the density There (equation 8). Above 1
	// it implies KeepSlope.
	Degree int
	// Log fits the natural logarithms of the densities (equation 4), and leaves
	// out every row with a zero.
	Log bool
}

// An Isodar is one species' fitted equation.
type Isodar struct {
	// Terms are those chosen. Fit.Coefficients has the intercept, then theirs.
	Terms []Term
	Fit   *analysis.Fit
	// Offered lists the candidates, by which Steps numbers its predictors.
	Offered []Term
	Steps   []analysis.Step
	// Alternative is what the other way of selection chose.
	Alternative []Term
	// Used and LeftOut divide the rows' indices.
	Used, LeftOut []int
	// Mean and SD describe the rows used, and standardise the interactions.
	Mean, SD Row
	// Log says that everything is on the scale of logarithms.
	Log bool

	moments analysis.Moments // of the offered terms, then the response
}

// ErrTooFewRows is wrapped by Fit's error when fewer than three rows remain.
var ErrTooFewRows = errors.New("an isodar needs at least 3 rows")

// Fit selects terms by least squares, then estimates their coefficients by the
// chosen method. Densities must be finite and not negative. Errors read "cause;
// fix".
func Fit(census []Row, o Options) (*Isodar, error) {
	if !slices.Contains([]Selection{"", Stepwise, Backward, AllTerms}, o.Selection) || o.Degree > 3 {
		return nil, fmt.Errorf("selection is %q and degree %d; use stepwise, backward or none, and at most 3", o.Selection, o.Degree)
	}
	d := &Isodar{Offered: o.offered(), Log: o.Log}
	rows, err := d.usable(census, &o)
	if err != nil {
		return nil, err
	}
	d.standardise(rows)
	response := make([]float64, len(rows))
	for i, r := range rows {
		response[i] = r[Here]
	}
	var columns, chosen [][]float64
	for _, t := range d.Offered {
		columns = append(columns, d.column(t, rows))
	}
	d.choose(response, columns, &o)
	for _, t := range d.Terms {
		chosen = append(chosen, columns[slices.Index(d.Offered, t)])
	}
	how := o.Regression
	how.Method, how.ThroughOrigin, how.Errors = cmp.Or(how.Method, analysis.MajorAxis), false, d.errorCovariance(rows)
	if d.Fit, err = how.Fit(response, chosen); err != nil {
		return nil, err
	}
	return d, nil
}

func (o *Options) offered() []Term {
	terms := []Term{Slope, Square, Cube}[:max(o.Degree, 1)]
	if !o.Alone {
		terms = append(terms, CompetitorHere, CompetitorThere)
	}
	if !o.Alone && !o.NoInteractions {
		terms = append(terms, InteractionHere, InteractionThere)
	}
	return terms
}

// usable returns the rows to fit, on the fitted scale.
func (d *Isodar) usable(census []Row, o *Options) (rows []Row, err error) {
	for i, r := range census {
		densities := r[:]
		if o.Alone {
			r[RivalHere], r[RivalThere], densities = 0, 0, r[:RivalHere]
		}
		if !(slices.Min(densities) >= 0) || math.IsInf(slices.Max(densities), 1) {
			return nil, fmt.Errorf("row %d has a density that is negative or not finite; correct or remove it", i+1)
		}
		if !o.KeepEmpty && min(r[Here], r[There]) == 0 || o.Log && slices.Min(densities) == 0 {
			d.LeftOut = append(d.LeftOut, i)
			continue
		}
		for j := 0; o.Log && j < len(densities); j++ {
			densities[j] = fmath.Log(densities[j])
		}
		d.Used, rows = append(d.Used, i), append(rows, r)
	}
	if len(rows) < 3 {
		return nil, fmt.Errorf("%w, and %d of the %d have no empty habitat; add censuses", ErrTooFewRows, len(rows), len(census))
	}
	return rows, nil
}

// choose sets the terms, by the selection asked for, and the alternative.
func (d *Isodar) choose(response []float64, columns [][]float64, o *Options) {
	m := &d.moments
	m.Set(append(slices.Clip(columns), response)...)
	s := analysis.Stepwise{Enter: o.Enter, Remove: o.Remove}
	first, second := s.Forward, s.Backward
	if o.KeepSlope || o.Degree > 1 {
		s.Keep = 1
	}
	switch o.Selection {
	case AllTerms:
		s.Keep = len(columns)
	case Backward:
		first, second = second, first
	}
	predictors := []int{0, 1, 2, 3, 4, 5, 6}[:len(columns)]
	terms := func(r *analysis.Selection) (in []Term) {
		for j, t := range d.Offered {
			if r.In[j] {
				in = append(in, t)
			}
		}
		return in
	}
	r := first(m, len(columns), predictors)
	d.Terms, d.Steps = terms(r), slices.Clone(r.Steps)
	d.Alternative = terms(second(m, len(columns), predictors))
}

// Confirmed reports whether both ways of selection chose the same terms.
func (d *Isodar) Confirmed() bool { return slices.Equal(d.Terms, d.Alternative) }

// Correlation returns that of two terms in the rows used. It is NaN unless both
// were offered and vary.
func (d *Isodar) Correlation(s, t Term) float64 {
	i, j, k := slices.Index(d.Offered, s), slices.Index(d.Offered, t), len(d.moments.Mean)
	if i < 0 || j < 0 {
		return math.NaN()
	}
	cross := d.moments.Cross
	return cross[max(i, j)*k+min(i, j)] / math.Sqrt(cross[i*k+i]*cross[j*k+j])
}

// Predict returns the density Here that the isodar gives for a row on the
// fitted scale. The row's own density Here matters only to InteractionHere.
func (d *Isodar) Predict(r Row) float64 {
	sum := d.Fit.Coefficients[0].Estimate
	for i, t := range d.Terms {
		v, _ := d.value(t, r)
		sum += float64(d.Fit.Coefficients[i+1].Estimate * v)
	}
	return sum
}

// An Estimate has its confidence interval. What is undefined is NaN.
type Estimate struct{ Value, Low, High float64 }

// Coefficient returns a term's coefficient in the equation, if it was chosen.
func (d *Isodar) Coefficient(t Term) Estimate {
	i := slices.Index(d.Terms, t)
	if i < 0 {
		return Estimate{math.NaN(), math.NaN(), math.NaN()}
	}
	c := d.Fit.Coefficients[i+1]
	return Estimate{c.Estimate, c.Low, c.High}
}

// Competition returns a, β, δ or ε for an interspecific term; each is positive
// for competition. It is undefined if the term was not chosen. β and ε are
// ratios to the slope, so they also need a straight isodar with a positive
// slope, and their intervals come from the bootstrap.
func (d *Isodar) Competition(t Term) Estimate {
	c, slope := d.Coefficient(t), d.Coefficient(Slope).Value
	switch {
	case t == CompetitorHere || t == InteractionHere:
		return Estimate{-c.Value, -c.High, -c.Low}
	case !t.Interspecific() || math.IsNaN(c.Value) || !(slope > 0) || slices.Contains(d.Terms, Square) || slices.Contains(d.Terms, Cube):
		return Estimate{math.NaN(), math.NaN(), math.NaN()}
	}
	i := slices.Index(d.Terms, t) + 1
	low, high := d.Fit.Bootstrap(func(b []float64) float64 { return b[i] / b[1] })
	return Estimate{c.Value / slope, low, high}
}
