package habitat

import (
	"fmt"
	"math"
	"slices"

	"github.com/ecosweep/ecosweep/analysis"
	"github.com/ecosweep/ecosweep/engine"
)

// The position of each family of outputs.
const (
	outIFD       = 0
	outSettled   = outIFD + 1
	outExtinct   = outSettled + 1
	outGhost     = outExtinct + 3
	outMean      = outGhost + 1
	outDispersal = outMean + 6
	outSlopes    = outDispersal + 3*dispersalSize
	outIsodars   = outSlopes + 4
	outFull      = outIsodars + 2*preyIsodarSize
	outIsodarP   = outFull + 2*preyIsodarSize

	dispersalSize  = 6
	isodarSize     = 3
	preyIsodarSize = isodarSize + 2
)

// What habitat A is to a species, in the order of the output's choices.
const (
	balanced = iota
	donor
	receiver
)

func outputs() []engine.Output {
	all := slices.Concat(
		censusOutputs(),
		dispersalOutputs("1", "prey 1"), dispersalOutputs("2", "prey 2"), dispersalOutputs("p", "the predator"),
		slopeOutputs(prey1), slopeOutputs(prey2),
		preyIsodarOutputs(prey1, "", ""), preyIsodarOutputs(prey2, "", ""),
		preyIsodarOutputs(prey1, "_full", ", allowing for predators and K"), preyIsodarOutputs(prey2, "_full", ", allowing for predators and K"),
		isodarOutputs("isodar_p", "the predator's isodar, habitat A on B"),
	)
	for i := range all {
		all[i].Main = slices.Contains([]string{"ifd", "extinct_2", "mean_1A", "mean_2A", "alpha_12A_est"}, all[i].Name)
	}
	return all
}

func generations(name, doc string) engine.Output {
	return engine.Output{Name: name, Kind: engine.Integer, Unit: "generations", Doc: doc}
}

func individuals(name, doc string) engine.Output {
	return engine.Output{Name: name, Unit: "individuals", Doc: doc}
}

func censusOutputs() []engine.Output {
	family := []engine.Output{
		generations("ifd", "dispersal reached an ideal free distribution: a whole round moved nobody"),
		generations("settled", "dispersal reached an IFD, or every species declined to move ten times"),
		generations("extinct_1", "prey 1 was absent from a habitat"),
		generations("extinct_2", "prey 2 was absent from a habitat"),
		generations("extinct_p", "the predator was absent from a habitat; 0 if predators is false"),
		generations("ghost", "each prey had one habitat to itself"),
	}
	for s, who := range []string{"prey 1", "prey 2", "the predator"} {
		for _, habitat := range habitatNames {
			family = append(family, individuals("mean_"+"12P"[s:s+1]+habitat, "mean density of "+who+" in habitat "+habitat))
		}
	}
	return family
}

func dispersalOutputs(suffix, who string) []engine.Output {
	return []engine.Output{
		individuals("dispersal_"+suffix, "total dispersal of "+who+": the sum of each generation's net flow, in either direction"),
		generations("dispersing_"+suffix, "there was a net flow of "+who),
		individuals("net_flow_"+suffix, "net emigration of "+who+" from habitat A"),
		individuals("peak_flow_"+suffix, "largest flow of "+who+" in one generation, in the direction of the net flow"),
		{Name: "role_" + suffix, Kind: engine.Text, Choices: []string{"balanced", "donor", "receiver"}, Doc: "what habitat A is to " + who},
		{Name: "directional_" + suffix, Kind: engine.Bool, Doc: "habitat A is a donor or a receiver of " + who},
	}
}

func slopeOutputs(s int) []engine.Output {
	doc := fmt.Sprintf("slope of prey %d's total on prey %d's", s+1, 2-s)
	return []engine.Output{
		{Name: "slope_" + preyPairs[s], Doc: doc + "; negative for apparent competition"},
		{Name: "slope_" + preyPairs[s] + "_lagged", Doc: doc + " a generation earlier"},
	}
}

func isodarOutputs(name, doc string) []engine.Output {
	return []engine.Output{
		individuals(name+"_intercept", "intercept of "+doc),
		{Name: name + "_slope", Doc: "slope of " + doc},
		{Name: name + "_r2", Doc: "adjusted R² of " + doc},
	}
}

func preyIsodarOutputs(s int, variant, note string) []engine.Output {
	family := isodarOutputs(fmt.Sprintf("isodar_%d%s", s+1, variant),
		fmt.Sprintf("prey %d's isodar, habitat %s on %s%s", s+1, habitatNames[s], habitatNames[1-s], note))
	for _, habitat := range habitatNames {
		alpha := "alpha_" + preyPairs[s] + habitat
		family = append(family, engine.Output{Name: alpha + variant + "_est", Doc: "the isodar's estimate of " + alpha + note})
	}
	return family
}

// An analyst turns tallies into outputs, reusing its memory.
type analyst struct {
	moments  analysis.Moments
	stepwise analysis.Stepwise
}

// report fills out, leaving alone the outputs that are undefined.
func (a *analyst) report(t *tally, predators bool, out []float64) {
	out[outIFD], out[outSettled], out[outGhost] = t.ideal, t.settled, t.ghost
	for s := range 3 {
		out[outExtinct+s] = t.extinct[s]
		out[outMean+2*s], out[outMean+2*s+1] = t.density[s][habitatA]/t.generations, t.density[s][habitatB]/t.generations
		if s != predator || predators {
			t.flow[s].report(out[outDispersal+s*dispersalSize:])
		}
	}
	if !predators {
		out[outExtinct+predator] = 0 // as in Table 1
	}
	t.totals.moments(&a.moments)
	copy(out[outSlopes:], []float64{a.slope(total1, total2), a.slope(total1, lagged2), a.slope(total2, total1), a.slope(total2, lagged1)})
	a.isodars(t, out)
}

// report fills one species' dispersal outputs. A habitat is a donor or a
// receiver if the net flow exceeds any single generation's (Table 2).
func (f *flows) report(out []float64) {
	peak, role := f.mostOut, donor
	if f.net < 0 {
		peak, role = f.mostIn, receiver
	}
	if math.Abs(f.net) <= math.Abs(peak) {
		role = balanced
	}
	copy(out, []float64{f.either, f.generations, f.net, peak, float64(role), count(role != balanced)})
}
