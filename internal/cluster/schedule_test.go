package cluster

import (
	"log/slog"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/property"
	"github.com/ecosweep/ecosweep/results"
)

// A bench drives a scheduler by hand, on its fake clock.
type bench struct {
	*scheduler
	book *book
}

func newBench(points, replicates int) bench {
	b := newBook("probe", points, replicates, nil)
	s := newScheduler(&b.sweep, DefaultLease, slog.New(slog.DiscardHandler), &metrics{})
	var l taskList
	for t, ok := b.Next(); ok; t, ok = b.Next() {
		l.add(task{Span: results.Span{Point: t.Key, First: t.First, Count: t.Count}})
	}
	s.supply(l, true)
	return bench{s, b}
}

func (b bench) beat(worker id, jobs ...uint64) orders {
	return b.heartbeat(heartbeat{Worker: worker, Name: worker.String(), Slots: 1, Free: 1 - min(len(jobs), 1), Jobs: jobs, Version: "1", Fingerprint: fingerprint()})
}

// answer delivers a job's first count replicates, at each seconds apiece.
func (b bench) answer(worker id, j *job, count int, each time.Duration) {
	e := results.NewEncoder(&b.sweep.Description)
	for _, r := range rowsOf(j.tasks)[:count] {
		e.Add(r.point, &engine.Replicate{Number: r.number, Outputs: []float64{0}})
	}
	data, _ := e.Bytes()
	h := chunkHeader{Worker: worker, Job: j.number, Total: uint32(len(data)), Busy: time.Duration(count) * each}
	if whole, _ := b.receive(h, data); whole != nil {
		b.deliver(h, whole)
	}
}

// finish lets one good worker do all that is queued.
func (b bench) finish(worker id) {
	b.beat(worker)
	for b.dispatch(maxChunk); b.queued > 0; b.dispatch(maxChunk) {
		for _, number := range slices.Sorted(maps.Keys(b.jobs)) {
			if j := b.jobs[number]; b.claim(claim{worker, number}).Verdict == verdictRun {
				b.answer(worker, j, j.tasks.count, time.Millisecond)
			}
		}
	}
	_ = b.book.Commit(b.collect(true))
}

func TestNoOrderOfEventsLosesOrRepeatsAReplicate(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		b := newBench(rapid.IntRange(1, 5).Draw(t, "points"), rapid.IntRange(1, 60).Draw(t, "replicates"))
		published := b.dispatch(maxChunk) // Any of them may be delivered again, at any time.
		for range rapid.IntRange(0, 80).Draw(t, "steps") {
			worker, j := id(rapid.IntRange(1, 4).Draw(t, "worker")), published[rapid.IntRange(0, len(published)-1).Draw(t, "job")]
			switch rapid.IntRange(0, 7).Draw(t, "event") {
			case 0:
				b.beat(worker)
			case 1:
				b.beat(worker, j.number)
			case 2, 3:
				b.claim(claim{worker, j.number})
			case 4:
				b.answer(worker, j, rapid.IntRange(1, j.tasks.count).Draw(t, "done"), time.Millisecond)
			case 5:
				b.release(release{claim: claim{worker, j.number}})
			case 6:
				b.farewell(farewell{Worker: worker})
			case 7:
				b.advance(time.Duration(rapid.IntRange(1, 20).Draw(t, "seconds")) * time.Second)
			}
			published = append(published, b.dispatch(maxChunk)...)
		}
		b.advance(2 * DefaultLease)
		b.finish(9)
		if empty, err := b.state(); !empty || err != nil || len(b.book.seen) != b.book.points*b.book.replicates || b.book.rows != len(b.book.seen) {
			t.Fatalf("%d rows of %d replicates; empty %v, %v", b.book.rows, len(b.book.seen), empty, err)
		}
		for _, p := range b.peers {
			if p.busy != 0 {
				t.Fatalf("worker %v still counts %d busy slots", p.id, p.busy)
			}
		}
	})
}

func TestSilenceNeverFailsAReplicate(t *testing.T) {
	b := newBench(1, 1)
	j := b.dispatch(maxChunk)[0]
	for worker := id(1); worker <= 100; worker++ {
		b.beat(worker)
		if g := b.claim(claim{worker, j.number}); g.Verdict != verdictRun || g.Isolate != (worker > 1) {
			t.Fatalf("worker %d got %+v", worker, g)
		}
		b.advance(DefaultLease + time.Second)
	}
	if s := b.status(); s.Retries != 100 || !strings.HasPrefix(s.Waiting, "no workers") {
		t.Errorf("status = %+v", s)
	}
	b.finish(999)
	b.book.check(t, 0)
}

