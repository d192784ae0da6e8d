package integrate

// adapt mirrors Sim.adapt and Sim.follow.
func (k *Kernel) adapt() {
	h := k.h.Lesser(k.longest)
	end := k.t.Add(h)
	// The last step before a review is the Sim's, which measures stiffness.
	k.require(k.t.Less(end).And(end.Less(k.until)).And(k.steps.Add(k.Const(1)).Less(k.review)))

	stages, next, err2 := k.dormandPrince(h)
	err2 = err2.Lesser(k.Const(worstErr)).Greater(k.Const(bestErr))
	factor := k.Bits(factorBias).AddInt(k.lastErr.Right(6)).SubInt(err2.Right(4)).SubInt(err2.Right(5)).Times(safety)
	accepted := err2.LessEq(k.Const(1))
	k.h.Set(h.Mul(accepted.Pick(factor, factor.Lesser(k.Const(safety)))))

	set := func(v, next value) { v.Set(accepted.Pick(next, v)) }
	set(k.lastErr, err2)
	set(k.t, end)
	unusual, zero := k.stops(end, next), k.Const(0)
	for i, x := range k.x {
		change := next[i].Sub(x)
		bow := h.Mul(stages[0][i]).Sub(change)
		c := curves{k, [5]value{x, change, bow, change.Sub(h.Mul(stages[6][i])).Sub(bow), h.Mul(combine(dopriDense, stages, i))}}
		set(k.area[i], k.area[i].Add(h.Mul(c.area())))
		turn := c.turn(next[i])
		lowest := turn.Lesser(next[i])
		set(k.low[i], next[i].Lesser(turn.Lesser(k.low[i])))
		set(k.high[i], next[i].Greater(turn.Greater(k.high[i])))
		set(x, next[i])
		set(k.slope[i], stages[6][i])
		passesZero := lowest.Less(zero).And(zero.LessEq(x))
		goesExtinct := lowest.LessEq(k.level).And(k.level.Less(x)).And(end.Less(k.lost[i]))
		unusual = unusual.Or(passesZero).Or(goesExtinct)
	}
	k.flag(accepted.And(unusual))
}

func combine(weights []float64, stages [][]value, i int) value {
	sum := stages[0][i].Times(weights[0])
	for j := 1; j < len(weights); j++ {
		if weights[j] != 0 {
			sum = sum.Add(stages[j][i].Times(weights[j]))
		}
	}
	return sum
}

func (k *Kernel) dormandPrince(h value) (stages [][]value, next []value, err2 value) {
	stages, next = [][]value{k.slope}, make([]value, len(k.x))
	for stage := 1; stage < 7; stage++ {
		for i, x := range k.x {
			next[i] = x.Add(h.Mul(combine(dopriA[stage], stages, i)))
		}
		stages = append(stages, k.derivative(k.t.Add(h.Times(dopriC[stage])), next))
	}
	err2 = k.Const(0)
	for i, x := range next {
		e := h.Mul(combine(dopriError, stages, i)).Div(k.atol.Add(k.rtol.Mul(k.x[i].Abs().Greater(x.Abs()))))
		err2 = err2.Add(e.Mul(e).Add(x.Sub(x)))
	}
	return stages, next, err2.Times(1 / float64(len(k.x)))
}
