package cluster

import (
	"errors"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/results"
)

// A Sweep is what workers need to know besides their jobs.
type Sweep struct {
	Name string
	// Source is the model, as modelspec.Build takes it.
	Source              []byte
	Description         engine.Description
	Seed                int64
	CommonRandomNumbers bool
	SeriesEvery         float64
	// Remaining is about how many replicates the Ledger holds. It only tunes
	// the size of jobs.
	Remaining int64
	// FailFast ends the sweep with ErrFailFast once a failure is committed.
	FailFast bool
	// Progress, if set, is called about five times a second and at the end,
	// never at the same time as a method of the Ledger.
	Progress func(Status)
}

// ErrFailFast is returned by Run when Sweep.FailFast stopped it.
var ErrFailFast = errors.New("stopped at the first failed replicate")

// A Task is a run of consecutive replicates at one point.
type Task struct {
	Key engine.Key
	// Params need only be valid until the next call of Next.
	Params       []engine.Value
	First, Count int
	Series       bool
}

// A Ledger knows what is left to do, and keeps what is done. Its methods are
// never called at the same time.
type Ledger interface {
	// Next returns work still to do. After false it is asked again once
	// everything handed out is committed; false again ends the sweep.
	Next() (Task, bool)
	// Commit makes the batches durable. Each replicate is committed once, in
	// no particular order.
	Commit(batches []*results.Batch) error
}

// Status is a running sweep's view of its workers.
type Status struct {
	// Workers is ordered by name.
	Workers []WorkerStatus `json:"workers"`
	// Retries counts jobs that were lost, damaged or crashed, and queued again.
	Retries int `json:"retries"`
	// Waiting says why nothing moves, or is empty.
	Waiting string `json:"waiting,omitempty"`
}

// WorkerStatus describes one worker process, or the local slots.
type WorkerStatus struct {
	Name  string `json:"name"`
	Slots int    `json:"slots"`
	// Busy is how many slots hold a job of this sweep.
	Busy int `json:"busy"`
	// Done counts the replicates that it delivered.
	Done int64 `json:"done"`
	// Rate is in replicates per second, over about the last ten seconds.
	Rate float64 `json:"rate"`
}
