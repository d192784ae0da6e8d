package cluster

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/results"
)

// How a job can end: with a result, a damaged result, a crash, or silence.

const (
	// A slot stops adding replicates to a result at resultBudget bytes. The
	// limits leave room for one more, with or without the longest series.
	resultBudget    = 4 << 20
	maxResult       = 16 << 20
	maxSeriesResult = 128 << 20

	// rejectLimit is how many damaged results of one job end the sweep.
	rejectLimit = 10
	// lossWarning is how many lost workers make a job worth a warning.
	lossWarning = 5
	// splitParts is how many parts a job is cut into to find what crashed it.
	splitParts = 8
)

// receive adds a chunk to an upload. It returns the whole result after the last
// chunk, and whether the upload is still wanted.
func (s *scheduler) receive(h chunkHeader, part []byte) (whole []byte, wanted bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	j, p := s.jobs[h.Job], s.peers[h.Worker]
	if j == nil || p == nil {
		return nil, false
	}
	limit := maxResult
	if h.Total > maxResult && j.tasks.hasSeries() {
		limit = maxSeriesResult
	}
	data, offset, total := j.uploads[p.id], int(h.Offset), int(h.Total)
	switch {
	case total > limit:
		s.rejectLocked(j, p, fmt.Errorf("its %d bytes pass the limit of %d", total, limit))
		return nil, false
	case offset > len(data) || offset+len(part) > total || len(part) == 0:
		s.rejectLocked(j, p, errors.New("its parts do not fit together"))
		return nil, false
	case len(part) == total:
		return part, true
	case offset == 0:
		data = make([]byte, 0, total)
	}
	if data = append(data[:offset], part...); len(data) == total { // A chunk may be repeated.
		delete(j.uploads, p.id)
		return data, true
	}
	if j.uploads == nil {
		j.uploads = map[id][]byte{}
	}
	j.uploads[p.id] = data
	return nil, true
}

// deliver decodes a whole result, and keeps it if it is the job's first.
func (s *scheduler) deliver(h chunkHeader, data []byte) {
	batch, err := results.Decode(&s.sweep.Description, data)
	s.mu.Lock()
	defer s.mu.Unlock()
	j, p := s.jobs[h.Job], s.peers[h.Worker]
	if j == nil {
		return
	}
	if err != nil {
		s.rejectLocked(j, p, err)
		return
	}
	rest, ok := j.tasks.after(batch.Spans)
	if !ok || batch.Rows == 0 {
		s.rejectLocked(j, p, errors.New("it holds other replicates than its job"))
		return
	}
	s.keep(j, batch, len(data))
	s.sizer.observe(batch.Rows, h.Busy, len(data))
	p.done += int64(batch.Rows)
	p.recent += float64(batch.Rows)
	s.proven = true
	s.metrics.busy.Add(int64(max(h.Busy, 0) / time.Microsecond))
	if rest.count > 0 && j.isolate {
		s.add(rest).isolate = true
	} else {
		s.backlog.pushFront(rest)
	}
}

func (s *scheduler) keep(j *job, batch *results.Batch, size int) {
	s.remove(j)
	s.arrived = append(s.arrived, batch)
	s.arrivedSize += size
	s.metrics.jobs.Add(1)
	if s.sweep.FailFast && len(batch.Failures) > 0 {
		s.fail(ErrFailFast)
	}
}

func (s *scheduler) rejectLocked(j *job, p *peer, why error) {
	s.log.Warn("dropped a damaged result; its job will be redone", "worker", p.name, "cause", why)
	s.metrics.dropped.Add(1)
	s.retry()
	s.letGo(j, p)
	if j.rejects++; j.rejects >= rejectLimit {
		s.fail(fmt.Errorf("one job's result was damaged %d times, last from worker %s: %w; check that worker's build and memory", j.rejects, p.name, why))
	}
}

// lose handles a lapsed lease. Silence proves nothing against the job, since a
// scheduler's time limit looks just the same, so it is only run more carefully.
func (s *scheduler) lose(j *job, p *peer) {
	s.retry()
	s.letGo(j, p)
	j.isolate = j.isolate || p.id != s.local
	if j.losses++; j.losses == lossWarning {
		s.log.Warn("a job keeps losing its worker and will be retried until it ends; check that the workers' time and memory limits allow one replicate",
			"losses", j.losses, "first_replicate", j.tasks.first().First, "replicates", j.tasks.count)
	}
}

// release takes a job back. If it crashed, it is split until the replicate to
// blame stands alone.
func (s *scheduler) release(r release) {
	s.mu.Lock()
	defer s.mu.Unlock()
	j, p := s.jobs[r.Job], s.peers[r.Worker]
	if j == nil || j.holder(p) < 0 {
		return
	}
	if r.Crash == "" {
		s.letGo(j, p)
		return
	}
	s.retry()
	cause := printable(r.Crash, maxText)
	if !s.isolateAll {
		s.isolateAll = true
		s.log.Warn("the model killed its process; from now on it runs in child processes", "worker", p.name, "cause", cause)
	}
	if j.tasks.count == 1 {
		s.fail(s.condemn(j, cause))
		return
	}
	s.remove(j)
	var parts backlog
	for parts.push(j.tasks); parts.count > 0; {
		s.add(parts.cut((j.tasks.count+splitParts-1)/splitParts, math.MaxInt))
	}
}

// condemn records a job's only replicate as failed.
func (s *scheduler) condemn(j *job, cause string) error {
	d, t := &s.sweep.Description, j.tasks.first()
	r := engine.Replicate{
		Number:  t.First,
		Outputs: slices.Repeat([]float64{math.NaN()}, len(d.Outputs)),
		Err:     fmt.Errorf("the replicate killed its process %d times (%s)", crashLimit, cause),
	}
	if t.Series {
		r.Series = &engine.Series{}
	}
	encoder := results.NewEncoder(d)
	encoder.Add(t.Point, &r)
	data, err := encoder.Bytes()
	if err != nil {
		return err
	}
	batch, err := results.Decode(d, data)
	if err != nil {
		return err
	}
	s.keep(j, batch, len(data))
	return nil
}
