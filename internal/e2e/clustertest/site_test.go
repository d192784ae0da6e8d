//go:build unix

package clustertest

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/ecosweep/ecosweep/internal/cluster"
	"github.com/ecosweep/ecosweep/internal/cluster/probe"
	"github.com/ecosweep/ecosweep/results"
)

// slow makes a worker take so long that a sweep outlasts its faults. A worker
// without it then finishes the sweep at once.
const slow = probe.DelayVariable + "=25ms"

// sweepOf returns a spec of ten points with time series.
func sweepOf(replicates int) string {
	return fmt.Sprintf("model: probe\nreplicates: %d\nparams: {steps: 5}\ngrid: {x: {from: 1, to: 10, step: 1}}\nseries: {every: 1, replicates: 40}\n", replicates/10)
}

// A site is one sweep, with a way for its coordinator and workers to meet.
type site struct {
	t                   *testing.T
	dir                 string
	coordinator         *process
	runFlags, workFlags []string
}

// newSite uses --listen. Workers have an empty folder of their own.
func newSite(t *testing.T, spec string) *site {
	t.Parallel()
	s := &site{t: t, dir: t.TempDir()}
	s.write("sweep.yaml", spec)
	access := filepath.Join(s.dir, "access.json")
	s.runFlags, s.workFlags = []string{"--listen", "127.0.0.1:" + freePort(t), "--access", access}, []string{"--access", access}
	return s
}

func (s *site) write(name, content string) {
	must(s.t, os.WriteFile(filepath.Join(s.dir, name), []byte(content), 0o600))
}

func (s *site) run(args ...string) *process {
	s.coordinator = spawn(s.t, s.dir, "coordinator", slices.Concat([]string{"run", "sweep.yaml", "--out", "run", "--workers", "0", "--lease", "1s"}, s.runFlags, args)...)
	s.coordinator.says(" to run")
	return s.coordinator
}

func (s *site) worker(args ...string) *process {
	return spawn(s.t, s.t.TempDir(), "worker", slices.Concat([]string{"--slots", "2"}, s.workFlags, args)...)
}

// status is what the running coordinator last reported.
type status struct {
	done int64
	cluster.Status
}

func (s *site) status() (st status) {
	stored, _ := results.ReadStatus(filepath.Join(s.dir, "run"))
	_ = json.Unmarshal(stored.Detail, &st.Status) // There is none at first.
	st.done = stored.Done
	return st
}

func (s *site) await(what string, ok func(status) bool) {
	s.t.Helper()
	eventually(s.t, what, func() bool {
		if !s.coordinator.alive() {
			s.t.Fatalf("the coordinator ended before %s", what)
		}
		return ok(s.status())
	})
}

// moves waits for more replicates than were in any job, so that it takes new jobs.
func (s *site) moves() {
	s.t.Helper()
	before := s.status().done
	s.await("the sweep moves", func(now status) bool { return now.done > before+100 })
}

// atWork waits until the named worker has delivered something and has a job.
func (s *site) atWork(name string) {
	s.t.Helper()
	s.await(name+" is at work", func(now status) bool {
		return slices.ContainsFunc(now.Workers, func(w cluster.WorkerStatus) bool { return w.Name == name && w.Busy > 0 && w.Done > 0 })
	})
}

// finish ends the sweep with a fast worker, and compares it with a local run.
func (s *site) finish() {
	s.t.Helper()
	s.worker()
	s.coordinator.exits(0)
	s.compare(0)
}

func (s *site) compare(code int, args ...string) {
	s.t.Helper()
	spawn(s.t, s.dir, "coordinator", append([]string{"run", "sweep.yaml", "--out", "clean"}, args...)...).exits(code)
	tables, _ := filepath.Glob(filepath.Join(s.dir, "clean", "*.parquet"))
	if len(tables) < 2 {
		s.t.Fatalf("the clean run has only the tables %v", tables)
	}
	for _, path := range tables {
		table := filepath.Base(path[:len(path)-len(".parquet")])
		if got, want := s.export("run", table), s.export("clean", table); got != want {
			s.t.Errorf("%s differs from a clean local run's: %d bytes against %d", table, len(got), len(want))
		}
	}
}

func (s *site) export(run, table string) string {
	return spawn(s.t, s.dir, "coordinator", "export", run, "--table", table, "--format", "csv", "--log-level", "error").exits(0, "point,")
}

// A broker is a NATS server process, configured as the Compose file's is.
type broker struct {
	*process
	site *site
	port string
	args []string
}

// useBrokers switches the site to --nats, with one server or a cluster.
func (s *site) useBrokers(n int) (brokers []*broker) {
	config, err := filepath.Abs("../../../deploy/docker/nats.conf")
	must(s.t, err)
	var urls, routes string
	for i := range n {
		b := &broker{site: s, port: freePort(s.t)}
		b.args = []string{"COORDINATOR_PASSWORD=first-secret", "WORKER_PASSWORD=second-secret", "-c", config, "-a", "127.0.0.1", "-p", b.port, "-n", fmt.Sprint(i)}
		urls += ",nats://127.0.0.1:" + b.port
		if route := "nats://127.0.0.1:" + freePort(s.t); n > 1 {
			b.args, routes = append(b.args, "--cluster_name", "test", "--cluster", route), routes+","+route
		}
		brokers = append(brokers, b)
	}
	for _, b := range brokers {
		if n > 1 {
			b.args = append(b.args, "--routes", routes[1:])
		}
		b.start()
	}
	s.runFlags = []string{"--nats", urls[1:], "--nats-user", "coordinator", "ECOSWEEP_NATS_PASSWORD=first-secret"}
	s.workFlags = []string{"--nats", urls[1:], "--nats-user", "worker", "ECOSWEEP_NATS_PASSWORD=second-secret"}
	return brokers
}

// start gives the server an empty store.
func (b *broker) start() {
	t := b.site.t
	b.process = spawn(t, b.site.dir, "nats-server", append([]string{"-sd", t.TempDir()}, b.args...)...)
	b.says("Server is ready")
}
