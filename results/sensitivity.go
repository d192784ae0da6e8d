package results

import (
	"context"
	"slices"

	"github.com/ecosweep/ecosweep/analysis"
	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/sweep"
)

// A screening is one output's sensitivity in one group of points: those that
// share their case and grid values.
type screening struct {
	analysis.Indices
	blocks int // those with a value in every row
}

func hasSensitivity(plan *sweep.Plan) bool { return plan.Sample != nil && plan.Sample.BlockSize() > 1 }

// writeSensitivity analyses a Saltelli or Morris sample.
func (b *builder) writeSensitivity(ctx context.Context) error {
	if !hasSensitivity(b.plan) {
		return nil
	}
	in, err := OpenTable(b.tables[Replicates].aside())
	if err != nil {
		return err
	}
	defer in.Close()
	outputs := b.plan.Description.Outputs
	screenings := make([][]screening, len(outputs))
	err = parallel(len(outputs), func(_, i int) (err error) {
		if outputs[i].Kind != engine.Text {
			screenings[i], err = b.screen(ctx, in.cursor(2+len(b.plan.Columns)+i))
		}
		return err
	})
	if err != nil {
		return err
	}

	var held []int // the spec's columns that tell groups apart
	var columns []Column
	for i, c := range b.names.specColumns(b.plan) {
		if role := b.plan.Columns[i].Role; role == sweep.Grid || role == sweep.Case {
			held, columns = append(held, i), append(columns, c)
		}
	}
	w, err := b.create(Sensitivity, append(columns,
		Column{Name: "output", Kind: engine.Text}, Column{Name: "parameter", Kind: engine.Text}, Column{Name: "index", Kind: engine.Text},
		Column{Name: "estimate"}, Column{Name: "ci_low"}, Column{Name: "ci_high"}, counter("blocks"), counter("dropped")))
	if err != nil {
		return err
	}
	group, last := 0, -1
	for p := range b.plan.Points() {
		if p.Group == last {
			continue
		}
		var values []engine.Value
		for _, i := range held {
			values = append(values, p.Columns[i])
		}
		for i, byGroup := range screenings {
			if byGroup != nil {
				b.addScreening(w.chunk, append(values, engine.Value{Text: outputs[i].Name}), byGroup[group])
			}
		}
		if group, last = group+1, p.Group; w.full() {
			if err := w.writeChunk(); err != nil {
				return err
			}
		}
	}
	return w.finish()
}

// addScreening adds the rows of s, each starting with the same values.
func (b *builder) addScreening(c *Chunk, start []engine.Value, s screening) {
	sample := b.plan.Sample
	add := func(parameter, index string, x analysis.Interval) {
		c.resize(c.Len + 1)
		for i, v := range slices.Concat(start, []engine.Value{
			{Text: parameter}, {Text: index}, {Num: x.Estimate}, {Num: x.Low}, {Num: x.High},
			{Num: float64(s.blocks)}, {Num: float64(sample.Count - s.blocks)},
		}) {
			if c.Text[i] != nil {
				c.Text[i][c.Len-1] = v.Text
			} else {
				c.Num[i][c.Len-1] = v.Num
			}
		}
	}
	names := map[string][2]string{sweep.Saltelli: {"first", "total"}, sweep.Morris: {"mu_star", "sigma"}}[sample.Method]
	for i, pair := range s.ByParam {
		add(sample.Params[i].Name, names[0], pair[0])
		add(sample.Params[i].Name, names[1], pair[1])
	}
	add("", "noise", s.Noise)
}

// screen analyses one output in each group that has any point.
func (b *builder) screen(ctx context.Context, in *cursor) (byGroup []screening, err error) {
	rows, group := make([]analysis.Evaluation, b.plan.Sample.Rows()), -1
	var values []float64
	for p := range b.plan.Points() {
		if p.Group != group && group >= 0 {
			byGroup = append(byGroup, b.screenGroup(rows))
			clear(rows)
		}
		group, values = p.Group, resized(values, int(b.rowsAt[p.Number-1]))
		if err = ctx.Err(); err == nil {
			err = in.read(values, nil)
		}
		if err != nil {
			return nil, err
		}
		e := &rows[p.Row]
		for _, x := range values {
			e.Add(x)
		}
		// Common random numbers add no variance between rows.
		if e.ID = int(b.owner(int32(p.Number - 1))); e.Count > 1 && !b.plan.CommonRandomNumbers {
			e.Jitter = e.Variance() / float64(e.Count)
		}
	}
	return append(byGroup, b.screenGroup(rows)), nil
}

// screenGroup leaves out every block with a row that has no value.
func (b *builder) screenGroup(rows []analysis.Evaluation) screening {
	sample := b.plan.Sample
	var blocks [][]analysis.Evaluation
	var moves [][]analysis.Move
	for first := 0; first < len(rows); first += sample.BlockSize() {
		block := rows[first : first+sample.BlockSize()]
		if slices.ContainsFunc(block, func(e analysis.Evaluation) bool { return e.Count == 0 }) {
			continue
		}
		if blocks = append(blocks, block); sample.Method == sweep.Morris {
			trajectory := make([]analysis.Move, len(sample.Params))
			for i := range trajectory {
				trajectory[i].Param, trajectory[i].Delta = sample.Step(first + 1 + i)
			}
			moves = append(moves, trajectory)
		}
	}
	if sample.Method == sweep.Morris {
		return screening{analysis.Morris(blocks, moves, len(sample.Params)), len(blocks)}
	}
	return screening{analysis.Sobol(blocks, len(sample.Params)), len(blocks)}
}
