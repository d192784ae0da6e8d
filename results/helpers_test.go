package results_test

import (
	"bytes"
	"testing"

	"github.com/ecosweep/ecosweep/internal/testrun"
	"github.com/ecosweep/ecosweep/results"
	"github.com/ecosweep/ecosweep/sweep"
)

type tb = testrun.TB

var (
	check   = testrun.Check
	load    = testrun.Load
	compute = testrun.Compute
	finish  = testrun.Finish
)

func must[T any](v T, err error) func(tb) T { return testrun.Must(v, err) }

// walk plans a sweep of the test model.
func walk(t testing.TB, spec string) *sweep.Plan {
	t.Helper()
	return load(t, "model: test-walk\n"+spec)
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
