package report

import (
	"bytes"
	"context"
	"log/slog"
	"os"
	"path/filepath"
	"testing"

	"github.com/ecosweep/ecosweep/internal/chart"
	"github.com/ecosweep/ecosweep/internal/cluster"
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

func check(t tb, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A lab runs specs, as the coordinator would.
type lab struct {
	testing.TB
	cluster *cluster.Cluster
}

func newLab(t testing.TB) *lab {
	c, err := cluster.Start(context.Background(), cluster.Options{Slots: 2, Logger: slog.New(slog.DiscardHandler)})
	check(t, err)
	t.Cleanup(func() { c.Close() })
	return &lab{t, c}
}

// A ledger hands out at most `left` tasks, if that is not negative.
type ledger struct {
	*results.Store
	left int
}

func (l *ledger) Next() (task cluster.Task, ok bool) {
	if l.left == 0 {
		return task, false
	}
	span, params, ok := l.Store.Next()
	l.left--
	return cluster.Task{Key: span.Point, Params: params, First: span.First, Count: span.Count, Series: span.Series}, ok
}

func (l *lab) load(spec string) (*sweep.Plan, error) {
	path := filepath.Join(l.TempDir(), "spec.yaml")
	check(l, os.WriteFile(path, []byte(spec), 0o666))
	return sweep.Load(path, sweep.Overrides{})
}

// compute runs a plan's first tasks, or all of them for -1.
func (l *lab) compute(plan *sweep.Plan, tasks int) *results.Run {
	l.Helper()
	dir := filepath.Join(l.TempDir(), "run")
	store, err := results.Create(dir, plan, results.Options{})
	check(l, err)
	check(l, store.Begin())
	s := cluster.Sweep{Name: plan.Name, Source: plan.Source, Description: plan.Description, Seed: plan.Seed, SeriesEvery: plan.Series.Every}
	s.Remaining = store.Counts().Remaining()
	if check(l, l.cluster.Run(l.Context(), s, &ledger{store, tasks})); tasks < 0 {
		check(l, store.Finish(l.Context()))
	}
	check(l, store.Close())
	run, err := results.Open(dir)
	check(l, err)
	l.Cleanup(func() { run.Close() })
	return run
}

// walk runs a sweep of the test model, whose X_final is normal with mean
// drift × steps and variance noise² × steps. There are 10 steps by default.
func (l *lab) walk(spec string) *results.Run {
	l.Helper()
	plan, err := l.load("model: test-walk\n" + spec)
	check(l, err)
	return l.compute(plan, -1)
}

// draw returns a run's figures and its page.
func draw(t tb, run *results.Run) ([]Figure, string) {
	t.Helper()
	figures, err := Figures(context.Background(), run)
	check(t, err)
	var page bytes.Buffer
	check(t, Page{Figures: figures}.Write(&page, run))
	return figures, page.String()
}

// layers returns a panel's layers of one type, either its data or its guides.
func layers[T chart.Layer](p *chart.Panel, guides bool) (found []T) {
	for _, layer := range p.Layers {
		guide, isGuide := layer.(chart.Guide)
		if isGuide {
			layer = guide.Layer
		}
		if l, ok := layer.(T); ok && isGuide == guides {
			found = append(found, l)
		}
	}
	return found
}
