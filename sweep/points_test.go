package sweep

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/internal/property"
)

// Each value of a range is what typing it would give.
func TestRangesAreDecimal(t *testing.T) {
	if values := numbers(load(t, "grid: {r: {from: 5, to: 10, step: 0.1}}"), "r"); len(values) != 51 || values[23] != 7.3 {
		t.Errorf("got %v", values)
	}
	property.Check(t, func(r *rapid.T) {
		from, step := rapid.IntRange(-1e9, 1e9).Draw(r, "from"), rapid.IntRange(1, 1e6).Draw(r, "step")
		steps, power := rapid.IntRange(1, 40).Draw(r, "steps"), rapid.IntRange(-40, 20).Draw(r, "power")
		typed := func(digits int) float64 {
			x, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", digits, power), 64)
			return x
		}
		var want []float64
		for i := range steps + 1 {
			want = append(want, typed(from+i*step))
		}
		for _, s := range []span{{Step: typed(step)}, {Count: int64(steps + 1)}} {
			s.From, s.To = want[0], want[steps]
			if got := s.linear(); !slices.Equal(got, want) {
				r.Fatalf("%+v gives %v, want %v", s, got, want)
			}
		}
	})
}

func TestRefinedLogGridKeepsItsValues(t *testing.T) {
	property.Check(t, func(r *rapid.T) {
		coarse := span{From: rapid.Float64Range(1e-9, 1).Draw(r, "from"), To: 30, Count: rapid.Int64Range(2, 50).Draw(r, "count")}
		fine := span{From: coarse.From, To: coarse.To, Count: 2*coarse.Count - 1}
		values := fine.logarithmic()
		for i, x := range coarse.logarithmic() {
			if values[2*i] != x {
				r.Fatalf("value %d moved from %v to %v", i, x, values[2*i])
			}
		}
	})
}

func TestListsThatLookLogarithmic(t *testing.T) {
	for list, want := range map[string]bool{
		"[1, 10, 100]": true, "[1, 2, 5, 10, 20, 50, 100]": true, "[0, 10, 100]": false, "[1, 2, 4]": false, "[0.01, 0.25, 0.5, 0.75, 1]": false,
	} {
		if got := load(t, "grid: {r: "+list+"}").Columns[0].Log; got != want {
			t.Errorf("%s: Log is %v", list, got)
		}
	}
}

// Points, Point and Restore agree with nested loops, however sparse `where` is.
func TestPointsMatchNestedLoops(t *testing.T) {
	property.Check(t, func(r *rapid.T) {
		cases, a, b := rapid.IntRange(1, 3).Draw(r, "cases"), rapid.IntRange(0, 20).Draw(r, "a"), rapid.IntRange(0, 20).Draw(r, "b")
		rows, every := rapid.IntRange(1, 3).Draw(r, "rows"), rapid.IntRange(1, 300).Draw(r, "every")
		p, err := try(t, fmt.Sprintf(`cases: [%s]
grid: {N: {from: 0, to: %d, step: 1}, n: {from: 0, to: %d, step: 1}}
sample: {method: random, count: %d, params: {r: {uniform: [0, 1]}}}
derive: {code: 1000 * y + 21 * N + n}
where: code %% %d == 0`, strings.Join([]string{"{y: 0}", "{y: 1}", "{y: 2}"}[:cases], ", "), a, b, rows, every))
		if err != nil {
			r.Fatal(err)
		}
		var got, want [][3]int
		for group := range cases * (a + 1) * (b + 1) {
			code := 1000*(group/(a+1)/(b+1)) + 21*(group/(b+1)%(a+1)) + group%(b+1)
			for row := 0; row < rows && code%every == 0; row++ {
				want = append(want, [3]int{group, row, code})
			}
		}
		for point := range p.Points() {
			got = append(got, [3]int{point.Group, point.Row, int(point.Columns[4].Num)})
			if alone := p.Point(len(got)); !slices.Equal(alone.Params, point.Params) || alone.Number != point.Number {
				r.Fatalf("point %d is %s alone, and %s in turn", len(got), spell(alone), spell(point))
			}
		}
		if !slices.Equal(got, want) || p.Len() != len(want) {
			r.Fatalf("got %d points %v, want %v", p.Len(), got, want)
		}
		checkRestores(r, p)
	})
}

var largeDesigns = map[string]string{
	"grid":   "grid: {r: &a {from: 1, to: 100, step: 1}, N: *a, n: *a}",
	"derive": "grid: {r: &a {from: 1, to: 100, step: 1}, N: *a, n: *a}\nderive: {K: r + N / n}\nwhere: N != n",
}

func init() {
	for _, method := range sampleMethods {
		largeDesigns[method] = "sample: {count: 50000, params: {r: &u {uniform: [1, 2]}, N: *u, n: *u}, method: " + method + "}"
	}
}

func TestPointsDoNotAllocate(t *testing.T) {
	for name, spec := range largeDesigns {
		p := load(t, spec)
		allocations := testing.AllocsPerRun(1, func() {
			for point := range p.Points() {
				if point.Number == 1000 {
					break
				}
			}
		})
		if allocations > 15 {
			t.Errorf("%s: %v allocations for 1000 points", name, allocations)
		}
	}
}

func BenchmarkPoints(b *testing.B) {
	for name, spec := range largeDesigns {
		b.Run(name, func(b *testing.B) {
			p := load(b, spec)
			for b.Loop() {
				for range p.Points() {
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*p.Len()), "ns/point")
		})
	}
}
