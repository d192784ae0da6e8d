package integrate

import "math"

// RODAS, the L-stable Rosenbrock method of order 4(3) of Hairer and Wanner
// (1996), section VI.4. The last stage is the error estimate.
const rodasGamma = 0.25

var (
	rodasTime = [6]float64{0, 0.386, 0.21, 0.63, 1, 1}
	rodasD    = [6]float64{0.25, -0.1043, 0.1035, -0.0362, 0, 0}
	rodasA    = [6][]float64{
		{},
		{1.544},
		{0.9466785280815826, 0.2557011698983284},
		{3.314825187068521, 2.896124015972201, 0.9986419139977817},
		{1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950},
		{1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1},
	}
	rodasC = [6][]float64{
		{0},
		{-5.6688},
		{-2.430093356833875, -0.2063599157091915},
		{-0.1073529058151375, -9.594562251023355, -20.47028614809616},
		{7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160},
		{8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054},
	}
	rodasDense = [2][]float64{
		{10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823, 1.025137723295662},
		{-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386, -6.594389125716872},
	}
)

// rosenbrock holds the linear system of an implicit step.
type rosenbrock struct {
	rows   [][]float64 // I/(γh) − Jacobian, then its LU factors
	pivots []int
	dfdt   []float64
}

// rodas tries an implicit step, with dormandPrince's results.
func (s *Sim) rodas(h float64) float64 {
	w := &s.ode
	s.linearise(h)
	w.stiff.factorise()
	for stage := range rodasA {
		k := w.k[stage]
		if stage == 0 {
			copy(k, s.slope)
		} else {
			for i, x := range s.x {
				s.next[i] = x + w.combine(rodasA[stage], i)
			}
			s.derivative(s.t+float64(rodasTime[stage]*h), s.next, k)
		}
		for i := range k {
			k[i] += w.combine(rodasC[stage], i)/h + float64(h*rodasD[stage]*w.stiff.dfdt[i])
		}
		w.stiff.solve(k)
	}
	var err2 float64
	for i, x := range s.x {
		s.next[i] += w.k[5][i]
		err2 += s.scaled(i, w.k[5][i])
		w.curves[i] = curve{x, s.next[i] - x, w.combine(rodasDense[0], i), w.combine(rodasDense[1], i)}
	}
	s.derivative(s.t+h, s.next, w.ending)
	for _, f := range w.ending {
		err2 += f - f // Reject a step to where the derivative is not finite.
	}
	return err2 / float64(len(s.x))
}

// linearise sets up the step's matrix by forward differences.
func (s *Sim) linearise(h float64) {
	const rootEpsilon = 0x1p-26
	w, n := &s.ode, len(s.x)
	if w.stiff == nil {
		w.stiff = &rosenbrock{rows: make([][]float64, n), pivots: make([]int, n), dfdt: make([]float64, n)}
		for i := range n {
			w.stiff.rows[i] = make([]float64, n)
		}
	}
	w.stiffness = 0
	copy(s.trial, s.x)
	for j, x := range s.x {
		s.trial[j] = x + float64(rootEpsilon*max(math.Abs(x), s.set.Atol))
		s.derivative(s.t, s.trial, s.drift)
		norm := 0.0
		for i, row := range w.stiff.rows {
			row[j] = (s.slope[i] - s.drift[i]) / (s.trial[j] - x)
			norm += math.Abs(row[j])
		}
		w.stiffness = max(w.stiffness, h*norm)
		w.stiff.rows[j][j] += 1 / (rodasGamma * h)
		s.trial[j] = x
	}
	if s.sys.Timed {
		later := s.t + float64(rootEpsilon*max(s.t, h))
		s.derivative(later, s.x, s.drift)
		for i, f := range s.drift {
			w.stiff.dfdt[i] = (f - s.slope[i]) / (later - s.t)
		}
	}
}

// factorise is Gaussian elimination with partial pivoting. A singular matrix
// gives NaN, and so a rejected step. gonum's would differ between processors.
func (r *rosenbrock) factorise() {
	for j := range r.rows {
		best := j
		for i := j + 1; i < len(r.rows); i++ {
			if math.Abs(r.rows[i][j]) > math.Abs(r.rows[best][j]) {
				best = i
			}
		}
		r.pivots[j] = best
		r.rows[j], r.rows[best] = r.rows[best], r.rows[j]
		top := r.rows[j]
		for _, row := range r.rows[j+1:] {
			if row[j] /= top[j]; row[j] == 0 {
				continue
			}
			for k := j + 1; k < len(row); k++ {
				row[k] -= float64(row[j] * top[k])
			}
		}
	}
}

// solve replaces the right-hand side b with the solution.
func (r *rosenbrock) solve(b []float64) {
	for i, row := range r.rows {
		b[i], b[r.pivots[i]] = b[r.pivots[i]], b[i]
		for j := range i {
			b[i] -= float64(row[j] * b[j])
		}
	}
	for i := len(b) - 1; i >= 0; i-- {
		row := r.rows[i]
		for j := i + 1; j < len(b); j++ {
			b[i] -= float64(row[j] * b[j])
		}
		b[i] /= row[i]
	}
}
