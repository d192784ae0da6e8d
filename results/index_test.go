package results

import (
	"testing"

	"pgregory.net/rapid"
)

// The index must agree with a plain map in which later inserts win.
func TestIndexKeepsTheLatestOfEachReplicate(t *testing.T) {
	type place struct {
		frame, row int32
		failed     bool
	}
	rapid.Check(t, func(t *rapid.T) {
		x, want := &index{newest: make([]int32, 1), segments: make([]segment, 1)}, map[int32]place{}
		for frame := range rapid.Int32Range(0, 12).Draw(t, "inserts") {
			s := segment{first: rapid.Int32Range(1, 30).Draw(t, "first"), count: rapid.Int32Range(1, 12).Draw(t, "count"),
				frame: frame, row: 5, failed: rapid.Bool().Draw(t, "failed")}
			x.insert(0, s)
			for i := range s.count {
				want[s.first+i] = place{frame, 5 + i, s.failed}
			}
		}
		var failed int64
		for _, p := range want {
			if p.failed {
				failed++
			}
		}
		if x.failed != failed || x.done != int64(len(want))-failed {
			t.Fatalf("done and failed = %d, %d; want %d in all, %d failed", x.done, x.failed, len(want), failed)
		}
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
			if have && p != (place{s.frame, s.row, s.failed}) {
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
