// Package apparent holds the model of Östman and Chase (2007): two prey that
// share a predator, all open to immigration.
//
// model.go has the dynamics, theory.go the closed forms, and outputs.go what is
// reported of both.
package apparent

import (
	"context"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/engine/models/internal/continuous"
	"github.com/ecosweep/ecosweep/engine/models/internal/declare"
)

func init() { engine.Register(model{}) }

type model struct{}

// Oscillations fade slowly, at about 0.003 per unit of time.
const defaultTime, defaultVolume = 5000, 1000

var system = continuous.New(defaultTime, defaultVolume,
	continuous.State{Name: "N_s", Doc: "the superior prey", Start: 0.2},
	continuous.State{Name: "N_i", Doc: "the inferior prey", Start: 0.05},
	continuous.State{Name: "P", Doc: "the predator", Start: 0.8},
)

const attackUnit = "1/(density·time)"

// The defaults are those of Figs. 1a and 2a, with a generalist predator.
var params = declare.Params[web]{
	declare.Number("r_s", 0.25, engine.Above(0), "1/time", "growth rate of the superior prey", func(w *web) *float64 { return &w.superior.r }),
	declare.Number("r_i", 0.25, engine.Above(0), "1/time", "growth rate of the inferior prey", func(w *web) *float64 { return &w.inferior.r }),
	declare.Number("a_s", 0.3, engine.Above(0), attackUnit, "attack rate on the superior prey", func(w *web) *float64 { return &w.superior.a }),
	declare.Number("a_i", 0.4, engine.Above(0), attackUnit, "attack rate on the inferior prey; selectivity is a_i − a_s", func(w *web) *float64 { return &w.inferior.a }),
	declare.Number("b_s", 0.1, engine.Above(0), "", "predators born per superior prey eaten", func(w *web) *float64 { return &w.superior.b }),
	declare.Number("b_i", 0.1, engine.Above(0), "", "predators born per inferior prey eaten", func(w *web) *float64 { return &w.inferior.b }),
	declare.Number("m", 0.005, engine.AtLeast(0), "1/time", "mortality of the predator", func(w *web) *float64 { return &w.m }),
	declare.Number("q", 0.005, engine.AtLeast(0), attackUnit, "interference among predators", func(w *web) *float64 { return &w.q }),
	declare.Number("I_s", 0, engine.AtLeast(0), flowUnit, "immigration of the superior prey", func(w *web) *float64 { return &w.superior.immigration }),
	declare.Number("I_i", 0, engine.AtLeast(0), flowUnit, "immigration of the inferior prey", func(w *web) *float64 { return &w.inferior.immigration }),
	declare.Number("I_p", 0, engine.AtLeast(0), flowUnit, "immigration of the predator", func(w *web) *float64 { return &w.immigration }),
	declare.Number("E", 0.01, engine.AtLeast(0), "density", "density above which the inferior prey counts as established", func(w *web) *float64 { return &w.threshold }),
}

func (model) Describe() engine.Description {
	return system.Describe(engine.Description{
		Name:    "apparent-competition",
		Version: "1",
		Doc:     "Two prey that share a predator, with immigration (Östman & Chase 2007)",
		Params:  params.Describe(),
		Outputs: outputs.Describe(),
	})
}

func (model) Check(values []engine.Value) error { return system.Check(values) }

func (model) Run(ctx context.Context, r *engine.Replicate) error {
	var res result
	params.Read(&res.web, r.Params)
	path, own, err := system.Run(ctx, r, &res.web)
	if err != nil {
		return err
	}
	res.path, res.balance = path, res.equilibrium()
	outputs.Write(&res, own)
	return nil
}

// Flows is equation 2.
func (w *web) Flows(x, gain, loss []float64) {
	s := state{x[0], x[1], x[2]}
	gain[0], loss[0] = w.superior.flows(s.superior, s.predator)
	gain[1], loss[1] = w.inferior.flows(s.inferior, s.predator)
	gain[2], loss[2] = float64(w.predatorBirths(s)*s.predator)+w.immigration, w.predatorDeaths(s.predator)*s.predator
}

func (n *prey) flows(density, predator float64) (gain, loss float64) {
	return float64(n.r*density) + n.immigration, n.a * predator * density
}

// escapeDensity is where a replicate ends once the predator is gone for good.
// The prey have no carrying capacity, so they would grow without bound.
const escapeDensity = 100

// Done reports whether the prey have escaped.
func (w *web) Done(x []float64) bool {
	return x[2] == 0 && w.immigration == 0 && x[0]+x[1] >= escapeDensity
}
