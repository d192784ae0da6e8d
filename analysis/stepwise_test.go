package analysis

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ecosweep/ecosweep/internal/rtest"
)

// correlated returns k predictors that share a factor, then a response that
// depends on the first three.
func correlated(seed uint64, n, k int) [][]float64 {
	rng := rand.New(rand.NewPCG(seed, 1))
	columns := make([][]float64, k+1)
	for range n {
		shared, y := rng.NormFloat64(), 5+rng.NormFloat64()
		for j := range k {
			x := 10 + shared + 0.6*rng.NormFloat64()
			if j == 3 { // A proxy that enters first and leaves later.
				x = columns[0][len(columns[0])-1] + columns[1][len(columns[1])-1] + 0.4*rng.NormFloat64()
			}
			columns[j] = append(columns[j], x)
			y += x * []float64{1.2, 1.2, -0.4, 0}[min(j, 3)]
		}
		columns[k] = append(columns[k], y)
	}
	return columns
}

func TestStepwiseMatchesR(t *testing.T) {
	var sets [][][]float64
	for seed := range uint64(10) {
		sets = append(sets, correlated(seed+6, 25, 6))
	}
	var want [][2]struct {
		Steps        []Step
		Coefficients []float64
		AdjustedR2   float64
	}
	rtest.Eval(t, `
		terms <- paste0("V", 1:6)
		choose <- function(d, chosen, add) {
			steps <- list()
			repeat {
				m <- lm(reformulate(c("1", chosen), "V7"), d)
				tests <- drop1(m, test = "F")[-1, ]
				i <- which.max(tests[["Pr(>F)"]])
				enter <- !isTRUE(tests[i, "Pr(>F)"] > 0.1)
				if (enter) {
					if (!add || length(chosen) == 6) break
					tests <- add1(m, terms, test = "F")[-1, ]
					i <- which.min(tests[["Pr(>F)"]])
					if (tests[i, "Pr(>F)"] >= 0.05) break
				}
				term <- rownames(tests)[i]
				chosen <- if (enter) c(chosen, term) else setdiff(chosen, term)
				steps <- c(steps, list(list(Predictor = match(term, terms) - 1, Entered = enter, F = tests[i, "F value"], DF = m$df.residual - enter)))
			}
			b <- unname(coef(m)[c("(Intercept)", terms)])
			list(Steps = steps, Coefficients = replace(b, is.na(b), 0), AdjustedR2 = summary(m)$adj.r.squared)
		}
		lapply(seq_len(dim(input)[1]), function(i) {
			d <- as.data.frame(t(input[i, , ]))
			list(choose(d, NULL, TRUE), choose(d, terms, FALSE))
		})`, sets, &want)
	var m Moments
	var s Stepwise
	backtracked := false
	for i, columns := range sets {
		m.Set(columns...)
		for j, run := range []func(*Moments, int, []int) *Selection{s.Forward, s.Backward} {
			got, want := run(&m, 6, []int{0, 1, 2, 3, 4, 5}), want[i][j]
			sameStep := func(a, b Step) bool {
				return a.Predictor == b.Predictor && a.Entered == b.Entered && a.DF == b.DF && nearly(a.F, b.F, 1e-7)
			}
			if !slices.EqualFunc(got.Steps, want.Steps, sameStep) || !nearly(got.AdjustedR2, want.AdjustedR2, 1e-10) ||
				!slices.EqualFunc(append([]float64{got.Intercept}, got.Coefficients...), want.Coefficients, func(a, b float64) bool { return nearly(a, b, 1e-9) }) {
				t.Errorf("set %d: got %+v, want %+v", i, got, want)
			}
			backtracked = backtracked || j == 0 && slices.ContainsFunc(got.Steps, func(s Step) bool { return !s.Entered })
		}
	}
	if !backtracked {
		t.Error("no set made forward selection remove a predictor")
	}
}

func TestStepwiseOnDegenerateData(t *testing.T) {
	x := []float64{1, 2, 4, 7, 11, 12}
	twice, line, constant := make([]float64, 6), make([]float64, 6), slices.Repeat([]float64{0.1}, 6)
	for i, v := range x {
		twice[i], line[i] = 0.3*v+1, 3+0.7*v
	}
	other, broken := []float64{3, 1, 4, 1, 5, 9}, []float64{1, math.NaN(), 3, 4, 5, 6}
	var m Moments
	var s Stepwise
	m.Set(constant, x, twice, other, broken, line)
	for _, run := range []func(*Moments, int, []int) *Selection{s.Forward, s.Backward} {
		r := run(&m, 5, []int{0, 1, 2, 3, 4})
		if !slices.Equal(r.In, []bool{false, true, false, false, false}) || !nearly(r.Coefficients[1], 0.7, 1e-12) || !nearly(r.Intercept, 3, 1e-12) || !nearly(r.R2, 1, 1e-12) {
			t.Errorf("an exact line gives %+v", r)
		}
		if r = run(&m, 0, []int{1, 3}); slices.Contains(r.In, true) || r.Intercept != 0.1 || !math.IsNaN(r.R2) {
			t.Errorf("a constant response gives %+v", r)
		}
	}
	for n := range 3 {
		m.Set(x[:n], line[:n])
		if r := s.Backward(&m, 1, []int{0}); r.In[0] || math.IsNaN(r.Intercept) != (n == 0) {
			t.Errorf("%d rows give %+v", n, r)
		}
	}
}

func TestStepwiseAllocatesNothing(t *testing.T) {
	columns, x := correlated(1, 200, 7), []int{0, 1, 2, 3, 4, 5, 6}
	var m Moments
	var s Stepwise
	if n := testing.AllocsPerRun(5, func() { m.Set(columns...); s.Forward(&m, 7, x); s.Backward(&m, 7, x) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkStepwise(b *testing.B) {
	columns, x := correlated(1, 200, 7), []int{0, 1, 2, 3, 4, 5, 6}
	var m Moments
	var s Stepwise
	b.Run("moments", func(b *testing.B) {
		for b.Loop() {
			m.Set(columns...)
		}
	})
	b.Run("forward", func(b *testing.B) {
		m.Set(columns...)
		for b.Loop() {
			s.Forward(&m, 7, x)
		}
	})
}
