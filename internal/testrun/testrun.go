// Package testrun makes real run directories for tests of what reads them. It
// skips the broker, which has tests of its own.
package testrun

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/ecosweep/ecosweep/engine"
	_ "github.com/ecosweep/ecosweep/internal/testmodel" // for specs to name
	"github.com/ecosweep/ecosweep/results"
	"github.com/ecosweep/ecosweep/sweep"
)

// TB is what both testing.T and rapid.T offer.
type TB interface {
	Helper()
	Fatal(...any)
	Fatalf(string, ...any)
}

// Check stops the test on an error.
func Check(t TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Must unwraps a result: Must(os.ReadFile(path))(t).
func Must[T any](v T, err error) func(TB) T {
	return func(t TB) T {
		t.Helper()
		Check(t, err)
		return v
	}
}

// Load plans the spec with this text.
func Load(t testing.TB, spec string) *sweep.Plan {
	t.Helper()
	path := filepath.Join(t.TempDir(), "spec.yaml")
	Check(t, os.WriteFile(path, []byte(spec), 0o666))
	return Must(sweep.Load(path, sweep.Overrides{}))(t)
}

// Compute does a store's current work, in batches of at most size replicates.
func Compute(t TB, plan *sweep.Plan, store *results.Store, size int) (batches []*results.Batch) {
	t.Helper()
	runner := Must(engine.Open(context.Background(), plan.Model))(t)
	defer runner.Close()
	encoder, rows := results.NewEncoder(&plan.Description), 0
	flush := func() {
		if rows > 0 {
			batches, rows = append(batches, Must(results.Decode(&plan.Description, Must(encoder.Bytes())(t)))(t)), 0
		}
	}
	buffer := make([]engine.Replicate, 64)
	for span, params, ok := store.Next(); ok; span, params, ok = store.Next() {
		key := span.Point
		if plan.CommonRandomNumbers {
			key = engine.Key{}
		}
		for first, end := span.First, span.First+span.Count; first < end; first += len(buffer) {
			batch := buffer[:min(len(buffer), end-first)]
			for i := range batch {
				r := &batch[i]
				r.Number, r.Params, r.Stream, r.Series = first+i, params, engine.NewStream(plan.Seed, key, first+i), nil
				if span.Series {
					r.Series = &engine.Series{Every: plan.Series.Every}
				}
			}
			if err := runner.Run(context.Background(), batch); err != nil {
				t.Fatal(err)
			}
			for i := range batch {
				encoder.Add(span.Point, &batch[i])
				if rows++; rows == size {
					flush()
				}
			}
		}
	}
	flush()
	return batches
}

// Finish runs a plan to the end in dir, and returns how many replicates that
// took and the notices.
func Finish(t TB, dir string, plan *sweep.Plan, o results.Options) (ran int, notices []string) {
	t.Helper()
	store := Must(results.Create(dir, plan, o))(t)
	for batches := Compute(t, plan, store, 5000); len(batches) > 0; batches = Compute(t, plan, store, 5000) {
		Check(t, store.Commit(batches))
		for _, b := range batches {
			ran += b.Rows
		}
	}
	Check(t, errors.Join(store.Finish(context.Background()), store.Close()))
	return ran, store.Notices
}

// Run runs the spec with this text, and opens the result.
func Run(t testing.TB, spec string) *results.Run {
	t.Helper()
	dir := t.TempDir()
	Finish(t, dir, Load(t, spec), results.Options{})
	return Must(results.Open(dir))(t)
}
