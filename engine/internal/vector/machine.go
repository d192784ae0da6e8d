package vector

import (
	"math"
	"runtime"
	"unsafe"
)

// A Machine runs a Program for one goroutine. It has two frames, and each step
// reads one and writes the other, so the state before a step outlives it.
type Machine struct {
	p           *Program
	now, before []slot
}

// NewMachine returns a Machine whose variables are all 0.
func (p *Program) NewMachine() *Machine {
	const cacheLine = 64
	memory := make([]float64, (2*p.slots+1)*Lanes)
	skip := -uintptr(unsafe.Pointer(&memory[0])) % cacheLine / 8
	frames := unsafe.Slice((*slot)(memory[skip:]), 2*p.slots)
	m := &Machine{p, frames[:p.slots], frames[p.slots:]}
	for s, x := range p.constants {
		for lane := range Lanes {
			m.now[s][lane], m.before[s][lane] = x, x
		}
	}
	return m
}

// Put sets a variable in one lane.
func (m *Machine) Put(v Value, lane int, x float64) {
	s := m.p.homes[v.id]
	m.now[s][lane], m.before[s][lane] = x, x
}

// Now returns a variable's lanes, which are valid until the next step.
func (m *Machine) Now(v Value) *[Lanes]float64 { return (*[Lanes]float64)(&m.now[m.p.homes[v.id]]) }

// Before returns what a variable held before the last step.
func (m *Machine) Before(v Value, lane int) float64 { return m.before[m.p.homes[v.id]][lane] }

// Step runs the program once in at least the first n lanes, which must be one or
// more. The variables of other lanes become meaningless.
func (m *Machine) Step(n int, env any) {
	p, frame := m.p, m.now
	for i := range p.stretches {
		s := &p.stretches[i]
		run(&p.code[s.entry], &frame[0], &m.before[0], min(n, Lanes)*8, p.width*8)
		if s.f == nil {
			continue
		}
		x, y, result := &frame[s.x], &frame[s.y], &frame[s.result]
		for lane, mask := range frame[s.mask][:n] {
			if math.Float64bits(mask) != 0 {
				result[lane] = s.f(env, lane, x[lane], y[lane])
			}
		}
	}
	runtime.KeepAlive(p)
	m.now, m.before = m.before, m.now
}
