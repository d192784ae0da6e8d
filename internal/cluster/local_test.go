package cluster

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/ecosweep/ecosweep/internal/cluster/probe"
)

func TestEveryReplicateIsCommittedOnce(t *testing.T) {
	for _, slots := range []int{1, 2, 5} {
		c := start(t, Options{Slots: slots})
		if c.server.Addr() != nil {
			t.Errorf("a local run listens on %v", c.server.Addr())
		}
		for _, b := range []*book{
			newBook("probe", 0, 1, nil), newBook("probe", 1, 1, nil), newBook("probe", 1, 20_000, nil),
			newBook("probe-batched", 20_000, 1, nil), newBook("probe-batched", 37, 101, nil),
		} {
			must(t, b.run(t, c))
			b.check(t, 0)
		}
	}
}

// growing gains a point each time that it has been exhausted, as a ledger with
// a precision target does.
type growing struct {
	*book
	rounds int
	dry    bool
	early  bool
}

func (g *growing) Next() (Task, bool) {
	if g.dry && g.rounds > 0 {
		g.early = g.early || g.rows != g.points*g.replicates
		g.points, g.rounds = g.points+1, g.rounds-1
	}
	task, ok := g.book.Next()
	g.dry = !ok
	return task, ok
}

func TestLedgerIsAskedAgainOnceAllIsCommitted(t *testing.T) {
	g := &growing{book: newBook("probe", 2, 50, nil), rounds: 3}
	must(t, start(t, Options{Slots: 2}).Run(t.Context(), g.sweep, g))
	g.check(t, 0)
	if g.points != 5 || g.early {
		t.Errorf("ran %d points, want 5; asked before the commit: %v", g.points, g.early)
	}
}

func TestModelErrorFailsOneReplicate(t *testing.T) {
	c := start(t, Options{Slots: 2})
	b := newBook("probe", 1, 1000, map[string]float64{"fail": 500})
	must(t, b.run(t, c))
	b.check(t, 1)

	b = newBook("probe", 1, 100_000, map[string]float64{"fail": 3, "sleep": 0.001})
	b.sweep.FailFast = true
	if err := b.run(t, c); !errors.Is(err, ErrFailFast) || len(b.failures) != 1 {
		t.Errorf("FailFast: %v, with %d failures committed", err, len(b.failures))
	}
}

func TestModelThatCannotRunStopsTheSweep(t *testing.T) {
	t.Setenv(probe.BrokenVariable, "no licence")
	for _, isolate := range []bool{false, true} {
		b := newBook("probe-batched", 1, 10, nil)
		if err := b.run(t, start(t, Options{Slots: 2, Isolate: isolate})); err == nil || err.Error() != "no licence" || b.rows > 0 {
			t.Errorf("isolate %v: %v, with %d rows", isolate, err, b.rows)
		}
	}
}

func TestCommitErrorStopsTheSweep(t *testing.T) {
	full, calls := errors.New("the disk is full"), 0
	b := newBook("probe", 1, 100_000, map[string]float64{"sleep": 0.001})
	b.commit = func() error { calls++; return full }
	if err := b.run(t, start(t, Options{Slots: 2})); !errors.Is(err, full) || calls != 1 {
		t.Errorf("got %v after %d commits", err, calls)
	}
}

func TestCancellingKeepsWhatArrived(t *testing.T) {
	b := newBook("probe", 1, 1_000_000, map[string]float64{"sleep": 0.001})
	_, stop := b.start(t, start(t, Options{Slots: 2}))
	eventually(t, "some rows are committed", func() bool { rows, _ := b.look(); return rows > 20 })
	if err := stop(); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	if delivered := b.status.Workers[0].Done; int64(b.rows) != delivered || len(b.seen) != b.rows {
		t.Errorf("committed %d rows of %d replicates, but %d were delivered", b.rows, len(b.seen), delivered)
	}
}

func TestIsolatedSlotsSurviveAReplicateThatKillsItsProcess(t *testing.T) {
	b := newBook("probe", 1, 300, map[string]float64{"kill": 123})
	must(t, b.run(t, start(t, Options{Slots: 2, Isolate: true})))
	b.check(t, 1)
	if f := b.failures[0]; f.Replicate != 123 || !strings.Contains(f.Message, "stack overflow") {
		t.Errorf("failure = %+v", f)
	}
}

func BenchmarkStartRunClose(b *testing.B) {
	for b.Loop() {
		c, err := Start(b.Context(), Options{Slots: 2})
		must(b, err)
		must(b, newBook("probe", 1, 1, nil).run(b, c))
		must(b, c.Close())
	}
}

func BenchmarkLocalOverhead(b *testing.B) {
	for name, shape := range map[string][2]int{"replicates": {1000, 10_000}, "points": {10_000_000, 1}} {
		b.Run(name, func(b *testing.B) {
			c := start(b, Options{Slots: 2})
			for b.Loop() {
				book := newBook("probe-batched", shape[0], shape[1], nil)
				book.seen = nil
				must(b, book.run(b, c))
			}
			b.ReportMetric(float64(b.N*shape[0]*shape[1])/b.Elapsed().Seconds(), "replicates/s")
		})
	}
}

// BenchmarkLocalBusyShare finds how much of a short sweep two slots spend in
// jobs, while each commit takes as long as a slow disk's.
func BenchmarkLocalBusyShare(b *testing.B) {
	c := start(b, Options{Slots: 2})
	for b.Loop() {
		book := newBook("probe-batched", 10, 600, map[string]float64{"sleep": 0.001})
		book.commit = func() error { time.Sleep(50 * time.Millisecond); return nil }
		must(b, book.run(b, c))
	}
	b.ReportMetric(100*float64(c.metrics.busy.Load())/float64(2*b.Elapsed().Microseconds()), "%busy")
}
