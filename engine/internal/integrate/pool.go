package integrate

import (
	"context"
	"math"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/engine/internal/vector"
)

// An Instance is a working copy of a model, which holds one replicate at a time.
type Instance interface {
	// System always returns the same.
	System() *System
	// Begin moves to r's parameters, and returns its settings and starting states.
	Begin(r *engine.Replicate) (*Settings, []float64, error)
	// Constants returns the numbers that the model's Formulas refer to.
	Constants() []float64
	// Finish fills r's outputs.
	Finish(s *Sim, r *engine.Replicate)
}

// A Pool runs batches of replicates by one method, several at once if there is a
// kernel. Each gets the bits that [Sim.Run] would give it.
type Pool struct {
	newInstance func() Instance
	compile     func() *Kernel // called when a replicate first needs it
	lanes       [vector.Lanes]lane

	kernel    *Kernel
	machine   *vector.Machine
	variables []*value // the kernel's shared ones
	// rands holds every lane's generators, and saved the same before the last step.
	rands, saved []engine.Rand
}

// A lane is a place for a replicate. While the replicate is in the machine, its
// Sim is out of date.
type lane struct {
	Instance
	sim       *Sim
	shared    []*float64
	replicate *engine.Replicate // nil if the lane is idle
}

// NewPool returns a Pool for one goroutine. compile may return nil.
func NewPool(newInstance func() Instance, compile func() *Kernel) *Pool {
	return &Pool{newInstance: newInstance, compile: compile}
}

// Run simulates the replicates, and sets Err on those that fail. Its own error
// is ctx's.
func (p *Pool) Run(ctx context.Context, queue []*engine.Replicate) error {
	for i := range p.lanes {
		p.vacate(i)
	}
	for ctx.Err() == nil {
		used := 0
		for i := range p.lanes {
			for p.lanes[i].replicate == nil && len(queue) > 0 && ctx.Err() == nil {
				p.start(ctx, i, queue[0])
				queue = queue[1:]
			}
			if p.lanes[i].replicate != nil {
				used = i + 1
			}
		}
		if used == 0 {
			break
		}
		p.cruise(ctx, used)
	}
	return ctx.Err()
}

func (p *Pool) start(ctx context.Context, i int, r *engine.Replicate) {
	l := &p.lanes[i]
	if l.Instance == nil {
		l.Instance = p.newInstance()
		l.sim = NewSim(l.System())
		l.shared = l.sim.shared()
		n := len(l.sim.rands)
		if p.rands == nil {
			p.rands, p.saved = make([]engine.Rand, n*len(p.lanes)), make([]engine.Rand, n*len(p.lanes))
		}
		l.sim.rands = p.rands[i*n : (i+1)*n]
	}
	l.replicate = r
	set, start, err := l.Begin(r)
	if err == nil {
		err = l.sim.begin(set, start, r)
	}
	p.tend(ctx, i, err)
}

// tend steps a lane's Sim until it ends or the kernel can take over. err is the
// result of its last step.
func (p *Pool) tend(ctx context.Context, i int, err error) {
	l := &p.lanes[i]
	for err == nil && !l.sim.done {
		if p.hasKernel(l.sim) {
			p.load(i)
			return
		}
		if ctx.Err() != nil {
			return
		}
		err = l.sim.advance()
	}
	if l.replicate.Err = err; err == nil {
		l.Finish(l.sim, l.replicate)
	}
	p.vacate(i)
}

// hasKernel reports whether the kernel should take s's next step.
func (p *Pool) hasKernel(s *Sim) bool {
	if p.compile == nil && p.kernel == nil || !s.ordinary() {
		return false
	}
	if p.compile != nil {
		if p.kernel, p.compile = p.compile(), nil; p.kernel != nil {
			p.machine, p.variables = p.kernel.program.NewMachine(), p.kernel.shared()
		}
	}
	return p.kernel != nil
}

// ordinary reports whether the next few steps are likely to be ordinary.
func (s *Sim) ordinary() bool {
	const few = 3
	switch s.set.Method {
	case ODE:
		return s.ode.mode == explicit && s.steps+1 < s.review && s.t+lesser(s.h, s.longest) < s.until()
	case SDE:
		return s.t+float64(few*s.longest) < s.until()
	case Discrete:
		return s.t+few < s.until()
	}
	return s.steps < s.review
}

// until is the next time at which a step must do more than advance.
func (s *Sim) until() float64 {
	until := lesser(s.horizon(), s.due)
	if s.set.Method == SDE {
		return lesser(until, s.nearEnd())
	}
	return until
}

func (p *Pool) load(i int) {
	l, k, m := &p.lanes[i], p.kernel, p.machine
	for j, v := range p.variables {
		m.Put(*v, i, *l.shared[j])
	}
	constants := l.Constants()
	for _, c := range k.constants {
		m.Put(c.value, i, constants[c.index])
	}
	m.Put(k.until, i, l.sim.until())
	m.Put(k.Live, i, math.Float64frombits(math.MaxUint64))
}

func (p *Pool) vacate(i int) {
	p.lanes[i].replicate = nil
	if p.machine != nil {
		p.machine.Put(p.kernel.Live, i, 0)
	}
}

// cruise runs the kernel in the first n lanes until it flags some, and has their
// Sims take that step instead.
func (p *Pool) cruise(ctx context.Context, n int) {
	for ctx.Err() == nil {
		if p.kernel.draws {
			copy(p.saved, p.rands)
		}
		p.machine.Step(n, p)
		flags, flagged := p.machine.Now(p.kernel.flagged)[:n], uint64(0)
		for _, flag := range flags {
			flagged |= math.Float64bits(flag)
		}
		if flagged == 0 {
			continue
		}
		for i, flag := range flags {
			if math.Float64bits(flag) != 0 {
				p.undo(i)
				p.tend(ctx, i, p.lanes[i].sim.advance())
			}
		}
		return
	}
}

// undo gives a lane's Sim the state from before the kernel's last step.
func (p *Pool) undo(i int) {
	l := &p.lanes[i]
	for j, v := range p.variables {
		*l.shared[j] = p.machine.Before(*v, i)
	}
	if p.kernel.draws {
		copy(l.sim.rands, p.saved[i*len(l.sim.rands):])
	}
}
