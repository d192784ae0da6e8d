package engine

import (
	"context"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// A Runner simulates batches of replicates for one goroutine.
type Runner interface {
	// Run simulates every replicate of the batch, which may mix points, and
	// sets Err on those that fail. Results do not depend on how replicates are
	// batched. An error means that ctx ended, or that the model cannot run
	// here at all.
	Run(ctx context.Context, batch []Replicate) error
	Close() error
}

// An Opener is a Model that keeps state between replicates, such as compiled
// code or a process, or that runs several replicates at once.
type Opener interface {
	Open(ctx context.Context) (Runner, error)
}

// Open returns a Runner for any model. It clears each replicate's results
// before running it, and turns a panic or an ill-typed output into that
// replicate's error. A failed replicate's outputs, and infinite ones, are NaN.
func Open(ctx context.Context, m Model) (Runner, error) {
	g := &guard{model: m, desc: m.Describe()}
	if err := g.open(ctx); err != nil {
		return nil, err
	}
	return g, nil
}

// Simulate runs one replicate as a sweep would, with the given parameters
// changed from their defaults. It records a series if every is above zero.
func Simulate(ctx context.Context, m Model, set map[string]Value, seed int64, replicate int, every float64) (*Replicate, error) {
	d := m.Describe()
	params := d.Defaults()
	for _, name := range slices.Sorted(maps.Keys(set)) {
		i := d.ParamIndex(name)
		if i < 0 {
			return nil, fmt.Errorf("%s has no parameter %q", d.Name, name)
		}
		var err error
		if params[i], err = d.Params[i].Accept(set[name]); err != nil {
			return nil, err
		}
	}
	if c, ok := m.(Checker); ok {
		if err := c.Check(params); err != nil {
			return nil, err
		}
	}
	runner, err := Open(ctx, m)
	if err != nil {
		return nil, err
	}
	defer runner.Close()
	batch := []Replicate{{Number: replicate, Params: params, Stream: NewStream(seed, NewKeyer(&d).Key(params), replicate)}}
	if every > 0 {
		batch[0].Series = &Series{Every: every}
	}
	if err := runner.Run(ctx, batch); err != nil {
		return nil, err
	}
	return &batch[0], batch[0].Err
}

// guard keeps Open's promises around a model's own runner.
type guard struct {
	model Model
	desc  Description
	inner Runner // nil after a panic, whose state cannot be trusted
}

func (g *guard) open(ctx context.Context) (err error) {
	if o, ok := g.model.(Opener); ok {
		g.inner, err = o.Open(ctx)
		return err
	}
	g.inner = oneByOne{g.model}
	return nil
}

func (g *guard) Close() error {
	inner := g.inner
	if inner == nil {
		return nil
	}
	g.inner = nil
	return inner.Close()
}

func (g *guard) Run(ctx context.Context, batch []Replicate) error {
	if len(batch) == 0 {
		return ctx.Err()
	}
	if g.inner == nil {
		if err := g.open(ctx); err != nil {
			return err
		}
	}
	for i := range batch {
		batch[i].reset(&g.desc)
	}
	panicked, err := g.try(ctx, batch)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		return err
	case panicked != nil && len(batch) == 1:
		batch[0].Err = panicked
	case panicked != nil: // Find the culprit by halving.
		if err := g.Run(ctx, batch[:len(batch)/2]); err != nil {
			return err
		}
		return g.Run(ctx, batch[len(batch)/2:])
	}
	for i := range batch {
		g.settle(&batch[i])
	}
	return nil
}

func (g *guard) try(ctx context.Context, batch []Replicate) (panicked, err error) {
	defer func() {
		if v := recover(); v != nil {
			panicked = fmt.Errorf("the model panicked%s: %v", panicSite(), v)
			_ = g.Close() // The panic is the error to report.
		}
	}()
	return nil, g.inner.Run(ctx, batch)
}

// panicSite names the model's line that panicked, without any folder, so that
// the message is the same on every machine.
func panicSite() string {
	var pcs [32]uintptr
	frames := runtime.CallersFrames(pcs[:runtime.Callers(3, pcs[:])])
	for {
		f, more := frames.Next()
		if !strings.HasPrefix(f.Function, "runtime.") && !strings.Contains(f.Function, "engine.(*Replicate)") {
			return fmt.Sprintf(" at %s:%d", filepath.Base(f.File), f.Line)
		}
		if !more {
			return ""
		}
	}
}

// settle checks a finished replicate against the model's declaration.
func (g *guard) settle(r *Replicate) {
	for i, x := range r.Outputs {
		if x-x != 0 {
			r.Outputs[i] = math.NaN()
		} else if o := &g.desc.Outputs[i]; o.Kind != Real && r.Err == nil && !o.holds(x) {
			r.Err = fmt.Errorf("output %s is declared %s, but the model gave %v", o.Name, o.Kind, x)
		}
	}
	if r.Err == nil && r.Series != nil {
		r.Err = r.Series.check(len(g.desc.States))
	}
	if r.Err != nil {
		for i := range r.Outputs {
			r.Outputs[i] = math.NaN()
		}
	}
}

func (o *Output) holds(x float64) bool {
	switch o.Kind {
	case Bool:
		return x == 0 || x == 1
	case Text:
		return x == math.Trunc(x) && x >= 0 && x < float64(len(o.Choices))
	}
	return x == math.Trunc(x) && math.Abs(x) <= 1<<53
}

// oneByOne runs a plain Model.
type oneByOne struct{ model Model }

func (o oneByOne) Run(ctx context.Context, batch []Replicate) error {
	for i := range batch {
		if err := ctx.Err(); err != nil {
			return err
		}
		batch[i].Err = o.model.Run(ctx, &batch[i])
	}
	return nil
}

func (oneByOne) Close() error { return nil }
