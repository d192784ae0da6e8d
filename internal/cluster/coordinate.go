package cluster

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/ecosweep/ecosweep/results"
)

const (
	// commitEvery groups results, to spare the disk a sync per job.
	commitEvery   = 200 * time.Millisecond
	progressEvery = 200 * time.Millisecond
	tick          = 50 * time.Millisecond
	// readBytes of tasks are read between looks at the queue.
	readBytes = 128 << 10
)

// A run is one call of Run.
type run struct {
	*Cluster
	id          id
	sweep       *Sweep
	scheduler   *scheduler
	queue       *queue
	wake, hello chan struct{}

	definition []byte
	digest     [sha256.Size]byte
	slots      *worker // nil without local slots

	// The rest belongs to Run's goroutine.
	ledger          Ledger
	codec           paramCodec
	dry             bool       // the ledger's last answer was false
	params, message []byte     // scratch space
	committing      chan error // nil unless a commit is in progress
	lastCommit      time.Time
	lastProgress    time.Time
}

// Run computes everything in the ledger, and returns once it is committed. If
// ctx ends first, it commits what has arrived and returns ctx's error. Calls
// must not overlap.
func (c *Cluster) Run(ctx context.Context, s Sweep, l Ledger) error {
	r, err := c.newRun(&s, l)
	if err != nil {
		return err
	}
	if more, err := r.reopenLedger(); !more || err != nil {
		return err
	}
	linked, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(c.life, cancel)()
	if err = r.run(linked); errors.Is(err, context.Canceled) && ctx.Err() == nil {
		return cmp.Or(context.Cause(c.life), err)
	}
	return err
}

func (r *run) run(ctx context.Context) error {
	stopListening, err := r.listen()
	if err != nil {
		return err
	}
	defer stopListening()
	if err := r.queue.open(ctx); err != nil {
		return err
	}
	defer r.queue.close()

	background, stop := context.WithCancel(ctx)
	var wg sync.WaitGroup
	slotsFailed := make(chan error, 1)
	if r.slots != nil {
		wg.Go(func() { slotsFailed <- r.slots.serve(background) })
	}
	r.announce(false)
	wg.Go(func() { r.keepTime(background) })
	wg.Go(func() { r.keepQueue(background) })

	err = r.loop(ctx, slotsFailed)
	stop()
	wg.Wait() // The local slots hand in what they have.
	r.announce(true)
	return r.finish(err)
}

func (c *Cluster) newRun(s *Sweep, l Ledger) (*run, error) {
	body, err := json.Marshal(definition{Source: s.Source, Seed: s.Seed, CommonRandomNumbers: s.CommonRandomNumbers, SeriesEvery: s.SeriesEvery})
	if err != nil {
		return nil, err
	}
	if len(body) > maxDefinition {
		return nil, fmt.Errorf("the model and its files take %d MB to send, above the limit of %d MB; install large files on the workers instead", len(body)>>20, maxDefinition>>20)
	}
	r := &run{
		Cluster: c, id: newID(), sweep: s, ledger: l, codec: newParamCodec(&s.Description),
		definition: body, digest: sha256.Sum256(body),
		wake: make(chan struct{}, 1), hello: make(chan struct{}, 1),
	}
	r.queue = &queue{Cluster: c, sweep: r.id}
	r.scheduler = newScheduler(s, c.options.Lease, c.log, c.metrics)
	if o := c.options; o.Slots > 0 {
		r.slots = newWorker(c.link, WorkerOptions{Name: "local", Slots: o.Slots, AllowCommands: true, Isolate: o.Isolate})
		r.slots.local = true
		r.scheduler.local = r.slots.id
	}
	return r, nil
}

func (r *run) loop(ctx context.Context, slotsFailed <-chan error) error {
	for ctx.Err() == nil {
		if r.committing == nil {
			if done, err := r.useLedger(); done || err != nil {
				return err
			}
		}
		r.publish()
		select {
		case <-r.wake:
		case <-ctx.Done():
		case err := <-slotsFailed:
			if err != nil {
				return err
			}
		case err := <-r.committing:
			if r.committing = nil; err != nil {
				return commitError{err}
			}
		}
	}
	return ctx.Err()
}

// useLedger does what must not overlap a commit, and then may start one.
func (r *run) useLedger() (done bool, err error) {
	empty, err := r.scheduler.state()
	if err != nil {
		return false, err
	}
	if empty && r.dry {
		if more, err := r.reopenLedger(); !more || err != nil {
			return true, err
		}
	}
	if time.Since(r.lastProgress) >= progressEvery {
		r.report()
	}
	for start := time.Now(); !r.dry && time.Since(start) < commitEvery; r.publish() {
		want := r.scheduler.wanted()
		if want <= 0 {
			break
		}
		if err := r.read(want); err != nil {
			return false, err
		}
	}
	if batches := r.scheduler.collect(time.Since(r.lastCommit) >= commitEvery); len(batches) > 0 {
		outcome := make(chan error, 1)
		r.committing, r.lastCommit = outcome, time.Now()
		go func() { outcome <- r.commit(batches) }()
	}
	return false, nil
}

