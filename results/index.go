package results

import (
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

	newest   []int32   // by owner: its segment with the highest replicates
	segments []segment // 0 ends a list
	frames   []frame

	done, failed int64 // over all points
}

// A segment is consecutive replicates of one point in one frame. A point's
// segments do not overlap, and are linked in falling order.
type segment struct {
	first, count int32
	frame, row   int32
	next         int32
	failed       bool
}

func (s segment) end() int32 { return s.first + s.count }

// from returns the part of s that starts at replicate first.
func (s segment) from(first int32) segment {
	cut := first - s.first
	s.first, s.row, s.count = first, s.row+cut, s.count-cut
	return s
}

func newIndex(plan *sweep.Plan) *index {
	n := plan.Len()
	x := &index{
		keys: make([]engine.Key, n), table: make([]int32, 1<<bits.Len(uint(n+n/2))), copies: map[int32]int64{},
		newest: make([]int32, n), segments: make([]segment, 1, n+n/16+64),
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

func (x *index) tally(owner int32, failed bool, replicates int32) {
	if failed {
		x.failed += int64(replicates) * x.weight(owner)
	} else {
		x.done += int64(replicates) * x.weight(owner)
	}
}

// insert files s, in place of any replicates that it overlaps.
func (x *index) insert(owner int32, s segment) {
	x.segments = slices.Grow(x.segments, 2) // so that link stays valid
	link := &x.newest[owner]
	for *link != 0 && x.segments[*link].end() > s.first {
		old := &x.segments[*link]
		if old.first >= s.end() {
			link = &old.next
			continue
		}
		if old.end() > s.end() { // Keep its top as a segment of its own.
			top := old.from(s.end())
			old.count -= top.count
			link = x.link(link, top)
		}
		kept := max(s.first-old.first, 0)
		x.tally(owner, old.failed, kept-old.count)
		if old.count = kept; kept == 0 {
			*link = old.next
		}
	}
	x.link(link, s)
	x.tally(owner, s.failed, s.count)
}

// link puts s at a place in a list, and returns the place after it.
func (x *index) link(at *int32, s segment) *int32 {
	s.next, *at = *at, int32(len(x.segments))
	x.segments = append(x.segments, s)
	return &x.segments[*at].next
}

// held appends an owner's segments up to replicate last, in rising order.
func (x *index) held(dst []segment, owner, last int32) []segment {
	start := len(dst)
	for i := x.newest[owner]; i != 0; i = x.segments[i].next {
		if s := x.segments[i]; s.first <= last {
			s.count = min(s.count, last-s.first+1)
			dst = append(dst, s)
		}
	}
	slices.Reverse(dst[start:])
	return dst
}

// gaps appends the runs of replicates from 1 to last that an owner lacks.
func (x *index) gaps(dst []segment, owner, last int32) []segment {
	start, end := len(dst), last+1
	for i := x.newest[owner]; i != 0; i = x.segments[i].next {
		s := x.segments[i]
		if s.end() < end {
			dst = append(dst, segment{first: s.end(), count: end - s.end()})
		}
		end = min(end, s.first)
	}
	if end > 1 {
		dst = append(dst, segment{first: 1, count: end - 1})
	}
	slices.Reverse(dst[start:])
	return dst
}
