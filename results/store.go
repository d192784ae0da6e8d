package results

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"math"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/gofrs/flock"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/sweep"
)

// Options say what to do with results that a folder already holds.
type Options struct {
	// Overwrite discards them.
	Overwrite bool
	// RetryFailed runs failed replicates again.
	RetryFailed bool
}

// A Store writes one run directory, which it keeps locked until Close. Counts
// and Report may be called at any time; the other methods one at a time.
type Store struct {
	// Notices tell the user of damage found and of renamed columns.
	Notices []string

	dir      string
	plan     *sweep.Plan
	lock     *flock.Flock
	manifest *Manifest
	began    time.Time // zero until the plan is the folder's own
	// scratchJournal says that, until then, the journal holds nothing of its own.
	scratchJournal bool
	stock          *stock // nil if the run is complete

	next     func() (task, bool) // the current pass over the missing work
	stop     func()
	pending  int64 // replicates handed out and not yet committed
	aimError error

	mu       sync.Mutex // guards the next two
	counts   Counts
	journals int64
}

type task struct {
	span   Span
	params []engine.Value
}

// Create prepares to start, resume or extend the run in dir. It refuses if
// finished replicates would be dropped or mixed with unlike ones. Unless told to
// overwrite, it changes nothing before Begin.
func Create(dir string, plan *sweep.Plan, o Options) (_ *Store, err error) {
	if err := checkOurs(dir); err != nil {
		return nil, err
	}
	s := &Store{dir: dir, plan: plan, manifest: newManifest(plan), Notices: nameColumns(plan).notices}
	if s.lock, err = lock(dir); err != nil {
		return nil, err
	}
	if s.lock == nil {
		s.noticef("%s is on a file system without locks; do not start a second coordinator there", dir)
	}
	if err := s.open(o); err != nil {
		s.release()
		return nil, err
	}
	return s, nil
}

// Begin makes the plan the folder's own, and marks it running. Commit and Finish
// call it if need be.
func (s *Store) Begin() error {
	if s.stock == nil || !s.began.IsZero() {
		return nil
	}
	if err := cmp.Or(s.stock.journal.cutTail(), remove(filepath.Join(s.dir, progressFile))); err != nil {
		return err
	}
	s.began = time.Now()
	return s.saveManifest(Running)
}

func (s *Store) noticef(format string, args ...any) {
	s.Notices = append(s.Notices, fmt.Sprintf(format, args...))
}

func (s *Store) openJournal() (*journal, error) {
	work := filepath.Join(s.dir, workFolder)
	if err := os.MkdirAll(work, 0o777); err != nil {
		return nil, writeError(work, err)
	}
	return createJournal(filepath.Join(s.dir, journalFile))
}

// Counts returns the run's progress.
func (s *Store) Counts() Counts {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.counts
}

// recount publishes the stock's counts.
func (s *Store) recount() {
	counts, _ := s.stock.count()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.counts, s.journals = counts, s.stock.rows
}

// Next returns work that is missing, with its parameters, which stay valid
// until the next call. After false, ask again once all the work is committed: a
// precision target may then want more.
func (s *Store) Next() (Span, []engine.Value, bool) {
	if s.next == nil {
		if s.stock == nil || s.pending > 0 {
			return Span{}, nil, false
		}
		s.aimError = s.stock.aim()
		if s.recount(); s.aimError != nil || s.Counts().Remaining() == 0 {
			return Span{}, nil, false
		}
		s.next, s.stop = iter.Pull(s.missing)
	}
	t, ok := s.next()
	if !ok {
		s.next, s.stop = nil, nil
	}
	s.pending += int64(t.span.Count)
	return t.span, t.params, ok
}

func (s *Store) missing(yield func(task) bool) {
	var gaps []segment
	for p := range s.plan.Points() {
		point := int32(p.Number - 1)
		if s.stock.owner(point) != point {
			continue
		}
		gaps = s.stock.gaps(gaps[:0], point, s.stock.wanted(point))
		for _, gap := range gaps {
			key, recorded := s.stock.keys[point], min(max(s.stock.recorded()-gap.first+1, 0), gap.count)
			rest := gap.from(gap.first + recorded)
			if recorded > 0 && !yield(task{Span{key, int(gap.first), int(recorded), true}, p.Params}) ||
				rest.count > 0 && !yield(task{Span{key, int(rest.first), int(rest.count), false}, p.Params}) {
				return
			}
		}
	}
}

// Commit makes the batches durable. A replicate committed twice is kept once,
// though Counts is then too high until the next pass over the work.
func (s *Store) Commit(batches []*Batch) error {
	if s.stock == nil {
		return errors.New("results: the run is already complete")
	}
	if err := s.Begin(); err != nil {
		return err
	}
	frames, err := s.stock.journal.append(batches, s.plan.Series.Every)
	if err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, b := range batches {
		added := s.stock.file(b, frames[i], s.plan.Series.Every, false)
		s.counts.Done, s.counts.Failed = s.counts.Done+added.Done, s.counts.Failed+added.Failed
		s.pending = max(s.pending-int64(b.Rows), 0)
	}
	s.journals = s.stock.rows
	return nil
}

// Report publishes the counts for [ReadStatus], with a rate and any detail that
// JSON can hold. It is only advice, so failures to write are ignored.
func (s *Store) Report(rate float64, detail any) {
	s.mu.Lock()
	p := progress{Status: Status{State: Running, Counts: s.counts, Rate: rate, Updated: now()}, JournalRows: s.journals}
	s.mu.Unlock()
	p.Detail, _ = json.Marshal(detail)
	_ = p.write(s.dir)
}

// Close releases the folder. A run that is not finished is marked interrupted.
func (s *Store) Close() error {
	defer s.release()
	if s.stock == nil || s.began.IsZero() {
		return nil
	}
	s.recount()
	_ = remove(filepath.Join(s.dir, progressFile))
	return s.saveManifest(Interrupted)
}

func (s *Store) release() {
	if s.stop != nil {
		s.stop()
	}
	if s.stock != nil {
		s.stock.close()
	}
	if s.scratchJournal && s.began.IsZero() {
		_ = removeWork(s.dir)
	}
	if s.lock != nil {
		_ = s.lock.Close()
	}
	s.stock, s.lock, s.next, s.stop, s.scratchJournal = nil, nil, nil, nil, false
}

func (s *Store) saveManifest(state State) error {
	m := *s.manifest
	m.State, m.Counts, m.JournalRows = state, s.Counts(), s.journals
	m.Timings.Seconds = math.Round(1000*(m.Timings.Seconds+time.Since(s.began).Seconds())) / 1000
	if state == Complete {
		m.Timings.Finished, m.JournalRows, m.Earlier = now(), 0, nil
	} else {
		m.Tables = nil
	}
	return m.write(s.dir)
}
