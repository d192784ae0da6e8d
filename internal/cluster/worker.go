package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	// handBackTime is how long a stopping worker waits for its slots.
	handBackTime = 3 * time.Second
	// maxSweeps bounds the sweeps that a worker follows at once.
	maxSweeps = 256
)

// WorkerOptions configures Work.
type WorkerOptions struct {
	// Server is an existing NATS server. With Access, only its URL is used, in
	// place of the address in the file.
	Server Server
	// Access is the file that a listening coordinator wrote.
	Access string
	// Name defaults to the host's name and the process ID.
	Name  string
	Slots int
	// AllowCommands admits sweeps whose model is a program.
	AllowCommands bool
	// Isolate runs every replicate in a child process.
	Isolate bool
	// IdleExit and TimeLimit, if above zero, end Work without an error after so
	// long without a job, and so long in all.
	IdleExit, TimeLimit time.Duration
	// Logger may be nil.
	Logger *slog.Logger
}

// Work serves every sweep on the server, until a limit is reached or ctx ends.
// Then it hands its jobs back. It fails if the server refuses it, or if all the
// sweeps there turn it away before it has done any work.
func Work(ctx context.Context, o WorkerOptions) error {
	log := cmp.Or(o.Logger, slog.New(slog.DiscardHandler))
	if o.Name == "" {
		host, _ := os.Hostname()
		o.Name = fmt.Sprintf("%s:%d", host, os.Getpid())
	}
	to, err := o.route()
	if err != nil {
		return err
	}
	limited := ctx
	if o.TimeLimit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, o.TimeLimit)
		defer cancel()
	}
	l, err := connect(limited, to, "ecosweep worker "+o.Name, o.IdleExit, log)
	if err != nil {
		return cmp.Or(ctx.Err(), err)
	}
	defer l.close()
	log.Info("connected; waiting for sweeps", "server", to.label, "name", o.Name, "slots", o.Slots)

	w := newWorker(l, o)
	if _, err = l.nc.Subscribe(subjectSweeps, w.overhear); err != nil {
		return err
	}
	_ = l.nc.Publish(subjectHello, nil) // Announcements are repeated anyway.
	if err := w.serve(limited); err != nil {
		return err
	}
	if limited.Err() != nil && ctx.Err() == nil {
		log.Info("reached the time limit")
	}
	log.Info("stopped", "replicates", w.done.Load())
	return ctx.Err()
}

func (o *WorkerOptions) route() (to route, err error) {
	if o.Access != "" {
		to, err = accessRoute(o.Access, o.Server.URL)
	} else {
		to, err = o.Server.route()
	}
	to.options = append(to.options, nats.CustomInboxPrefix(workerInbox))
	return to, err
}

// A worker shares its slots among the sweeps that it hears of.
type worker struct {
	*link
	options WorkerOptions
	id      id
	local   bool // inside the coordinator
	heard   chan announcement
	review  chan struct{}

	busy     atomic.Int64 // slots
	done     atomic.Int64 // replicates
	lastWork atomic.Pointer[time.Time]

	mu      sync.Mutex
	members map[id]*member
	changed chan struct{} // closed and replaced when a sweep becomes available
}

func newWorker(l *link, o WorkerOptions) *worker {
	w := &worker{
		link: l, options: o, id: newID(), members: map[id]*member{},
		heard: make(chan announcement, maxSweeps), review: make(chan struct{}, 1), changed: make(chan struct{}),
	}
	w.lastWork.Store(new(time.Now()))
	return w
}

func (w *worker) overhear(m *nats.Msg) {
	var a announcement
	if err := unpack(m.Data, &a); err != nil {
		w.log.Debug("dropped an announcement", "cause", err)
		return
	}
	w.hear(a)
}

func (w *worker) hear(a announcement) {
	select {
	case w.heard <- a:
	default: // It will be repeated.
	}
}

