package cluster

import (
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/ecosweep/ecosweep/results"
)

const (
	// beats is how many heartbeats fit in a lease.
	beats = 5
	// The backlog is read ahead so that jobs flow during a commit, up to this size.
	backlogBytes = 6 << 20
	// No new job is cut while this much waits for the disk.
	uncommittedBytes = 32 << 20
	// maxHolders bounds the workers that race to finish one job.
	maxHolders = 3
)

// A job is out from when it is cut until its first good result. Its number and
// tasks never change. While out, it is queued, or held, or both.
type job struct {
	number uint64
	tasks  taskList

	queued   bool
	queuedAt time.Duration
	holds    []hold
	uploads  map[id][]byte // results still arriving

	isolate         bool
	losses, rejects int
}

// A hold is a worker's lease on a job.
type hold struct {
	peer           *peer
	since, renewed time.Duration
}

func (j *job) holder(p *peer) int {
	return slices.IndexFunc(j.holds, func(h hold) bool { return h.peer == p })
}

// A scheduler is a coordinator's record of jobs and workers. It does no I/O but
// logging, and its methods that take the lock may be called from any goroutine.
type scheduler struct {
	sweep   *Sweep
	lease   time.Duration
	local   id // the worker that is the local slots
	log     *slog.Logger
	metrics *metrics

	mu sync.Mutex
	// now stands still while the coordinator is cut off or suspended, so that
	// its own deafness costs no lease.
	now time.Duration

	backlog backlog
	unread  int64 // replicates thought to be left in the ledger
	sizer   sizer

	jobs       map[uint64]*job
	inJobs     int // replicates
	lastNumber uint64
	queued     int
	outbox     []*job // to publish
	lastClaim  time.Duration
	isolateAll bool

	arrived     []*results.Batch
	arrivedSize int
	commitSize  int // of the commit in progress

	roster
	retries int
	failure error // ends the sweep
}

func newScheduler(sweep *Sweep, lease time.Duration, log *slog.Logger, m *metrics) *scheduler {
	return &scheduler{
		sweep: sweep, lease: lease, log: log, metrics: m, unread: sweep.Remaining,
		jobs: map[uint64]*job{}, roster: roster{peers: map[id]*peer{}},
	}
}

// wanted is how many more replicates to read from the ledger.
func (s *scheduler) wanted() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.backlog.bytes >= backlogBytes {
		return 0
	}
	return s.sizer.ideal()*(4*s.sizer.slots+4) - s.backlog.count
}

// supply adds tasks read from the ledger; dry says that it has no more for now.
func (s *scheduler) supply(tasks taskList, dry bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.backlog.push(tasks)
	s.unread = max(0, s.unread-int64(tasks.count))
	if dry {
		s.unread = 0
	}
}

// dispatch tops up the queue with jobs of at most room bytes, and returns the
// jobs to publish.
func (s *scheduler) dispatch(room int) []*job {
	s.mu.Lock()
	defer s.mu.Unlock()
	slots := s.sizer.slots
	room = min(room, windowBytes/max(slots, 1))
	for s.backlog.count > 0 && s.queued < slots+1 && s.arrivedSize+s.commitSize < uncommittedBytes {
		if s.sizer.seconds == 0 && len(s.jobs) > slots {
			break // One small job for each slot is enough to learn the cost.
		}
		uncut := s.unread + int64(s.backlog.count)
		s.add(s.backlog.cut(s.sizer.size(uncut, uncut+int64(s.inJobs)), room))
	}
	out := s.outbox
	s.outbox = nil
	return out
}

func (s *scheduler) add(tasks taskList) *job {
	s.lastNumber++
	j := &job{number: s.lastNumber, tasks: tasks}
	s.jobs[j.number] = j
	s.inJobs += tasks.count
	s.enqueue(j)
	return j
}

func (s *scheduler) enqueue(j *job) {
	if !j.queued {
		j.queued = true
		s.queued++
	}
	j.queuedAt = s.now
	s.outbox = append(s.outbox, j)
}

func (s *scheduler) dequeue(j *job) {
	if j.queued {
		j.queued = false
		s.queued--
	}
}

func (s *scheduler) remove(j *job) {
	s.dequeue(j)
	for _, h := range j.holds {
		h.peer.busy--
	}
	j.holds, j.uploads = nil, nil
	delete(s.jobs, j.number)
	s.inJobs -= j.tasks.count
}

