package cluster

import (
	"context"
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ecosweep/ecosweep/engine"
	_ "github.com/ecosweep/ecosweep/internal/cluster/probe"
	"github.com/ecosweep/ecosweep/results"
)

func TestMain(m *testing.M) {
	if !ServeChild() {
		os.Exit(m.Run())
	}
}

// patience bounds every wait. It is reached only when a test fails.
const patience = 2 * time.Minute

type replicate struct {
	point  engine.Key
	number int
}

// A book is a Ledger over points × replicates of the probe model.
type book struct {
	sweep              Sweep
	points, replicates int
	series             bool
	// commit, if set, runs first in each Commit.
	commit func() error

	params []engine.Value
	next   int
	inUse  atomic.Bool

	mu       sync.Mutex
	seen     map[replicate]int // nil to keep only counts
	rows     int
	batches  []*results.Batch
	failures []results.Failure
	status   Status
}

func newBook(model string, points, replicates int, set map[string]float64) *book {
	m, _ := engine.Lookup(model)
	d := m.Describe()
	b := &book{points: points, replicates: replicates, params: d.Defaults(), seen: map[replicate]int{}}
	for name, x := range set {
		b.params[d.ParamIndex(name)].Num = x
	}
	b.sweep = Sweep{
		Name: "test", Source: fmt.Appendf(nil, `{"name":%q}`, model), Description: d, Seed: 7,
		Remaining: int64(points * replicates),
		Progress: func(s Status) {
			defer b.enter()()
			b.mu.Lock()
			defer b.mu.Unlock()
			b.status = s
		},
	}
	return b
}

func (b *book) enter() (leave func()) {
	if b.inUse.Swap(true) {
		panic("calls of the ledger overlap")
	}
	return func() { b.inUse.Store(false) }
}

func (b *book) Next() (Task, bool) {
	defer b.enter()()
	if b.next == b.points {
		return Task{}, false
	}
	b.next++
	b.params[0].Num = float64(b.next)
	return Task{Key: engine.Key{uint64(b.next)}, Params: b.params, First: 1, Count: b.replicates, Series: b.series}, true
}

func (b *book) Commit(batches []*results.Batch) error {
	defer b.enter()()
	if b.commit != nil {
		if err := b.commit(); err != nil {
			return err
		}
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, batch := range batches {
		b.rows += batch.Rows
		if b.seen == nil {
			continue
		}
		b.batches, b.failures = append(b.batches, batch), append(b.failures, batch.Failures...)
		for _, s := range batch.Spans {
			for i := range s.Count {
				b.seen[replicate{s.Point, s.First + i}]++
			}
		}
	}
	return nil
}

func (b *book) look() (rows int, status Status) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.rows, b.status
}

// check requires every replicate exactly once, and that many failures.
func (b *book) check(t testing.TB, failures int) {
	t.Helper()
	if want := b.points * b.replicates; len(b.seen) != want || b.rows != want {
		t.Errorf("committed %d rows of %d replicates, want %d of each", b.rows, len(b.seen), want)
	}
	for r := range b.seen {
		if r.point[0] < 1 || r.point[0] > uint64(b.points) || r.number < 1 || r.number > b.replicates {
			t.Fatalf("committed %v, which nobody asked for", r)
		}
	}
	if len(b.failures) != failures {
		t.Errorf("failures = %v, want %d", b.failures, failures)
	}
}

func start(t testing.TB, o Options) *Cluster {
	t.Helper()
	c, err := Start(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := c.Close(); err != nil {
			t.Error(err)
		}
	})
	return c
}

// background runs f until the test ends. Its result is given by wait, and stop
// cancels it first.
func background(t testing.TB, f func(context.Context) error) (wait, stop func() error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	wait = sync.OnceValue(func() error { return f(ctx) })
	go func() { _ = wait() }()
	stop = func() error {
		cancel()
		return wait()
	}
	t.Cleanup(func() { _ = stop() })
	return wait, stop
}

func (b *book) start(t testing.TB, c *Cluster) (wait, stop func() error) {
	return background(t, func(ctx context.Context) error { return c.Run(ctx, b.sweep, b) })
}

func (b *book) run(t testing.TB, c *Cluster) error {
	wait, _ := b.start(t, c)
	return wait()
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t testing.TB, what string, ok func() bool) {
	t.Helper()
	for start := time.Now(); !ok(); time.Sleep(5 * time.Millisecond) {
		if time.Since(start) > patience {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}
