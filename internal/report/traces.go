package report

import (
	"errors"
	"math"
	"slices"

	"github.com/ecosweep/ecosweep/results"
)

// A trace is one replicate's time series, thinned to what a figure can show.
type trace struct {
	*subject
	// columns has the times, and then the states. Those not read are nil.
	columns [][]float64
}

// errEnough ends a scan early.
var errEnough = errors.New("enough rows")

// readTraces gives the figures of trajectories their time series, in one pass.
func (b *builder) readTraces() error {
	wanted := map[int][]*subject{}
	last, states := 0, []int{}
	for _, v := range b.views {
		if t, ok := v.drawing.(*trajectories); ok {
			states = append(states, t.needed()...)
			for _, s := range t.subjects {
				wanted[s.point.Number], last = append(wanted[s.point.Number], s), max(last, s.point.Number)
			}
		}
	}
	if _, ok := b.run.Manifest.Tables[results.Series]; !ok || last == 0 {
		return nil
	}
	table, err := b.run.Table(results.Series)
	if err != nil {
		return err
	}
	defer table.Close()
	slices.Sort(states)
	r := &traceReader{wanted: wanted, last: last, slots: []int{0}, columns: make([][]float64, 1+len(b.plan.Description.States))}
	names := []string{"point", "replicate", "time"}
	for _, state := range slices.Compact(states) {
		r.slots, names = append(r.slots, 1+state), append(names, b.run.Names.States[state])
	}
	err = table.Scan(names, func(c *results.Chunk) error {
		if err := b.ctx.Err(); err != nil {
			return err
		}
		return r.read(c)
	})
	if r.deliver(); errors.Is(err, errEnough) {
		return nil
	}
	return err
}

// A traceReader collects the rows of one replicate after another.
type traceReader struct {
	wanted map[int][]*subject // by point
	last   int                // point
	// slots gives the place in columns of each column read, from the time on.
	slots            []int
	columns          [][]float64
	point, replicate float64
	takers           []*subject // of the current replicate
}

func (r *traceReader) read(c *results.Chunk) error {
	for row, point := range c.Num[0] {
		if point != r.point || c.Num[1][row] != r.replicate {
			r.deliver()
			r.point, r.replicate = point, c.Num[1][row]
			for _, s := range r.wanted[int(point)] {
				if s.traces < s.owner.replicates() {
					r.takers = append(r.takers, s)
				}
			}
			if len(r.takers) == 0 && int(point) >= r.last {
				return errEnough
			}
		}
		for k := 0; k < len(r.slots) && len(r.takers) > 0; k++ {
			r.columns[r.slots[k]] = append(r.columns[r.slots[k]], c.Num[2+k][row])
		}
	}
	return nil
}

// deliver hands over the replicate that has ended.
func (r *traceReader) deliver() {
	for _, s := range r.takers {
		t := s.owner
		var drawn [][]float64
		for _, state := range t.states {
			drawn = append(drawn, r.columns[1+state])
		}
		rows, columns := thin(drawn, t.vertices()), make([][]float64, len(r.columns))
		columns[0] = pick(r.columns[0], rows)
		for _, state := range t.needed() {
			columns[1+state] = pick(r.columns[1+state], rows)
		}
		t.traces = append(t.traces, trace{s, columns})
		s.traces++
	}
	r.takers = r.takers[:0]
	for i := range r.columns {
		r.columns[i] = r.columns[i][:0]
	}
}

// thin returns about `most` rows of the columns: the ends, and each column's
// extremes in each stretch, so that no peak or crash is lost.
func thin(columns [][]float64, most int) []int {
	n := len(columns[0])
	rows := []int{0, n - 1}
	stretch := 1
	if n > most {
		stretch = (2*len(columns)*n + most - 1) / most
	}
	for from := 0; from < n; from += stretch {
		for _, column := range columns {
			low, high := from, from
			for i := from; i < min(from+stretch, n); i++ {
				if column[i] < column[low] || math.IsNaN(column[low]) {
					low = i
				}
				if column[i] > column[high] || math.IsNaN(column[high]) {
					high = i
				}
			}
			rows = append(rows, low, high)
		}
	}
	slices.Sort(rows)
	return slices.Compact(rows)
}
