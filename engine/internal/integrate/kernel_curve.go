package integrate

// curves mirrors curve.
type curves struct {
	k *Kernel
	c [5]value
}

func (cs *curves) at(theta value) value {
	c, rest := &cs.c, cs.k.Const(1).Sub(theta)
	return c[0].Add(theta.Mul(c[1].Add(rest.Mul(c[2].Add(theta.Mul(c[3].Add(rest.Mul(c[4]))))))))
}

func (cs *curves) area() value {
	c := &cs.c
	return c[0].Add(c[1].Times(0.5)).Add(c[2].Times(1.0 / 6)).Add(c[3].Times(1.0 / 12)).Add(c[4].Times(1.0 / 30))
}

func (cs *curves) partArea(part value) value {
	sides := cs.at(part.Times(0.5 - gaussOffset)).Add(cs.at(part.Times(0.5 + gaussOffset)))
	return part.Mul(sides.Times(5.0 / 18).Add(cs.at(part.Times(0.5)).Times(8.0 / 18)))
}

// turn returns the curve's value where it turns, or else the fallback.
func (cs *curves) turn(fallback value) value {
	k, c := cs.k, &cs.c
	first, last := c[1].Add(c[2]), c[1].Sub(c[2]).Sub(c[3])
	a := c[3].Add(c[4]).Sub(c[2]).Times(2)
	b := c[3].Add(c[4]).Add(c[4]).Times(-3)
	theta := first.Div(first.Sub(last))
	cubic := theta.Mul(c[4].Times(4))
	inner := b.Add(cubic)
	middle := a.Add(theta.Mul(inner))
	slope := first.Add(theta.Mul(middle))
	bend := middle.Add(theta.Mul(inner.Add(cubic)))
	theta = theta.Sub(slope.Div(bend)).Lesser(k.Const(1)).Greater(k.Const(0))
	return first.Mul(last).Less(k.Const(0)).Pick(cs.at(theta), fallback)
}

func (k *Kernel) through(y [5]value) curves {
	rise := y[4].Sub(y[0])
	a := y[1].Sub(y[0]).Sub(rise.Times(0.25)).Times(16.0 / 3)
	b := y[2].Sub(y[0]).Sub(rise.Times(0.5)).Times(4)
	c := y[3].Sub(y[0]).Sub(rise.Times(0.75)).Times(16.0 / 3)
	c3, c4 := c.Sub(a).Times(2), b.Add(b).Sub(a).Sub(c).Times(8)
	return curves{k, [5]value{y[0], rise, b.Sub(c3.Times(0.5)).Sub(c4.Times(0.25)), c3, c4}}
}

// reachArea also returns the mask of the lanes where Newton's method succeeded.
func (cs *curves) reachArea(need, tolerance value) (theta, found value) {
	theta = need.Div(cs.area())
	for range newtonSteps {
		theta = theta.Sub(cs.partArea(theta).Sub(need).Div(cs.at(theta)))
	}
	within := cs.k.Const(0).LessEq(theta).And(theta.LessEq(cs.k.Const(1)))
	return theta, within.And(cs.partArea(theta).Sub(need).Abs().LessEq(tolerance))
}
