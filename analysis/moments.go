package analysis

import "slices"

// Moments holds all that a linear regression needs to know of some columns.
// Fill it with [Moments.Set], or directly.
type Moments struct {
	// N counts the rows.
	N int
	// Mean has one entry for each of the k columns.
	Mean []float64
	// Cross[i*k+j], for j ≤ i, sums the products of the deviations of columns
	// i and j from their means. The other triangle is not read.
	Cross []float64

	centred []float64
}

// Set computes the moments of columns of equal length, reusing m's memory.
func (m *Moments) Set(columns ...[]float64) {
	k, n := len(columns), 0
	if k > 0 {
		n = len(columns[0])
	}
	m.N, m.Mean, m.Cross, m.centred = n, resized(m.Mean, k), resized(m.Cross, k*k), resized(m.centred, k*n)
	for i, column := range columns {
		centred := m.centred[i*n : (i+1)*n]
		m.Mean[i] = centre(centred, column)
		for j := range i + 1 {
			m.Cross[i*k+j] = innerProduct(centred, m.centred[j*n:(j+1)*n])
		}
	}
}

func (m *Moments) cross(i, j int) float64 { return m.Cross[max(i, j)*len(m.Mean)+min(i, j)] }

// varies reports whether a column is finite and differs by more than rounding.
func (m *Moments) varies(i int) bool {
	ss := m.cross(i, i)
	return ss > 1e-22*float64(m.N)*m.Mean[i]*m.Mean[i] && ss-ss == 0
}

// centre writes the deviations of x from its mean to dst, and returns the mean.
// A constant's deviations are exactly zero.
func centre(dst, x []float64) float64 {
	if len(x) == 0 {
		return 0
	}
	sum := 0.0
	for _, v := range x {
		sum += v - x[0]
	}
	mean := x[0] + sum/float64(len(x))
	for i, v := range x {
		dst[i] = v - mean
	}
	return mean
}

// innerProduct keeps four sums, in a fixed order, to overlap the additions.
func innerProduct(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	for len(x) >= 4 && len(y) >= 4 {
		s0 += float64(x[0] * y[0])
		s1 += float64(x[1] * y[1])
		s2 += float64(x[2] * y[2])
		s3 += float64(x[3] * y[3])
		x, y = x[4:], y[4:]
	}
	for i, v := range x {
		s0 += float64(v * y[i])
	}
	return (s0 + s1) + (s2 + s3)
}

// resized returns n zeros, in the memory of s if they fit.
func resized[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}
