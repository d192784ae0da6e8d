package multivariate

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// Counts is a contingency table. Levels gives each factor's number of levels,
// and in Cells, whose length is their product, the last factor varies fastest.
// Its tests are likelihood ratios between hierarchical log-linear models.
type Counts struct {
	Levels []int
	Cells  []float64
}

// An Effect is a main effect or an interaction: bit i is set for factor i.
type Effect uint

// Order counts the effect's factors.
func (e Effect) Order() int { return bits.OnesCount(uint(e)) }

// Effects lists every effect, from the highest order down.
func (c *Counts) Effects() (all []Effect) {
	for e := Effect(1); e < 1<<len(c.Levels); e++ {
		all = append(all, e)
	}
	slices.SortStableFunc(all, func(a, b Effect) int { return cmp.Compare(b.Order(), a.Order()) })
	return all
}

// Partial tests an effect by removing it from the model with all the effects of
// its order (Brown 1976).
func (c *Counts) Partial(e Effect) Test {
	return c.removal(slices.DeleteFunc(c.Effects(), func(o Effect) bool { return o.Order() > e.Order() }), e)
}

// Simplify starts from the saturated model and removes the least significant
// interaction that no other contains, while its p-value exceeds level. It
// returns the effects that generate what is left, and that model's lack of fit.
func (c *Counts) Simplify(level float64) ([]Effect, Test) {
	model := c.Effects()
	for {
		var worst Effect
		most := level
		for _, e := range generators(model) {
			if e.Order() > 1 {
				if p := c.removal(model, e).P; p > most {
					worst, most = e, p
				}
			}
		}
		if worst == 0 {
			break
		}
		model = without(model, worst)
	}
	df := len(c.Cells) - 1
	for _, e := range model {
		df -= c.df(e)
	}
	return generators(model), newTest(c.deviance(model), df)
}

func without(model []Effect, e Effect) []Effect {
	return slices.DeleteFunc(slices.Clone(model), func(o Effect) bool { return o == e })
}

// generators returns the effects that no other in the model contains.
func generators(model []Effect) []Effect {
	return slices.DeleteFunc(slices.Clone(model), func(e Effect) bool {
		return slices.ContainsFunc(model, func(o Effect) bool { return o != e && o&e == e })
	})
}

func (c *Counts) removal(model []Effect, e Effect) Test {
	return newTest(c.deviance(without(model, e))-c.deviance(model), c.df(e))
}

func (c *Counts) df(e Effect) int {
	df := 1
	for i, n := range c.Levels {
		if e>>i&1 == 1 {
			df *= n - 1
		}
	}
	return df
}

func (c *Counts) deviance(model []Effect) (sum float64) {
	for i, expected := range c.Expected(generators(model)) {
		if n := c.Cells[i]; n > 0 {
			sum += 2 * n * math.Log(n/expected)
		}
	}
	return sum
}

// Expected returns the counts fitted by the model that the effects generate, by
// iterative proportional fitting (Deming and Stephan 1940).
func (c *Counts) Expected(effects []Effect) []float64 {
	effects = append([]Effect{0}, effects...)
	var places [][]int
	var targets [][]float64
	for _, e := range effects {
		p := c.marginPlaces(e)
		places, targets = append(places, p), append(targets, margin(c.Cells, p))
	}
	fitted := slices.Repeat([]float64{1}, len(c.Cells))
	// Zeros can put the estimate on the boundary, which is approached slowly.
	for step, gap := 0, math.Inf(1); gap > 1e-11*targets[0][0] && step < 2000; step++ {
		gap = 0
		for m, p := range places {
			sums := margin(fitted, p)
			for i, place := range p {
				if gap = max(gap, math.Abs(sums[place]-targets[m][place])); sums[place] > 0 {
					fitted[i] *= targets[m][place] / sums[place]
				}
			}
		}
	}
	return fitted
}

// marginPlaces gives each cell's place in the table of an effect's factors.
func (c *Counts) marginPlaces(e Effect) []int {
	places := make([]int, len(c.Cells))
	for cell := range places {
		rest, stride := cell, 1
		for i, n := range slices.Backward(c.Levels) {
			if e>>i&1 == 1 {
				places[cell] += rest % n * stride
				stride *= n
			}
			rest /= n
		}
	}
	return places
}

func margin(cells []float64, places []int) []float64 {
	sums := make([]float64, places[len(places)-1]+1)
	for i, place := range places {
		sums[place] += cells[i]
	}
	return sums
}
