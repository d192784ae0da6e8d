//go:build unix

package clustertest

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

var (
	faults = flag.Int("faults", 10, "how many faults TestFaultMix causes")
	seed   = flag.Uint64("seed", 1, "chooses those faults")
)

func TestFaultMix(t *testing.T) {
	s := newSite(t, sweepOf(50_000+2000**faults))
	broker := s.useBrokers(1)[0]
	s.run()
	workers := []*process{s.worker(slow), s.worker(slow), s.worker(slow)}
	rng := rand.New(rand.NewPCG(*seed, 0))
	pause := func(most time.Duration) { time.Sleep(time.Duration(rng.Int64N(int64(most)))) }
	kinds := []struct {
		name  string
		cause func(worker int)
	}{
		{"SIGKILL of a worker", func(i int) { workers[i].kill(); workers[i] = s.worker(slow) }},
		{"SIGTERM of a worker", func(i int) {
			workers[i].says("connected")
			workers[i].signal(syscall.SIGTERM)
			workers[i].exits(128 + 15)
			workers[i] = s.worker(slow)
		}},
		{"SIGSTOP of a worker", func(i int) {
			workers[i].signal(syscall.SIGSTOP)
			pause(2 * time.Second) // either side of the lease
			workers[i].signal(syscall.SIGCONT)
		}},
		{"SIGKILL of the coordinator", func(int) { s.coordinator.kill(); s.run() }},
		{"SIGKILL of the broker", func(int) { broker.kill(); pause(time.Second); broker.start() }},
	}
	s.moves()
	for n := range *faults {
		if n%len(kinds) == 0 { // Each round has every kind.
			rng.Shuffle(len(kinds), func(i, j int) { kinds[i], kinds[j] = kinds[j], kinds[i] })
		}
		kind, before := kinds[n%len(kinds)], s.status().done
		t.Logf("fault %d, at %d replicates: %s", n+1, before, kind.name)
		kind.cause(rng.IntN(len(workers)))
		s.await("all that was reported done is still done", func(now status) bool { return now.done >= before })
		if pause(300 * time.Millisecond); rng.IntN(2) == 0 { // Otherwise the next strikes during recovery.
			s.moves()
		}
	}
	s.moves()
	s.finish()
	if left := queues(t, broker.connect()); len(left) > 0 {
		t.Errorf("%d queues are left", len(left))
	}
}

func TestListeningCoordinatorIsKilled(t *testing.T) {
	s := newSite(t, sweepOf(50_000))
	s.run()
	s.worker(slow, "--name", "loyal")
	s.atWork("loyal")
	s.coordinator.kill()
	s.run()
	s.atWork("loyal")
	s.finish()
}

func TestFrozenWorkerReturns(t *testing.T) {
	s := newSite(t, sweepOf(50_000))
	s.run()
	sleeper := s.worker(slow, "--name", "sleeper")
	s.atWork("sleeper")
	sleeper.signal(syscall.SIGSTOP)
	s.await("it is given up", func(now status) bool { return len(now.Workers) == 0 })
	s.worker(slow, "--name", "other")
	s.atWork("other")
	sleeper.signal(syscall.SIGCONT) // It now delivers jobs that were redone.
	s.atWork("sleeper")
	s.finish()
}

// The server to go is the queue's leader, which may hold its only copy.
func TestLosingOneServerOfThree(t *testing.T) {
	t.Parallel()
	for name, replicas := range map[string]int{"replicated": 3, "the only copy": 1} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, sweepOf(100_000))
			brokers := s.useBrokers(3)
			js := brokers[0].connect()
			eventually(t, "the servers form a cluster", func() bool {
				ctx, cancel := context.WithTimeout(t.Context(), time.Second)
				defer cancel()
				_, err := js.CreateStream(ctx, jetstream.StreamConfig{Name: "ready", Replicas: 3})
				return err == nil
			})
			s.run("--lease", "2s")
			s.worker(slow)
			s.worker(slow)
			s.moves()
			leader := -1
			eventually(t, "the queue has its replicas and a leader", func() bool {
				for _, queue := range queues(t, js) {
					if queue.Config.Replicas > replicas {
						queue.Config.Replicas = replicas
						_, _ = js.UpdateStream(t.Context(), queue.Config) // It is tried again.
					} else if queue.Config.Replicas == replicas && len(queue.Cluster.Replicas) == replicas-1 {
						_, _ = fmt.Sscan(queue.Cluster.Leader, &leader)
					}
				}
				return leader >= 0
			})
			brokers[leader].kill()
			s.moves()
			s.moves()
			s.finish()
		})
	}
}

func (b *broker) connect() jetstream.JetStream {
	nc, err := nats.Connect("nats://coordinator:first-secret@127.0.0.1:"+b.port, nats.Timeout(patience))
	must(b.t, err)
	b.t.Cleanup(nc.Close)
	js, err := jetstream.New(nc)
	must(b.t, err)
	return js
}

func queues(t *testing.T, js jetstream.JetStream) (found []*jetstream.StreamInfo) {
	for info := range js.ListStreams(t.Context(), jetstream.WithStreamListSubject("ecosweep.>")).Info() {
		found = append(found, info)
	}
	return found
}
