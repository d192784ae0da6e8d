package results

import (
	"context"
	"slices"
)

// writeSeries copies the recorded times from the journal, in order.
func (b *builder) writeSeries(ctx context.Context) error {
	if b.plan.Series.Replicates == 0 {
		return nil
	}
	w, err := b.create(Series, b.names.seriesColumns())
	if err != nil {
		return err
	}
	var held []segment
	for point := range int32(b.plan.Len()) {
		owner := b.owner(point)
		held = b.held(held[:0], owner, min(b.recorded(), b.wanted(owner)))
		for _, seg := range held {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := b.copySeries(w, point, seg); err != nil {
				return err
			}
		}
	}
	return w.finish()
}

func (b *builder) copySeries(w *tableWriter, point int32, seg segment) error {
	batch, err := b.batch(seg.frame)
	if err != nil {
		return err
	}
	from, _ := slices.BinarySearch(batch.series.row, seg.row)
	to, _ := slices.BinarySearch(batch.series.row, seg.row+seg.count)
	for c := w.chunk; from < to; {
		at, n := c.Len, min(to-from, groupRows(len(w.columns))-c.Len)
		c.resize(at + n)
		fill(c.Num[0][at:], float64(point+1))
		for i, row := range batch.series.row[from : from+n] {
			c.Num[1][at+i] = float64(seg.first + row - seg.row)
		}
		for i, values := range batch.series.values {
			copy(c.Num[2+i][at:], values[from:])
		}
		if from += n; w.full() {
			if err := w.writeChunk(); err != nil {
				return err
			}
		}
	}
	return nil
}
