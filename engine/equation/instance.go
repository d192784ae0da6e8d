package equation

import (
	"math"
	"slices"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/engine/internal/integrate"
	"github.com/ecosweep/ecosweep/internal/expr"
)

// An instance interprets a model for one replicate at a time.
type instance struct {
	*point
	system integrate.System
	sites  sites
	loaded []engine.Value // the parameters of point, if it is valid
}

func (m *model) newInstance() *instance {
	in := &instance{point: m.newPoint()}
	in.system = integrate.System{
		States: m.desc.States, Events: slices.Clone(m.events), Draws: m.draws, Timed: m.timed, Switches: m.switches,
		Rates: in.function(m.rates), Derivative: in.function(m.derivative), Noise: in.function(m.noise),
	}
	for j := range in.system.Events {
		in.system.Events[j].Changes = slices.Clone(m.events[j].Changes)
	}
	if m.update != nil {
		in.system.Update = func(t float64, x, next []float64, rands []engine.Rand) {
			in.sites.rands = rands
			in.evaluate(m.update, t, x, next)
		}
	}
	if m.stop != nil {
		in.system.Stop = func(t float64, x []float64) bool {
			var holds [1]float64
			in.evaluate(m.stop, t, x, holds[:])
			return holds[0] != 0
		}
	}
	return in
}

func (in *instance) function(b *block) func(t float64, x, results []float64) {
	if b == nil {
		return nil
	}
	return func(t float64, x, results []float64) { in.evaluate(b, t, x, results) }
}

func (in *instance) evaluate(b *block, t float64, x, results []float64) {
	in.enter(b, t, x)
	for i, p := range b.results {
		results[i] = p.Eval(in.slots, &in.sites)
	}
}

// enter fills the slots that b's results read.
func (in *instance) enter(b *block, t float64, x []float64) {
	moving := in.slots[in.m.params:]
	moving[0] = t
	for i, v := range x {
		moving[1+i] = v
	}
	for _, let := range b.lets {
		in.slots[let.slot] = let.program.Eval(in.slots, &in.sites)
	}
}

func (in *instance) System() *integrate.System { return &in.system }

func (in *instance) Constants() []float64 { return in.slots }

// Begin moves to r's point, unless it is there already.
func (in *instance) Begin(r *engine.Replicate) (*integrate.Settings, []float64, error) {
	same := func(a, b engine.Value) bool { return math.Float64bits(a.Num) == math.Float64bits(b.Num) }
	if !slices.EqualFunc(r.Params, in.loaded, same) {
		in.loaded = in.loaded[:0]
		if err := in.load(r.Params); err != nil {
			return nil, nil, err
		}
		sizes := in.changes
		for _, e := range in.system.Events {
			for k := range e.Changes {
				e.Changes[k].By, sizes = sizes[0], sizes[1:]
			}
		}
		in.loaded = append(in.loaded, r.Params...)
	}
	return &in.settings, in.start, nil
}

// Finish fills r's outputs from a finished run.
func (in *instance) Finish(sim *integrate.Sim, r *engine.Replicate) {
	m := in.m
	sim.Report(r.Outputs)
	t, x, stopped := sim.End()
	filled := len(x) * integrate.PerState
	if m.stop != nil {
		r.Outputs[filled], r.Outputs[filled+1] = 0, math.NaN()
		if stopped {
			r.Outputs[filled], r.Outputs[filled+1] = 1, t
		}
		filled += 2
	}
	if len(m.outputs.results) == 0 {
		return
	}
	in.enter(m.outputs, t, x)
	outputs := in.slots[m.firstOutput:]
	copy(outputs, r.Outputs[:filled])
	for i, p := range m.outputs.results {
		outputs[filled+i] = p.Eval(in.slots, nil)
	}
	copy(r.Outputs, outputs)
}

// sites is the Generator that programs get. Every place that draws has a
// generator of its own, so under common random numbers environmental noise lines
// up across points, however many numbers the other draws use.
type sites struct {
	expr.Generator // unused: see atSite
	rands          []engine.Rand
}

// atSite returns f, changed to draw from the generator of one site.
func atSite(f *expr.Func, site int) *expr.Func {
	own := *f
	own.Draw = func(g expr.Generator, x, y float64) float64 { return f.Draw(&g.(*sites).rands[site], x, y) }
	return &own
}
