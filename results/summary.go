package results

import (
	"cmp"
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
	out       *tableWriter
	outputs   []int                 // those that are numbers or booleans
	cursors   []*cursor             // by element of outputs
	values    [][]float64           // by worker
	stats     []analysis.Summariser // by worker
	summaries []analysis.Summary    // of a block, by output and then point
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
	c.resize(min(b.plan.Len()*width, groupRows(len(s.out.columns))+width)) // to allocate once
	c.resize(0)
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
// It works by output and then by point, so that cores share no cache lines.
func (s *summariser) block(ctx context.Context, first, end, rows int) error {
	counts := s.rowsAt[first:end]
	s.summaries = resized(s.summaries[:0], len(counts)*len(s.outputs))
	cores := max(min(workers(), summaryBytes/(8*rows+1)), 1)
	err := parallelOn(cores, len(s.outputs), func(worker, k int) error {
		values := resized(s.values[worker][:0], rows)
		s.values[worker] = values
		if err := cmp.Or(ctx.Err(), s.cursors[k].read(values, nil)); err != nil {
			return err
		}
		proportion := s.plan.Description.Outputs[s.outputs[k]].Kind == engine.Bool
		for i, n := range counts {
			s.summaries[k*len(counts)+i], values = s.stats[worker].Summarise(values[:n], proportion), values[n:]
		}
		return nil
	})
	if err != nil {
		return err
	}
	parts := min(workers(), len(counts))
	return parallel(parts, func(_, part int) error {
		s.fillRows(first, end, len(counts)*part/parts, len(counts)*(part+1)/parts)
		return nil
	})
}

// fillRows copies the summaries of the block's points from..to into the chunk.
func (s *summariser) fillRows(first, end, from, to int) {
	c, named := s.out.chunk, 1+len(s.plan.Columns)
	num, row := c.Num[named+1:], c.Len-(end-first-from)*len(s.outputs)
	for i := from; i < to; i++ {
		for k, output := range s.outputs {
			m := &s.summaries[k*(end-first)+i]
			c.Text[named][row] = s.plan.Description.Outputs[output].Name
			num[0][row], num[1][row] = float64(m.Count), float64(int(s.rowsAt[first+i])-m.Count)
			num[2][row], num[3][row], num[4][row], num[5][row], num[6][row] = m.Mean, m.SD, m.SE, m.Low, m.High
			num[7][row], num[8][row], num[9][row], num[10][row], num[11][row] = m.Min, m.Q05, m.Median, m.Q95, m.Max
			if s.want != nil {
				fromBools(num[12][row:], []bool{s.want[s.owner(int32(first+i))].missed})
			}
			row++
		}
	}
}
