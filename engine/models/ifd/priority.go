package ifd

// The priority effect: where two IFDs exist, history chooses.

// arrivals lists the choices of the parameter `first`, in the order of the branches.
var arrivals = []string{"N", "P"}

// saddle returns, times αβ − 1, the densities at the unstable equilibrium that
// lies between two IFDs. Each is listed under the branch that vanishes when it
// reaches zero: N in habitat 2 and P in habitat 1 for nHolds1, and conversely.
//
// Two IFDs exist just where all four are positive. They are linear in N and P,
// so that region is convex: it is the quadrangle of Figs. 3E and 4E.
func (g *game) saddle() [2][2]float64 {
	excess := g.rivalry() - 1
	n1, p1 := -g.n.wants(g.p.room), -g.p.wants(g.n.room)
	return [2][2]float64{
		nHolds1: {float64(excess*g.n.density) - n1, p1},
		pHolds1: {n1, float64(excess*g.p.density) - p1},
	}
}

// follow returns the branch that animals are on after the densities move in a
// straight line from those of one game to those of another with two IFDs. They
// stay on a branch while it exists, so on entering the quadrangle they are on
// the one that did not just appear.
func follow(from, to *game, current branch) branch {
	before, after := from.saddle(), to.saddle()
	latest := -1.0
	for b := range before {
		for i, start := range before[b] {
			if end := after[b][i]; start <= 0 && end > 0 {
				if crossed := start / (start - end); crossed > latest {
					latest, current = crossed, 1-branch(b)
				}
			}
		}
	}
	return current
}

// settle returns the branch reached when the first species has spread out alone
// (equation 2), the other arrives at its full density, and both redistribute.
// The resident's share moves away from the saddle; on it, the resident wins.
func (g *game) settle(first branch) branch {
	resident, newcomer := &g.n, &g.p
	if first == pHolds1 {
		resident, newcomer = newcomer, resident
	}
	alone := resident.at(resident.density, 0)
	if start := alone.reply(0); resident.reply(newcomer.reply(start)) >= start {
		return first
	}
	return 1 - first
}
