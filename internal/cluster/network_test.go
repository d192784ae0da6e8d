package cluster

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/ecosweep/ecosweep/internal/cluster/probe"
)

// quickLease is short, but no test depends on its being met.
const quickLease = time.Second

// startServer starts a NATS server on a loopback port.
func startServer(t testing.TB, o server.Options) *server.Server {
	t.Helper()
	o.Host, o.Port, o.NoSigs, o.StoreDir, o.AuthTimeout, o.TLSTimeout = "127.0.0.1", server.RANDOM_PORT, true, t.TempDir(), 60, 60
	s, err := server.NewServer(&o)
	must(t, err)
	s.Start()
	t.Cleanup(func() { s.Shutdown(); s.WaitForShutdown() })
	return s
}

func sharedServer(t testing.TB) Server {
	return Server{URL: startServer(t, server.Options{JetStream: true}).ClientURL()}
}

func work(t testing.TB, o WorkerOptions) (wait, stop func() error) {
	return background(t, func(ctx context.Context) error { return Work(ctx, o) })
}

// A transcript is a log that tests can read.
type transcript struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (l *transcript) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(p)
}

func (l *transcript) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

func (l *transcript) logger() *slog.Logger {
	return slog.New(slog.NewTextHandler(l, &slog.HandlerOptions{Level: slog.LevelDebug}))
}

func (b *book) await(t testing.TB, what string, ok func(rows int, s Status) bool) {
	t.Helper()
	eventually(t, what, func() bool { return ok(b.look()) })
}

func streams(t testing.TB, c *Cluster) (names []string) {
	for name := range c.js.StreamNames(t.Context()).Name() {
		names = append(names, name)
	}
	return names
}

func TestMessagesLargerThanThePayloadLimitArriveWhole(t *testing.T) {
	t.Parallel()
	s := Server{URL: startServer(t, server.Options{JetStream: true, MaxPayload: 16 << 10}).ClientURL()}
	work(t, WorkerOptions{Server: s, Slots: 2})
	c := start(t, Options{Server: s})

	series := newBook("probe", 1, 3, map[string]float64{"steps": 100_000}) // 2 MB each
	series.series = true
	series.sweep.Source = fmt.Appendf(nil, `{"padding":%q,"name":"probe"}`, strings.Repeat("x", 1<<20))
	for _, b := range []*book{series, newBook("probe", 20_000, 1, nil)} {
		must(t, b.run(t, c))
		b.check(t, 0)
	}
	if n := c.metrics.dropped.Load(); n > 0 {
		t.Errorf("%d messages were dropped", n)
	}

	b := newBook("probe", 1, 1, nil)
	b.params[5].Text = strings.Repeat("x", 20<<10)
	if err := b.run(t, c); err == nil || !strings.Contains(err.Error(), "pass long texts") {
		t.Errorf("a point larger than a message: %v", err)
	}
}

func TestBadResultIsDroppedAndItsJobRedone(t *testing.T) {
	t.Parallel()
	s, log := sharedServer(t), &transcript{}
	c, b := start(t, Options{Server: s, Lease: time.Minute, Logger: log.logger()}), newBook("probe", 1, 1, nil)
	wait, _ := b.start(t, c)

	// A faulty worker: a real member, whose results the test writes.
	w := newWorker(start(t, Options{Server: s}).link, WorkerOptions{Slots: 1})
	_, err := w.nc.Subscribe(subjectSweeps, w.overhear)
	must(t, err)
	must(t, w.nc.Publish(subjectHello, nil))
	m := newMember(t.Context(), w, <-w.heard)
	must(t, m.ask(t.Context(), verbHeartbeat, heartbeat{Worker: w.id, Slots: 1, Version: "1", Fingerprint: fingerprint()}, new(orders)))

	other, err := newSimulator(probe.Model{}, &definition{}).execute(t.Context(), jobOf(newBook("probe", 1, 2, nil)), time.Hour)
	must(t, err)
	flipped := slices.Clone(other.Rows)
	flipped[len(flipped)/2] ^= 1
	for _, bad := range []struct {
		rows          []byte
		offset, total int
		logged        string
	}{
		{flipped, 0, len(flipped), "checksum is wrong"},
		{other.Rows, 0, len(other.Rows), "other replicates than its job"},
		{other.Rows, 0, 1 << 31, "pass the limit"},
		{other.Rows, 100, 1 << 20, "do not fit together"},
	} {
		job, err := pull(t.Context(), m, patience)
		must(t, err)
		number, _, err := openJob(job.Data())
		must(t, errors.Join(err, m.ask(t.Context(), verbClaim, claim{w.id, number}, new(grant)), job.Ack()))
		message, _ := binary.Append(nil, binary.LittleEndian, chunkHeader{w.id, number, uint32(bad.offset), uint32(bad.total), 1})
		_, err = m.request(t.Context(), verbResult, seal(append(message, bad.rows...)))
		if must(t, err); !strings.Contains(log.String(), bad.logged) {
			t.Errorf("the log lacks %q:\n%s", bad.logged, log)
		}
	}
	for _, verb := range []string{verbDefine, verbHeartbeat, verbClaim, verbResult, verbRelease, verbFarewell, "other"} {
		must(t, w.nc.PublishRequest(m.sweep.subject(verb), w.nc.NewInbox(), []byte("not a message")))
		must(t, w.nc.PublishRequest(m.sweep.subject(verb), w.nc.NewInbox(), seal([]byte("[{"))))
		must(t, w.nc.PublishRequest(m.sweep.subject(verb), subjectSweeps, pack(0)))
	}
	eventually(t, "all are dropped", func() bool { return c.metrics.dropped.Load() == 4+3*7 })

	work(t, WorkerOptions{Server: s, Slots: 1})
	must(t, wait())
	if b.check(t, 0); b.status.Retries != 4 {
		t.Errorf("%d retries, want 4", b.status.Retries)
	}
}