// serve runs the slots until ctx ends or there is a reason to stop.
func (w *worker) serve(ctx context.Context) error {
	// Memberships outlive the slots, which need them to hand their jobs back.
	slotCtx, stopSlots := context.WithCancel(ctx)
	memberCtx, stopMembers := context.WithCancel(context.WithoutCancel(ctx))
	var slots, members sync.WaitGroup
	for range w.options.Slots {
		slots.Go(func() { (&slot{worker: w}).serve(slotCtx) })
	}
	defer func() {
		stopSlots()
		waitAtMost(&slots, handBackTime) // A model may ignore its context.
		stopMembers()
		waitAtMost(&members, handBackTime)
	}()

	ticker := time.NewTicker(2 * tick)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-w.life.Done():
			return context.Cause(w.life)
		case a := <-w.heard:
			if m := w.follow(memberCtx, a); m != nil {
				members.Go(m.serve)
			}
		case <-w.review:
		case <-ticker.C:
		}
		if err := w.unwanted(); err != nil {
			return err
		}
		if idle := w.options.IdleExit; idle > 0 && w.busy.Load() == 0 && time.Since(*w.lastWork.Load()) > idle {
			w.log.Info("no work came within the idle limit")
			return nil
		}
	}
}

func waitAtMost(wg *sync.WaitGroup, d time.Duration) {
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		wg.Wait()
		cancel()
	}()
	sleep(ctx, d)
}

// follow acts on an announcement, and returns a member if the sweep is new.
func (w *worker) follow(ctx context.Context, a announcement) *member {
	w.mu.Lock()
	defer w.mu.Unlock()
	m := w.members[a.Sweep]
	switch {
	case m != nil && a.Ended:
		m.leave(errEnded)
	case m != nil:
		m.announced = time.Now()
		m.generation.Store(int64(a.Generation))
	case !a.Ended && len(w.members) < maxSweeps:
		m = newMember(ctx, w, a)
		w.members[a.Sweep] = m
		return m
	}
	return nil
}

// unwanted returns the reason if the worker has done nothing and every sweep
// has turned it away. It also forgets refusals by sweeps that are over.
func (w *worker) unwanted() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	var reason error
	useless := w.local || w.done.Load() == 0
	for sweep, m := range w.members {
		switch {
		case m.refusal == nil:
			useless = false
		case w.local:
			return m.refusal.error
		case time.Since(m.refusedAt) < m.lease/beats: // Another sweep may yet be heard.
			useless = false
		default:
			reason = fmt.Errorf("turned away from the sweep %s: %w", m.name, m.refusal.error)
			if time.Since(m.announced) > 4*m.lease {
				delete(w.members, sweep)
			}
		}
	}
	if useless {
		return reason
	}
	return nil
}

// retire records the end of a membership. One that was refused is remembered,
// so that the sweep is not joined again.
func (w *worker) retire(m *member) {
	w.mu.Lock()
	defer w.mu.Unlock()
	m.available = false
	if r, ok := errors.AsType[*refusal](context.Cause(m.ctx)); ok {
		m.refusal, m.refusedAt = r, time.Now()
		signal(w.review)
	} else {
		delete(w.members, m.sweep)
	}
}

// setAvailable says whether slots should ask m's sweep for work. It returns how
// many sweeps they may ask.
func (w *worker) setAvailable(m *member, available bool) int {
	w.mu.Lock()
	defer w.mu.Unlock()
	if available && !m.available {
		close(w.changed)
		w.changed = make(chan struct{})
	}
	m.available = available
	return len(w.availableLocked())
}

func (w *worker) availableLocked() (members []*member) {
	for _, m := range w.members {
		if m.available && m.ctx.Err() == nil {
			members = append(members, m)
		}
	}
	return members
}

// turns lists the available sweeps, the one with the least use of this worker
// first, and returns a channel that is closed when there is a new one.
func (w *worker) turns() ([]*member, <-chan struct{}) {
	w.mu.Lock()
	defer w.mu.Unlock()
	members, now := w.availableLocked(), time.Now()
	for _, m := range members {
		m.share.update(now)
	}
	slices.SortFunc(members, func(a, b *member) int { return cmp.Compare(a.share.load(), b.share.load()) })
	return members, w.changed
}

// occupy counts a slot as taken (+1) or freed (−1) by m's sweep.
func (w *worker) occupy(m *member, change int) {
	now := time.Now()
	w.lastWork.Store(&now)
	w.busy.Add(int64(change))
	w.mu.Lock()
	defer w.mu.Unlock()
	m.share.update(now)
	m.share.slots += change
}
