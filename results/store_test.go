package results_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/property"
	"github.com/ecosweep/ecosweep/internal/testmodel"
	"github.com/ecosweep/ecosweep/results"
)

const base = "replicates: 20\ngrid: {drift: [0, 1, 2]}\nparams: {fail_at: 7}\nseries: {every: 3, replicates: 2}\n"

func edit(spec, old, replacement string) string { return strings.Replace(spec, old, replacement, 1) }

func TestTablesDoNotDependOnHowResultsArrive(t *testing.T) {
	for _, spec := range []string{base, edit(base, "replicates: 20", "replicates: {min: 5, max: 60, output: X_final, half_width: 0.9}")} {
		plan := walk(t, spec)
		want := fresh(t, plan)
		property.Check(t, func(rt *rapid.T) {
			dir := t.TempDir()
			for range rapid.IntRange(1, 3).Draw(rt, "starts") {
				store := must(results.Create(dir, plan, results.Options{}))(rt)
				if batches := compute(rt, plan, store, rapid.IntRange(1, 30).Draw(rt, "size")); len(batches) > 0 {
					// Any subset, in any order, some twice.
					check(rt, store.Commit(rapid.SliceOfN(rapid.SampledFrom(batches), 0, 20).Draw(rt, "arrivals")))
				}
				check(rt, store.Close())
			}
			finish(rt, dir, plan, results.Options{})
			sameTables(rt, exported(rt, dir), want)
		})
	}
}

func TestExtendingEqualsAFreshRunAndDoesOnlyNewWork(t *testing.T) {
	for _, tc := range []struct {
		name, old, replacement string
		ran                    int
	}{
		{"nothing", "", "", 0},
		{"replicates", "replicates: 20", "replicates: 50", 90},
		{"grid value", "[0, 1, 2]", "[0, 0.5, 1, 2]", 20},
		{"grid order", "[0, 1, 2]", "[2, 0, 1]", 0},
		{"new axis through the default", "2]}", "2], noise: [0.5, 1]}", 60},
		{"default spelled out", "fail_at: 7", "fail_at: 7, steps: 10", 0},
		{"equal points", "grid:", "cases: [{case: a}, {case: b}]\ngrid:", 0},
		{"more series", "replicates: 2}", "replicates: 5}", 9},
		{"fewer series", "replicates: 2}", "replicates: 1}", 0},
		{"finer series", "every: 3", "every: 1", 6},
		{"no series", "series: {every: 3, replicates: 2}", "", 0},
	} {
		t.Run(tc.name, func(t *testing.T) {
			dir, plan := t.TempDir(), walk(t, edit(base, tc.old, tc.replacement))
			finish(t, dir, walk(t, base), results.Options{})
			if ran, notices := finish(t, dir, plan, results.Options{}); ran != tc.ran || len(notices) > 0 {
				t.Errorf("ran %d replicates with notices %q, want %d and none", ran, notices, tc.ran)
			}
			sameTables(t, exported(t, dir), fresh(t, plan))
			if _, err := os.Stat(filepath.Join(dir, "series.parquet")); (err == nil) != (plan.Series.Replicates > 0) {
				t.Errorf("series.parquet: %v", err)
			}
		})
	}
}

func TestLossyChangesAreRefusedAndChangeNothing(t *testing.T) {
	for _, tc := range []struct{ old, replacement, want string }{
		{"replicates: 20", "replicates: 15", "drop 15 finished replicates"},
		{"[0, 1, 2]", "[0, 2]", "drop 19 finished replicates, at points that it no longer has, such as point 2"},
		{"fail_at: 7", "fail_at: 7, noise: 2", "noise was 1 and is now 2"},
		{"grid:", "seed: 2\ngrid:", "the seed was 1 and is now 2"},
		{"grid:", "common_random_numbers: true\ngrid:", "common_random_numbers was false"},
		{"replicates: 20", "replicates: {min: 5, max: 60, output: X_final, half_width: 100}", "drop 42 finished replicates"},
	} {
		for _, complete := range []bool{true, false} {
			t.Run(fmt.Sprint(tc.replacement, complete), func(t *testing.T) {
				dir, plan := t.TempDir(), walk(t, edit(base, tc.old, tc.replacement))
				if complete {
					finish(t, dir, walk(t, base), results.Options{})
				} else {
					interrupt(t, dir, walk(t, base), 60, 1)
				}
				before := exported(t, dir)
				_, err := results.Create(dir, plan, results.Options{})
				if mistake := (*diag.Error)(nil); !errors.As(err, &mistake) || !strings.Contains(err.Error(), tc.want) || !strings.Contains(err.Error(), "--overwrite") {
					t.Fatalf("error = %v, want one with %q", err, tc.want)
				}
				sameTables(t, exported(t, dir), before)
				finish(t, dir, plan, results.Options{Overwrite: true})
				sameTables(t, exported(t, dir), fresh(t, plan))
			})
		}
	}
}

func TestPrecisionTargetsCanBeTightenedButNotLoosened(t *testing.T) {
	const spec = "grid: {noise: {from: 0.5, to: 1, count: 40}}\nreplicates: {min: 10, max: 5000, output: X_final, half_width: 0.5}\n"
	dir := t.TempDir()
	finish(t, dir, walk(t, spec), results.Options{})
	tighter := walk(t, edit(spec, "width: 0.5", "width: 0.49")+"series: {replicates: all}")
	finish(t, dir, tighter, results.Options{})
	sameTables(t, exported(t, dir), fresh(t, tighter))
	_, err := results.Create(dir, walk(t, edit(spec, "width: 0.5", "width: 1")+"series: {every: 2}"), results.Options{})
	if err == nil || !strings.Contains(err.Error(), "would drop") {
		t.Errorf("a looser target with new series: %v", err)
	}
}