func TestSweepsShareWorkersByTime(t *testing.T) {
	t.Parallel()
	s := sharedServer(t)
	long := newBook("probe", 1, 1e6, map[string]float64{"sleep": 0.8})
	short := newBook("probe", 1, 1e6, map[string]float64{"sleep": 0.05})
	work(t, WorkerOptions{Server: s, Slots: 4})
	long.start(t, start(t, Options{Server: s}))
	long.await(t, "one sweep has all slots", func(_ int, s Status) bool { return len(s.Workers) == 1 && s.Workers[0].Busy == 4 })
	short.start(t, start(t, Options{Server: s}))

	// Taking jobs in turn would give the long replicates three slots of four.
	// A busy machine does too for a while, as the short queue then runs empty.
	var busy, looks, since int
	short.await(t, "each sweep holds about two slots over 120 short replicates", func(rows int, _ Status) bool {
		if _, s := long.look(); len(s.Workers) == 1 {
			busy, looks = busy+s.Workers[0].Busy, looks+1
		}
		if rows < since+120 {
			return false
		}
		mean := float64(busy) / float64(looks)
		busy, looks, since = 0, 0, rows
		return mean > 1.4 && mean < 2.4
	})
}

func TestLocalSlotsServeOnlyTheirOwnSweep(t *testing.T) {
	t.Parallel()
	s := sharedServer(t)
	theirs, ours := newBook("probe", 1, 10, nil), newBook("probe", 1, 20, map[string]float64{"sleep": 0.05})
	theirs.start(t, start(t, Options{Server: s, Lease: quickLease}))
	must(t, ours.run(t, start(t, Options{Server: s, Slots: 2})))
	if rows, status := theirs.look(); rows > 0 || len(status.Workers) > 0 {
		t.Errorf("another sweep got %d rows from %v", rows, status.Workers)
	}
}

func TestOnlyDeadQueuesAreRemoved(t *testing.T) {
	t.Parallel()
	s := sharedServer(t)
	c := start(t, Options{Server: s, Slots: 1})
	_, stop := newBook("probe", 1, 1, nil).start(t, start(t, Options{Server: s}))
	eventually(t, "the living sweep has a queue", func() bool { return len(streams(t, c)) == 1 })
	want := append(streams(t, c), "SOMEONE_ELSES")
	dead := id(5).queue(1)
	for name, subject := range map[string]string{prefixStream + dead: prefixJobs + dead, "SOMEONE_ELSES": "orders"} {
		_, err := c.js.CreateStream(t.Context(), jetstream.StreamConfig{Name: name, Subjects: []string{subject}})
		must(t, err)
	}
	must(t, newBook("probe", 1, 10, nil).run(t, c))
	if got := streams(t, c); !slices.Equal(got, want) {
		t.Errorf("streams = %v, want %v", got, want)
	}
	if _ = stop(); !slices.Equal(streams(t, c), want[1:]) {
		t.Errorf("after a cancelled sweep, streams = %v", streams(t, c))
	}
}

