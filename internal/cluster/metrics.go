package cluster

import (
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"sync/atomic"
	"time"
)

// metrics counts over all the sweeps of one Cluster.
type metrics struct {
	replicates, failed, jobs, retries, dropped atomic.Int64
	busy                                       atomic.Int64 // microseconds
	status                                     atomic.Pointer[Status]
	server                                     *http.Server
}

// serve does nothing if address is empty.
func (m *metrics) serve(address string, log *slog.Logger) error {
	if address == "" {
		return nil
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return fmt.Errorf("cannot serve metrics (%w); give --metrics a free HOST:PORT, such as 127.0.0.1:9464", err)
	}
	mux := http.NewServeMux()
	mux.HandleFunc("GET /metrics", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
		m.write(w)
	})
	m.server = &http.Server{Handler: mux, ReadHeaderTimeout: 10 * time.Second}
	go func() { _ = m.server.Serve(listener) }()
	log.Info("serving metrics", "url", "http://"+listener.Addr().String()+"/metrics")
	return nil
}

func (m *metrics) close() {
	if m.server != nil {
		_ = m.server.Close()
	}
}

// write uses Prometheus's text format.
func (m *metrics) write(w io.Writer) {
	var workers, slots, busy int
	if status := m.status.Load(); status != nil {
		for _, worker := range status.Workers {
			workers, slots, busy = workers+1, slots+worker.Slots, busy+worker.Busy
		}
	}
	for _, metric := range []struct {
		name, kind, help string
		value            any
	}{
		{"replicates_total", "counter", "Replicates committed, failed ones included.", m.replicates.Load()},
		{"failed_replicates_total", "counter", "Replicates committed as failed.", m.failed.Load()},
		{"jobs_total", "counter", "Jobs answered.", m.jobs.Load()},
		{"retries_total", "counter", "Jobs lost, damaged or crashed, and queued again.", m.retries.Load()},
		{"dropped_messages_total", "counter", "Messages and results that failed a check.", m.dropped.Load()},
		{"busy_seconds_total", "counter", "Time that slots spent on results that were kept.", float64(m.busy.Load()) / 1e6},
		{"workers", "gauge", "Workers in the sweep.", workers},
		{"slots", "gauge", "Their slots.", slots},
		{"busy_slots", "gauge", "Slots that hold a job of the sweep.", busy},
	} {
		fmt.Fprintf(w, "# HELP ecosweep_%[1]s %[2]s\n# TYPE ecosweep_%[1]s %[3]s\necosweep_%[1]s %[4]v\n", metric.name, metric.help, metric.kind, metric.value)
	}
}
