package analysis

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ecosweep/ecosweep/internal/fmath"
)

// resampledRows bounds the size of one resample. From a longer table fewer rows
// are drawn, and the estimates' spread is scaled down to match (the m-out-of-n
// bootstrap of Bickel, Götze and van Zwet 1997).
const resampledRows = 10_000

// Bootstrap returns a confidence interval for any function of the coefficients,
// from resampled rows. It is Hesterberg's (2015) expanded percentile interval,
// which widens the plain one as t widens the normal. The limits are NaN if more
// than half the resamples cannot be fitted. It is not safe for concurrent use.
func (f *Fit) Bootstrap(statistic func(coefficients []float64) float64) (low, high float64) {
	if f.samples == nil {
		f.samples = f.resample()
	}
	var values []float64
	for _, b := range f.samples {
		if v := statistic(b); v-v == 0 {
			values = append(values, v)
		}
	}
	if 2*len(values) <= f.how.Resamples || len(values) < 2 {
		return math.NaN(), math.NaN()
	}
	slices.Sort(values)
	df := float64(f.N - 1)
	tail := fmath.NormalCDF(math.Sqrt(float64(f.N)/df) * TQuantile((1-f.how.Level)/2, df))
	beyond := max(0, int(tail*float64(len(values)+1))-1)
	return values[beyond], values[len(values)-1-beyond]
}

func (f *Fit) resample() (samples [][]float64) {
	rng := rand.New(rand.NewPCG(uint64(f.how.Seed), 0x9e3779b97f4a7c15))
	size := min(f.N, resampledRows)
	drawn := make([][]float64, len(f.columns))
	for j := range drawn {
		drawn[j] = make([]float64, size)
	}
	var m Moments
	shrink := math.Sqrt(float64(size) / float64(f.N))
	for range f.how.Resamples {
		for i := range size {
			row := rng.Uint64N(uint64(f.N))
			for j, column := range f.columns {
				drawn[j][i] = column[row]
			}
		}
		b := f.how.refit(drawn, &m)
		for i := 0; i < len(b) && size < f.N; i++ {
			b[i] = f.Coefficients[i].Estimate + float64(shrink*(b[i]-f.Coefficients[i].Estimate))
		}
		if b != nil {
			samples = append(samples, b)
		}
	}
	return samples
}

// refit returns a resample's coefficients, or nil if it does not settle them.
func (r *Regression) refit(columns [][]float64, m *Moments) []float64 {
	if r.Method == LeastSquares || len(columns) == 1 {
		s, err := leastSquares(columns[0], columns[1:], !r.ThroughOrigin)
		if err != nil {
			return nil
		}
		return s.coefficients
	}
	m.Set(columns...)
	b, variances := lastComponent(m, r.errorCovariance(m))
	for i := range columns {
		if !m.varies(i) {
			return nil
		}
	}
	if !(variances[len(variances)-2] > 1e-14*variances[0]) {
		return nil
	}
	return b
}
