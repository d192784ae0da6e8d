package analysis

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// A Method is a way to fit a line or a plane.
type Method string

// Least squares takes the predictors to be free of error. The other two, known
// as model II regression, let every variable have some.
const (
	LeastSquares Method = "ols"
	// MajorAxis takes the errors to be of one size.
	MajorAxis Method = "ma"
	// StandardisedMajorAxis takes them to be in proportion to each variable's
	// standard deviation. It is also called reduced major axis.
	StandardisedMajorAxis Method = "sma"
)

// Intervals says where confidence intervals come from. The two formulas differ
// only for a model II line, and a model II plane always takes the bootstrap.
type Intervals string

// The formulas are named for the R packages that use them.
const (
	// Smatr is the formulas of Warton et al. (2006).
	Smatr Intervals = "smatr"
	// Lmodel2 is Jolicoeur and Mosimann's (1968) slightly narrower interval for a
	// major axis. The intercept's limits follow from the slope's, which leaves
	// out the error of the means.
	Lmodel2 Intervals = "lmodel2"
	// Bootstrap resamples the rows even where there is a formula.
	Bootstrap Intervals = "bootstrap"
)

// A Regression says how to fit. The zero value is least squares with an
// intercept and 95% intervals.
type Regression struct {
	Method Method
	// ThroughOrigin leaves the intercept out of a least-squares fit.
	ThroughOrigin bool
	// Level is the intervals' confidence; 0 means 0.95.
	Level float64
	// Resamples is the size of the bootstrap, which gives the intervals of model
	// II with several predictors. With 0 those are NaN.
	Resamples int
	Seed      int64
	// Intervals defaults to Smatr.
	Intervals Intervals
	// Errors, if not nil, is the covariance of the errors that MajorAxis assumes,
	// up to a factor: of the response and then the predictors, laid out as
	// Moments.Cross.
	Errors []float64
}

// A Fit is the result of a [Regression]. What is undefined is NaN.
type Fit struct {
	N int
	// Coefficients has the intercept first, unless the fit is through the origin.
	Coefficients []Coefficient
	// Bootstrapped says that the intervals come from the bootstrap.
	Bootstrapped bool
	// R2, AdjustedR2 and ANOVA are those of least squares, whatever the method.
	R2, AdjustedR2 float64
	ANOVA          ANOVA
	// Eigenvalues are the variances of model II's principal components, largest
	// first. If the last two are NearlyTied, the coefficients are unstable.
	Eigenvalues []float64
	NearlyTied  bool

	how     Regression
	columns [][]float64 // the response, then the predictors
	samples [][]float64 // the coefficients of each resample, once needed
}

// A Coefficient is an estimate with its confidence interval.
type Coefficient struct {
	Estimate, Low, High float64
	// LeastSquares is that method's estimate. SE, T and P belong to it.
	LeastSquares, SE, T, P float64
	// VIF is the factor by which the other predictors inflate its variance.
	VIF float64
}

// An ANOVA divides the response's sum of squares.
type ANOVA struct {
	RegressionSS, ResidualSS float64
	RegressionDF, ResidualDF int
	F, P                     float64
}

// Fit regresses y on the columns x, which must be finite and as long as y. The
// Fit refers to them. Errors read "cause; fix", and may be a *CollinearError.
func (r Regression) Fit(y []float64, x [][]float64) (*Fit, error) {
	r.Method, r.Level = cmp.Or(r.Method, LeastSquares), cmp.Or(r.Level, 0.95)
	f := &Fit{N: len(y), how: r, columns: append([][]float64{y}, x...)}
	var m Moments
	if err := f.check(&m); err != nil {
		return nil, err
	}
	s, err := leastSquares(y, x, !r.ThroughOrigin)
	if err != nil {
		return nil, err
	}
	f.describe(s, &m)
	t := TQuantile((1+r.Level)/2, float64(f.ANOVA.ResidualDF))
	if r.Method == LeastSquares || len(x) == 0 {
		for i := range f.Coefficients {
			c := &f.Coefficients[i]
			c.Low, c.High = c.Estimate-float64(t*c.SE), c.Estimate+float64(t*c.SE)
		}
	} else if err := f.modelTwo(&m, t); err != nil {
		return nil, err
	}
	if f.Bootstrapped = r.Intervals == Bootstrap || r.Method != LeastSquares && len(x) > 1; f.Bootstrapped {
		for i := range f.Coefficients {
			f.Coefficients[i].Low, f.Coefficients[i].High = f.Bootstrap(func(b []float64) float64 { return b[i] })
		}
	}
	return f, nil
}

