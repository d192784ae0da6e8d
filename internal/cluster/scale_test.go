package cluster

import (
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
)

// BenchmarkThousandSlots runs 30 s of sleep per slot on 100 workers of 10
// slots, each with its own TLS connection. The busy share is the time slept
// over slots × the whole of Run, so it pays for joining and for the tail.
func BenchmarkThousandSlots(b *testing.B) {
	const workers, slots, sleep, each = 100, 10, 0.1, 300
	c, access := listen(b, Options{})
	for range workers {
		work(b, WorkerOptions{Access: access, Slots: slots})
	}
	eventually(b, "all are connected", func() bool { return c.server.NumClients() == workers+1 })
	for b.Loop() {
		book := newBook("probe", workers*slots, each, map[string]float64{"sleep": sleep})
		must(b, book.run(b, c))
		book.check(b, 0)
	}
	seconds := b.Elapsed().Seconds()
	b.ReportMetric(100*float64(b.N)*sleep*each/seconds, "%busy")
	b.ReportMetric(float64(c.metrics.jobs.Load())/seconds, "jobs/s")
}

// oneAtATime is a ledger that never lets two replicates share a job, since each
// point's label fills more than half of a message.
func oneAtATime(points, payload int) *book {
	b := newBook("probe", points, 1, nil)
	b.params[5].Text = strings.Repeat("x", payload/2)
	return b
}

// BenchmarkJobRate finds the most jobs a second, with one replicate that takes
// no time in each. Server, coordinator and 100 slots share this machine.
func BenchmarkJobRate(b *testing.B) {
	const workers, slots, jobs, payload = 10, 10, 20_000, 2048
	s := Server{URL: startServer(b, server.Options{JetStream: true, MaxPayload: payload}).ClientURL()}
	c := start(b, Options{Server: s})
	for range workers {
		work(b, WorkerOptions{Server: s, Slots: slots})
	}
	for b.Loop() {
		must(b, oneAtATime(jobs, payload).run(b, c))
	}
	b.ReportMetric(float64(c.metrics.jobs.Load())/b.Elapsed().Seconds(), "jobs/s")
}
