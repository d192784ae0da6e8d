package integrate

import "math"

// jump mirrors Sim.jump.
func (k *Kernel) jump() {
	bits := k.bits
	wait, pick := k.exponential(k.oneToTwo(&bits)), k.oneToTwo(&bits).Sub(k.Const(1))
	for i := range bits {
		k.bits[i].Set(bits[i])
	}
	if k.sys.Timed {
		k.jumpTimed(wait, pick)
		return
	}
	_, sums := k.runningRates(k.t)
	total := sums[len(sums)-1]
	k.fire(k.t.Add(wait.Div(total)), sums, pick.Mul(total), k.Bits(math.MaxUint64))
}

func (k *Kernel) jumpTimed(wait, pick value) {
	totalRate := func(t value) value {
		_, sums := k.runningRates(t)
		return sums[len(sums)-1]
	}
	y := [5]value{totalRate(k.t)}
	end := k.t.Add(k.Const(meanWaits).Div(y[0]).Lesser(k.h.Lesser(k.longest)))
	h := end.Sub(k.t)
	k.require(end.Less(k.until).And(k.t.Times(finestPiece).Less(h)))
	for i := 1; i < len(y); i++ {
		y[i] = totalRate(k.t.Add(h.Times(float64(i) / 4)))
	}
	rate := k.through(y)
	misfit := h.Mul(rate.c[3].Abs().Add(rate.c[4].Abs()))
	fits := misfit.LessEq(k.Const(allowedMisfit))
	k.h.Set(misfit.Less(k.Const(allowedMisfit/16)).Pick(h.Times(2), fits.Pick(h, h.Times(0.5))))

	need := wait.Div(h)
	fires := fits.And(need.Less(rate.area()))
	theta, found := rate.reachArea(need, k.Const(allowedMiss).Div(h))
	k.flag(fires.AndNot(found))
	end = fires.Pick(k.t.Add(h.Mul(theta)).Lesser(end), fits.Pick(end, k.t))
	k.flag(k.stops(end, k.x))
	_, sums := k.runningRates(end)
	total := sums[len(sums)-1]
	k.fire(end, sums, pick.Mul(total), fires.And(k.Const(0).Less(total)))
}

// fire moves on to a time, and applies an event in the lanes of the mask.
func (k *Kernel) fire(when value, sums []value, target, mask value) {
	change, later := k.zeros(), k.Bits(math.MaxUint64)
	for j, sum := range sums {
		chosen := later
		if j < len(sums)-1 {
			later = sum.LessEq(target)
			chosen = chosen.AndNot(later)
		}
		for i, c := range k.sys.Events[j].Changes {
			change[c.State] = change[c.State].Or(chosen.And(k.sizes[j][i]))
		}
	}
	next := make([]value, len(k.x))
	least, most := k.Const(0), k.Const(0)
	for i, x := range k.x {
		next[i] = x.Add(change[i].And(mask))
		least, most = next[i].Lesser(least), next[i].Greater(most)
	}
	k.flag(least.Less(k.Const(0)).Or(k.Const(maxCount).LessEq(most)))
	k.hold(when)
	k.arrive(when, next)
}

func (k *Kernel) oneToTwo(bits *[4]value) value {
	a, b, c, d := bits[0], bits[1], bits[2], bits[3]
	out := a.AddInt(d)
	c, d = c.Xor(a), d.Xor(b)
	*bits = [4]value{a.Xor(d), b.Xor(c), c.Xor(b.Left(17)), d.Left(45).Or(d.Right(19))}
	return out.Right(12).Or(k.Bits(oneBits))
}

func (k *Kernel) exponential(oneToTwo value) value {
	u := k.Const(2).Sub(oneToTwo).AddInt(k.Bits(oneBits - rootHalfBits))
	halvings := k.Const(1<<52 + 1023).Sub(u.Right(52).Or(k.Bits(twoTo52Bits)))
	m := u.And(k.Bits(1<<52 - 1)).AddInt(k.Bits(rootHalfBits))
	r := m.Sub(k.Const(1)).Div(m.Add(k.Const(1)))
	square, sum := r.Mul(r), k.Const(logSeries[0])
	for _, c := range logSeries[1:] {
		sum = sum.Mul(square).Add(k.Const(c))
	}
	return halvings.Times(math.Ln2).Sub(r.Mul(sum))
}
