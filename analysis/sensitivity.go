package analysis

import (
	"math"
	"math/rand/v2"
	"slices"
)

// An Evaluation is an output's replicates at one row of a sensitivity design.
type Evaluation struct {
	Tally
	// Jitter is the variance that noise adds to the mean, apart from any noise
	// that all rows share. Rows of one ID are the same replicates.
	Jitter float64
	ID     int
}

// A Move is a Morris trajectory's change of one parameter, as a share of its
// range.
type Move struct {
	Param int
	Delta float64
}

// Indices are a sensitivity analysis, with 95% bootstrap intervals. What is
// undefined, as for a constant output, is NaN.
type Indices struct {
	// ByParam holds, for each parameter, the first-order and the total index,
	// or μ* and σ.
	ByParam [][2]Interval
	// Noise is the share of a single replicate's variance that remains when all
	// parameters are fixed. It needs two replicates a row.
	Noise Interval
}

// Each block of a design gives one row of terms, and every index is a function
// of their means. The first terms are these; each parameter's follow.
const (
	termY       = iota // a row's mean, centred
	termSquare         // its square, less the noise in it
	termNoise          // the variance among a row's replicates
	termCounted        // whether that is known
	sharedTerms
)

// Sobol estimates the indices of an output's expected value from blocks of rows
// A, B, and A with each parameter in turn from B. It uses the estimators of
// Saltelli et al. (2010, table 2 b and f), less their bias from the noise in
// each row's mean.
func Sobol(blocks [][]Evaluation, params int) Indices {
	centre := grandMean(blocks)
	// product estimates the product of two rows' expected values.
	product := func(a, b Evaluation) float64 {
		p := float64((a.Mean - centre) * (b.Mean - centre))
		if a.ID == b.ID {
			p -= a.Jitter
		}
		return p
	}
	terms := make([][]float64, len(blocks))
	for i, block := range blocks {
		a, b := block[0], block[1]
		terms[i] = varianceTerms(block[:2], centre, params)
		for _, ab := range block[2:] {
			change := product(a, a) + product(ab, ab) - float64(2*product(a, ab))
			terms[i] = append(terms[i], product(b, ab)-product(b, a), change/2)
		}
	}
	return bootstrapIndices(terms, params, func(means []float64, variance float64) (float64, float64) {
		if !(variance > 0) {
			return math.NaN(), math.NaN()
		}
		return means[0] / variance, means[1] / variance
	})
}

// Morris estimates the mean absolute elementary effect μ* (Campolongo, Cariboni
// and Saltelli 2007) and the effects' standard deviation σ (Morris 1991).
// moves[i][j] leads from row j to row j+1 of trajectory i.
func Morris(blocks [][]Evaluation, moves [][]Move, params int) Indices {
	centre, n := grandMean(blocks), float64(len(blocks))
	terms := make([][]float64, len(blocks))
	for i, block := range blocks {
		terms[i] = append(varianceTerms(block, centre, params), make([]float64, 3*params)...)
		for j, move := range moves[i] {
			effect := (block[j+1].Mean - block[j].Mean) / move.Delta
			copy(terms[i][sharedTerms+3*move.Param:], []float64{math.Abs(effect), effect, effect * effect})
		}
	}
	return bootstrapIndices(terms, params, func(means []float64, _ float64) (float64, float64) {
		return means[0], math.Sqrt(max(means[2]-float64(means[1]*means[1]), 0) * n / (n - 1))
	})
}

func grandMean(blocks [][]Evaluation) float64 {
	var t Tally
	for _, block := range blocks {
		t.Add(block[0].Mean)
	}
	return t.Mean
}

func varianceTerms(rows []Evaluation, centre float64, params int) []float64 {
	t := make([]float64, sharedTerms, sharedTerms+3*params)
	for _, e := range rows {
		t[termY] += e.Mean - centre
		t[termSquare] += float64((e.Mean-centre)*(e.Mean-centre)) - e.Jitter
		if e.Count > 1 {
			t[termNoise] += e.Variance()
			t[termCounted]++
		}
	}
	for i := range t {
		t[i] /= float64(len(rows))
	}
	return t
}

// The bootstrap resamples whole blocks. Of a larger design it draws this many,
// and scales the spread down to match.
const (
	indexResamples  = 500
	resampledBlocks = 2048
)

// bootstrapIndices applies indices to the means of each parameter's terms, and
// the variance of the expected value.
func bootstrapIndices(terms [][]float64, params int, indices func(means []float64, variance float64) (float64, float64)) Indices {
	estimates := slices.Repeat([]Interval{{math.NaN(), math.NaN(), math.NaN()}}, 2*params+1)
	if len(terms) >= 2 {
		width := (len(terms[0]) - sharedTerms) / params
		estimates = bootstrapMeans(terms, func(means, out []float64) []float64 {
			variance, noise := means[termSquare]-float64(means[termY]*means[termY]), means[termNoise]/means[termCounted]
			for own := range slices.Chunk(means[sharedTerms:], width) {
				a, b := indices(own, variance)
				out = append(out, a, b)
			}
			return append(out, noise/(max(variance, 0)+noise))
		})
	}
	result := Indices{Noise: estimates[2*params]}
	for i := range params {
		result.ByParam = append(result.ByParam, [2]Interval{estimates[2*i], estimates[2*i+1]})
	}
	return result
}

// bootstrapMeans returns percentile intervals for the functions of the columns'
// means that statistics appends. An interval is NaN if its statistic is
// undefined in over 5% of the resamples.
func bootstrapMeans(rows [][]float64, statistics func(means, out []float64) []float64) []Interval {
	means := make([]float64, len(rows[0]))
	evaluate := func(n int, pick func(i int) int, out []float64) []float64 {
		clear(means)
		for i := range n {
			for j, x := range rows[pick(i)] {
				means[j] += x
			}
		}
		for j := range means {
			means[j] /= float64(n)
		}
		return statistics(means, out[:0])
	}
	estimates := evaluate(len(rows), func(i int) int { return i }, nil)
	rng, size := rand.New(rand.NewPCG(1, 2)), min(len(rows), resampledBlocks)
	samples := make([][]float64, len(estimates))
	var drawn []float64
	for range indexResamples {
		drawn = evaluate(size, func(int) int { return int(rng.Uint64N(uint64(len(rows)))) }, drawn)
		for k, x := range drawn {
			samples[k] = append(samples[k], x)
		}
	}
	shrink, intervals := math.Sqrt(float64(size)/float64(len(rows))), make([]Interval, len(estimates))
	for k, x := range estimates {
		intervals[k] = Interval{x, math.NaN(), math.NaN()}
		if s := present(samples[k]); len(s) >= indexResamples*95/100 {
			intervals[k].Low = x + float64(shrink*(quantile(s, 0.025, 0, len(s))-x))
			intervals[k].High = x + float64(shrink*(quantile(s, 0.975, 0, len(s))-x))
		}
	}
	return intervals
}