func TestAStoreThatNeverBeginsChangesNothing(t *testing.T) {
	dir := t.TempDir()
	finish(t, dir, walk(t, base), results.Options{})
	check(t, must(results.Create(dir, walk(t, edit(base, "20", "30")), results.Options{}))(t).Close())
	if s := must(results.ReadStatus(dir))(t); s.State != results.Complete || s.Total != 60 {
		t.Errorf("status = %+v", s)
	}
}

// A replicate may have failed only because its series was too long.
func TestFailuresAreRunAgainWhenTheirSeriesChanges(t *testing.T) {
	dir, spec := t.TempDir(), "replicates: 2\nseries: {every: 1e-300}"
	finish(t, dir, walk(t, spec), results.Options{})
	if s := must(results.ReadStatus(dir))(t); s.Failed != 1 {
		t.Fatalf("status = %+v", s)
	}
	plan := walk(t, edit(spec, "1e-300", "1"))
	finish(t, dir, plan, results.Options{})
	sameTables(t, exported(t, dir), fresh(t, plan))
}

func TestAChangedModelIsRefused(t *testing.T) {
	dir := t.TempDir()
	finish(t, dir, walk(t, base), results.Options{})
	newer, quiet := walk(t, base), walk(t, base)
	newer.Description.Version = "2"
	quiet.Description.Params[1].Default.Num = 3
	if _, err := results.Create(dir, newer, results.Options{}); err == nil || !strings.Contains(err.Error(), "version was 1 and is now 2") {
		t.Errorf("new version: %v", err)
	}
	if _, err := results.Create(dir, quiet, results.Options{}); err == nil || !strings.Contains(err.Error(), "default of noise was 1 and is now 3") {
		t.Errorf("new default: %v", err)
	}
}

func TestARunWithNothingToLoseIsReplaced(t *testing.T) {
	dir := t.TempDir()
	finish(t, dir, walk(t, "params: {fail_at: 1}"), results.Options{})
	plan := walk(t, "seed: 2")
	finish(t, dir, plan, results.Options{})
	sameTables(t, exported(t, dir), fresh(t, plan))
}

func TestOnlyOurOwnFilesAreRemoved(t *testing.T) {
	dir, plan := t.TempDir(), walk(t, base)
	theirs := filepath.Join(dir, "summary.parquet")
	check(t, os.WriteFile(theirs, []byte("field data"), 0o666))
	for range 2 {
		if _, err := results.Create(dir, plan, results.Options{Overwrite: true}); err == nil || !strings.Contains(err.Error(), "not part of a run") {
			t.Fatalf("error = %v", err)
		}
	}
	check(t, os.Mkdir(filepath.Join(dir, "work"), 0o777))
	notes := filepath.Join(dir, "work", "notes.tmp")
	check(t, os.Rename(theirs, notes))
	finish(t, dir, plan, results.Options{})
	finish(t, dir, plan, results.Options{Overwrite: true})
	if got := must(os.ReadFile(notes))(t); string(got) != "field data" {
		t.Errorf("the user's file holds %q", got)
	}
}

func TestASecondCoordinatorIsKeptOut(t *testing.T) {
	dir, plan := t.TempDir(), walk(t, base)
	store := must(results.Create(dir, plan, results.Options{}))(t)
	if _, err := results.Create(dir, plan, results.Options{Overwrite: true}); err == nil || !strings.Contains(err.Error(), "another coordinator") {
		t.Errorf("error = %v", err)
	}
	check(t, store.Commit(compute(t, plan, store, 10)[:2]))
	store.Report(5, nil)
	want := results.Counts{Points: 3, Total: 60, Done: 19, Failed: 1}
	if s := must(results.ReadStatus(dir))(t); s.State != results.Running || s.Counts != want || s.Rate != 5 {
		t.Errorf("status while running = %+v", s)
	}
	if err := store.Finish(context.Background()); err == nil {
		t.Error("an unfinished run was finished")
	}
	check(t, store.Close())
	if s := must(results.ReadStatus(dir))(t); s.State != results.Interrupted || s.Counts != want {
		t.Errorf("status afterwards = %+v", s)
	}
	if rows := strings.Count(exported(t, dir)["replicates"], "\n") - 1; rows != 20 {
		t.Errorf("the unfinished run exports %d rows, want 20", rows)
	}
}

func TestFailedReplicatesAreRetriedOnRequest(t *testing.T) {
	dir, plan := t.TempDir(), walk(t, "replicates: 10\nseries: {replicates: all}")
	t.Setenv(testmodel.Outage, "1")
	finish(t, dir, plan, results.Options{})
	t.Setenv(testmodel.Outage, "")
	if ran, _ := finish(t, dir, plan, results.Options{}); ran != 0 {
		t.Errorf("ran %d without being asked", ran)
	}
	// Stop halfway, so that the journal holds both failures and their successors.
	store := must(results.Create(dir, plan, results.Options{RetryFailed: true}))(t)
	check(t, store.Commit(compute(t, plan, store, 2)[:1]))
	check(t, store.Close())
	if s := must(results.ReadStatus(dir))(t); s.Done != 7 || s.Failed != 3 {
		t.Errorf("status = %+v", s)
	}
	if ran, _ := finish(t, dir, plan, results.Options{RetryFailed: true}); ran != 3 {
		t.Errorf("ran %d, want 3", ran)
	}
	sameTables(t, exported(t, dir), fresh(t, plan))
}
