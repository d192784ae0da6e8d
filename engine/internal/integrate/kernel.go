package integrate

import (
	"math"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/engine/internal/vector"
)

type value = vector.Value

// Formulas are a System's functions again, as vector arithmetic that gives the
// same bits. Those that the System lacks are nil.
type Formulas struct {
	Rates, Derivative, Noise, Update Formula
	// Stop gives one value, which is 0 to go on.
	Stop Formula
}

// A Formula adds a function of time and the states to a kernel.
type Formula func(k *Kernel, t vector.Value, x []vector.Value) []vector.Value

// A Kernel is one method's ordinary step, compiled for many replicates at once.
// It mirrors the Sim's step operation by operation. Where the Sim would do
// anything else (end, fail, record, change method), the kernel only flags the
// lane, and the Sim takes that step instead.
type Kernel struct {
	*vector.Builder
	// Live is the mask of the lanes that hold a replicate.
	Live vector.Value

	progress[value]
	rtol, atol value
	sizes      [][]value // of the events' changes
	until      value     // ordinary steps end before this time
	flagged    value
	constants  []constant

	sys      *System
	formulas *Formulas
	unusual  value // the mask so far of the lanes to flag
	draws    bool
	program  *vector.Program
}

// A constant is a variable filled from an index of [Instance.Constants].
type constant struct {
	index int
	value
}

// Compile returns the kernel for a method, or nil if there can be none here.
// Only the shape of sys matters.
func Compile(method Method, sys *System, f *Formulas) *Kernel {
	k := &Kernel{Builder: vector.NewBuilder(), sys: sys, formulas: f}
	k.declare()
	switch method {
	case ODE:
		k.adapt()
	case SDE:
		k.diffuse()
	case SSA, TauLeap: // Leaps are the Sim's, but not the exact events between them.
		k.jump()
	case Discrete:
		k.update()
	}
	k.steps.Set(k.steps.Add(k.Const(1)))
	k.flagged.Set(k.unusual.And(k.Live))
	var err error
	if k.program, err = k.Builder.Compile(); err != nil {
		return nil // A Sim gives the same results.
	}
	return k
}

func (k *Kernel) declare() {
	for _, s := range []*[]value{&k.x, &k.slope, &k.area, &k.low, &k.high, &k.lost} {
		*s = make([]value, len(k.sys.States))
	}
	for _, e := range k.sys.Events {
		k.sizes = append(k.sizes, make([]value, len(e.Changes)))
	}
	for _, v := range append(k.shared(), &k.Live, &k.until, &k.flagged) {
		*v = k.Variable()
	}
	k.unusual = k.Const(0)
}

// shared lists the variables that pass between a lane and its Sim.
func (k *Kernel) shared() []*value {
	list := append(k.progress.list(), &k.rtol, &k.atol)
	for _, sizes := range k.sizes {
		for i := range sizes {
			list = append(list, &sizes[i])
		}
	}
	return list
}

// shared is in the order of the Kernel's.
func (s *Sim) shared() []*float64 {
	list := append(s.progress.list(), &s.set.Rtol, &s.set.Atol)
	for _, e := range s.sys.Events {
		for i := range e.Changes {
			list = append(list, &e.Changes[i].By)
		}
	}
	return list
}

func (p *progress[T]) list() []*T {
	list := []*T{&p.t, &p.steps, &p.review, &p.longest, &p.level, &p.h, &p.lastErr, &p.bits[0], &p.bits[1], &p.bits[2], &p.bits[3]}
	for i := range p.x {
		list = append(list, &p.x[i], &p.slope[i], &p.area[i], &p.low[i], &p.high[i], &p.lost[i])
	}
	return list
}

// Constant returns a new variable that holds an element of [Instance.Constants].
func (k *Kernel) Constant(index int) vector.Value {
	k.constants = append(k.constants, constant{index, k.Variable()})
	return k.constants[len(k.constants)-1].value
}

// Draw calls f with one of the replicate's generators, where the mask is true.
func (k *Kernel) Draw(site int, f func(r *engine.Rand, x, y float64) float64, mask, x, y vector.Value) vector.Value {
	k.draws = true
	return k.Call(func(env any, lane int, x, y float64) float64 {
		return f(&env.(*Pool).lanes[lane].sim.rands[site], x, y)
	}, mask, x, y)
}

// flag leaves this step to the Sim where the mask is true.
func (k *Kernel) flag(mask value) { k.unusual = k.unusual.Or(mask) }

// require flags the lanes where the mask is false.
func (k *Kernel) require(mask value) { k.flag(mask.Not()) }

// stops is the mask of the stop condition.
func (k *Kernel) stops(t value, x []value) value {
	if k.formulas.Stop == nil {
		return k.Const(0)
	}
	return k.formulas.Stop(k, t, x)[0].Equal(k.Const(0)).Not()
}

func (k *Kernel) derivative(t value, x []value) []value {
	if k.formulas.Derivative != nil {
		return k.formulas.Derivative(k, t, x)
	}
	return k.netFlow(k.formulas.Rates(k, t, x))
}

func (k *Kernel) zeros() []value {
	v := make([]value, len(k.x))
	for i := range v {
		v[i] = k.Const(0)
	}
	return v
}

func (k *Kernel) netFlow(amounts []value) []value {
	dx := k.zeros()
	for j, amount := range amounts {
		for i, c := range k.sys.Events[j].Changes {
			dx[c.State] = dx[c.State].Add(k.sizes[j][i].Mul(amount))
		}
	}
	return dx
}

// runningRates returns the events' rates, which must be valid, and their running sums.
func (k *Kernel) runningRates(t value) (rates, sums []value) {
	rates = k.formulas.Rates(k, t, k.x)
	total, least := k.Const(0), k.Const(0)
	for _, rate := range rates {
		total, least = total.Add(rate), rate.Lesser(least)
		sums = append(sums, total)
	}
	k.require(k.Const(0).LessEq(least).And(total.LessEq(k.Const(math.MaxFloat64))))
	return rates, sums
}

func (k *Kernel) requireFinite(x []value) {
	for _, v := range x {
		k.require(v.Abs().LessEq(k.Const(math.MaxFloat64)))
	}
}

func (k *Kernel) hold(until value) {
	span := until.Sub(k.t)
	for i, x := range k.x {
		k.area[i].Set(k.area[i].Add(x.Mul(span)))
	}
}

// arrive ends a step at time t with the given states.
func (k *Kernel) arrive(t value, next []value) {
	k.require(t.Less(k.until).And(k.steps.Less(k.review)))
	k.flag(k.stops(t, next))
	k.t.Set(t)
	for i, x := range next {
		falls := x.LessEq(k.level).And(k.level.Less(k.x[i]))
		k.lost[i].Set(k.lost[i].Lesser(falls.Pick(t, k.Const(math.Inf(1)))))
		k.x[i].Set(x)
		k.low[i].Set(x.Lesser(k.low[i]))
		k.high[i].Set(x.Greater(k.high[i]))
	}
}

func (k *Kernel) update() {
	next := k.formulas.Update(k, k.t, k.x)
	k.requireFinite(next)
	end := k.t.Add(k.Const(1))
	k.hold(end)
	k.arrive(end, next)
}
