// Package searchbias holds the model of Whelan, Brown and Maina (2003): a
// predator whose search for ground and shrub nests favours the commoner kind.
//
// model.go has the dynamics, theory.go the foraging rule and its isoclines, and
// outputs.go what is reported of both.
package searchbias

import (
	"context"
	"errors"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/engine/models/internal/continuous"
	"github.com/ecosweep/ecosweep/engine/models/internal/declare"
)

func init() { engine.Register(model{}) }

type model struct{}

const defaultTime, defaultVolume = 2000, 10

var system = continuous.New(defaultTime, defaultVolume,
	continuous.State{Name: "G", Doc: "ground nests", Start: 15},
	continuous.State{Name: "S", Doc: "shrub nests", Start: 20},
	continuous.State{Name: "P", Doc: "the predator", Start: 10},
)

const riskUnit = "1/(density·time)"

// The defaults are those of Fig. 1, with μ_g read as 0.012. The paper gives no r or K.
var params = declare.Params[forest]{
	declare.Number("r_g", 0.5, engine.AtLeast(0), "1/time", "growth rate of ground nests", func(f *forest) *float64 { return &f.strata[ground].r }),
	declare.Number("r_s", 0.5, engine.AtLeast(0), "1/time", "growth rate of shrub nests", func(f *forest) *float64 { return &f.strata[shrub].r }),
	declare.Number("K_g", 30, engine.Above(0), "density", "carrying capacity of ground nests", func(f *forest) *float64 { return &f.strata[ground].capacity }),
	declare.Number("K_s", 40, engine.Above(0), "density", "carrying capacity of shrub nests", func(f *forest) *float64 { return &f.strata[shrub].capacity }),
	declare.Number("alpha_g", 1.5, engine.AtLeast(0), "", "search bias for ground nests; only its ratio to alpha_s matters", func(f *forest) *float64 { return &f.strata[ground].bias }),
	declare.Number("alpha_s", 1, engine.AtLeast(0), "", "search bias for shrub nests", func(f *forest) *float64 { return &f.strata[shrub].bias }),
	declare.Number("mu_g", 0.012, engine.Above(0), riskUnit, "predation risk of a ground nest; Fig. 1 prints 0.12", func(f *forest) *float64 { return &f.strata[ground].risk }),
	declare.Number("mu_s", 0.009, engine.Above(0), riskUnit, "predation risk of a shrub nest", func(f *forest) *float64 { return &f.strata[shrub].risk }),
	declare.Number("gamma_g", 0.1, engine.AtLeast(0), "1/time", "cost of foraging on the ground, in nests per predator", func(f *forest) *float64 { return &f.strata[ground].cost }),
	declare.Number("gamma_s", 0.2, engine.AtLeast(0), "1/time", "cost of foraging in shrubs, in nests per predator", func(f *forest) *float64 { return &f.strata[shrub].cost }),
	declare.Number("m", 0.01, engine.AtLeast(0), "1/time", "mortality of the predator", func(f *forest) *float64 { return &f.m }),
	declare.Number("e", 0.1, engine.Above(0), "", "predators born per nest eaten", func(f *forest) *float64 { return &f.e }),
	declare.Number("k", 0, engine.Range{}, "1/time", "predator's per-capita growth on the isocline that is reported; no effect on the dynamics", func(f *forest) *float64 { return &f.k }),
}

func (model) Describe() engine.Description {
	return system.Describe(engine.Description{
		Name:    "search-bias",
		Version: "1",
		Doc:     "Ground and shrub nests under a predator with a frequency-dependent search bias (Whelan, Brown & Maina 2003)",
		Params:  params.Describe(),
		Outputs: outputs.Describe(),
	})
}

func (model) Check(values []engine.Value) error {
	var f forest
	params.Read(&f, values)
	if f.weight(nests{1, 1}) == 0 {
		return errors.New("alpha_g and alpha_s are both 0, so the predator searches nowhere; make one of them positive")
	}
	return system.Check(values)
}

func (model) Run(ctx context.Context, r *engine.Replicate) error {
	var res result
	params.Read(&res.forest, r.Params)
	path, own, err := system.Run(ctx, r, &res.forest)
	if err != nil {
		return err
	}
	res.path = path
	outputs.Write(&res, own)
	return nil
}

// Flows is equations 1–3. Crowding and the cost of foraging count as deaths.
func (f *forest) Flows(x, gain, loss []float64) {
	n, predators := nests(x[:2]), x[2]
	harvest, cost := f.forage(n)
	for i := range n {
		gain[i] = f.strata[i].r * n[i]
		loss[i] = gain[i]*n[i]/f.strata[i].capacity + float64(harvest[i]*predators)
	}
	gain[2] = f.e * (harvest[ground] + harvest[shrub]) * predators
	loss[2] = (float64(f.e*cost) + f.m) * predators
}
