package cluster

import (
	"cmp"
	"fmt"
	"iter"
	"log/slog"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/ecosweep/ecosweep/engine"
)

const (
	// rateMemory is the time constant of a worker's reported rate.
	rateMemory = 10 * time.Second
	maxName    = 100
)

// A peer is a worker that was admitted to the sweep.
type peer struct {
	id    id
	name  string
	slots int
	gone  bool
	heard time.Duration

	busy      int // slots that hold a job of this sweep
	elsewhere int // slots that were busy with other sweeps at the last heartbeat
	freeSince time.Duration

	done           int64
	recent, window float64 // replicates and seconds, both decayed
}

func (p *peer) idle() int {
	if p.gone {
		return 0
	}
	return max(0, p.slots-p.busy-p.elsewhere)
}

// A roster is the scheduler's record of workers.
type roster struct {
	peers map[id]*peer
	// refusal is about the last worker that was turned away.
	refusal string
	// broken is why the model last failed to run on a worker, and brokenAt when.
	broken   error
	brokenAt time.Duration
	// proven says that some worker has run the model.
	proven bool
}

func (r *roster) present() iter.Seq[*peer] {
	return func(yield func(*peer) bool) {
		for _, p := range r.peers {
			if !p.gone && !yield(p) {
				return
			}
		}
	}
}

var fingerprint = sync.OnceValue(engine.Fingerprint)

// mismatch says why a worker would not give the coordinator's numbers.
func (s *scheduler) mismatch(h *heartbeat) string {
	const fix = "run the same build of ecosweep on both"
	switch d := &s.sweep.Description; {
	case h.Version != d.Version:
		return fmt.Sprintf("the worker has version %s of the model %s, but the coordinator has version %s; %s", printable(h.Version, maxName), d.Name, d.Version, fix)
	case h.Fingerprint != fingerprint():
		return fmt.Sprintf("the worker's numeric fingerprint is %s, but the coordinator's is %s, so their results would differ; %s", printable(h.Fingerprint, maxName), fingerprint(), fix)
	case h.Slots < 1 || h.Slots > MaxSlots:
		return fmt.Sprintf("the worker has %d slots; use 1 to %d", h.Slots, MaxSlots)
	}
	return ""
}

func (s *scheduler) heartbeat(h heartbeat) (o orders) {
	if o.Refusal = s.mismatch(&h); o.Refusal != "" {
		return o // Its farewell brings the reason to the log.
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	p := s.peers[h.Worker]
	if p == nil {
		p = &peer{id: h.Worker, name: printable(h.Name, maxName), slots: h.Slots, gone: true}
		s.peers[p.id] = p
	}
	if p.gone {
		p.gone, p.freeSince = false, s.now
		s.sizer.slots += p.slots
		s.sizer.batched = h.Batched
		s.sizer.remote = s.sizer.remote || p.id != s.local
		s.note(p, slog.LevelInfo, "worker joined")
	}
	p.heard, p.elsewhere = s.now, max(0, p.slots-h.Free-len(h.Jobs))
	if h.Free == 0 {
		p.freeSince = s.now
	}
	for _, number := range h.Jobs {
		j := s.jobs[number]
		if j == nil {
			o.Drop = append(o.Drop, number)
		} else if i := j.holder(p); i >= 0 {
			j.holds[i].renewed = s.now
		} else { // It was given up for lost, but is still at work.
			j.holds = append(j.holds, hold{p, s.now, s.now})
			p.busy++
			s.dequeue(j)
		}
	}
	return o
}

func (s *scheduler) note(p *peer, level slog.Level, message string) {
	switch {
	case p.id == s.local:
	case level == slog.LevelInfo:
		s.log.Info(message, "worker", p.name, "slots", p.slots)
	default:
		s.log.Warn(message, "worker", p.name, "jobs", p.busy)
	}
}

func (s *scheduler) farewell(f farewell) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if p := s.peers[f.Worker]; p != nil && !p.gone {
		if f.Reason == "" {
			s.note(p, slog.LevelInfo, "worker left")
		}
		s.dismiss(p, s.letGo)
	}
	if f.Reason == "" || f.Worker == s.local { // The local slots' error reaches Run directly.
		return
	}
	name, reason := printable(f.Name, maxName), printable(f.Reason, maxText)
	s.log.Warn("worker turned away", "worker", name, "cause", reason)
	s.refusal = fmt.Sprintf("%s was turned away: %s", name, reason)
	if f.Broken {
		s.broken, s.brokenAt = fmt.Errorf("no worker can run the model; on %s: %s", name, reason), s.now
	}
}

// dismiss marks a worker gone, and passes each job it held to drop.
func (s *scheduler) dismiss(p *peer, drop func(*job, *peer)) {
	p.gone = true
	s.sizer.slots -= p.slots
	for _, j := range s.jobs {
		if j.holder(p) >= 0 {
			drop(j, p)
		}
	}
}

func (s *scheduler) reviewPeers(elapsed time.Duration) {
	decay := math.Exp(-elapsed.Seconds() / rateMemory.Seconds())
	for p := range s.present() {
		p.recent, p.window = p.recent*decay, (p.window+elapsed.Seconds())*decay
		if s.now-p.heard > s.lease {
			s.note(p, slog.LevelWarn, "worker lost; its jobs will be redone")
			s.dismiss(p, s.lose)
		}
	}
	// A model that has run nowhere is at fault itself, unless a good worker
	// turns up soon.
	if s.broken != nil && !s.proven && s.sizer.slots == 0 && s.now-s.brokenAt > s.lease/3 {
		s.fail(s.broken)
	}
}

func (s *scheduler) status() Status {
	s.mu.Lock()
	defer s.mu.Unlock()
	status := Status{Workers: []WorkerStatus{}, Retries: s.retries}
	for p := range s.present() {
		w := WorkerStatus{Name: p.name, Slots: p.slots, Busy: p.busy, Done: p.done}
		if p.window > 0 {
			w.Rate = p.recent / p.window
		}
		status.Workers = append(status.Workers, w)
	}
	slices.SortFunc(status.Workers, func(a, b WorkerStatus) int { return cmp.Compare(a.Name, b.Name) })
	switch {
	case len(status.Workers) > 0 || s.local != 0 && s.peers[s.local] == nil:
	case s.refusal != "":
		status.Waiting = "no workers; " + s.refusal
	default:
		status.Waiting = "no workers; start one, and the sweep goes on"
	}
	return status
}
