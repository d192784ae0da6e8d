package integrate

// A curve is a state's path over one step, as θ goes from 0 to 1:
//
//	c0 + θ(c1 + (1−θ)(c2 + θ(c3 + (1−θ)c4)))
//
// This is the dense output of Hairer, Nørsett and Wanner (1993), section II.6.
type curve [5]float64

func (c *curve) at(theta float64) float64 {
	rest := 1 - theta
	y := c[3] + float64(rest*c[4])
	y = c[2] + float64(theta*y)
	y = c[1] + float64(rest*y)
	return c[0] + float64(theta*y)
}

// area integrates the curve from 0 to part.
func (c *curve) area(part float64) float64 {
	if part == 1 {
		return c[0] + float64(c[1]*0.5) + float64(c[2]*(1.0/6)) + float64(c[3]*(1.0/12)) + float64(c[4]*(1.0/30))
	}
	// Three-point Gauss–Legendre quadrature is exact for a quartic.
	const offset = 0.3872983346207417 // √15 / 10
	sides := c.at(float64(part*(0.5-offset))) + c.at(float64(part*(0.5+offset)))
	return part * (float64(5*sides) + float64(8*c.at(float64(part*0.5)))) / 18
}

// turn finds the peak or trough of a curve whose slope changes sign, by a
// secant step and then a Newton step.
func (c *curve) turn() (theta float64, turns bool) {
	first, last := c[1]+c[2], c[1]-c[2]-c[3]
	if !(first*last < 0) {
		return 0, false
	}
	// The slope is first + aθ + bθ² + dθ³.
	a := float64(2 * (c[3] + c[4] - c[2]))
	b := float64(-3 * (c[3] + c[4] + c[4]))
	d := float64(4 * c[4])
	theta = first / (first - last)
	cubic := float64(theta * d)
	inner := b + cubic
	middle := a + float64(theta*inner)
	slope := first + float64(theta*middle)
	bend := middle + float64(theta*(inner+cubic))
	return greater(lesser(theta-slope/bend, 1), 0), true
}

// trough returns the value where the curve turns, or else its start.
func (c *curve) trough() float64 {
	if theta, turns := c.turn(); turns {
		return c.at(theta)
	}
	return c[0]
}
