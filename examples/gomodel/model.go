package main

import (
	"context"

	"github.com/ecosweep/ecosweep/engine"
)

// founders is a branching process: do a few introduced animals establish?
type founders struct{}

func (founders) Describe() engine.Description {
	return engine.Description{
		Name:    "founders",
		Version: "1", // Raise it whenever the numbers change.
		Doc:     "Establishment of an introduced population",
		Params: []engine.Param{
			{Name: "released", Kind: engine.Integer, Default: engine.Value{Num: 2}, Range: engine.AtLeast(1), Doc: "animals at the start"},
			{Name: "R0", Default: engine.Value{Num: 1.5}, Range: engine.AtLeast(0), Doc: "mean offspring of an animal"},
		},
		Outputs: []engine.Output{
			{Name: "established", Kind: engine.Bool, Doc: "whether the population reached 1,000", Main: true},
			{Name: "lost_at", Kind: engine.Integer, Unit: "generations", Doc: "when it died out; missing otherwise"},
		},
		States: []string{"N"},
	}
}

func (founders) Run(ctx context.Context, r *engine.Replicate) error {
	rng, n, r0 := r.Stream.Rand(0), r.Param("released"), r.Param("R0")
	generation := 0.0
	for ; n > 0 && n < 1000; generation++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		if generation >= r.Series.Due() {
			r.Series.Record(generation, n)
		}
		n = rng.NegBinomial(r0*n, n) // Each animal has a geometric number of offspring.
	}
	r.Series.Record(generation, n)
	if n > 0 {
		r.Set("established", 1)
	} else {
		r.Set("established", 0)
		r.Set("lost_at", generation)
	}
	return nil
}
