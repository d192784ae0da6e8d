package ifd

import (
	"math"
	"slices"

	"github.com/ecosweep/ecosweep/engine/models/internal/modeltest"
)

// A setting is the paper's model as printed. It shares no code with the package.
type setting struct{ rN1, rN2, rP1, rP2, kN1, kN2, kP1, kP2, alpha, beta, n, p float64 }

// fig3 follows the caption of Fig. 3.
func fig3(sigma float64) setting {
	return setting{
		rN1: 3, rN2: 2, rP1: 4, rP2: 1, kN1: 5 / sigma, kN2: 3 / sigma, kP1: 4 / sigma, kP2: 3 / sigma,
		alpha: 0.75 * (1 - sigma) / sigma, beta: 4.0 / 7 * (1 - sigma) / sigma,
	}
}

func (s setting) at(n, p float64) setting {
	s.n, s.p = n, p
	return s
}

func (s setting) community() modeltest.Params {
	return modeltest.Params{
		"r_N1": s.rN1, "r_N2": s.rN2, "r_P1": s.rP1, "r_P2": s.rP2,
		"K_N1": s.kN1, "K_N2": s.kN2, "K_P1": s.kP1, "K_P2": s.kP2, "alpha": s.alpha, "beta": s.beta,
	}
}

func (s setting) runMap(t modeltest.T) modeltest.Result {
	t.Helper()
	return modeltest.Run(t, "ifd-map", s.community().With(modeltest.Params{"N": s.n, "P": s.p}))
}

// fitness returns W_N1, W_N2, W_P1 and W_P2 at the shares n and p.
func (s setting) fitness(n, p float64) (n1, n2, p1, p2 float64) {
	return s.rN1 * (1 - n*s.n/s.kN1 - s.alpha*p*s.p/s.kN1),
		s.rN2 * (1 - (1-n)*s.n/s.kN2 - s.alpha*(1-p)*s.p/s.kN2),
		s.rP1 * (1 - p*s.p/s.kP1 - s.beta*n*s.n/s.kP1),
		s.rP2 * (1 - (1-p)*s.p/s.kP2 - s.beta*(1-n)*s.n/s.kP2)
}

// gains is what each species gains from being in habitat 1.
func (s setting) gains(shares [2]float64) [2]float64 {
	n1, n2, p1, p2 := s.fitness(shares[0], shares[1])
	return [2]float64{n1 - n2, p1 - p2}
}

// bestShare finds by bisection where one species has no wish to move.
func (s setting) bestShare(who int, shares [2]float64) float64 {
	gain := func(share float64) float64 {
		shares[who] = share
		return s.gains(shares)[who]
	}
	if gain(1) >= 0 {
		return 1
	}
	low, high := 0.0, 1.0
	for range 60 {
		if middle := (low + high) / 2; gain(middle) > 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// candidates tries all nine ways for each species to use one habitat or both.
func (s setting) candidates() [][2]float64 {
	var all [][2]float64
	for _, fixed := range []float64{0, 1} {
		all = append(all, [2]float64{fixed, 0}, [2]float64{fixed, 1},
			[2]float64{fixed, s.bestShare(1, [2]float64{fixed, 0})},
			[2]float64{s.bestShare(0, [2]float64{0, fixed}), fixed})
	}
	// The gains are affine, so three evaluations give the system for Cramer's rule.
	g, gn, gp := s.gains([2]float64{0, 0}), s.gains([2]float64{1, 0}), s.gains([2]float64{0, 1})
	a, b, c, d := gn[0]-g[0], gp[0]-g[0], gn[1]-g[1], gp[1]-g[1]
	if n, p := (b*g[1]-d*g[0])/(a*d-b*c), (c*g[0]-a*g[1])/(a*d-b*c); n > 0 && n < 1 && p > 0 && p < 1 {
		all = append(all, [2]float64{n, p})
	}
	return all
}

// isNash reports whether no animal can gain by moving.
func (s setting) isNash(shares [2]float64) bool {
	for who, gain := range s.gains(shares) {
		if gain > 1e-11 && shares[who] < 1 || gain < -1e-11 && shares[who] > 0 {
			return false
		}
	}
	return true
}

// isStable nudges N both ways, and lets P and then N respond. The nudge must shrink.
func (s setting) isStable(shares [2]float64) bool {
	for _, nudge := range []float64{-1e-7, 1e-7} {
		moved := [2]float64{shares[0] + nudge, shares[1]}
		if moved[0] < 0 || moved[0] > 1 {
			continue
		}
		moved[1] = s.bestShare(1, moved)
		if math.Abs(s.bestShare(0, moved)-shares[0]) > 0.99999*math.Abs(nudge) {
			return false
		}
	}
	return true
}

// search returns the Nash equilibria that pass a test, by falling share of N.
func (s setting) search(keep func([2]float64) bool) [][2]float64 {
	var found [][2]float64
	for _, c := range s.candidates() {
		known := slices.ContainsFunc(found, func(f [2]float64) bool { return math.Abs(f[0]-c[0])+math.Abs(f[1]-c[1]) < 1e-9 })
		if !known && s.isNash(c) && keep(c) {
			found = append(found, c)
		}
	}
	slices.SortFunc(found, func(a, b [2]float64) int { return int(math.Copysign(1, b[0]-a[0])) })
	return found
}

// appendixA classifies by the printed inequalities. They need positive α, β, N
// and P, and r_N1 > r_N2.
func (s setting) appendixA() string {
	dN, dP := s.kN2*s.rN1+s.kN1*s.rN2, s.kP2*s.rP1+s.kP1*s.rP2
	topN := s.kN1 * (s.kN2*(s.rN1-s.rN2) + s.rN2*(s.n+s.alpha*s.p))
	topP := s.kP1 * (s.kP2*(s.rP1-s.rP2) + s.rP2*(s.p+s.beta*s.n))
	p1 := (s.kN1*s.kN2*(s.rN1-s.rN2) + s.alpha*s.kN1*s.rN2*s.p - s.kN2*s.rN1*s.n) / (s.alpha * s.p * dN)
	n1 := (s.kP1*s.kP2*(s.rP1-s.rP2) + s.beta*s.kP1*s.rP2*s.n - s.kP2*s.rP1*s.p) / (s.beta * s.n * dP)
	p2, n2 := topN/(s.alpha*s.p*dN), topP/(s.beta*s.n*dP)
	n := func(p float64) float64 { return min(1, max(0, topN/(s.n*dN)-p*s.alpha*s.p/s.n)) }
	p := func(n float64) float64 { return min(1, max(0, topP/(s.p*dP)-n*s.beta*s.n/s.p)) }
	if n(1) == 1 && p(1) == 1 {
		return "a"
	}
	signs := ""
	for _, less := range []bool{n(0) < n2, n(1) < n1, p(0) < p2, p(1) < p1} {
		signs += map[bool]string{true: "<", false: ">"}[less]
	}
	return map[string]string{
		"<<<>": "b", "<<>>": "c", "<>>>": "d", "<><<": "e", ">><<": "f", ">><>": "g", "<><>": "h", "<<<<": "i",
		"><<<": "j", "><<>": "k", "><>>": "l", ">>>>": "m", "><><": "n", "<>><": "o", ">>><": "p", "<<><": "q",
	}[signs]
}
