package integrate

import "math"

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

// area integrates the whole curve.
func (c *curve) area() float64 {
	return c[0] + float64(c[1]*0.5) + float64(c[2]*(1.0/6)) + float64(c[3]*(1.0/12)) + float64(c[4]*(1.0/30))
}

const gaussOffset = 0.3872983346207417 // √15 / 10

// partArea integrates the curve from 0 to part, by three-point Gauss–Legendre
// quadrature, which is exact for a quartic.
func (c *curve) partArea(part float64) float64 {
	sides := c.at(float64(part*(0.5-gaussOffset))) + c.at(float64(part*(0.5+gaussOffset)))
	return float64(part * (float64(sides*(5.0/18)) + float64(c.at(float64(part*0.5))*(8.0/18))))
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

// through returns the curve through five evenly spaced values.
func through(y [5]float64) curve {
	// Take away the chord and divide by θ(1−θ), leaving c2 + θc3 + θ(1−θ)c4.
	rise := y[4] - y[0]
	a := float64((y[1] - y[0] - float64(rise*0.25)) * (16.0 / 3))
	b := float64((y[2] - y[0] - float64(rise*0.5)) * 4)
	c := float64((y[3] - y[0] - float64(rise*0.75)) * (16.0 / 3))
	c3, c4 := float64((c-a)*2), float64((b+b-a-c)*8)
	return curve{y[0], rise, b - float64(c3*0.5) - float64(c4*0.25), c3, c4}
}

const newtonSteps = 2

// reachArea returns the θ at which a positive curve's area is need: by Newton's
// method if that is quick, and otherwise by bisection.
func (c *curve) reachArea(need, tolerance float64) float64 {
	theta := need / c.area()
	for range newtonSteps {
		theta -= (c.partArea(theta) - need) / c.at(theta)
	}
	if theta >= 0 && theta <= 1 && math.Abs(c.partArea(theta)-need) <= tolerance {
		return theta
	}
	return firstTime(0, 1, func(theta float64) bool { return c.partArea(theta) >= need })
}
