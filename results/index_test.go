package results

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/internal/property"
)

// The index must agree with a plain map in which a success beats a failure, and
// a later failure an earlier one.
func TestIndexKeepsTheBestOfEachReplicate(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		x, want := &index{starts: make([]int32, 2)}, map[int32]segment{}
		var added []segment
		for frame := range rapid.Int32Range(0, 12).Draw(t, "inserts") {
			s := segment{first: rapid.Int32Range(1, 30).Draw(t, "first"), count: 1, frame: frame, row: 5, failed: rapid.Bool().Draw(t, "failed")}
			if !s.failed {
				s.count = rapid.Int32Range(1, 12).Draw(t, "count")
			}
			if x.segments, added = append(x.segments, s), append(added, s); rapid.Bool().Draw(t, "settle") {
				x.settle()
			}
			for r := s.first; r < s.end(); r++ {
				if old, ok := want[r]; !ok || old.failed {
					want[r] = s
				}
			}
		}
		x.settle()
		last := rapid.Int32Range(1, 45).Draw(t, "last")
		held, gaps := x.held(nil, 0, last), x.gaps(nil, 0, last)
		for r := int32(1); r <= last; r++ {
			list := &gaps
			p, have := want[r]
			if have {
				list = &held
			}
			if len(*list) == 0 || (*list)[0].first != r {
				t.Fatalf("replicate %d (held: %v) is not next in %v", r, have, *list)
			}
			s := (*list)[0]
			if have && (s.failed != p.failed || s.failed && s.frame != p.frame || r >= added[s.frame].end() || s.row != added[s.frame].from(r).row) {
				t.Fatalf("replicate %d is at %+v, want %+v", r, s, p)
			}
			if (*list)[0] = s.from(r + 1); s.count == 1 {
				*list = (*list)[1:]
			}
		}
		if len(held)+len(gaps) > 0 {
			t.Fatalf("left over: %v %v", held, gaps)
		}
	})
}
