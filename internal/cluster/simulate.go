package cluster

import (
	"context"
	"time"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/results"
)

const (
	// A batch aims to take batchTime, so that the budget is looked at often.
	batchTime = 50 * time.Millisecond
	maxBatch  = 1024
	// A batch's time series aim to take seriesBytes.
	seriesBytes = 2 << 20
)

// A simulator executes jobs in this process. It reuses its buffers, so that a
// replicate costs no allocation.
type simulator struct {
	model       engine.Model
	description engine.Description
	definition  *definition
	codec       paramCodec
	runner      engine.Runner // nil until needed
	encoder     *results.Encoder

	// The job being read: the tasks to come, and the rest of the current one.
	tasks   cursor
	current task

	batch  []engine.Replicate
	points []engine.Key // follows batch
	values []engine.Value
	series []*engine.Series

	// The most replicates, and the most with a series, in the next batch.
	limit, seriesLimit int
	fewest             int
}

func newSimulator(model engine.Model, def *definition) *simulator {
	s := &simulator{model: model, description: model.Describe(), definition: def, fewest: 1, seriesLimit: 1}
	s.codec = newParamCodec(&s.description)
	s.encoder = results.NewEncoder(&s.description)
	if def.Batched {
		s.fewest = lanes
	}
	s.limit = s.fewest
	return s
}

func (s *simulator) close() {
	if s.runner != nil {
		_ = s.runner.Close() // Its results are already delivered.
		s.runner = nil
	}
}

func (s *simulator) open(ctx context.Context) (err error) {
	if s.runner == nil {
		s.runner, err = engine.Open(ctx, s.model)
	}
	return err
}

func (s *simulator) execute(ctx context.Context, job []byte, budget time.Duration) (out output, err error) {
	if _, s.tasks, err = openJob(job); err != nil {
		return out, errBadJob
	}
	s.current = task{}
	if err := s.open(ctx); err != nil {
		return out, err
	}
	start := time.Now()
	for err == nil && (s.current.Count > 0 || len(s.tasks.rest) > 0) {
		var count int
		count, err = s.runBatch(ctx)
		out.Count += count
		if out.Busy = time.Since(start); out.Busy > budget || s.encoder.Size() >= resultBudget {
			break
		}
	}
	if err != nil {
		s.close() // An interrupted runner is not used again.
	}
	if out.Count == 0 {
		return out, err
	}
	// A lasting error comes back with the next job.
	if out.Rows, err = s.encoder.Bytes(); err != nil {
		return output{}, err
	}
	out.Busy = time.Since(start)
	return out, nil
}

// runBatch runs the job's next replicates, and returns how many it encoded.
func (s *simulator) runBatch(ctx context.Context) (int, error) {
	batch, err := s.fill()
	if err != nil {
		return 0, err
	}
	start := time.Now()
	if err := s.runner.Run(ctx, batch); err != nil {
		return 0, err
	}
	fit := int(min(maxBatch, int64(len(batch))*int64(batchTime)/max(1, int64(time.Since(start)))))
	if s.limit = max(s.fewest, min(fit, growth*s.limit)); s.limit > lanes {
		s.limit -= s.limit % lanes
	}
	longest := 0
	for i := range batch {
		r := &batch[i]
		s.encoder.Add(s.points[i], r)
		if r.Series != nil {
			longest = max(longest, 1, 8*(len(r.Series.Times)+len(r.Series.States)))
			s.seriesLimit = max(1, min(seriesBytes/longest, 4*lanes))
			if longest > seriesBytes {
				*r.Series = engine.Series{} // Free it.
			}
		}
		if (r.Series != nil || r.Err != nil || i%lanes == 0) && s.encoder.Size() >= resultBudget {
			return i + 1, nil
		}
	}
	return len(batch), nil
}

// fill prepares the next batch.
func (s *simulator) fill() ([]engine.Replicate, error) {
	width := len(s.description.Params)
	if grow := s.limit - len(s.batch); grow > 0 {
		s.batch = append(s.batch, make([]engine.Replicate, grow)...)
		s.points, s.values = make([]engine.Key, s.limit), make([]engine.Value, s.limit*width)
	}
	n, recorded, values := 0, 0, s.values
	for t := &s.current; n < s.limit && (t.Count > 0 || len(s.tasks.rest) > 0); {
		if t.Count == 0 {
			if *t = s.tasks.task(); s.tasks.bad {
				return nil, errBadJob
			}
		}
		count := min(t.Count, s.limit-n)
		if t.Series {
			if count = min(count, s.seriesLimit-recorded); count == 0 {
				break
			}
		}
		params := values[:width:width]
		if err := s.codec.read(params, t.params); err != nil {
			return nil, err
		}
		values = values[width:]
		key := t.Point
		if s.definition.CommonRandomNumbers {
			key = engine.Key{}
		}
		for range count {
			r := &s.batch[n]
			r.Number, r.Params, r.Stream, r.Series = t.First, params, engine.NewStream(s.definition.Seed, key, t.First), nil
			if t.Series {
				r.Series = s.seriesAt(recorded)
				recorded++
			}
			s.points[n] = t.Point
			n, t.First, t.Count = n+1, t.First+1, t.Count-1
		}
	}
	return s.batch[:n], nil
}

func (s *simulator) seriesAt(i int) *engine.Series {
	if i == len(s.series) {
		s.series = append(s.series, new(engine.Series))
	}
	s.series[i].Every = s.definition.SeriesEvery // A model may have set its own default.
	return s.series[i]
}
