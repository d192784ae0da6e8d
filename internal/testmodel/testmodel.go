// Package testmodel registers `test-walk`, a cheap model with every kind of
// output and ways to fail on demand. Only tests import it.
package testmodel

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/ecosweep/ecosweep/engine"
)

// Variables that change how the model behaves, but never its results.
const (
	// Delay is a duration to sleep in each replicate.
	Delay = "TEST_WALK_DELAY"
	// Log names a file that gets a line for each replicate run.
	Log = "TEST_WALK_LOG"
	// Outage, when set, fails the even replicates.
	Outage = "TEST_WALK_OUTAGE"
)

func init() { engine.Register(walk{}) }

// walk is a Gaussian random walk from 0, so X_final is normal with mean
// drift × steps and variance noise² × steps.
type walk struct{}

func (walk) Describe() engine.Description {
	return engine.Description{
		Name: "test-walk", Version: "1", Doc: "A random walk for tests",
		Params: []engine.Param{
			{Name: "drift"},
			{Name: "noise", Default: engine.Value{Num: 1}, Range: engine.AtLeast(0)},
			{Name: "steps", Kind: engine.Integer, Default: engine.Value{Num: 10}, Range: engine.AtLeast(1)},
			{Name: "fail_at", Kind: engine.Integer, Doc: "replicate that returns an error"},
			{Name: "panic_at", Kind: engine.Integer, Doc: "replicate that panics"},
			{Name: "site", Kind: engine.Text, Doc: "free text"},
			{Name: "wet", Kind: engine.Bool},
		},
		Outputs: []engine.Output{
			{Name: "X_final", Main: true},
			{Name: "ups", Kind: engine.Integer, Doc: "steps upward"},
			{Name: "positive", Kind: engine.Bool, Main: true},
			{Name: "side", Kind: engine.Text, Choices: []string{"below", "above"}, Main: true},
			{Name: "gain", Doc: "X_final if that is positive, else missing"},
		},
		States: []string{"X"}, Stochastic: "noise > 0",
	}
}

func (walk) Run(ctx context.Context, r *engine.Replicate) error {
	if err := observe(ctx, r); err != nil {
		return err
	}
	switch float64(r.Number) {
	case r.Param("fail_at"):
		return errors.New("the walker fell")
	case r.Param("panic_at"):
		panic("the walker tripped")
	}
	rng, x, ups, steps := r.Stream.Rand(0), 0.0, 0.0, r.Param("steps")
	drift, noise := r.Param("drift"), r.Param("noise")
	for t := 0.0; t < steps; t++ {
		if t >= r.Series.Due() {
			r.Series.Record(t, x)
		}
		step := drift + float64(noise*rng.Normal())
		if x += step; step > 0 {
			ups++
		}
	}
	r.Series.Record(steps, x)
	positive := 0.0
	if x > 0 {
		positive = 1
		r.Set("gain", x)
	}
	r.Set("X_final", x)
	r.Set("ups", ups)
	r.Set("positive", positive)
	r.Set("side", positive)
	return nil
}

func observe(ctx context.Context, r *engine.Replicate) error {
	if os.Getenv(Outage) != "" && r.Number%2 == 0 {
		return errors.New("an outage")
	}
	if delay := os.Getenv(Delay); delay != "" {
		d, _ := time.ParseDuration(delay)
		select {
		case <-time.After(d):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	path := os.Getenv(Log)
	if path == "" {
		return nil
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(f, r.Param("drift"), r.Number)
	return errors.Join(err, f.Close())
}
