package results

import (
	"context"
	"slices"

	"github.com/ecosweep/ecosweep/analysis"
	"github.com/ecosweep/ecosweep/engine"
)

// Summaries are made for a block of points at a time: as many as fill a row
// group or have blockRows replicates. A larger point is a block of its own, as
// exact quantiles need all of an output's values at once; such points are
// summarised on as many cores as summaryBytes allows.
const (
	blockRows    = 1 << 18
	summaryBytes = 128 << 20
)

// A summariser fills the summary table from the replicates table.
type summariser struct {
	*builder
	out     *tableWriter
	outputs []int     // those that are numbers or booleans
	cursors []*cursor // by element of outputs
	values  [][]float64
	stats   []analysis.Summariser
}

func (b *builder) writeSummary(ctx context.Context) error {
	in, err := OpenTable(b.tables[Replicates].aside())
	if err != nil {
		return err
	}
	defer in.Close()
	s := &summariser{builder: b, values: make([][]float64, workers()), stats: make([]analysis.Summariser, workers())}
	for i, o := range b.plan.Description.Outputs {
		if o.Kind != engine.Text {
			s.outputs, s.cursors = append(s.outputs, i), append(s.cursors, in.cursor(2+len(b.plan.Columns)+i))
		}
	}
	if s.out, err = b.create(Summary, b.summaryColumns()); err != nil {
		return err
	}
	c, width := s.out.chunk, len(s.outputs)
	first, rows := 0, 0 // the block's first point and its replicates
	for p := range b.plan.Points() {
		at := c.Len
		c.resize(at + width)
		fill(c.Num[0][at:], float64(p.Number))
		fillSpec(c, 1, p, at, c.Len)
		rows += int(b.rowsAt[p.Number-1])
		if p.Number < b.plan.Len() && !s.out.full() && rows+int(b.rowsAt[p.Number]) <= blockRows {
			continue
		}
		if err := s.block(ctx, first, p.Number, rows); err != nil {
			return err
		}
		if first, rows = p.Number, 0; s.out.full() {
			if err := s.out.writeChunk(); err != nil {
				return err
			}
		}
	}
	return s.out.finish()
}

func (b *builder) summaryColumns() []Column {
	columns := slices.Concat([]Column{counter("point")}, b.names.specColumns(b.plan),
		[]Column{{Name: "output", Kind: engine.Text}, counter("count"), counter("missing")})
	for _, name := range summaryNames[3:] {
		columns = append(columns, Column{Name: name})
	}
	if b.want != nil {
		columns = append(columns, Column{Name: atMaxColumn, Kind: engine.Bool})
	}
	return columns
}

// block fills in the statistics of the chunk's last points, from first to end.
func (s *summariser) block(ctx context.Context, first, end, rows int) error {
	c, width, named := s.out.chunk, len(s.outputs), 1+len(s.plan.Columns)
	start, num := c.Len-(end-first)*width, c.Num[named+1:]
	cores := max(min(workers(), summaryBytes/(8*rows+1)), 1)
	return parallelOn(cores, width, func(worker, k int) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		values := resized(s.values[worker][:0], rows)
		s.values[worker] = values
		if err := s.cursors[k].read(values, nil); err != nil {
			return err
		}
		o := &s.plan.Description.Outputs[s.outputs[k]]
		for point, row := first, start+k; point < end; point, row = point+1, row+width {
			n := int(s.rowsAt[point])
			m := s.stats[worker].Summarise(values[:n], o.Kind == engine.Bool)
			values, c.Text[named][row] = values[n:], o.Name
			for i, x := range [...]float64{float64(m.Count), float64(n - m.Count), m.Mean, m.SD, m.SE, m.Low, m.High, m.Min, m.Q05, m.Median, m.Q95, m.Max} {
				num[i][row] = x
			}
			if s.want != nil {
				fromBools(num[len(num)-1][row:], []bool{s.want[s.owner(int32(point))].missed})
			}
		}
		return nil
	})
}
