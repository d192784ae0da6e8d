package results

import (
	"cmp"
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
	// Gather a few row groups' worth at a time, so that a frame is seldom read twice.
	var held []segment
	var pieces []piece
	var points []int32 // by piece
	rows := 0
	for point := range int32(b.plan.Len()) {
		owner := b.owner(point)
		held = b.held(held[:0], owner, min(b.recorded(), b.wanted(owner)))
		for _, seg := range held {
			pieces, points = append(pieces, piece{seg, int32(len(pieces))}), append(points, point)
			if rows += int(seg.count) * b.frames[seg.frame].timesEach; rows < 2*groupRows(len(w.columns)) {
				continue
			}
			if err := cmp.Or(ctx.Err(), b.copySeries(w, pieces, points)); err != nil {
				return err
			}
			pieces, points, rows = pieces[:0], points[:0], 0
		}
	}
	if err := b.copySeries(w, pieces, points); err != nil {
		return err
	}
	return w.finish()
}

// copySeries writes the pieces' series in order of their at.
func (b *builder) copySeries(w *tableWriter, pieces []piece, points []int32) error {
	gathered, places := newChunk(w.columns, 0), make([][2]int, len(pieces))
	err := b.visit(pieces, func(p piece, batch *Batch) {
		from, _ := slices.BinarySearch(batch.series.row, p.row)
		to, _ := slices.BinarySearch(batch.series.row, p.row+p.count)
		at := gathered.Len
		gathered.resize(at + to - from)
		fill(gathered.Num[0][at:], float64(points[p.at]+1))
		for i, row := range batch.series.row[from:to] {
			gathered.Num[1][at+i] = float64(p.first + row - p.row)
		}
		for i, values := range batch.series.values {
			copy(gathered.Num[2+i][at:], values[from:to])
		}
		places[p.at] = [2]int{at, gathered.Len}
	})
	for _, place := range places {
		for c, from := w.chunk, place[0]; from < place[1] && err == nil; {
			at, n := c.Len, min(place[1]-from, groupRows(len(w.columns))-c.Len)
			c.resize(at + n)
			for i, values := range gathered.Num {
				copy(c.Num[i][at:], values[from:])
			}
			if from += n; w.full() {
				err = w.writeChunk()
			}
		}
	}
	return err
}
