package analysis

import (
	"cmp"
	"math"
)

const (
	// aliased is the share of a predictor's variance that the others must leave
	// unexplained for it to be considered.
	aliased = 1e-9
	// negligible is the share of the response's variance that counts as rounding.
	negligible = 1e-12
)

// Stepwise selects the predictors of a least-squares regression with an
// intercept by partial F tests (Efroymson 1960). A predictor that is constant,
// is a combination of those already in, or would leave no residual degree of
// freedom never enters. Ties go to the earlier predictor.
//
// The zero value is ready. Keep one for each goroutine: it remembers critical
// values and reuses its memory, so that a selection allocates nothing.
type Stepwise struct {
	// Enter and Remove are the p-values below which a predictor enters and
	// above which it leaves. Zero means 0.05 and 0.10. Remove is never taken
	// to be less than Enter.
	Enter, Remove float64
	// Keep is how many of the leading predictors stay in without a test.
	Keep int

	result        Selection
	swept         []float64 // cross products of the predictors, then the response
	scale         []float64 // their diagonal before any sweep; 0 for a constant
	terms         int
	enter, remove criticalF
}

// A Selection is a regression on the chosen predictors. It is valid until the
// next use of the Stepwise that made it.
type Selection struct {
	// In and Coefficients follow the predictors; one left out has 0.
	In           []bool
	Coefficients []float64
	// Intercept is NaN without rows; R2 and AdjustedR2 for a constant response.
	Intercept, R2, AdjustedR2 float64
	// DF is the residual degrees of freedom.
	DF    int
	Steps []Step
}

// A Step is one tested entry or removal. F has 1 and DF degrees of freedom.
type Step struct {
	Predictor int
	Entered   bool
	F         float64
	DF        int
}

// Forward regresses column y of m on a selection of the columns x. It adds the
// most significant predictor in turn, each time removing any that have ceased
// to be significant.
func (s *Stepwise) Forward(m *Moments, y int, x []int) *Selection {
	s.start(m, y, x, s.Keep)
	// The bound is a guard: with Enter ≤ Remove no model is visited twice.
	for range 10 * len(x) * len(x) {
		if !s.dropWorst() && !s.addBest() {
			break
		}
	}
	return s.finish(m, y, x)
}

// Backward starts from all the columns x, and removes the least significant
// until the rest are significant.
func (s *Stepwise) Backward(m *Moments, y int, x []int) *Selection {
	s.start(m, y, x, len(x))
	for range x {
		if !s.dropWorst() {
			break
		}
	}
	return s.finish(m, y, x)
}

// start loads the cross products and enters the first few predictors untested.
func (s *Stepwise) start(m *Moments, y int, x []int, first int) {
	k, r := len(x), &s.result
	s.enter.setLevel(cmp.Or(s.Enter, 0.05))
	s.remove.setLevel(max(cmp.Or(s.Remove, 0.10), s.enter.level))
	s.swept, s.scale, s.terms = resized(s.swept, (k+1)*(k+1)), resized(s.scale, k+1), 0
	*r = Selection{In: resized(r.In, k), Coefficients: resized(r.Coefficients, k), DF: m.N - 1, Steps: r.Steps[:0]}
	column := func(i int) int {
		if i == k {
			return y
		}
		return x[i]
	}
	for i := range k + 1 {
		if !m.varies(column(i)) {
			continue
		}
		s.scale[i] = m.cross(column(i), column(i))
		for j := range i + 1 {
			if s.scale[j] > 0 {
				*s.at(i, j) = m.cross(column(i), column(j))
			}
		}
	}
	for j := range min(first, k) {
		if s.admissible(j) {
			s.sweep(j)
		}
	}
}

// at addresses the symmetric matrix by its lower triangle.
func (s *Stepwise) at(i, j int) *float64 { return &s.swept[max(i, j)*len(s.scale)+min(i, j)] }

func (s *Stepwise) admissible(j int) bool {
	return !s.result.In[j] && s.result.DF > 1 && *s.at(j, j) > aliased*s.scale[j]
}

