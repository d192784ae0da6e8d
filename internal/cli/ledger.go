package cli

import (
	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/cluster"
	"github.com/ecosweep/ecosweep/results"
	"github.com/ecosweep/ecosweep/sweep"
)

// A ledger presents a store to the cluster, and remembers the first failure.
type ledger struct {
	*results.Store
	failure results.Failure
}

func (l *ledger) Next() (cluster.Task, bool) {
	span, params, ok := l.Store.Next()
	return cluster.Task{Key: span.Point, Params: params, First: span.First, Count: span.Count, Series: span.Series}, ok
}

func (l *ledger) Commit(batches []*results.Batch) error {
	for _, b := range batches {
		if len(b.Failures) > 0 && l.failure.Replicate == 0 {
			l.failure = b.Failures[0]
		}
	}
	return l.Store.Commit(batches)
}

func (l *ledger) firstFailure(plan *sweep.Plan) results.FailedReplicate {
	f, keyer := results.FailedReplicate{Replicate: l.failure.Replicate, Error: l.failure.Message}, engine.NewKeyer(&plan.Description)
	for p := range plan.Points() {
		if f.Point = p.Number; keyer.Key(p.Params) == l.failure.Point {
			break
		}
	}
	return f
}
