package habitat

import (
	"fmt"
	"slices"

	"github.com/ecosweep/ecosweep/engine"
)

// The position of each parameter. A family's members follow one another in the
// order 1A, 1B, 2A, 2B, or A, B.
const (
	inCompetition   = 0
	inPredators     = inCompetition + 1
	inRegulating    = inPredators + 1
	inNonregulating = inRegulating + 1
	inK             = inNonregulating + 1
	inLambda        = inK + 4
	inAlpha         = inLambda + 4
	inAttack        = inAlpha + 4
	inHandling      = inAttack + 2
	inConversion    = inHandling + 4
	inSearchTime    = inConversion + 4
	inP0            = inSearchTime + 1
	inResponse      = inP0 + 2
	inGenerations   = inResponse + 1
	inBurnIn        = inGenerations + 1
	inMaxRounds     = inBurnIn + 1
)

// The predator's functional responses, in the order of the parameter's choices.
const (
	independent = iota
	disk
	linear
)

var (
	habitatNames = [2]string{"A", "B"}
	preyPairs    = [2]string{"12", "21"}
)

// params declares the parameters, with the values of Table 1 as defaults. The
// upper limits keep every intermediate value finite.
func params() []engine.Param {
	number := func(x float64) engine.Value { return engine.Value{Num: x} }
	capacity := engine.Between(1e-6, 1e12)
	return slices.Concat(
		[]engine.Param{
			{Name: "competition", Kind: engine.Bool, Default: number(1), Doc: "whether the prey compete; false sets every alpha to 0"},
			{Name: "predators", Kind: engine.Bool, Default: number(1), Doc: "whether the predator is present"},
			{Name: "regulating", Default: number(0.1), Range: engine.Between(0, 2), Doc: "noise in carrying capacity: twice its relative standard deviation"},
			{Name: "nonregulating", Default: number(0.3), Range: engine.Between(0, 2), Doc: "noise in prey density: twice its relative standard deviation"},
		},
		perPrey("K", "individuals", "carrying capacity and initial density", capacity, 200, 150, 175, 200),
		perPrey("lambda", "per generation", "maximum net reproductive rate", engine.Between(1, 1e6), 2.4, 1.2, 1.2, 2.4),
		alphas(0.2, 0.25, 0.3, 0.25),
		perHabitat("attack", "per predator and year", "attack rate a′", engine.Between(0, 1e6), 0.009, 0.008),
		perPrey("handling", "years", "handling time", engine.Between(0, 1e6), 0.055, 0.056, 0.05, 0.06),
		perPrey("conversion", "", "predators born per attacked individual", engine.Between(0, 1e6), 0.75, 0.75, 0.7, 0.7),
		[]engine.Param{{Name: "search_time", Default: number(1), Range: engine.Between(0, 1e6), Unit: "years", Doc: "time T that a predator forages"}},
		perHabitat("P0", "individuals", "initial predator density", engine.Between(0, 1e12), 12, 15),
		[]engine.Param{
			{
				Name: "response", Kind: engine.Text, Default: engine.Value{Text: "independent"}, Choices: []string{"independent", "disk", "linear"},
				Doc: "functional response: type II on each prey alone, type II on both together, or type I",
			},
			{Name: "generations", Kind: engine.Integer, Default: number(250), Range: engine.Between(1, 1e7), Doc: "generations simulated, burn-in included"},
			{Name: "burn_in", Kind: engine.Integer, Default: number(50), Range: engine.Between(0, 1e7), Doc: "first generations, left out of the outputs"},
			{Name: "max_rounds", Kind: engine.Integer, Default: number(250), Range: engine.Between(1, 1e6), Doc: "most rounds of dispersal in a generation; a round moves at most one individual of each species"},
		},
	)
}

func perPrey(name, unit, doc string, r engine.Range, defaults ...float64) (family []engine.Param) {
	for s := range 2 {
		for h, habitat := range habitatNames {
			family = append(family, engine.Param{
				Name: fmt.Sprintf("%s_%d%s", name, s+1, habitat), Default: engine.Value{Num: defaults[2*s+h]}, Range: r, Unit: unit,
				Doc: fmt.Sprintf("%s of prey %d in habitat %s", doc, s+1, habitat),
			})
		}
	}
	return family
}

func perHabitat(name, unit, doc string, r engine.Range, defaults ...float64) (family []engine.Param) {
	for h, habitat := range habitatNames {
		family = append(family, engine.Param{
			Name: name + "_" + habitat, Default: engine.Value{Num: defaults[h]}, Range: r, Unit: unit, Doc: doc + " in habitat " + habitat,
		})
	}
	return family
}

func alphas(defaults ...float64) (family []engine.Param) {
	for s, pair := range preyPairs {
		for h, habitat := range habitatNames {
			family = append(family, engine.Param{
				Name: "alpha_" + pair + habitat, Default: engine.Value{Num: defaults[2*s+h]}, Range: engine.Between(0, 1e6),
				Doc: fmt.Sprintf("competitive effect of prey %d on prey %d in habitat %s", 2-s, s+1, habitat),
			})
		}
	}
	return family
}