// change returns how much the residual sum of squares moves if predictor j
// enters or leaves.
func (s *Stepwise) change(j int) float64 {
	b := *s.at(len(s.scale)-1, j)
	return b / math.Abs(*s.at(j, j)) * b
}

// ratio returns the partial F for a sum of squares, ignoring rounding errors
// when the fit is perfect.
func (s *Stepwise) ratio(change, residual float64, df int) float64 {
	floor := negligible * s.scale[len(s.scale)-1]
	if change <= floor {
		return 0
	}
	return change / max(residual, floor) * float64(df)
}

func (s *Stepwise) addBest() bool {
	r, best, most := &s.result, -1, 0.0
	for j := range r.In {
		if s.admissible(j) {
			if c := s.change(j); c > most*(1+aliased) {
				best, most = j, c
			}
		}
	}
	if best < 0 {
		return false
	}
	f := s.ratio(most, *s.at(len(r.In), len(r.In))-float64(most), r.DF-1)
	if !(f > s.enter.at(r.DF-1)) {
		return false
	}
	s.sweep(best)
	r.Steps = append(r.Steps, Step{best, true, f, r.DF})
	return true
}

func (s *Stepwise) dropWorst() bool {
	r, worst, least := &s.result, -1, math.Inf(1)
	for j := len(r.In) - 1; j >= max(s.Keep, 0); j-- {
		if r.In[j] {
			if c := s.change(j); c < least*(1-aliased) {
				worst, least = j, c
			}
		}
	}
	if worst < 0 {
		return false
	}
	f := s.ratio(least, *s.at(len(r.In), len(r.In)), r.DF)
	if f >= s.remove.at(r.DF) {
		return false
	}
	r.Steps = append(r.Steps, Step{worst, false, f, r.DF})
	s.sweep(worst)
	return true
}

// sweep moves predictor p into or out of the model, by the symmetric sweep
// operator (Dempster 1969). The last row then holds the coefficients and the
// residual sum of squares.
func (s *Stepwise) sweep(p int) {
	r, size, inverse := &s.result, len(s.scale), 1 / *s.at(p, p)
	for i := range size {
		if i == p {
			continue
		}
		factor, row := *s.at(i, p)*inverse, s.swept[i*size:i*size+i+1]
		for j := range row {
			if j != p {
				row[j] -= float64(factor * *s.at(p, j))
			}
		}
	}
	step := 1
	if r.In[p] {
		step = -1
	}
	for i := range size {
		*s.at(i, p) *= float64(step) * inverse
	}
	*s.at(p, p) = -inverse
	r.In[p], r.DF, s.terms = !r.In[p], r.DF-step, s.terms+step
}

func (s *Stepwise) finish(m *Moments, y int, x []int) *Selection {
	r, k := &s.result, len(x)
	r.Intercept = m.Mean[y]
	if m.N == 0 {
		r.Intercept, r.DF = math.NaN(), 0
	}
	for j, in := range r.In {
		if in {
			r.Coefficients[j] = *s.at(k, j)
			r.Intercept -= float64(r.Coefficients[j] * m.Mean[x[j]])
		}
	}
	unexplained := max(*s.at(k, k), 0) / s.scale[k]
	if s.terms == 0 && s.scale[k] > 0 {
		unexplained = 1
	}
	r.R2 = 1 - unexplained
	r.AdjustedR2 = 1 - unexplained*float64(m.N-1)/float64(r.DF)
	return r
}

// criticalF remembers the critical values of F(1, df) at one level.
type criticalF struct {
	level  float64
	values [512]struct {
		df int
		f  float64
	}
}

func (c *criticalF) setLevel(level float64) {
	if c.level != level {
		*c = criticalF{level: level}
	}
}

func (c *criticalF) at(df int) float64 {
	v := &c.values[df%len(c.values)]
	if v.df != df {
		t := TQuantile(min(c.level, 1)/2, float64(df))
		v.df, v.f = df, t*t
	}
	return v.f
}
