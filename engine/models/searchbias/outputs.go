package searchbias

import (
	"slices"

	"github.com/ecosweep/ecosweep/engine/models/internal/continuous"
	"github.com/ecosweep/ecosweep/engine/models/internal/declare"
)

// A result is one finished replicate.
type result struct {
	forest
	path continuous.Path
}

var outputs = slices.Concat(
	declare.Outputs[result]{
		declare.Bool("coexist", "both kinds of nest and the predator are present at the end", func(r *result) bool { return !slices.Contains(r.path.Present, false) }).AsMain(),
	},
	isoclineOutputs(ground, "G", "S0", "Ǧ"),
	isoclineOutputs(shrub, "S", "G0", "Š"),
	effectOutputs("initial", func(r *result) []float64 { return r.path.Start }),
	effectOutputs("final", func(r *result) []float64 { return r.path.End }),
)

// isoclineOutputs declares the isocline for k, solved for stratum i.
func isoclineOutputs(i int, name, other, symbol string) declare.Outputs[result] {
	const roots = " on the isocline for k at "
	return declare.Outputs[result]{
		declare.Real(name+"_intercept", "density", symbol+": where the isocline for k meets the "+name+" axis", func(r *result) float64 { return r.intercept(i) }),
		declare.Real(name+"_isocline_low", "density", "smaller "+name+roots+other+" (equations 8 and 9); null if there is none", func(r *result) float64 {
			low, _ := r.isocline(i, r.path.Start[1-i])
			return low
		}),
		declare.Real(name+"_isocline_high", "density", "larger "+name+roots+other+"; null if there is none", func(r *result) float64 {
			_, high := r.isocline(i, r.path.Start[1-i])
			return high
		}),
	}
}

// effectOutputs declares what the species do to each other at one moment.
func effectOutputs(when string, state func(*result) []float64) declare.Outputs[result] {
	at := " at the " + when + " densities"
	rate := func(name, doc string, of func(f *forest, n nests, predators float64) float64) declare.Output[result] {
		return declare.Real(name+"_"+when, "1/time", doc+at, func(r *result) float64 {
			x := state(r)
			return of(&r.forest, nests(x[:2]), x[2])
		})
	}
	class := declare.Label("interaction_"+when, interactionLabels, "indirect interaction of the nests"+at, func(r *result) interaction { return r.interaction(nests(state(r)[:2])) })
	class.Main = when == "final"
	all := declare.Outputs[result]{
		class,
		declare.Real("slope_"+when, "", "dS/dG of the equal-harvest isocline (equation 10)"+at, func(r *result) float64 { return r.slope(nests(state(r)[:2])) }),
		rate("P_growth", "predator's per-capita growth, which is the k of the isocline,", func(f *forest, n nests, _ float64) float64 { return f.predatorGrowth(n) }),
	}
	names := [2]string{"G", "S"}
	for i, name := range names {
		other := names[1-i]
		all = append(all,
			rate(other+"_on_"+name, "direct effect of "+other+" on d"+name+"/dt (equations 4 and 5)", func(f *forest, n nests, predators float64) float64 {
				return f.shelter(n, i) * predators
			}),
			rate("P_on_"+name, "direct effect of P on d"+name+"/dt (equation 6)", func(f *forest, n nests, _ float64) float64 {
				harvest, _ := f.forage(n)
				return 0 - harvest[i]
			}),
			rate(name+"_on_P", "direct effect of "+name+" on dP/dt (equation 7)", func(f *forest, n nests, predators float64) float64 {
				return f.e * predators * f.marginalProfit(n, i)
			}))
	}
	return all
}
