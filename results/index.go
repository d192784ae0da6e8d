package results

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/sweep"
)

// An index says where in the journal each of a plan's replicates is. Points
// count from 0 here. Points with equal parameters share their results, which
// are filed under the first of them: their owner.
type index struct {
	keys   []engine.Key    // by point
	table  []int32         // open addressing by key: owner + 1
	copies map[int32]int64 // by owner: how many other points share its results

	// The settled segments are in order and do not overlap. Those added since
	// follow them, and are not seen until the next call of settle.
	segments []segment
	starts   []int32 // by owner: its first settled segment; last, their number
	frames   []frame
}

// A segment is consecutive successful replicates of one point in one frame, or
// one failed replicate.
type segment struct {
	owner        int32
	first, count int32
	frame, row   int32
	failed       bool
}

func (s segment) end() int32 { return s.first + s.count }

// from returns the part of s that starts at replicate first.
func (s segment) from(first int32) segment {
	cut := first - s.first
	s.first, s.row, s.count = first, s.row+cut, s.count-cut
	return s
}

// upTo returns the part of s that ends with replicate last.
func (s segment) upTo(last int32) segment {
	s.count = min(max(last-s.first+1, 0), s.count)
	return s
}

func newIndex(plan *sweep.Plan) *index {
	n := plan.Len()
	x := &index{
		keys: make([]engine.Key, n), table: make([]int32, 1<<bits.Len(uint(n+n/2))), copies: map[int32]int64{},
		starts: make([]int32, n+1), segments: make([]segment, 0, n+n/16+64),
	}
	keyer := engine.NewKeyer(&plan.Description)
	for p := range plan.Points() {
		key := keyer.Key(p.Params)
		x.keys[p.Number-1] = key
		if slot := x.slot(key); *slot == 0 {
			*slot = int32(p.Number)
		} else {
			x.copies[*slot-1]++
		}
	}
	return x
}

func (x *index) slot(key engine.Key) *int32 {
	mask := uint64(len(x.table) - 1)
	for i := key[0]; ; i++ {
		if slot := &x.table[i&mask]; *slot == 0 || x.keys[*slot-1] == key {
			return slot
		}
	}
}

// find returns the owner of a key, or -1. It tries the point after last first,
// as results mostly come in order.
func (x *index) find(key engine.Key, last int32) int32 {
	if next := int(last) + 1; len(x.copies) == 0 && next < len(x.keys) && x.keys[next] == key {
		return last + 1
	}
	return *x.slot(key) - 1
}

func (x *index) owner(point int32) int32 {
	if len(x.copies) == 0 {
		return point
	}
	return *x.slot(x.keys[point]) - 1
}

// weight is how many points an owner stands for.
func (x *index) weight(owner int32) int64 { return 1 + x.copies[owner] }

// settle takes in the added segments. Where they overlap, a success replaces a
// failure, and a later failure an earlier one.
func (x *index) settle() {
	if len(x.segments) == int(x.starts[len(x.starts)-1]) {
		return
	}
	slices.SortFunc(x.segments, func(a, b segment) int {
		switch {
		case a.owner != b.owner:
			return int(a.owner - b.owner)
		case a.first != b.first || a.failed == b.failed:
			return cmp.Or(int(a.first-b.first), int(b.frame-a.frame))
		case a.failed:
			return 1
		}
		return -1
	})
	kept := x.segments[:0]
	clear(x.starts)
	for _, s := range x.segments {
		if n := len(kept); n > 0 && kept[n-1].owner == s.owner {
			s = s.from(max(s.first, kept[n-1].end()))
		}
		if s.count > 0 {
			kept = append(kept, s)
			x.starts[s.owner+1]++
		}
	}
	for i := 1; i < len(x.starts); i++ {
		x.starts[i] += x.starts[i-1]
	}
	x.segments = kept
}

// of returns an owner's settled segments.
func (x *index) of(owner int32) []segment { return x.segments[x.starts[owner]:x.starts[owner+1]] }

// held appends an owner's segments up to replicate last.
func (x *index) held(dst []segment, owner, last int32) []segment {
	for _, s := range x.of(owner) {
		if s.first <= last {
			dst = append(dst, s.upTo(last))
		}
	}
	return dst
}

// gaps appends the runs of replicates from 1 to last that an owner lacks.
func (x *index) gaps(dst []segment, owner, last int32) []segment {
	next := int32(1)
	for _, s := range x.of(owner) {
		if next < s.first && next <= last {
			dst = append(dst, segment{first: next, count: s.first - next}.upTo(last))
		}
		next = s.end()
	}
	if next <= last {
		dst = append(dst, segment{first: next, count: last - next + 1})
	}
	return dst
}