// letGo ends p's lease on j, and queues j if nobody else has it.
func (s *scheduler) letGo(j *job, p *peer) {
	if i := j.holder(p); i >= 0 {
		j.holds = slices.Delete(j.holds, i, i+1)
		p.busy--
	}
	delete(j.uploads, p.id)
	if len(j.holds) == 0 && !j.queued {
		s.enqueue(j)
	}
}

func (s *scheduler) retry() {
	s.retries++
	s.metrics.retries.Add(1)
}

func (s *scheduler) claim(c claim) grant {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.lastClaim = s.now
	j, p := s.jobs[c.Job], s.peers[c.Worker]
	switch {
	case j == nil || !j.queued:
		return grant{Verdict: verdictDrop}
	case p == nil || p.gone || j.holder(p) >= 0:
		return grant{Verdict: verdictPass}
	}
	s.dequeue(j)
	j.holds = append(j.holds, hold{p, s.now, s.now})
	p.busy++
	// A job that is late elsewhere may be so because it killed that worker.
	return grant{Verdict: verdictRun, Isolate: j.isolate || s.isolateAll || len(j.holds) > 1, Budget: 4 * s.sizer.jobTime()}
}

// advance moves the clock, and acts on what is overdue.
func (s *scheduler) advance(elapsed time.Duration) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.now += elapsed
	s.reviewPeers(elapsed)
	for _, j := range s.jobs {
		for i := len(j.holds) - 1; i >= 0; i-- {
			if h := j.holds[i]; s.now-h.renewed > s.lease {
				s.lose(j, h.peer)
			}
		}
	}
	if s.backlog.count == 0 && s.queued == 0 {
		s.raceStragglers()
	}
}

// raceStragglers offers late jobs to other workers' idle slots as well.
func (s *scheduler) raceStragglers() {
	if s.sizer.seconds == 0 {
		return
	}
	idle := 0
	for p := range s.present() {
		idle += p.idle()
	}
	for _, j := range s.jobs {
		if len(j.holds) == 0 || len(j.holds) >= maxHolders {
			continue
		}
		others := idle - s.queued
		for _, h := range j.holds {
			others -= h.peer.idle()
		}
		patience := max(3*s.sizer.expected(j.tasks.count), s.lease/(3*beats))
		if others > 0 && s.now-j.holds[len(j.holds)-1].since > patience {
			s.log.Debug("offering a late job to other workers", "job", j.number, "worker", j.holds[0].peer.name)
			s.enqueue(j)
		}
	}
}

// awaited returns the jobs queued for at least a heartbeat, which the broker
// must therefore hold, and whether idle slots have long failed to get them.
func (s *scheduler) awaited() (jobs []*job, stuck bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, j := range s.jobs {
		if j.queued && s.now-j.queuedAt >= s.lease/beats {
			jobs = append(jobs, j)
			stuck = stuck || s.now-max(j.queuedAt, s.lastClaim) > s.lease
		}
	}
	for p := range s.present() {
		if p.idle() > 0 && s.now-p.freeSince > s.lease {
			return jobs, stuck
		}
	}
	return jobs, false
}

// audit publishes jobs again if more of them are still queued than the broker
// was found to hold.
func (s *scheduler) audit(jobs []*job, held int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	jobs = slices.DeleteFunc(jobs, func(j *job) bool { return !j.queued })
	if len(jobs) > held {
		for _, j := range jobs {
			s.enqueue(j)
		}
	}
}

// refill publishes every queued job again, for a new queue.
func (s *scheduler) refill() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.outbox = nil
	for _, j := range s.jobs {
		if j.queued {
			s.enqueue(j)
		}
	}
}

// collect takes the results to commit, if they are due or waiting would not
// bring more. The previous commit must be over.
func (s *scheduler) collect(due bool) []*results.Batch {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.commitSize = 0
	if !due && s.arrivedSize < uncommittedBytes/4 && len(s.jobs)+s.backlog.count > 0 {
		return nil
	}
	batches := s.arrived
	s.arrived, s.arrivedSize, s.commitSize = nil, 0, s.arrivedSize
	return batches
}

// state reports whether all that was supplied has been collected, and any
// reason to stop.
func (s *scheduler) state() (empty bool, failure error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.jobs)+s.backlog.count+len(s.arrived) == 0, s.failure
}

// fail keeps the first error that is not nil.
func (s *scheduler) fail(err error) {
	if s.failure == nil {
		s.failure = err
	}
}
