// Package probe registers a model for tests of the cluster: one that can be
// slow, fail, grow large or kill its process, as its parameters ask. No command
// imports it.
package probe

import (
	"cmp"
	"context"
	"errors"
	"os"
	"runtime/debug"
	"time"

	"github.com/ecosweep/ecosweep/engine"
)

// Variables that make one process differ from the others.
const (
	// VersionVariable replaces the model's version.
	VersionVariable = "PROBE_VERSION"
	// BrokenVariable is why the model cannot run at all.
	BrokenVariable = "PROBE_BROKEN"
	// DelayVariable is a duration added to every replicate.
	DelayVariable = "PROBE_DELAY"
)

// Model is registered as "probe", and a batched twin as "probe-batched".
type Model struct{}

type batched struct{ Model }

func init() {
	engine.Register(Model{})
	engine.Register(batched{})
}

var delay, _ = time.ParseDuration(os.Getenv(DelayVariable))

// Describe implements engine.Model.
func (Model) Describe() engine.Description {
	return engine.Description{
		Name: "probe", Version: cmp.Or(os.Getenv(VersionVariable), "1"),
		Params: []engine.Param{
			{Name: "x", Doc: "added to the draw"},
			{Name: "sleep", Unit: "s", Doc: "time per replicate"},
			{Name: "fail", Kind: engine.Integer, Doc: "the replicate that returns an error"},
			{Name: "kill", Kind: engine.Integer, Doc: "the replicate that overflows its stack"},
			{Name: "steps", Kind: engine.Integer, Doc: "length of the time series"},
			{Name: "label", Kind: engine.Text},
		},
		Outputs: []engine.Output{{Name: "y", Main: true}},
		States:  []string{"walk"},
	}
}

// Run implements engine.Model.
func (Model) Run(ctx context.Context, r *engine.Replicate) error {
	x, sleep, fail, kill, steps := r.Params[0].Num, r.Params[1].Num, r.Params[2].Num, r.Params[3].Num, r.Params[4].Num
	if d := delay + time.Duration(sleep*float64(time.Second)); d > 0 {
		select {
		case <-time.After(d):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	switch float64(r.Number) {
	case fail:
		return errors.New("asked to fail")
	case kill:
		debug.SetMaxStack(1 << 20)
		r.Outputs[0] = float64(recurse(0))
	}
	var rng engine.Rand
	rng.Seed(r.Stream, 0)
	r.Outputs[0] = x + rng.Float64()
	for t := 0.0; r.Series != nil && t < steps; t++ {
		r.Series.Record(t, rng.Float64())
	}
	return nil
}

func recurse(depth int) int {
	if depth < 0 {
		return 0
	}
	return recurse(depth+1) + 1
}

func (b batched) Describe() engine.Description {
	d := b.Model.Describe()
	d.Name = "probe-batched"
	d.Outputs = append(d.Outputs, engine.Output{Name: "batch", Doc: "replicates run together; not reproducible"})
	return d
}

func (b batched) Open(context.Context) (engine.Runner, error) {
	if why := os.Getenv(BrokenVariable); why != "" {
		return nil, errors.New(why)
	}
	return runner{}, nil
}

type runner struct{}

func (runner) Run(ctx context.Context, batch []engine.Replicate) error {
	for i := range batch {
		batch[i].Err = Model{}.Run(ctx, &batch[i])
		batch[i].Outputs[1] = float64(len(batch))
	}
	return nil
}

func (runner) Close() error { return nil }