// check vets the request, and sets m to the moments of the data.
func (f *Fit) check(m *Moments) error {
	r, k := &f.how, len(f.columns)
	least := k + 1
	if r.ThroughOrigin {
		least--
	}
	switch {
	case !slices.Contains([]Method{LeastSquares, MajorAxis, StandardisedMajorAxis}, r.Method):
		return fmt.Errorf("the method is %q; use ols, ma or sma", r.Method)
	case !(r.Level > 0 && r.Level < 1):
		return fmt.Errorf("the confidence level is %v; use a number between 0 and 1", r.Level)
	case r.ThroughOrigin && (r.Method != LeastSquares || k == 1):
		return errors.New("a fit through the origin needs least squares and a predictor; keep the intercept")
	case slices.ContainsFunc(f.columns, func(c []float64) bool { return len(c) != f.N }), r.Errors != nil && len(r.Errors) != k*k:
		return errors.New("the inputs differ in length; give every column one value for each row")
	case f.N < least:
		return fmt.Errorf("this fit needs at least %d complete rows, and there are %d; add rows or use fewer predictors", least, f.N)
	}
	m.Set(f.columns...)
	for i, mean := range m.Mean {
		if ss := m.cross(i, i); !(math.Abs(mean) < 1e70 && ss < 1e140) || ss > 0 && ss < 1e-140 {
			return errors.New("some values are missing, or too large or small to compute with; remove or rescale them")
		}
	}
	if !m.varies(0) && (!r.ThroughOrigin || m.Mean[0] == 0) {
		return errors.New("the response is the same in every row, so there is nothing to explain; check its column")
	}
	return nil
}

// describe fills in all that least squares gives but the intervals.
func (f *Fit) describe(s *solution, m *Moments) {
	k := len(f.columns) - 1
	if s.residual < 1e-40*s.explained { // An exact fit, but for rounding.
		s.residual = 0
	}
	a := ANOVA{RegressionSS: s.explained, ResidualSS: s.residual, RegressionDF: k, ResidualDF: f.N - len(s.coefficients)}
	df := float64(a.ResidualDF)
	a.F = s.explained / float64(k) / (s.residual / df)
	a.P = FTail(a.F, float64(k), df)
	f.ANOVA, f.R2 = a, s.explained/(s.explained+s.residual)
	f.AdjustedR2 = 1 - (1-f.R2)*(df+float64(k))/df
	for i, b := range s.coefficients {
		c := Coefficient{Estimate: b, LeastSquares: b, SE: math.Sqrt(s.unscaled[i] * s.residual / df), Low: math.NaN(), High: math.NaN(), VIF: math.NaN()}
		c.T = b / c.SE
		c.P = FTail(c.T*c.T, 1, df)
		if i > 0 && !f.how.ThroughOrigin {
			c.VIF = s.unscaled[i] * m.cross(i, i)
		}
		f.Coefficients = append(f.Coefficients, c)
	}
}

// modelTwo replaces the estimates with those of the last principal component.
func (f *Fit) modelTwo(m *Moments, t float64) error {
	covariance := f.how.errorCovariance(m)
	b, variances := lastComponent(m, covariance)
	for i := range b {
		if f.R2 < 1e-24 || i > 0 && !(math.Abs(b[i]) < 1e12*math.Sqrt(m.cross(0, 0)/m.cross(i, i))) {
			return errors.New("the response is unrelated to the predictors, so model II has no slope; use least squares")
		}
		f.Coefficients[i].Estimate = b[i]
	}
	f.Eigenvalues, f.NearlyTied = variances, nearlyTied(variances, f.N)
	if len(b) == 2 {
		f.lineIntervals(m, math.Sqrt(covariance[3]/covariance[0]), t)
	}
	return nil
}

func (r *Regression) errorCovariance(m *Moments) []float64 {
	if r.Method == MajorAxis && r.Errors != nil {
		return r.Errors
	}
	k := len(m.Mean)
	covariance := make([]float64, k*k)
	for i := range k {
		covariance[i*k+i] = 1
		if r.Method == StandardisedMajorAxis {
			covariance[i*k+i] = m.cross(i, i) / float64(m.N-1)
		}
	}
	return covariance
}
