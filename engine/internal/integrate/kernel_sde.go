package integrate

import "github.com/ecosweep/ecosweep/engine"

// diffuse mirrors Sim.diffuse and Sim.glide.
func (k *Kernel) diffuse() {
	end := k.steps.Add(k.Const(1)).Mul(k.longest)
	h := end.Sub(k.t)
	slope, noise := k.shake(h)
	next := make([]value, len(k.x))
	for i, x := range k.x {
		next[i] = k.confine(x, x.Add(h.Mul(slope[i])).Add(noise[i]))
	}
	drift, half := k.derivative(end, next), h.Times(0.5)
	for i, x := range k.x {
		next[i] = k.confine(x, x.Add(half.Mul(slope[i].Add(drift[i]))).Add(noise[i]))
		k.area[i].Set(k.area[i].Add(half.Mul(x.Add(next[i]))))
	}
	k.requireFinite(next)
	k.arrive(end, next)
}

func (k *Kernel) shake(h value) (slope, noise []value) {
	normal := func() value {
		return k.Draw(0, func(r *engine.Rand, _, _ float64) float64 { return r.Normal() }, k.Live, k.Live, k.Live)
	}
	if k.formulas.Noise != nil {
		slope, noise = k.derivative(k.t, k.x), k.formulas.Noise(k, k.t, k.x)
		for i, g := range noise {
			noise[i] = g.Mul(h.Sqrt()).Mul(normal())
		}
		return slope, noise
	}
	rates, _ := k.runningRates(k.t)
	slope = k.netFlow(rates)
	for j, rate := range rates {
		rates[j] = rate.Mul(h).Sqrt().Mul(normal())
	}
	return slope, k.netFlow(rates)
}

func (k *Kernel) confine(x, next value) value {
	passes := next.Less(k.Const(0)).And(k.Const(0).LessEq(x))
	if k.formulas.Noise != nil {
		k.flag(passes)
		return next
	}
	return next.AndNot(passes)
}
