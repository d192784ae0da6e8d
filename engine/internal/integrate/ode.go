package integrate

import "math"

// odeWork is what the ODE methods keep besides progress.
type odeWork struct {
	k      [7][]float64 // stages
	ending []float64    // the derivative at the end of the step
	curves []curve      // each state's path over the step
	stiff  *rosenbrock

	mode      odeMode
	stiffness float64 // the last step's size times the fastest rate of decay
	// When the mode was last chosen:
	fromTime, fromSteps float64
}

type odeMode int

const (
	explicit odeMode = iota
	implicit
	sliding
)

// stepsPerReview is how long each mode runs before the choice is made again.
var stepsPerReview = [...]float64{explicit: 512, implicit: 64, sliding: 4096}

func (s *Sim) beginODE() error {
	w := &s.ode
	if w.curves == nil {
		w.curves = make([]curve, len(s.x))
		carve(len(s.x), &w.k[0], &w.k[1], &w.k[2], &w.k[3], &w.k[4], &w.k[5], &w.k[6], &w.ending)
	}
	s.useMode(explicit)
	if s.sys.Derivative == nil {
		if _, err := s.totalRate(0); err != nil {
			return err
		}
	}
	s.derivative(0, s.x, s.slope)
	s.h, s.lastErr = s.timeToChange(0.01, s.longest/100), 1
	for i, f := range s.slope {
		if f-f != 0 {
			return s.fail("the rate of %s is %v; %s", s.sys.States[i], f, nanAdvice)
		}
	}
	return nil
}

func (s *Sim) derivative(t float64, x, dx []float64) {
	if s.sys.Derivative != nil {
		s.sys.Derivative(t, x, dx)
		return
	}
	s.sys.Rates(t, x, s.rates)
	s.netFlow(s.rates, dx)
}

// netFlow sums the changes that the given amounts of each event make.
func (s *Sim) netFlow(amounts, dx []float64) {
	clear(dx)
	for j, amount := range amounts {
		for _, c := range s.sys.Events[j].Changes {
			dx[c.State] += float64(c.By * amount)
		}
	}
}

func (s *Sim) useMode(mode odeMode) {
	w := &s.ode
	w.mode, w.fromTime, w.fromSteps = mode, s.t, s.steps
	s.review = min(s.steps+stepsPerReview[mode], s.set.budget())
	s.step = (*Sim).adapt
	if mode == sliding {
		s.step = (*Sim).slide
	}
}

// reviewODE chooses the method for the next stretch. The explicit one gives way
// when stability holds its steps back and many remain. If the implicit one then
// crawls too, the states are caught on a jump in the derivative.
func (s *Sim) reviewODE() {
	w := &s.ode
	pace := (s.t - w.fromTime) / (s.steps - w.fromSteps)
	crawling := s.sys.Switches && pace < s.timeToChange(1e-4, s.slidingStep())
	switch {
	case w.mode == explicit && (crawling || w.stiffness > 2 && s.set.Time-s.t > 2000*pace):
		s.useMode(implicit)
	case w.mode == implicit && crawling:
		s.useMode(sliding)
	case w.mode == implicit && w.stiffness > 1:
		s.useMode(implicit)
	default:
		s.useMode(explicit)
	}
}

// adapt tries a step, and chooses the size of the next from its error.
func (s *Sim) adapt() error {
	h := lesser(s.h, s.longest)
	end := s.t + h
	if horizon := s.horizon(); end >= horizon {
		h, end = horizon-s.t, horizon
	}
	if end <= s.t {
		return s.fail("the solution blows up or stops being a number; look for unlimited growth, a division by zero, or the root or logarithm of a negative number")
	}
	var err2 float64
	if s.ode.mode == explicit {
		err2 = s.dormandPrince(h)
	} else {
		err2 = s.rodas(h)
	}
	err2 = greater(lesser(err2, worstErr), bestErr) // NaN is the worst
	factor := stepFactor(err2, s.lastErr)
	if err2 > 1 {
		s.h = h * lesser(factor, safety)
		return nil
	}
	s.h, s.lastErr = h*factor, err2
	s.follow(h, end)
	return nil
}

// Clamping the squared error keeps each step within about 0.1 to 10 times the last.
const bestErr, worstErr, safety = 1e-12, 1e10, 0.9

