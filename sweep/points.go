package sweep

import (
	"fmt"
	"iter"
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/ecosweep/ecosweep/engine"
)

// A Point is one combination of values. Do not change it.
type Point struct {
	// Number counts from 1.
	Number int
	// Columns follows Plan.Columns.
	Columns []engine.Value
	// Params follows Description.Params. Two points may have the same.
	Params []engine.Value
	// Group numbers the point's combination of case and grid values, and Row is
	// its row in the sample (0 if there is none). Both count from 0, and
	// include the points that `where` drops.
	Group, Row int

	slots []float64 // follows Plan.vars
}

// Len returns the number of points that `where` keeps.
func (p *Plan) Len() int {
	if p.kept != nil {
		return p.kept.count
	}
	return p.candidates
}

// Points yields the points in order. Each is valid until the next.
func (p *Plan) Points() iter.Seq[*Point] {
	return func(yield func(*Point) bool) {
		c := p.newCursor()
		for index := 0; c.Number < p.Len(); index++ {
			if p.kept != nil {
				index = p.kept.next(index)
			}
			c.seek(index)
			if c.Number++; !yield(&c.Point) {
				return
			}
		}
	}
}

// Point returns a point that the caller may keep. It panics unless number is
// from 1 to Len.
func (p *Plan) Point(number int) *Point {
	if number < 1 || number > p.Len() {
		panic(fmt.Sprintf("sweep: there is no point %d among %d", number, p.Len()))
	}
	c := p.newCursor()
	c.seek(p.candidate(number))
	c.Number = number
	return &c.Point
}

// candidate returns a point's index before `where`.
func (p *Plan) candidate(number int) int {
	if p.kept != nil {
		return p.kept.nth(number - 1)
	}
	return number - 1
}

// An axis is a dimension of the design: the cases, or one key of the grid.
type axis struct {
	size    int
	columns []*column
}

// A cursor computes any point of the design in its own buffers.
type cursor struct {
	Point
	plan   *Plan
	places []int // on each axis
	unit   []float64
	order  []int
}

func (p *Plan) newCursor() *cursor {
	c := &cursor{plan: p, places: slices.Repeat([]int{-1}, len(p.axes))}
	c.Columns = make([]engine.Value, len(p.columns))
	c.Params = p.Description.Defaults()
	c.slots = slices.Clone(p.defaults)
	if p.Sample != nil {
		c.unit, c.order = make([]float64, len(p.Sample.Params)), make([]int, len(p.Sample.Params))
	}
	for _, col := range p.columns {
		if col.Role == Fixed {
			c.set(col, col.values[0])
		}
	}
	return c
}

// seek moves to a candidate, counted from 0 before `where`.
func (c *cursor) seek(index int) {
	p := c.plan
	c.Group = index
	if s := p.Sample; s != nil {
		c.Group, c.Row = index/s.Rows(), index%s.Rows()
		s.design.fill(c.Row, c.unit, c.order)
		for i := range s.Params {
			c.set(p.columns[s.Params[i].Column], s.Params[i].quantile(c.unit[i]))
		}
	}
	rest := uint32(c.Group) // 32-bit division is the quicker
	for i := len(p.axes) - 1; i >= 0; i-- {
		size := uint32(p.axes[i].size)
		place := int(rest % size)
		rest /= size
		if place != c.places[i] {
			c.places[i] = place
			for _, col := range p.axes[i].columns {
				c.set(col, col.values[place])
			}
		}
	}
	for _, col := range p.derived {
		c.set(col, col.compute(c.slots))
	}
}

func (c *cursor) set(col *column, x float64) {
	v := col.value(x)
	c.slots[col.slot], c.Columns[col.index] = x, v
	if col.param != nil {
		c.Params[col.slot] = v
	}
}

// isTrue reads a condition's result; a missing one is false.
func isTrue(x float64) bool { return x != 0 && !math.IsNaN(x) }

// A selection is a set of candidates, at a bit and a half each.
type selection struct {
	words []uint64
	// before counts the members ahead of each word.
	before []int32
	count  int
}

// add includes an index that is greater than any so far.
func (s *selection) add(index int) {
	for len(s.words) <= index/64 {
		s.words, s.before = append(s.words, 0), append(s.before, int32(s.count))
	}
	s.words[index/64] |= 1 << (index % 64)
	s.count++
}

// next returns the first member from index on. There must be one.
func (s *selection) next(index int) int {
	for {
		if rest := s.words[index/64] >> (index % 64); rest != 0 {
			return index + bits.TrailingZeros64(rest)
		}
		index += 64 - index%64
	}
}

// nth returns the member that has n others ahead of it.
func (s *selection) nth(n int) int {
	i := sort.Search(len(s.before), func(i int) bool { return int(s.before[i]) > n }) - 1
	word := s.words[i]
	for range n - int(s.before[i]) {
		word &= word - 1
	}
	return 64*i + bits.TrailingZeros64(word)
}