// reopenLedger asks for work when none is out, and reports whether there is any.
func (r *run) reopenLedger() (bool, error) {
	r.dry = false
	err := r.read(1)
	return !r.dry, err
}

// read moves about want replicates from the ledger to the scheduler.
func (r *run) read(want int) error {
	room := chunkSize(r.nc) - maxTaskHeader
	list := taskList{packed: r.message[:0]}
	for list.count < want && len(list.packed) < readBytes {
		t, ok := r.ledger.Next()
		if r.dry = !ok; r.dry {
			break
		}
		if r.params = r.codec.append(r.params[:0], t.Params); len(r.params) > room {
			return fmt.Errorf("one point's parameters take %d bytes, but a job holds %d; pass long texts to the model as files", len(r.params), room)
		}
		if t.Count > 0 {
			list.add(task{results.Span{Point: t.Key, First: t.First, Count: t.Count, Series: t.Series}, r.params})
		}
	}
	r.message = list.packed
	r.scheduler.supply(taskList{slices.Clone(list.packed), list.count}, r.dry)
	return nil
}

func (r *run) publish() {
	for _, j := range r.scheduler.dispatch(chunkSize(r.nc)) {
		r.message = encodeJob(r.message, j.number, j.tasks)
		r.queue.publish(r.message)
	}
}

// A commitError is the ledger's, which must then be left alone.
type commitError struct{ error }

func (r *run) commit(batches []*results.Batch) error {
	if err := r.ledger.Commit(batches); err != nil {
		return err
	}
	for _, b := range batches {
		r.metrics.replicates.Add(int64(b.Rows))
		r.metrics.failed.Add(int64(len(b.Failures)))
	}
	return nil
}

// finish commits what has arrived. A failure to do so outranks the reason for
// stopping.
func (r *run) finish(reason error) error {
	if failed, ok := errors.AsType[commitError](reason); ok {
		return failed.error
	}
	if r.committing != nil {
		if err := <-r.committing; err != nil {
			return err
		}
	}
	if batches := r.scheduler.collect(true); len(batches) > 0 {
		if err := r.commit(batches); err != nil {
			return err
		}
	}
	r.report()
	return reason
}

func (r *run) report() {
	r.lastProgress = time.Now()
	status := r.scheduler.status()
	if !r.nc.IsConnected() {
		status.Waiting = "the NATS server is out of reach; reconnecting"
	}
	if before := r.metrics.status.Swap(&status); status.Waiting != "" && (before == nil || before.Waiting != status.Waiting) {
		r.log.Info("waiting: " + status.Waiting)
	}
	if r.sweep.Progress != nil {
		r.sweep.Progress(status)
	}
}

// keepTime drives the scheduler's clock and repeats the announcement.
func (r *run) keepTime(ctx context.Context) {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	last, announced := time.Now(), time.Now()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		now := time.Now()
		if r.nc.IsConnected() {
			r.scheduler.advance(min(now.Sub(last), 4*tick))
		}
		last = now
		if len(r.hello) > 0 || now.Sub(announced) >= r.options.Lease/beats {
			for len(r.hello) > 0 {
				<-r.hello
			}
			r.announce(false)
			announced = now
		}
		signal(r.wake)
	}
}

func (r *run) announce(ended bool) {
	a := announcement{
		Protocol: protocol, Sweep: r.id, Name: printable(r.sweep.Name, maxName), Ended: ended,
		Generation: int(r.queue.generation.Load()), Lease: r.options.Lease,
		Size: len(r.definition), Digest: r.digest[:],
	}
	// The local slots may run commands, so they take no announcement from the
	// network, and serve this sweep alone.
	if r.slots != nil {
		r.slots.hear(a)
	}
	_ = r.nc.Publish(subjectSweeps, pack(a)) // It is repeated.
}

// keepQueue checks at each heartbeat that the broker still has the queued jobs.
func (r *run) keepQueue(ctx context.Context) {
	lease := r.options.Lease
	for silent := 0; sleep(ctx, lease/beats); {
		if !r.nc.IsConnected() {
			continue
		}
		jobs, stuck := r.scheduler.awaited()
		held, err := r.queue.length(ctx)
		if err == nil && !stuck {
			silent = 0
			r.scheduler.audit(jobs, held)
			continue
		}
		if silent++; ctx.Err() != nil || !stuck && !isMissing(err) && silent < beats {
			continue // Give a JetStream cluster time to elect a leader.
		}
		r.log.Warn("the NATS server lost the job queue; making a new one")
		if err := r.queue.replace(ctx, false); err != nil {
			r.log.Debug("could not make a job queue", "cause", err)
			continue
		}
		silent = 0
		r.scheduler.refill()
		r.announce(false)
	}
}

// sleep waits for d, and reports whether ctx is still alive.
func sleep(ctx context.Context, d time.Duration) bool {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-ctx.Done():
		return false
	case <-timer.C:
		return true
	}
}