func TestQueueMayLoseAnything(t *testing.T) {
	t.Parallel()
	for name, damage := range map[string]func(context.Context, jetstream.JetStream, jetstream.Stream) error{
		"its jobs": func(ctx context.Context, _ jetstream.JetStream, s jetstream.Stream) error { return s.Purge(ctx) },
		"its consumer": func(ctx context.Context, _ jetstream.JetStream, s jetstream.Stream) error {
			return s.DeleteConsumer(ctx, consumerName)
		},
		"its will to deliver": func(ctx context.Context, _ jetstream.JetStream, s jetstream.Stream) error {
			_, err := s.PauseConsumer(ctx, consumerName, time.Now().Add(time.Hour))
			return err
		},
		"itself": func(ctx context.Context, js jetstream.JetStream, s jetstream.Stream) error {
			return js.DeleteStream(ctx, s.CachedInfo().Config.Name)
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := sharedServer(t)
			c, b := start(t, Options{Server: s, Lease: quickLease}), newBook("probe", 1, 1, nil)
			wait, _ := b.start(t, c)
			var stream jetstream.Stream
			eventually(t, "the job is queued", func() bool {
				for _, name := range streams(t, c) {
					stream, _ = c.js.Stream(t.Context(), name)
				}
				return stream != nil && stream.CachedInfo().State.Msgs > 0
			})
			must(t, damage(t.Context(), c.js, stream))
			work(t, WorkerOptions{Server: s, Slots: 1})
			must(t, wait())
			if b.check(t, 0); len(streams(t, c)) > 0 {
				t.Errorf("streams are left: %v", streams(t, c))
			}
		})
	}
}

func TestStoppedWorkerHandsBackItsJobs(t *testing.T) {
	t.Parallel()
	s := sharedServer(t)
	b := newBook("probe", 1, 2, map[string]float64{"sleep": 3600})
	b.start(t, start(t, Options{Server: s, Lease: MaxLease}))
	for range 2 { // No lease can lapse, so the second worker gets what the first gave back.
		_, stop := work(t, WorkerOptions{Server: s, Slots: 2})
		b.await(t, "both jobs run", func(_ int, s Status) bool { return len(s.Workers) == 1 && s.Workers[0].Busy == 2 })
		if err := stop(); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
		b.await(t, "the worker has left", func(_ int, s Status) bool { return s.Waiting != "" && s.Retries == 0 })
	}
}

func TestWorkerLimits(t *testing.T) {
	t.Parallel()
	s := sharedServer(t)
	wait, _ := work(t, WorkerOptions{Server: s, Slots: 1, IdleExit: time.Millisecond})
	must(t, wait())
	newBook("probe", 1, 1, map[string]float64{"sleep": 3600}).start(t, start(t, Options{Server: s}))
	wait, _ = work(t, WorkerOptions{Server: s, Slots: 1, TimeLimit: time.Second})
	must(t, wait())
}

func TestIdleExitWhenTheCoordinatorVanishes(t *testing.T) {
	t.Parallel()
	c, access := listen(t, Options{})
	b := newBook("probe", 1, 1e6, map[string]float64{"sleep": 0.05})
	b.start(t, c)
	wait, _ := work(t, WorkerOptions{Access: access, Slots: 1, IdleExit: 5 * time.Second})
	b.await(t, "the worker has a job", func(_ int, s Status) bool { return len(s.Workers) == 1 && s.Workers[0].Busy == 1 })
	c.server.Shutdown()
	must(t, wait())
}

func TestCommandsNeedTheWorkersConsent(t *testing.T) {
	t.Parallel()
	s, b := sharedServer(t), newBook("probe", 1, 1, nil)
	b.sweep.Source = []byte(`{"definition":"{command: [echo], outputs: [y]}"}`)
	b.start(t, start(t, Options{Server: s, Lease: quickLease}))
	wait, _ := work(t, WorkerOptions{Server: s, Slots: 1})
	if err := wait(); err == nil || !strings.Contains(err.Error(), "--allow-commands") {
		t.Errorf("worker: %v", err)
	}
	b.await(t, "the coordinator says why it waits", func(_ int, s Status) bool { return strings.Contains(s.Waiting, "--allow-commands") })
}

func TestMetrics(t *testing.T) {
	t.Parallel()
	log := &transcript{}
	c := start(t, Options{Slots: 3, Metrics: "127.0.0.1:0", Logger: log.logger()})
	must(t, newBook("probe", 2, 50, map[string]float64{"fail": 1}).run(t, c))
	response, err := http.Get(regexp.MustCompile(`http://127\.0\.0\.1:\d+/metrics`).FindString(log.String()))
	must(t, err)
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body)
	for _, want := range []string{"counter\necosweep_replicates_total 100\n", "\necosweep_failed_replicates_total 2\n", "gauge\necosweep_slots 3\n"} {
		if !strings.Contains(string(body), want) {
			t.Errorf("no %q in:\n%s", want, body)
		}
	}
}

func TestPortInUse(t *testing.T) {
	t.Parallel()
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer taken.Close()
	address := taken.Addr().String()
	for flag, o := range map[string]Options{"--listen": {Listen: address, Access: t.TempDir() + "/access"}, "--metrics": {Metrics: address}} {
		if _, err := Start(t.Context(), o); err == nil || !strings.Contains(err.Error(), "give "+flag+" a free") {
			t.Errorf("%s: %v", flag, err)
		}
	}
}
