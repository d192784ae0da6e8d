package cluster

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/modelspec"
)

// Reasons to leave a sweep, besides a refusal.
var (
	errEnded     = errors.New("the sweep ended")
	errAbandoned = errors.New("its coordinator is gone")
)

// A refusal is why a worker cannot serve a sweep.
type refusal struct {
	error
	broken bool // the model itself failed to run
}

// A member is a worker's part in one sweep.
type member struct {
	worker *worker
	sweep  id
	name   string
	lease  time.Duration
	first  announcement
	ctx    context.Context
	leave  context.CancelCauseFunc

	// Set before the member is available.
	definition definition
	model      engine.Model
	version    string

	generation atomic.Int64

	// Guarded by worker.mu.
	available            bool
	share                share
	announced, refusedAt time.Time
	refusal              *refusal

	mu   sync.Mutex
	jobs map[uint64]context.CancelFunc

	queueMu  sync.Mutex
	consumer jetstream.Consumer
	opened   int64 // the consumer's generation
}

func newMember(ctx context.Context, w *worker, a announcement) *member {
	m := &member{
		worker: w, sweep: a.Sweep, name: printable(a.Name, maxName), lease: min(max(a.Lease, MinLease), MaxLease),
		first: a, announced: time.Now(), jobs: map[uint64]context.CancelFunc{},
	}
	m.generation.Store(int64(a.Generation))
	m.ctx, m.leave = context.WithCancelCause(ctx)
	return m
}

// serve joins the sweep, sends heartbeats while it lasts, and says farewell.
func (m *member) serve() {
	w := m.worker
	if err := m.prepare(); err != nil {
		m.leave(err)
	} else {
		m.leave(m.keepInTouch())
	}
	cause := context.Cause(m.ctx)
	goodbye := farewell{Worker: w.id, Name: w.options.Name}
	r, refused := errors.AsType[*refusal](cause)
	if refused {
		goodbye.Reason, goodbye.Broken = printable(r.Error(), maxText), r.broken
	}
	if !w.local { // The local slots stay in the sweep's last status.
		if refused {
			w.log.Error("turned away", "sweep", m.name, "cause", r.error)
		} else if !errors.Is(cause, context.Canceled) {
			w.log.Info("left the sweep", "sweep", m.name, "cause", cause)
		}
		if !errors.Is(cause, errEnded) {
			_ = m.ask(context.Background(), verbFarewell, goodbye, new(bool)) // Otherwise the lease lapses.
		}
	}
	w.retire(m)
}

// prepare fetches the definition and builds the model.
func (m *member) prepare() error {
	a := m.first
	if a.Protocol != protocol || a.Size > maxDefinition {
		return &refusal{error: fmt.Errorf("the worker speaks protocol %d, but the coordinator speaks %d; run the same build of ecosweep on both", protocol, a.Protocol)}
	}
	var body []byte
	for len(body) < a.Size {
		part, err := m.request(m.ctx, verbDefine, pack(len(body)))
		if err != nil {
			return err
		}
		if len(part) == 0 {
			break
		}
		body = append(body, part...)
	}
	if digest := sha256.Sum256(body); !bytes.Equal(digest[:], a.Digest) {
		return errors.New("its definition arrived damaged")
	}
	if err := json.Unmarshal(body, &m.definition); err != nil {
		return &refusal{error: err}
	}
	commands := modelspec.RunsCommands(m.definition.Source)
	if commands && !m.worker.options.AllowCommands {
		return &refusal{error: errors.New("the model is a program, which this worker may not run; start it with --allow-commands if you trust everyone who can start sweeps on this server")}
	}
	var err error
	if m.model, err = modelspec.Build(m.definition.Source); err != nil {
		return &refusal{error: err}
	}
	_, opens := m.model.(engine.Opener)
	m.version, m.definition.Batched = m.model.Describe().Version, opens && !commands
	return nil
}

// keepInTouch sends heartbeats until there is a reason to leave.
func (m *member) keepInTouch() error {
	w := m.worker
	h := heartbeat{
		Worker: w.id, Name: w.options.Name, Slots: w.options.Slots,
		Version: m.version, Fingerprint: fingerprint(), Batched: m.definition.Batched,
	}
	for joined, unanswered := false, 0; ; {
		h.Jobs, h.Free = m.held(), w.options.Slots-int(w.busy.Load())
		var o orders
		err := m.ask(m.ctx, verbHeartbeat, h, &o)
		if o.Refusal != "" {
			return &refusal{error: errors.New(printable(o.Refusal, maxText))}
		}
		others := w.setAvailable(m, err == nil)
		switch {
		case err == nil:
			if !joined && !w.local {
				w.log.Info("joined the sweep", "sweep", m.name)
			}
			joined, unanswered = true, 0
			m.drop(o.Drop)
		case errors.Is(err, nats.ErrNoResponders) && !w.local:
			// The coordinator may only be reconnecting, so keep its jobs
			// running for a while, unless another sweep wants the slots.
			if unanswered++; unanswered > 4*beats || unanswered > 1 && others > 0 {
				return errAbandoned
			}
		}
		if !sleep(m.ctx, m.lease/beats) {
			return nil
		}
	}
}

// request sends one message to the coordinator and waits for the reply.
func (m *member) request(ctx context.Context, verb string, data []byte) ([]byte, error) {
	// Slow links need time for a chunk; a lost heartbeat must leave time for another.
	patience := max(m.lease, 2*time.Second)
	if verb != verbResult && verb != verbDefine {
		patience = max(m.lease/3, time.Second)
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	reply, err := m.worker.nc.RequestWithContext(ctx, m.sweep.subject(verb), data)
	if err != nil {
		return nil, err
	}
	return reply.Data, nil
}

func (m *member) ask(ctx context.Context, verb string, message, reply any) error {
	data, err := m.request(ctx, verb, pack(message))
	if err != nil {
		return err
	}
	return unpack(data, reply)
}

// queue returns the consumer of the queue's current generation.
func (m *member) queue(ctx context.Context) (jetstream.Consumer, error) {
	m.queueMu.Lock()
	defer m.queueMu.Unlock()
	if generation := m.generation.Load(); m.consumer == nil || m.opened != generation {
		ctx, cancel := context.WithTimeout(ctx, max(m.lease/beats, time.Second))
		defer cancel()
		consumer, err := m.worker.js.Consumer(ctx, prefixStream+m.sweep.queue(int(generation)), consumerName)
		if err != nil {
			return nil, err
		}
		m.consumer, m.opened = consumer, generation
	}
	return m.consumer, nil
}

// hold lists a job in heartbeats until done is called. The context ends if the
// job is no longer wanted.
func (m *member) hold(job uint64) (_ context.Context, done func()) {
	ctx, cancel := context.WithCancel(m.ctx)
	m.mu.Lock()
	defer m.mu.Unlock()
	m.jobs[job] = cancel
	return ctx, func() {
		cancel()
		m.mu.Lock()
		defer m.mu.Unlock()
		delete(m.jobs, job)
	}
}

func (m *member) held() []uint64 {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Collect(maps.Keys(m.jobs))
}

func (m *member) drop(jobs []uint64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, job := range jobs {
		if cancel := m.jobs[job]; cancel != nil {
			cancel()
		}
	}
}
