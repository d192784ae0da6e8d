package cluster

import (
	"context"
	"encoding/binary"
	"errors"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// sharedPoll is how long a slot waits on one queue when there are others.
	sharedPoll = 250 * time.Millisecond
	// retryPause follows a failed request.
	retryPause = 100 * time.Millisecond
)

// An executor runs one sweep's jobs for one slot.
type executor interface {
	// execute runs a job's replicates in order, and stops early when the budget
	// is spent or ctx ends. An error is a *crash, errBadJob, or means that the
	// model cannot run here.
	execute(ctx context.Context, job []byte, budget time.Duration) (output, error)
	close()
}

// output is the encoded rows of a job's first Count replicates.
type output struct {
	Count int
	Busy  time.Duration
	Rows  []byte
}

// A slot runs one job at a time.
type slot struct {
	worker *worker
	// An executor stays open while its sweep lasts, since a model may be slow to start.
	executors map[*member]executor
	message   []byte
}

func (s *slot) serve(ctx context.Context) {
	s.executors = map[*member]executor{}
	defer func() {
		for _, e := range s.executors {
			e.close()
		}
	}()
	for ctx.Err() == nil {
		for m, e := range s.executors {
			if m.ctx.Err() != nil {
				e.close()
				delete(s.executors, m)
			}
		}
		members, changed := s.worker.turns()
		if len(members) > 0 {
			if m, job := pullAny(ctx, members); job != nil {
				s.take(ctx, m, job)
			}
			continue
		}
		select {
		case <-changed:
		case <-ctx.Done():
		case <-time.After(time.Second):
		}
	}
}

// pullAny gets a job from the first sweep that has one, or else waits a while.
func pullAny(ctx context.Context, members []*member) (*member, jetstream.Msg) {
	wait := min(members[0].lease/beats, 5*time.Second)
	if len(members) > 1 {
		wait = sharedPoll
		for _, m := range members {
			if job, _ := pull(ctx, m, 0); job != nil {
				return m, job
			}
		}
	}
	job, err := pull(ctx, members[0], max(wait, sharedPoll))
	if err != nil && !errors.Is(err, nats.ErrTimeout) && !errors.Is(err, context.DeadlineExceeded) {
		sleep(ctx, retryPause) // The queue is being replaced, or the server is away.
	}
	return members[0], job
}

// pull returns nil if no job comes in time.
func pull(ctx context.Context, m *member, wait time.Duration) (jetstream.Msg, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(m.ctx, cancel)()
	queue, err := m.queue(ctx)
	if err != nil {
		return nil, err
	}
	if wait > 0 {
		limited, stop := context.WithTimeout(ctx, wait)
		defer stop()
		return queue.Next(jetstream.FetchContext(limited))
	}
	batch, err := queue.FetchNoWait(1)
	if err != nil {
		return nil, err
	}
	select {
	case job := <-batch.Messages():
		return job, batch.Error()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// take claims a job and runs it. JetStream delivers again whatever is not
// acknowledged, so errors in acknowledging are ignored.
func (s *slot) take(ctx context.Context, m *member, job jetstream.Msg) {
	number, _, err := openJob(job.Data())
	if err != nil {
		s.worker.log.Warn("dropped a job", "sweep", m.name, "cause", err)
		_ = job.Term()
		return
	}
	c := claim{s.worker.id, number}
	var g grant
	if err := m.ask(m.ctx, verbClaim, c, &g); err != nil || g.Verdict == verdictPass {
		_ = job.Nak()
		sleep(ctx, retryPause) // Let another worker have it.
		return
	}
	_ = job.Ack()
	if g.Verdict == verdictRun {
		s.run(ctx, m, c, g, job.Data())
	}
}

func (s *slot) run(ctx context.Context, m *member, c claim, g grant, job []byte) {
	w := s.worker
	wanted, done := m.hold(c.Job)
	defer done()
	running, cancel := context.WithCancel(wanted)
	defer cancel()
	defer context.AfterFunc(ctx, cancel)()

	w.occupy(m, +1)
	out, err := s.executor(m, g.Isolate || w.options.Isolate).execute(running, job, g.Budget)
	w.occupy(m, -1) // Waiting to deliver is idleness: the coordinator may be gone for good.
	crashed, _ := errors.AsType[*crash](err)
	switch {
	case wanted.Err() != nil:
	case out.Count > 0:
		s.upload(wanted, m, c, out)
		w.done.Add(int64(out.Count))
	case running.Err() != nil:
		_ = m.ask(wanted, verbRelease, release{claim: c}, new(bool))
	case crashed != nil:
		_ = m.ask(wanted, verbRelease, release{c, printable(crashed.cause, maxText)}, new(bool))
	case errors.Is(err, errBadJob):
		m.leave(&refusal{error: err})
	default:
		m.leave(&refusal{err, true})
	}
}

func (s *slot) executor(m *member, isolate bool) executor {
	e := s.executors[m]
	if _, isolated := e.(*sandbox); e != nil && isolated == isolate {
		return e
	} else if e != nil {
		e.close()
	}
	if isolate {
		e = &sandbox{definition: &m.definition, version: m.version}
	} else {
		e = newSimulator(m.model, &m.definition)
	}
	s.executors[m] = e
	return e
}

// upload sends a result in chunks, each until it is answered or ctx ends.
func (s *slot) upload(ctx context.Context, m *member, c claim, out output) {
	for offset, more := 0, true; more && offset < len(out.Rows); {
		end := min(offset+chunkSize(s.worker.nc), len(out.Rows))
		header := chunkHeader{c.Worker, c.Job, uint32(offset), uint32(len(out.Rows)), out.Busy}
		s.message, _ = binary.Append(s.message[:0], binary.LittleEndian, header)
		s.message = seal(append(s.message, out.Rows[offset:end]...))
		reply, err := m.request(ctx, verbResult, s.message)
		if err == nil && unpack(reply, &more) == nil {
			offset = end
		} else if !sleep(ctx, retryPause) {
			return
		}
	}
}
