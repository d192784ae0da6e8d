package equation

import (
	"context"
	"math"
	"sync"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/engine/internal/integrate"
	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/expr"
)

// A model is a checked definition. Its expressions read slots, which hold in
// order: the user's parameters, t, the states, the lets, the outputs, and the
// parts of expressions that are fixed for a point.
type model struct {
	desc engine.Description
	// params counts the user's parameters, which come before the settings. So it
	// is also t's slot.
	params      int
	firstOutput int
	slots       int

	lets  []assignment // each after those that it uses
	fixed []assignment // what depends on the parameters alone
	start []amount

	events  []integrate.Event // with the sizes of changes left out
	changes []amount          // those sizes, event by event

	// Blocks that the model lacks are nil.
	rates, derivative, noise, update, stop, outputs *block

	draws           int // places where a random number is drawn
	timed, switches bool

	kernels  []func() *integrate.Kernel // by choice of method; each compiles once
	checkers sync.Pool                  // of *point
}

// An assignment fills a slot.
type assignment struct {
	slot    int
	program *expr.Program
}

// A block is expressions that are evaluated together, after the lets they use.
type block struct {
	lets    []assignment
	results []*expr.Program
}

// An amount is a starting value or the size of a change.
type amount struct {
	program *expr.Program
	what    string
	pos     diag.Pos
}

func (m *model) Describe() engine.Description { return m.desc }

// Check evaluates all that is fixed for a point.
func (m *model) Check(params []engine.Value) error {
	p, ok := m.checkers.Get().(*point)
	if !ok {
		p = m.newPoint()
	}
	defer m.checkers.Put(p)
	return p.load(params)
}

// Run interprets one replicate.
func (m *model) Run(ctx context.Context, r *engine.Replicate) error {
	in := m.newInstance()
	settings, start, err := in.Begin(r)
	if err != nil {
		return err
	}
	sim := integrate.NewSim(in.System())
	if err := sim.Run(ctx, settings, start, r); err != nil {
		return err
	}
	in.Finish(sim, r)
	return nil
}

// A point holds what follows from one set of parameter values.
type point struct {
	m              *model
	slots          []float64
	settings       integrate.Settings
	start, changes []float64
}

func (m *model) newPoint() *point {
	return &point{m: m, slots: make([]float64, m.slots), start: make([]float64, len(m.start)), changes: make([]float64, len(m.changes))}
}

func (p *point) load(params []engine.Value) error {
	m := p.m
	for i, v := range params[:m.params] {
		p.slots[i] = v.Num
	}
	v := params[m.params:] // as settingNames
	p.settings = integrate.Settings{Method: integrate.Method(v[0].Text), Time: v[1].Num, BurnIn: v[2].Num, Threshold: v[3].Num, MaxSteps: v[4].Num}
	if len(v) > discreteSettings {
		p.settings.Dt, p.settings.Rtol, p.settings.Atol = v[5].Num, v[6].Num, v[7].Num
	}
	if err := p.settings.Check(); err != nil {
		return err
	}
	for _, a := range m.fixed {
		p.slots[a.slot] = a.program.Eval(p.slots, nil)
	}
	if err := p.measure(m.start, p.start); err != nil {
		return err
	}
	for i, x := range p.start {
		if a := &m.start[i]; x < 0 && m.rates != nil {
			return diag.Errorf(a.pos, "%s is %v, but events change amounts that cannot be negative; start at 0 or more", a.what, x)
		}
	}
	return p.measure(m.changes, p.changes)
}

// measure evaluates amounts, which must be whole if the method counts individuals.
func (p *point) measure(amounts []amount, values []float64) error {
	method := p.settings.Method
	for i := range amounts {
		a := &amounts[i]
		x := a.program.Eval(p.slots, nil)
		if x-x != 0 {
			return diag.Errorf(a.pos, "%s is %v; make it a finite number", a.what, x)
		}
		if method == integrate.SSA || method == integrate.TauLeap {
			// Forgive rounding, as in 0.1 * 30.
			whole := math.Round(x)
			if math.Abs(x-whole) > 1e-14*math.Abs(x) || math.Abs(x) >= 1<<53 {
				return diag.Errorf(a.pos, "%s is %v, but %s counts individuals; use a whole number below 2^53 (round(…) gives one), or method ode or sde", a.what, x, method)
			}
			x = whole
		}
		if x == 0 {
			x = 0 // not −0
		}
		values[i] = x
	}
	return nil
}
