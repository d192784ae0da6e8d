package habitat

import (
	"context"
	"fmt"

	"github.com/ecosweep/ecosweep/engine"
)

func init() { engine.Register(model{kernels()[0].round}) }

// A namedKernel is a kernel that this processor can run.
type namedKernel struct {
	name  string
	round kernel
}

type model struct{ round kernel }

func (model) Describe() engine.Description {
	return engine.Description{
		Name:       "habitat-selection",
		Version:    "1",
		Doc:        "Two prey and a shared predator choose between two habitats (Morris 2003)",
		Params:     params(),
		Outputs:    outputs(),
		States:     states,
		Stochastic: "true",
	}
}

func (model) Check(params []engine.Value) error {
	if generations, burnIn := params[inGenerations].Num, params[inBurnIn].Num; burnIn >= generations {
		return fmt.Errorf("burn_in is %.0f, which leaves none of the %.0f generations to measure; lower burn_in or raise generations", burnIn, generations)
	}
	return nil
}

func (m model) Run(ctx context.Context, r *engine.Replicate) error {
	return (&runner{round: m.round}).Run(ctx, []engine.Replicate{*r}) // The copy shares r's outputs and series.
}

func (m model) Open(context.Context) (engine.Runner, error) { return &runner{round: m.round}, nil }

// A runner keeps a pack's lanes filled with replicates. Lanes are not in step:
// each goes on to its next generation as soon as its own dispersal is over.
type runner struct {
	pack        pack // first, so that its vectors are aligned
	communities [lanes]community
	round       kernel
	analyst     analyst
}

func (r *runner) Run(ctx context.Context, batch []engine.Replicate) error {
	const roundsBetweenChecks = 256
	var busy uint32
	fill := func(lane int) {
		if len(batch) > 0 {
			r.communities[lane].colonise(&r.pack, lane, &batch[0])
			batch, busy = batch[1:], busy|1<<lane
		}
	}
	for lane := range lanes {
		fill(lane)
	}
	for rounds := 0; busy != 0; rounds++ {
		if rounds%roundsBetweenChecks == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for lane := range each(r.round(&r.pack, busy) & busy) {
			if c := &r.communities[lane]; !c.advance() {
				r.analyst.report(&c.tally, c.param(inPredators) != 0, c.replicate.Outputs)
				busy &^= 1 << lane
				fill(lane)
			}
		}
	}
	return nil
}

func (*runner) Close() error { return nil }
