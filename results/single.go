package results

import (
	"io"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/sweep"
)

// WriteReplicate writes one replicate as CSV: its rows of the series table if it
// recorded any series, and otherwise its outputs.
func WriteReplicate(w io.Writer, plan *sweep.Plan, point int, r *engine.Replicate) error {
	names, rows := nameColumns(plan), 1
	columns := append([]Column{counter("point"), counter("replicate")}, names.outputColumns(plan)...)
	if r.Series != nil {
		columns, rows = names.seriesColumns(), len(r.Series.Times)
	}
	c := newChunk(columns, rows)
	c.resize(rows)
	fill(c.Num[0], float64(point))
	fill(c.Num[1], float64(r.Number))
	for i := range columns[2:] {
		switch {
		case r.Series != nil && i == 0:
			copy(c.Num[2], r.Series.Times)
		case r.Series != nil:
			for row := range rows {
				c.Num[2+i][row] = r.Series.States[row*len(names.States)+i-1]
			}
		case c.Text[2+i] != nil:
			label(c.Text[2+i], r.Outputs[i:i+1], plan.Description.Outputs[i].Choices)
		default:
			c.Num[2+i][0] = r.Outputs[i]
		}
	}
	_, err := w.Write(appendCSV(csvHeader(columns), columns, c, 0, rows))
	return err
}
