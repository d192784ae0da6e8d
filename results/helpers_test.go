package results_test

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"testing"

	"github.com/ecosweep/ecosweep/engine"
	_ "github.com/ecosweep/ecosweep/internal/testmodel"
	"github.com/ecosweep/ecosweep/results"
	"github.com/ecosweep/ecosweep/sweep"
)

// tb is what both testing.T and rapid.T offer.
type tb interface {
	Helper()
	Fatal(...any)
	Fatalf(string, ...any)
}

func must[T any](v T, err error) func(tb) T {
	return func(t tb) T {
		t.Helper()
		check(t, err)
		return v
	}
}

func check(t tb, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// walk plans a sweep of the test model.
func walk(t testing.TB, spec string) *sweep.Plan {
	t.Helper()
	return load(t, "model: test-walk\n"+spec)
}

func load(t testing.TB, spec string) *sweep.Plan {
	t.Helper()
	path := filepath.Join(t.TempDir(), "spec.yaml")
	check(t, os.WriteFile(path, []byte(spec), 0o666))
	return must(sweep.Load(path, sweep.Overrides{}))(t)
}

// compute does a store's current work, in batches of at most size replicates.
func compute(t tb, plan *sweep.Plan, store *results.Store, size int) (batches []*results.Batch) {
	t.Helper()
	runner := must(engine.Open(context.Background(), plan.Model))(t)
	defer runner.Close()
	encoder, rows := results.NewEncoder(&plan.Description), 0
	flush := func() {
		if rows > 0 {
			batches, rows = append(batches, must(results.Decode(&plan.Description, must(encoder.Bytes())(t)))(t)), 0
		}
	}
	one := make([]engine.Replicate, 1)
	for span, params, ok := store.Next(); ok; span, params, ok = store.Next() {
		for number := span.First; number < span.First+span.Count; number++ {
			r := &one[0]
			r.Number, r.Params, r.Stream, r.Series = number, params, engine.NewStream(plan.Seed, span.Point, number), nil
			if span.Series {
				r.Series = &engine.Series{Every: plan.Series.Every}
			}
			check(t, runner.Run(context.Background(), one))
			encoder.Add(span.Point, r)
			if rows++; rows == size {
				flush()
			}
		}
	}
	flush()
	return batches
}

// finish runs a plan to the end in dir, and returns how many replicates that
// took and the notices.
func finish(t tb, dir string, plan *sweep.Plan, o results.Options) (ran int, notices []string) {
	t.Helper()
	store := must(results.Create(dir, plan, o))(t)
	for batches := compute(t, plan, store, 5000); len(batches) > 0; batches = compute(t, plan, store, 5000) {
		check(t, store.Commit(batches))
		for _, b := range batches {
			ran += b.Rows
		}
	}
	check(t, store.Finish(context.Background()))
	check(t, store.Close())
	return ran, store.Notices
}

// interrupt commits only the first batches of a plan.
func interrupt(t tb, dir string, plan *sweep.Plan, size, batches int) {
	t.Helper()
	store := must(results.Create(dir, plan, results.Options{}))(t)
	check(t, store.Commit(compute(t, plan, store, size)[:batches]))
	check(t, store.Close())
}

// exported returns each of a run's tables as CSV.
func exported(t tb, dir string) map[string]string {
	t.Helper()
	run := must(results.Open(dir))(t)
	defer run.Close()
	tables := map[string]string{}
	for _, name := range run.Tables() {
		table := must(run.Table(name))(t)
		var csv bytes.Buffer
		check(t, table.WriteCSV(&csv))
		check(t, table.Close())
		tables[name] = csv.String()
	}
	return tables
}

// fresh returns the tables of a plan run in one go.
func fresh(t testing.TB, plan *sweep.Plan) map[string]string {
	t.Helper()
	dir := t.TempDir()
	finish(t, dir, plan, results.Options{})
	return exported(t, dir)
}

func sameTables(t tb, got, want map[string]string) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%d tables, want %d", len(got), len(want))
	}
	for name := range want {
		if got[name] != want[name] {
			t.Fatalf("%s differs:\n%.2000s\nwant\n%.2000s", name, got[name], want[name])
		}
	}
}