func TestHeartbeatsKeepALongJob(t *testing.T) {
	b := newBench(1, 1)
	j := b.dispatch(maxChunk)[0]
	b.beat(1)
	b.claim(claim{1, j.number})
	for range 1200 { // an hour
		b.advance(DefaultLease / beats)
		b.beat(1, j.number)
	}
	if again := b.dispatch(maxChunk); len(again) > 0 || b.retries > 0 {
		t.Errorf("%d jobs were queued again", len(again))
	}
}

func TestLateJobGoesToAnotherWorkerToo(t *testing.T) {
	b := newBench(1, 2)
	b.beat(1)
	b.beat(2)
	jobs := b.dispatch(maxChunk)
	slow := jobs[0]
	b.claim(claim{1, slow.number})
	b.claim(claim{2, jobs[1].number})
	b.answer(2, jobs[1], 1, time.Second)
	if b.advance(2 * time.Second); len(b.dispatch(maxChunk)) > 0 {
		t.Fatal("a job was offered again after only twice the usual time")
	}
	if b.advance(2 * time.Second); !slices.Equal(b.dispatch(maxChunk), []*job{slow}) {
		t.Fatal("the late job was not offered again")
	}
	if own, other := b.claim(claim{1, slow.number}), b.claim(claim{2, slow.number}); own.Verdict != verdictPass || other.Verdict != verdictRun || !other.Isolate {
		t.Fatalf("its own worker got %+v, and the other %+v", own, other)
	}
	b.answer(2, slow, 1, time.Second)
	if o := b.beat(1, slow.number); !slices.Equal(o.Drop, []uint64{slow.number}) {
		t.Errorf("the slow worker was told %+v", o)
	}
}

func TestWorkerWithOtherNumbersIsRefused(t *testing.T) {
	b := newBench(1, 1)
	j := b.dispatch(maxChunk)[0]
	for want, h := range map[string]heartbeat{
		"version 2 of the model probe, but the coordinator has version 1": {Worker: 1, Slots: 1, Version: "2", Fingerprint: fingerprint()},
		"numeric fingerprint is 0123":                                     {Worker: 1, Slots: 1, Version: "1", Fingerprint: "0123"},
	} {
		if o := b.heartbeat(h); !strings.Contains(o.Refusal, want) {
			t.Errorf("refusal = %q, want %q in it", o.Refusal, want)
		}
	}
	b.answer(1, j, 1, time.Second)
	if g := b.claim(claim{1, j.number}); g.Verdict == verdictRun || len(b.arrived) > 0 {
		t.Errorf("a refused worker got %+v, and delivered %d results", g, len(b.arrived))
	}
}

func TestWindowClosesWhileTheDiskIsBehind(t *testing.T) {
	b := newBench(1, 1000)
	b.arrivedSize = uncommittedBytes
	if n := len(b.dispatch(maxChunk)); n > 0 {
		t.Errorf("%d jobs went out", n)
	}
}

func TestJobSize(t *testing.T) {
	const plenty = 1 << 40
	for _, tc := range []struct {
		name      string
		sizer     sizer
		remaining int64
		want      int
	}{
		{"nothing measured", sizer{slots: 2}, plenty, 1},
		{"100 ms of work", sizer{slots: 2, seconds: 1.0 / 128, bytes: 100}, plenty, 12},
		{"whole vectors", sizer{slots: 2, seconds: 1e-4, bytes: 100}, plenty, 960},
		{"a batched model fills its lanes", sizer{slots: 2, seconds: 0.01, bytes: 100, batched: true}, plenty, 64},
		{"but not for minutes", sizer{slots: 2, seconds: 5, bytes: 100, batched: true}, plenty, 2},
		{"large results", sizer{slots: 2, seconds: 1e-6, bytes: 1 << 18}, plenty, 8},
		{"a large cluster", sizer{slots: 1000, remote: true, seconds: 0.125, bytes: 100}, plenty, 16},
		{"a batched model's tail", sizer{slots: 2, seconds: 0.1, bytes: 100, batched: true}, 40, 16},
		{"the tail", sizer{slots: 2, seconds: 0.001, bytes: 100}, 40, 10},
	} {
		if got := tc.sizer.size(tc.remaining, tc.remaining); got != tc.want {
			t.Errorf("%s: %d replicates, want %d", tc.name, got, tc.want)
		}
	}
}
