package equation

import (
	"slices"

	"github.com/ecosweep/ecosweep/internal/expr"
)

// perCapitaAtol is the default atol of a model in which every state changes in
// proportion to itself. Such a population can recover from any density, and when
// it does depends on how low it fell, so only relative error is allowed.
const perCapitaAtol = 1e-100

// perCapita reports whether each state is a factor of all its own rates.
func (m *model) perCapita() bool {
	known := map[[2]int]bool{} // by let's slot and state's slot
	var hasFactor func(n *expr.Node, state int) bool
	hasFactor = func(n *expr.Node, state int) bool {
		has := func(i int) bool { return hasFactor(n.Args[i], state) }
		switch n.Op {
		case expr.Name:
			key := [2]int{n.Slot, state}
			if _, ok := known[key]; !ok {
				i := slices.IndexFunc(m.lets, func(a assignment) bool { return a.slot == n.Slot })
				known[key] = n.Slot == state || i >= 0 && hasFactor(m.lets[i].program.Root, state)
			}
			return known[key]
		case expr.Neg, expr.Div:
			return has(0)
		case expr.Pow:
			return n.Args[1].Op == expr.Number && n.Args[1].Num >= 1 && has(0)
		case expr.Mul:
			return has(0) || has(1)
		case expr.Add, expr.Sub:
			return has(0) && has(1)
		}
		return false
	}
	firstState := m.params + 1
	for j, event := range m.events {
		for _, change := range event.Changes {
			if !hasFactor(m.rates.results[j].Root, firstState+change.State) {
				return false
			}
		}
	}
	for i := 0; m.derivative != nil && i < len(m.derivative.results); i++ {
		if !hasFactor(m.derivative.results[i].Root, firstState+i) {
			return false
		}
	}
	return m.update == nil
}
