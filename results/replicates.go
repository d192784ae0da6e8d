package results

import (
	"cmp"
	"context"
	"slices"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/sweep"
)

// fillSpec writes a point's values into rows of the columns from first on.
func fillSpec(c *Chunk, first int, p *sweep.Point, from, to int) {
	for i := range p.Columns {
		if text := c.Text[first+i]; text != nil {
			fill(text[from:to], p.Columns[i].Text)
		} else {
			fill(c.Num[first+i][from:to], p.Columns[i].Num)
		}
	}
}

func fill[T any](s []T, v T) {
	for i := range s {
		s[i] = v
	}
}

// writeReplicates lays out a row group's points and replicates, and then
// fetches their outputs from the journal.
func (b *builder) writeReplicates(ctx context.Context) error {
	w, err := b.create(Replicates, slices.Concat([]Column{counter("point"), counter("replicate")},
		b.names.specColumns(b.plan), b.names.outputColumns(b.plan), []Column{{Name: "error", Kind: engine.Text}}))
	if err != nil {
		return err
	}
	c, size, rows := w.chunk, groupRows(len(w.columns)), 0
	counts, _ := b.count()
	size = int(min(int64(size), max(counts.Total, 1)))
	c.resize(size)
	var pieces []piece
	var held []segment
	flush := func() error {
		c.resize(rows)
		if err := cmp.Or(ctx.Err(), b.fetchOutputs(c, pieces)); err != nil {
			return err
		}
		err := w.writeChunk()
		pieces, rows = pieces[:0], 0
		c.resize(size)
		return err
	}
	b.rowsAt = make([]int32, b.plan.Len())
	for p := range b.plan.Points() {
		owner := b.owner(int32(p.Number - 1))
		held = b.held(held[:0], owner, b.wanted(owner))
		for _, seg := range held {
			b.rowsAt[p.Number-1] += seg.count
			for seg.count > 0 {
				part := seg
				part.count = min(seg.count, int32(size-rows))
				end := rows + int(part.count)
				fill(c.Num[0][rows:end], float64(p.Number))
				for i := range c.Num[1][rows:end] {
					c.Num[1][rows+i] = float64(int(part.first) + i)
				}
				fillSpec(c, 2, p, rows, end)
				pieces, rows, seg = append(pieces, piece{part, int32(rows)}), end, seg.from(part.end())
				if rows == size {
					if err := flush(); err != nil {
						return err
					}
				}
			}
		}
	}
	if err := flush(); err != nil {
		return err
	}
	c.resize(0)
	return w.finish()
}

// fetchOutputs fills the chunk's last columns: the outputs and the error.
func (b *builder) fetchOutputs(c *Chunk, pieces []piece) error {
	outputs := b.plan.Description.Outputs
	first, messages := len(c.Num)-1-len(outputs), c.Text[len(c.Num)-1]
	clear(messages)
	anyFailed := false
	err := b.visit(joined(pieces), func(p piece, batch *Batch) {
		for i, values := range batch.outputs {
			values = values[p.row : p.row+p.count]
			if text := c.Text[first+i]; text != nil {
				label(text[p.at:], values, outputs[i].Choices)
			} else {
				copy(c.Num[first+i][p.at:], values)
			}
		}
		if p.failed {
			at, _ := slices.BinarySearchFunc(batch.Failures, int(p.row), func(f Failure, row int) int { return f.row - row })
			for i, f := range batch.Failures[at : at+int(p.count)] {
				messages[int(p.at)+i], anyFailed = f.Message, true
			}
		}
	})
	for row := 0; anyFailed && row < c.Len && len(b.failures) < listedFailures; row++ {
		if messages[row] != "" {
			b.failures = append(b.failures, FailedReplicate{int(c.Num[0][row]), int(c.Num[1][row]), messages[row]})
		}
	}
	return err
}

// joined merges, in place, neighbours that are also neighbours in their frame.
func joined(pieces []piece) []piece {
	out := pieces[:min(1, len(pieces))]
	for _, p := range pieces[len(out):] {
		if last := &out[len(out)-1]; last.frame == p.frame && last.row+last.count == p.row && last.failed == p.failed {
			last.count += p.count
		} else {
			out = append(out, p)
		}
	}
	return out
}

func label(dst []string, indices []float64, labels []string) {
	for i, x := range indices {
		if dst[i] = ""; x >= 0 {
			dst[i] = labels[int(x)]
		}
	}
}
