package analysis

import (
	"cmp"
	"math"
	"slices"

	"github.com/ecosweep/ecosweep/internal/fmath"
)

// lastComponent fits the plane normal to the last principal component of the
// columns of m, whose first is the response (McArdle 1988). The columns are
// first transformed so that errors with the given covariance (a lower triangle,
// laid out as m.Cross) become equal and independent. It returns the intercept
// and slopes, and the components' variances in descending order.
func lastComponent(m *Moments, errors []float64) (coefficients, variances []float64) {
	k := len(m.Mean)
	w := inverseCholesky(errors, k)
	s := make([]float64, k*k)
	for i := range k {
		for j := range i + 1 {
			for a := range i + 1 {
				for b := range j + 1 {
					s[i*k+j] += w[i*k+a] * m.cross(a, b) * w[j*k+b] / float64(m.N-1)
				}
			}
			s[j*k+i] = s[i*k+j]
		}
	}
	variances, vectors := symmetricEigen(s, k)
	last := max(0, slices.Index(variances, slices.Min(variances)))
	normal := make([]float64, k)
	for j := range k {
		for i := range k {
			normal[j] += float64(vectors[i*k+last] * w[i*k+j])
		}
		variances[j] = max(variances[j], 0)
	}
	coefficients = []float64{m.Mean[0]}
	for j := 1; j < k; j++ {
		coefficients = append(coefficients, -normal[j]/normal[0])
		coefficients[0] -= float64(coefficients[j] * m.Mean[j])
	}
	slices.SortFunc(variances, func(a, b float64) int { return cmp.Compare(b, a) })
	return coefficients, variances
}

// inverseCholesky returns the lower triangular W for which W·A·Wᵀ = I. It holds
// NaN or infinities unless A is positive definite.
func inverseCholesky(a []float64, k int) []float64 {
	l, w := make([]float64, k*k), make([]float64, k*k)
	for i := range k {
		for j := range i + 1 {
			rest := a[i*k+j] - innerProduct(l[i*k:i*k+j], l[j*k:j*k+j])
			if j < i {
				l[i*k+j] = rest / l[j*k+j]
			} else {
				l[i*k+i] = math.Sqrt(rest)
			}
		}
		w[i*k+i] = 1 / l[i*k+i]
		for j := range i {
			for p := j; p < i; p++ {
				w[i*k+j] -= l[i*k+p] * w[p*k+j] / l[i*k+i]
			}
		}
	}
	return w
}

// symmetricEigen diagonalises a in place by Jacobi's rotations, and returns
// the eigenvalues and the matrix whose columns are their vectors.
func symmetricEigen(a []float64, k int) (values, vectors []float64) {
	vectors = make([]float64, k*k)
	for i := range k {
		vectors[i*k+i] = 1
	}
	for sweep, moved := 0, true; moved && sweep < 60; sweep++ {
		moved = false
		for p := range k {
			for q := range p {
				if !(math.Abs(a[p*k+q]) > 1e-17*math.Sqrt(math.Abs(a[p*k+p]*a[q*k+q]))) {
					continue
				}
				theta := (a[q*k+q] - a[p*k+p]) / (2 * a[p*k+q])
				t := math.Copysign(1, theta) / (math.Abs(theta) + math.Sqrt(float64(theta*theta)+1))
				c := 1 / math.Sqrt(float64(t*t)+1)
				rotate := func(x, y *float64) {
					*x, *y = float64(c**x)-float64(t*c**y), float64(t*c**x)+float64(c**y)
				}
				for i := range k {
					rotate(&a[i*k+p], &a[i*k+q])
					rotate(&vectors[i*k+p], &vectors[i*k+q])
				}
				for i := range k {
					rotate(&a[p*k+i], &a[q*k+i])
				}
				a[p*k+q], a[q*k+p], moved = 0, 0, true
			}
		}
	}
	for i := range k {
		values = append(values, a[i*k+i])
	}
	return values, vectors
}

// nearlyTied reports whether the last two variances are within a fifth of each
// other, or Anderson's (1963) test cannot tell them apart at the 5% level.
func nearlyTied(variances []float64, n int) bool {
	const chiSquare2 = 5.991464547107979
	ratio := variances[len(variances)-1] / variances[len(variances)-2]
	return ratio > 0.8 || ratio > 0 && float64(n-1)*fmath.Log((1+ratio)*(1+ratio)/(4*ratio)) < chiSquare2
}

// lineIntervals gives a model II line its parametric intervals. The predictor's
// error is scale times the response's.
func (f *Fit) lineIntervals(m *Moments, scale, t float64) {
	intercept, slope := &f.Coefficients[0], &f.Coefficients[1]
	b, df := slope.Estimate, float64(m.N-2)
	var low, high, variance float64
	if f.how.Method == StandardisedMajorAxis {
		variance = b * b * (1 - f.R2) / df
		spread := t * t * (1 - f.R2) / df
		low, high = b*(math.Sqrt(spread+1)-math.Sqrt(spread)), b*(math.Sqrt(spread+1)+math.Sqrt(spread))
	} else {
		gap, scaled := f.Eigenvalues[0]-f.Eigenvalues[1], float64(b*scale)
		angleVariance := f.Eigenvalues[0] * f.Eigenvalues[1] / (gap * gap * df)
		stretch := (1 + float64(scaled*scaled)) / scale
		variance = angleVariance * stretch * stretch
		h := float64(t * t * angleVariance)
		// a is the tangent of the angle by which the line may turn. Exactly, twice
		// that angle has the sine 2√h; approximately, the angle itself has √h.
		a := 2 * math.Sqrt(h) / (1 + math.Sqrt(1-float64(4*h)))
		if f.how.Intervals == Lmodel2 {
			a = math.Sqrt(h / (1 - h))
		}
		if !(math.Abs(scaled)*a < 1) {
			return // The interval takes in a vertical line.
		}
		low, high = (scaled-a)/(1+float64(scaled*a))/scale, (scaled+a)/(1-float64(scaled*a))/scale
	}
	slope.Low, slope.High = min(low, high), max(low, high)

	if f.how.Intervals == Lmodel2 {
		one, other := m.Mean[0]-float64(low*m.Mean[1]), m.Mean[0]-float64(high*m.Mean[1])
		intercept.Low, intercept.High = min(one, other), max(one, other)
		return
	}
	residual := m.cross(0, 0) - float64(2*b*m.cross(0, 1)) + float64(b*b*m.cross(1, 1))
	half := float64(t * math.Sqrt(max(residual, 0)/(df*float64(m.N))+float64(variance*m.Mean[1]*m.Mean[1])))
	intercept.Low, intercept.High = intercept.Estimate-half, intercept.Estimate+half
}
