package cluster

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// apiTimeout bounds one call of the JetStream API.
	apiTimeout = 5 * time.Second
	// openTimeout is long enough for a JetStream cluster to elect a leader.
	openTimeout = 30 * time.Second
	// maxPulls bounds the slots that can wait on one queue.
	maxPulls = 1 << 20
	// errNoLeader is "JetStream system temporarily unavailable".
	errNoLeader jetstream.ErrorCode = 10008
)

// A queue is a sweep's JetStream work queue. It is never repaired: one that is
// lost or stuck gives way to a new generation under a new name.
type queue struct {
	*Cluster
	sweep      id
	generation atomic.Int64 // in use
	tried      int          // the last generation asked for
	stale      []int        // generations that may still exist
	consumer   jetstream.Consumer
}

func (q *queue) open(ctx context.Context) error {
	if q.server == nil {
		q.removeOrphans(ctx)
	}
	for start := time.Now(); ; {
		err := q.replace(ctx, time.Since(start) < openTimeout/2)
		switch {
		case err == nil || ctx.Err() != nil:
			return ctx.Err()
		case errors.Is(err, nats.ErrNoResponders) && q.nc.ConnectedClusterName() == "",
			errors.Is(err, jetstream.ErrJetStreamNotEnabled), errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount):
			return errors.New("the NATS server has no JetStream for this account; start it with --jetstream")
		case q.server != nil || time.Since(start) > openTimeout:
			return fmt.Errorf("could not make a job queue on the NATS server: %w; check its JetStream limits and log", err)
		}
		sleep(ctx, time.Second/2)
	}
}

// replace makes the next generation, of the best kind that the server allows.
// Unless patient, it also settles for less when the server does not answer.
func (q *queue) replace(ctx context.Context, patient bool) error {
	kinds := []jetstream.StreamConfig{
		{Replicas: 3, Storage: jetstream.MemoryStorage}, {Replicas: 1, Storage: jetstream.MemoryStorage},
		{Replicas: 1, Storage: jetstream.FileStorage},
	}
	if q.nc.ConnectedClusterName() == "" {
		kinds = kinds[1:]
	}
	var err error
	for _, kind := range kinds {
		q.tried++
		if err = q.create(ctx, kind); err == nil {
			q.generation.Store(int64(q.tried))
			return nil
		}
		// While a cluster elects its leader, a lesser kind would only seem to help.
		if api, refused := errors.AsType[*jetstream.APIError](err); ctx.Err() != nil || patient && (!refused || api.ErrorCode == errNoLeader) {
			break
		}
	}
	return err
}

func (q *queue) create(ctx context.Context, config jetstream.StreamConfig) error {
	ctx, cancel := context.WithTimeout(ctx, apiTimeout)
	defer cancel()
	name := q.sweep.queue(q.tried)
	config.Name, config.Subjects = prefixStream+name, []string{prefixJobs + name}
	config.Retention, config.Discard = jetstream.WorkQueuePolicy, jetstream.DiscardNew
	stream, err := q.js.CreateStream(ctx, config)
	if _, refused := errors.AsType[*jetstream.APIError](err); !refused {
		q.stale = append(q.stale, q.tried)
	}
	if err != nil {
		return err
	}
	// A job is acknowledged as soon as it is claimed, so AckWait can be short.
	consumer, err := stream.CreateConsumer(ctx, jetstream.ConsumerConfig{
		Durable: consumerName, AckPolicy: jetstream.AckExplicitPolicy, AckWait: q.options.Lease / beats,
		MaxAckPending: -1, MaxWaiting: maxPulls,
	})
	if err == nil {
		q.consumer = consumer
	}
	return err
}

// publish does not wait for the server, since keepQueue notices any loss.
func (q *queue) publish(job []byte) {
	_ = q.nc.Publish(prefixJobs+q.sweep.queue(int(q.generation.Load())), job)
}

// length is how many jobs the server holds.
func (q *queue) length(ctx context.Context) (int, error) {
	ctx, cancel := context.WithTimeout(ctx, max(q.options.Lease/beats, time.Second))
	defer cancel()
	info, err := q.consumer.Info(ctx)
	if err != nil {
		return 0, err
	}
	return int(info.NumPending) + info.NumAckPending, nil
}

func isMissing(err error) bool {
	return errors.Is(err, jetstream.ErrStreamNotFound) || errors.Is(err, jetstream.ErrConsumerNotFound)
}

// close deletes every generation. What it misses, removeOrphans finds later.
func (q *queue) close() {
	ctx, cancel := context.WithTimeout(context.Background(), apiTimeout)
	defer cancel()
	for i := len(q.stale) - 1; i >= 0 && q.nc.IsConnected(); i-- {
		_ = q.js.DeleteStream(ctx, prefixStream+q.sweep.queue(q.stale[i]))
	}
}

// removeOrphans deletes the queues of coordinators that were killed. One that
// is only cut off makes a new queue when it returns.
func (q *queue) removeOrphans(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, apiTimeout)
	defer cancel()
	var names []string
	for name := range q.js.StreamNames(ctx, jetstream.WithStreamListSubject(prefixJobs+"*")).Name() {
		names = append(names, name)
	}
	for _, name := range names {
		rest, ours := strings.CutPrefix(name, prefixStream)
		hex, _, _ := strings.Cut(rest, "_")
		owner, err := strconv.ParseUint(hex, 16, 64)
		if !ours || err != nil {
			continue
		}
		_, err = q.nc.Request(id(owner).subject(verbPing), nil, time.Second/2)
		if errors.Is(err, nats.ErrNoResponders) && q.js.DeleteStream(ctx, name) == nil {
			q.log.Info("removed the job queue of a coordinator that is gone", "stream", name)
		}
	}
}
