package engine_test

import (
	"context"
	"fmt"

	"github.com/ecosweep/ecosweep/engine"
)

// cohort follows a group of animals, each of which survives a year by chance.
type cohort struct{}

func (cohort) Describe() engine.Description {
	return engine.Description{
		Name: "cohort", Version: "1",
		Params:  []engine.Param{{Name: "survival", Default: engine.Value{Num: 0.5}, Range: engine.Between(0, 1)}},
		Outputs: []engine.Output{{Name: "alive", Kind: engine.Integer, Doc: "survivors of 1,000 after three years"}},
	}
}

func (cohort) Run(_ context.Context, r *engine.Replicate) error {
	rng, alive := r.Stream.Rand(0), 1000.0
	for range 3 {
		alive = rng.Binomial(alive, r.Param("survival"))
	}
	r.Set("alive", alive)
	return nil
}

// On average 1,000 × 0.8³ = 512 survive.
func ExampleSimulate() {
	const seed, replicates = 1, 10_000
	total := 0.0
	for replicate := 1; replicate <= replicates; replicate++ {
		r, err := engine.Simulate(context.Background(), cohort{}, map[string]engine.Value{"survival": {Num: 0.8}}, seed, replicate, 0)
		if err != nil {
			fmt.Println(err)
			return
		}
		total += r.Outputs[0]
	}
	fmt.Printf("%.0f\n", total/replicates)
	// Output: 512
}
