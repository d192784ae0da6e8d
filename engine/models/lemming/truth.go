package lemming

// coefficients are those of equation 2 or 3, with plain products of densities:
//
//	own₀ + a·rival₀ + δ·own₀·rival₀ = c + b·(own₁ + β·rival₁ + ε·own₁·rival₁)
//
// where habitat 0 is the one that the species prefers.
type coefficients struct{ c, b, a, beta, delta, epsilon float64 }

// foraging holds the parameters of Beddington's (1975) intake rate, equation 5,
// extended to a competitor as for equation 7:
//
//	ω / (1 + ω·h + I·(own − 1) + I′·rival + joint·own·rival)
type foraging struct{ omega, handling, own, rival, joint [2]float64 }

// isodar equates the two habitats' intake rates: equations 6 and 7, in which
// the printed interaction terms should read −ζ/I_1A and ω_1A·ξ/(ω_1B·I_1A).
func (f *foraging) isodar() coefficients {
	idle := func(j int) float64 { return 1 + float64(f.omega[j]*f.handling[j]) - f.own[j] }
	ratio := f.omega[0] / f.omega[1]
	return coefficients{
		c: (float64(ratio*idle(1)) - idle(0)) / f.own[0],
		b: ratio * f.own[1] / f.own[0],
		a: f.rival[0] / f.own[0], beta: f.rival[1] / f.own[1],
		delta: f.joint[0] / f.own[0], epsilon: f.joint[1] / f.own[1],
	}
}

// A population is one species on one grid.
type population struct {
	coefficients
	mean  float64 // density over both habitats
	share float64 // of the area, in its preferred habitat
}

// reply returns the densities that put the population on its isodar, or in one
// habitat if that is better for all. The rival prefers the other habitat, so its
// densities come in the opposite order.
func (p *population) reply(rival [2]float64) [2]float64 {
	here, there := rival[1], rival[0]
	// The isodar is u·own₀ = w + v·own₁.
	u, v := 1+float64(p.delta*here), float64(p.b*(1+float64(p.epsilon*there)))
	w := p.c + float64(p.b*p.beta*there) - float64(p.a*here)
	moved := (float64(u*p.mean) - float64(w*p.share)) / (float64(u*(1-p.share)) + float64(v*p.share))
	return p.split(moved)
}

// split returns the densities with as near the given one as can be in the less
// preferred habitat.
func (p *population) split(other float64) [2]float64 {
	if most := p.mean / (1 - p.share); other >= most {
		return [2]float64{0, most}
	}
	other = max(other, 0)
	return [2]float64{max(p.mean-float64(other*(1-p.share)), 0) / p.share, other}
}

// distribute returns densities at which no individual of either species gains
// by moving. It takes each species in its own habitat if that is stable, and
// otherwise bisects for a distribution that small displacements return to.
func distribute(first, second *population) (one, two [2]float64) {
	answer := func(other float64) [2]float64 { return first.reply(second.reply(first.split(other))) }
	low, high := 0.0, first.mean/(1-first.share)
	if answer(0)[1] == 0 {
		high = 0
	}
	for i := 0; i < 52 && low < high; i++ {
		if middle := float64((low + high) / 2); answer(middle)[1] > middle {
			low = middle
		} else {
			high = middle
		}
	}
	one = answer(high)
	return one, second.reply(one)
}
