package equation

import (
	"context"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/engine/internal/integrate"
)

// A runner sorts each batch by method, and gives each method's share to a pool.
type runner struct {
	m     *model
	pools []*integrate.Pool // by choice of method
	queue []*engine.Replicate
}

// Open returns a runner that uses the compiled kernels where it can.
func (m *model) Open(context.Context) (engine.Runner, error) {
	r := &runner{m: m}
	for _, kernel := range m.kernels {
		r.pools = append(r.pools, integrate.NewPool(func() integrate.Instance { return m.newInstance() }, kernel))
	}
	return r, nil
}

func (r *runner) Run(ctx context.Context, batch []engine.Replicate) error {
	for method, pool := range r.pools {
		r.queue = r.queue[:0]
		for i := range batch {
			if int(batch[i].Params[r.m.params].Num) == method {
				r.queue = append(r.queue, &batch[i])
			}
		}
		if err := pool.Run(ctx, r.queue); err != nil {
			return err
		}
	}
	return nil
}

func (*runner) Close() error { return nil }
