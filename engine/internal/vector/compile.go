package vector

import (
	"errors"
	"math"
	"runtime"
	"slices"
)

// A slot is one Value's place in a frame, the memory that a step reads.
type slot [Lanes]float64

const (
	slotBytes = Lanes * 8
	maxSlots  = 1 << 16
)

// An isa encodes instructions for one kind of processor. Loads and spills
// address the frame that a step reads; stores, the one that it writes.
type isa interface {
	// shape returns the number of registers, and of lanes in each.
	shape() (registers, width int)
	load(code []byte, reg, offset int) []byte
	spill(code []byte, reg, offset int) []byte
	store(code []byte, reg, offset int) []byte
	compute(code []byte, o op, dst, a, b int, imm uint64) []byte
	ret(code []byte) []byte
}

// A Program is a compiled step. It is safe for concurrent use.
type Program struct {
	code      []byte // executable
	width     int
	stretches []stretch
	homes     []int // the slots of variables, by node
	constants map[int]float64
	slots     int
}

// A stretch is machine code and the call, if any, that follows it.
type stretch struct {
	entry              int
	f                  Func
	x, y, mask, result int // slots
}

// Compile returns the step as machine code. It fails if the processor has no
// suitable instructions, the step is huge, or the system forbids new code.
func (b *Builder) Compile() (*Program, error) {
	if targets := available(); len(targets) > 0 {
		return b.compile(targets[0])
	}
	return nil, errors.ErrUnsupported
}

func (b *Builder) compile(target isa) (*Program, error) {
	registers, width := target.shape()
	p := &Program{width: width, homes: make([]int, len(b.nodes)), constants: map[int]float64{}, slots: 1}
	c := &compiler{Program: p, isa: target, nodes: b.nodes, holds: make([]int, registers)}
	for _, id := range c.plan() {
		c.translate(id, b.funcs)
	}
	c.endStretch(stretch{})
	if p.slots > maxSlots {
		return nil, errors.New("the step is too large to compile")
	}
	var err error
	if p.code, err = executable(c.text); err != nil {
		return nil, err
	}
	runtime.AddCleanup(p, release, p.code)
	return p, nil
}

// A compiler keeps values in registers, and when it runs out spills the one
// whose next use is furthest off (Belady 1966).
type compiler struct {
	*Program
	isa   isa
	nodes []node
	uses  [][]int // by node: the nodes yet to read it, last first
	holds []int   // by register: its node, or 0
	free  []int   // slots
	text  []byte
	entry int
}

// plan gives variables and constants their slots, and lists the other nodes
// that matter, in order.
func (c *compiler) plan() []int {
	c.uses = make([][]int, len(c.nodes))
	var order []int
	for id := len(c.nodes) - 1; id > 0; id-- {
		switch n := c.nodes[id]; {
		case n.op == variable:
			c.homes[id] = c.newSlot()
		case n.op != store && n.op != call && len(c.uses[id]) == 0:
		case n.op == constant:
			c.homes[id] = c.newSlot()
			c.constants[c.homes[id]] = math.Float64frombits(n.imm)
		default:
			order = append(order, id)
			for _, operand := range n.reads() {
				c.uses[operand] = append(c.uses[operand], id)
			}
		}
	}
	slices.Reverse(order)
	return order
}

func (n node) reads() []int {
	switch {
	case n.op == store:
		return []int{n.b}
	case n.op == call:
		return []int{n.a, n.b, n.c}
	case n.b == 0:
		return []int{n.a}
	}
	return []int{n.a, n.b}
}

func (c *compiler) translate(id int, funcs []Func) {
	switch n := c.nodes[id]; n.op {
	case store:
		reg := c.fetch(n.b)
		c.text = c.isa.store(c.text, reg, c.homes[n.a]*slotBytes)
		c.consume(n)
	case call:
		for reg := range c.holds {
			c.evict(reg)
		}
		c.homes[id] = c.newSlot()
		c.endStretch(stretch{f: funcs[n.imm], x: c.homes[n.a], y: c.homes[n.b], mask: c.homes[n.c], result: c.homes[id]})
		c.consume(n)
	default:
		// The operands' next use is now, so neither evicts the other.
		a, b := c.fetch(n.a), 0
		if n.b != 0 {
			b = c.fetch(n.b)
		}
		c.consume(n)
		dst := c.claim(id)
		c.text = c.isa.compute(c.text, n.op, dst, a, b, n.imm)
	}
}

func (c *compiler) endStretch(s stretch) {
	c.text = c.isa.ret(c.text)
	s.entry, c.entry = c.entry, len(c.text)
	c.stretches = append(c.stretches, s)
}

// fetch returns a register that holds a node's value.
func (c *compiler) fetch(id int) int {
	reg := slices.Index(c.holds, id)
	if reg < 0 {
		reg = c.claim(id)
		c.text = c.isa.load(c.text, reg, c.homes[id]*slotBytes)
	}
	return reg
}

// claim gives a node a register.
func (c *compiler) claim(id int) int {
	best := slices.Index(c.holds, 0)
	if best < 0 {
		furthest := 0
		for reg, held := range c.holds {
			if next := c.uses[held][len(c.uses[held])-1]; next > furthest {
				best, furthest = reg, next
			}
		}
		c.evict(best)
	}
	c.holds[best] = id
	return best
}

func (c *compiler) evict(reg int) {
	if id := c.holds[reg]; id != 0 && c.homes[id] == 0 {
		c.homes[id] = c.newSlot()
		c.text = c.isa.spill(c.text, reg, c.homes[id]*slotBytes)
	}
	c.holds[reg] = 0
}

// consume notes that n has read its operands, and frees those now dead.
func (c *compiler) consume(n node) {
	for _, id := range n.reads() {
		if c.uses[id] = c.uses[id][:len(c.uses[id])-1]; len(c.uses[id]) > 0 {
			continue
		}
		if reg := slices.Index(c.holds, id); reg >= 0 {
			c.holds[reg] = 0
		}
		if o := c.nodes[id].op; o != variable && o != constant && c.homes[id] != 0 {
			c.free = append(c.free, c.homes[id])
		}
	}
}

// newSlot returns an unused slot. Slot 0 is never used, so that it can mean none.
func (c *compiler) newSlot() int {
	if n := len(c.free); n > 0 {
		s := c.free[n-1]
		c.free = c.free[:n-1]
		return s
	}
	c.slots++
	return c.slots - 1
}
