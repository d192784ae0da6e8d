package multivariate

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ecosweep/ecosweep/internal/rtest"
)

// stations returns nine variables on three gradients, in units of all sizes, and
// three overlapping classes of unequal size, with every third row unlabelled.
func stations() (rows [][]float64, class []int) {
	rng := rand.New(rand.NewPCG(5, 5))
	for i := range 150 {
		c := rng.IntN(5) % 3
		gradients := []float64{float64(c) + rng.NormFloat64(), float64(c%2) + rng.NormFloat64(), rng.NormFloat64()}
		var row []float64
		for j := range 9 {
			row = append(row, math.Pow(4, float64(j-4))*(5+gradients[j%3]-0.05*float64(j)*gradients[(j+1)%3]+0.6*rng.NormFloat64()))
		}
		if i%3 == 0 {
			c = -1
		}
		rows, class = append(rows, row), append(class, c)
	}
	return rows, class
}

func dense(rows [][]float64) *mat.Dense {
	return mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
}

func TestVarimaxAndDiscriminantMatchR(t *testing.T) {
	rows, class := stations()
	var want struct {
		Loadings, Scores, Proportional, Equal [][]float64
		Wilks                                 float64
	}
	rtest.Eval(t, `
		e <- eigen(cor(input$x))
		keep <- e$values > 1
		l <- unclass(varimax(e$vectors[, keep] %*% diag(sqrt(e$values[keep])))$loadings)
		l <- l[, order(-colSums(l^2))]
		l <- sweep(l, 2, sign(colSums(l)), "*")
		scores <- scale(input$x) %*% solve(cor(input$x), l)
		known <- input$class >= 0
		group <- factor(input$class[known])
		posterior <- function(...) unname(predict(MASS::lda(scores[known, ], group, ...), scores)$posterior)
		list(Loadings = l, Scores = scores, Proportional = posterior(), Equal = posterior(prior = rep(1, 3) / 3),
			Wilks = summary(manova(scores[known, ] ~ group), test = "Wilks")$stats[1, "Wilks"])`,
		map[string]any{"x": rows, "class": class}, &want, "MASS")
	c, err := Varimax(dense(rows), 0)
	if err != nil {
		t.Fatal(err)
	}
	if !mat.EqualApprox(c.Loadings, dense(want.Loadings), 1e-9) || !mat.EqualApprox(c.Scores, dense(want.Scores), 1e-9) {
		t.Errorf("loadings\n%v\nwant %v", mat.Formatted(c.Loadings), want.Loadings)
	}
	for equal, probabilities := range map[bool][][]float64{false: want.Proportional, true: want.Equal} {
		got, err := Discriminate(c.Scores, class, equal)
		if err != nil {
			t.Fatal(err)
		}
		if !mat.EqualApprox(got.Probabilities, dense(probabilities), 1e-9) || math.Abs(got.Wilks-want.Wilks) > 1e-9 {
			t.Errorf("equal priors %v: first row %v, want %v; Wilks %v, want %v", equal, got.Probabilities.RawRowView(0), probabilities[0], got.Wilks, want.Wilks)
		}
	}
}

// With every component kept, the loadings must rebuild the unit variances.
func TestRotationKeepsCommunalities(t *testing.T) {
	rows, _ := stations()
	c, err := Varimax(dense(rows), 9)
	if err != nil {
		t.Fatal(err)
	}
	for j := range 9 {
		if length := floats.Norm(c.Loadings.RawRowView(j), 2); math.Abs(length-1) > 1e-12 {
			t.Errorf("variable %d has loadings of length %v", j, length)
		}
	}
}

func TestDegenerateInputIsRefused(t *testing.T) {
	second := func(_ any, err error) error { return err }
	for want, err := range map[string]error{
		"variable 2 is constant":   second(Varimax(dense([][]float64{{1, 4}, {2, 4}, {3, 4}}), 0)),
		"only 1 principal":         second(Varimax(dense([][]float64{{1, 2}, {2, 4}, {3, 6}}), 2)),
		"two classes":              second(Discriminate(dense([][]float64{{1}, {2}, {3}}), []int{0, 0, -1}, false)),
		"at least 3 labelled rows": second(Discriminate(dense([][]float64{{1}, {2}, {3}}), []int{0, 1, -1}, false)),
		"constant within":          second(Discriminate(dense([][]float64{{0.1}, {0.1}, {0.1}, {0.7}, {0.7}}), []int{0, 0, 0, 1, 1}, false)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestPartialAssociationsMatchR(t *testing.T) {
	c := Counts{Levels: []int{2, 3, 2, 4}}
	rng := rand.New(rand.NewPCG(2, 2))
	for i := range 48 {
		c.Cells = append(c.Cells, float64((i+1)%17/16^1)*float64(5+rng.IntN(40))) // with two zeros
	}
	var want []Test
	rtest.Eval(t, `
		cells <- aperm(array(input$cells, c(4, 2, 3, 2)))
		factors <- function(e) which(bitwAnd(e, c(1, 2, 4, 8)) > 0)
		fit <- function(margins) loglin(cells, margins, eps = 1e-9, iter = 500, print = FALSE)
		lapply(input$effects, function(e) {
			model <- Filter(function(o) length(factors(o)) <= length(factors(e)), input$effects)
			full <- fit(lapply(model, factors))
			less <- fit(lapply(setdiff(model, e), factors))
			x <- less$lrt - full$lrt
			list(ChiSquare = x, DF = less$df - full$df, P = pchisq(x, less$df - full$df, lower.tail = FALSE))
		})`, map[string]any{"cells": c.Cells, "effects": c.Effects()}, &want)
	for i, e := range c.Effects() {
		if got := c.Partial(e); got.DF != want[i].DF || !(math.Abs(got.ChiSquare-want[i].ChiSquare) < 1e-6 && math.Abs(got.P-want[i].P) < 1e-6) {
			t.Errorf("effect %04b: got %+v, want %+v", e, got, want[i])
		}
	}
}

// The third factor splits every cell one to two, so it is independent.
func TestSimplifyFindsTheGeneratingModel(t *testing.T) {
	c := Counts{Levels: []int{2, 2, 2}, Cells: []float64{40, 80, 10, 20, 15, 30, 50, 100}}
	if model, fit := c.Simplify(0.05); !slices.Equal(model, []Effect{0b011, 0b100}) || fit.DF != 3 || fit.ChiSquare > 1e-9 {
		t.Errorf("model %03b, fit %+v", model, fit)
	}
}