// stepFactor is the PI controller of Gustafsson (1991), about
// 0.9 · err2^(−3/32) · last^(1/64). A float's bits are nearly its logarithm, so
// shifting them takes roots.
func stepFactor(err2, last float64) float64 {
	e, l := math.Float64bits(err2), math.Float64bits(last)
	return safety * math.Float64frombits(factorBias+l>>6-e>>4-e>>5)
}

const (
	oneBits    uint64 = 0x3ff << 52
	factorBias        = oneBits - oneBits>>6 + oneBits>>4 + oneBits>>5
)

// scaled returns the square of state i's error e, in units of its tolerance. It
// is NaN if the new state is not finite.
func (s *Sim) scaled(i int, e float64) float64 {
	x := s.next[i]
	e /= s.set.Atol + float64(s.set.Rtol*greater(math.Abs(s.x[i]), math.Abs(x)))
	return float64(e*e) + (x - x)
}

// slidingStep is a millionth of the run, or less if a state would change by more
// than a thousandth.
func (s *Sim) slidingStep() float64 { return s.timeToChange(1e-3, lesser(s.set.Time/1e6, s.longest)) }

// timeToChange returns when the fastest state will have changed by the given
// share, or else limit.
func (s *Sim) timeToChange(share, limit float64) float64 {
	for i, f := range s.slope {
		limit = lesser(share*(math.Abs(s.x[i])+s.set.Atol/s.set.Rtol)/math.Abs(f), limit)
	}
	return limit
}

// slide takes a short Euler step with no control of error. Where the flows on
// both sides of a jump point at it, such steps zigzag along it, and converge on
// the solution of Filippov (1988).
func (s *Sim) slide() error {
	end := lesser(s.t+s.slidingStep(), s.horizon())
	h := end - s.t
	for i, x := range s.x {
		s.next[i] = x + float64(h*s.slope[i])
		s.ode.curves[i] = curve{x, s.next[i] - x}
	}
	if err := s.checkFinite(s.next); err != nil {
		return err
	}
	s.derivative(end, s.next, s.ode.ending)
	s.follow(h, end)
	return nil
}

// follow moves along the curves of an accepted step of size h.
func (s *Sim) follow(h, end float64) {
	w, start := &s.ode, s.t
	s.keepPositive(end)
	at := func(t float64) []float64 {
		for i := range s.trial {
			s.trial[i] = w.curves[i].at((t - start) / h)
		}
		return s.trial
	}
	part := 1.0
	if s.sys.Stop != nil && s.sys.Stop(end, s.next) {
		s.stopped = true
		if t := firstTime(start, end, func(t float64) bool { return s.sys.Stop(t, at(t)) }); t < end {
			end, part = t, (t-start)/h
			copy(s.next, at(t))
		}
	}
	for s.due < end {
		s.record(s.due, at(s.due))
	}
	s.t = end
	for i, x := range s.next {
		c := &w.curves[i]
		if part == 1 {
			s.area[i] += float64(h * c.area())
		} else {
			s.area[i] += float64(h * c.partArea(part))
		}
		lowest, when := x, end
		if theta, turns := c.turn(); turns && theta <= part {
			y := c.at(theta)
			if s.reach(i, y); y < lowest {
				lowest, when = y, start+float64(theta*h)
			}
		}
		if lowest <= s.level && s.x[i] > s.level && s.lost[i] > end {
			s.lost[i] = firstTime(start, when, func(t float64) bool { return c.at((t-start)/h) <= s.level })
		}
		s.move(i, x)
	}
	copy(s.slope, w.ending)
	if s.settle() {
		s.derivative(s.t, s.x, s.slope)
	}
}

// keepPositive undoes a fall below zero that only the step's error can have
// caused, because the state does not decrease at zero. Left alone, a negative
// population could go on to grow.
func (s *Sim) keepPositive(end float64) {
	changed := false
	for i, x := range s.x {
		c := &s.ode.curves[i]
		depth := -lesser(c.trough(), s.next[i])
		if x < 0 || depth <= 0 {
			continue
		}
		copy(s.trial, s.next)
		s.trial[i] = 0
		s.derivative(end, s.trial, s.drift)
		slight := depth <= 10*(s.set.Atol+float64(s.set.Rtol*x))
		if f := s.drift[i]; f < 0 || f > 0 && !slight {
			continue
		}
		if s.next[i] < 0 {
			s.next[i], changed = lesser(x/16, -s.next[i]), true
		}
		*c = curve{x, s.next[i] - x}
	}
	if changed {
		s.derivative(end, s.next, s.ode.ending)
	}
}
