package integrate

import "math"

// The 5(4) pair of Dormand and Prince (1980). The last row of dopriA gives the
// solution, so the last stage is the derivative there.
var (
	dopriC = [7]float64{0, 1.0 / 5, 3.0 / 10, 4.0 / 5, 8.0 / 9, 1, 1}
	dopriA = [7][]float64{
		{},
		{1.0 / 5},
		{3.0 / 40, 9.0 / 40},
		{44.0 / 45, -56.0 / 15, 32.0 / 9},
		{19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
		{9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
		{35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84},
	}
	dopriError = []float64{71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40}
	dopriDense = []float64{
		-12715105075.0 / 11282082432, 0, 87487479700.0 / 32700410799, -10690763975.0 / 1880347072,
		701980252875.0 / 199316789632, -1453857185.0 / 822651844, 69997945.0 / 29380423,
	}
)

// combine returns the weighted sum of the stages of state i.
func (w *odeWork) combine(weights []float64, i int) float64 {
	sum := float64(weights[0] * w.k[0][i])
	for j := 1; j < len(weights); j++ {
		if weights[j] != 0 {
			sum += float64(weights[j] * w.k[j][i])
		}
	}
	return sum
}

// dormandPrince tries an explicit step. It fills next, ending and curves, and
// returns the mean squared error in units of the tolerance.
func (s *Sim) dormandPrince(h float64) float64 {
	w := &s.ode
	copy(w.k[0], s.slope)
	for stage := 1; stage < 7; stage++ {
		y := s.trial
		if stage == 6 {
			y = s.next
		}
		for i, x := range s.x {
			y[i] = x + float64(h*w.combine(dopriA[stage], i))
		}
		s.derivative(s.t+float64(dopriC[stage]*h), y, w.k[stage])
	}
	copy(w.ending, w.k[6])
	var err2, rise, run float64
	for i, x := range s.x {
		err2 += s.scaled(i, h*w.combine(dopriError, i))
		change := s.next[i] - x
		bow := float64(h*w.k[0][i]) - change
		w.curves[i] = curve{x, change, bow, change - float64(h*w.k[6][i]) - bow, h * w.combine(dopriDense, i)}
		// The last two stages share a time, so they give a difference quotient.
		rise += math.Abs(w.k[6][i] - w.k[5][i])
		run += math.Abs(s.next[i] - s.trial[i])
	}
	w.stiffness = h * rise / run
	return err2 * (1 / float64(len(s.x)))
}
