package cluster

import (
	"cmp"
	"context"
	"log/slog"
	"time"
)

// DefaultLease is Options.Lease when that is zero.
const DefaultLease = 15 * time.Second

// The range of Options.Lease.
const (
	MinLease = 200 * time.Millisecond
	MaxLease = time.Hour
)

// connectPatience lets a coordinator start at the same time as its server.
const connectPatience = 5 * time.Second

// Options says where a coordinator's work runs. With neither Server.URL nor
// Listen, it runs in the local slots, through a server that opens no port.
type Options struct {
	// Slots is the number of local slots, which may be zero.
	Slots int
	// Isolate runs the local slots' replicates in child processes.
	Isolate bool
	// Server is an existing NATS server to use.
	Server Server
	// Listen is the HOST:PORT on which to admit workers, and Access the file
	// that holds their credentials.
	Listen, Access string
	// Lease is how long a worker may be silent before its jobs are redone.
	Lease time.Duration
	// Metrics is the HOST:PORT on which to serve Prometheus metrics, if any.
	Metrics string
	// Logger may be nil.
	Logger *slog.Logger
}

// A Cluster runs sweeps, one after another.
type Cluster struct {
	*link
	options Options
	server  *embedded // nil with Options.Server
	metrics *metrics
}

// Start starts the embedded server or connects to an existing one.
func Start(ctx context.Context, o Options) (_ *Cluster, err error) {
	o.Lease = cmp.Or(o.Lease, DefaultLease)
	log := cmp.Or(o.Logger, slog.New(slog.DiscardHandler))
	c := &Cluster{options: o, metrics: &metrics{}}
	defer func() {
		if err != nil {
			_ = c.Close()
		}
	}()
	if err := c.metrics.serve(o.Metrics, log); err != nil {
		return nil, err
	}
	var to route
	if o.Server.URL != "" {
		to, err = o.Server.route()
	} else if c.server, err = startEmbedded(o.Listen, o.Access, log); err == nil {
		to = c.server.route()
	}
	if err != nil {
		return nil, err
	}
	if c.link, err = connect(ctx, to, "ecosweep coordinator", connectPatience, log); err != nil {
		return nil, err
	}
	return c, nil
}

// Close disconnects, and stops the embedded server.
func (c *Cluster) Close() error {
	c.metrics.close()
	if c.link != nil {
		c.link.close()
	}
	if c.server != nil {
		return c.server.close()
	}
	return nil
}
