package results

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/sweep"
)

// reopen turns a complete run's tables back into a journal, so that extending
// it is the same as resuming it.
func (s *Store) reopen(old *sweep.Plan, withSeries bool) error {
	names := nameColumns(old)
	rows, err := openRows(tablePath(s.dir, Replicates), slices.Concat([]string{"point", "replicate", "error"}, names.Outputs))
	if err != nil {
		return err
	}
	defer rows.table.Close()
	var series *rowReader
	if withSeries && old.Series.Replicates > 0 {
		if series, err = openRows(tablePath(s.dir, Series), slices.Concat([]string{"point", "replicate", "time"}, names.States)); err != nil {
			return err
		}
		defer series.table.Close()
	}
	j, err := s.openJournal()
	if err != nil {
		return err
	}
	defer j.file.Close()

	d, x := &old.Description, newIndex(old)
	encoder := NewEncoder(d)
	save := func() error {
		data, err := encoder.Bytes()
		if err == nil {
			_, err = j.append([]*Batch{{data: data}}, old.Series.Every)
		}
		return err
	}
	r, recorded := engine.Replicate{Outputs: make([]float64, len(d.Outputs))}, new(engine.Series)
	for ; rows.ok(); rows.step() {
		point := int32(rows.num(0)) - 1
		rows.replicate(d, &r)
		if r.Series = nil; series != nil && r.Number <= old.Series.Replicates {
			r.Series = recorded
			series.series(rows.num(0), rows.num(1), recorded)
		}
		if x.owner(point) == point {
			encoder.Add(x.keys[point], &r)
		}
		if encoder.Size() >= 4<<20 {
			if err := save(); err != nil {
				return err
			}
		}
	}
	if series != nil {
		err = series.err
	}
	if err := errors.Join(rows.err, err); err != nil {
		return fmt.Errorf("cannot carry the finished replicates over: %w", err)
	}
	return save()
}

// A rowReader steps through a table. After an error it has no more rows.
type rowReader struct {
	*scanner
	table *Table
	row   int
	err   error
}

func openRows(path string, columns []string) (*rowReader, error) {
	t, err := OpenTable(path)
	if err != nil {
		return nil, err
	}
	s, err := t.scanner(columns)
	if err != nil {
		return nil, errors.Join(err, t.Close())
	}
	return &rowReader{scanner: s, table: t, err: s.advance()}, nil
}

func (r *rowReader) ok() bool { return r.err == nil && r.row < r.chunk.Len }

func (r *rowReader) step() {
	if r.row++; r.row == r.chunk.Len {
		r.row, r.err = 0, r.advance()
	}
}

func (r *rowReader) num(column int) float64 { return r.chunk.Num[column][r.row] }

// replicate reads a row of point, replicate, error and the outputs.
func (r *rowReader) replicate(d *engine.Description, into *engine.Replicate) {
	into.Number, into.Err = int(r.num(1)), nil
	if message := r.chunk.Text[2][r.row]; message != "" {
		into.Err = errors.New(message)
	}
	for i := range into.Outputs {
		if text := r.chunk.Text[3+i]; text == nil {
			into.Outputs[i] = r.num(3 + i)
		} else if label := slices.Index(d.Outputs[i].Choices, text[r.row]); label >= 0 {
			into.Outputs[i] = float64(label)
		} else {
			into.Outputs[i] = math.NaN()
		}
	}
}

// series reads a replicate's rows of point, replicate, time and the states.
func (r *rowReader) series(point, replicate float64, into *engine.Series) {
	into.Times, into.States = into.Times[:0], into.States[:0]
	for ; r.ok() && r.num(0) == point && r.num(1) == replicate; r.step() {
		into.Times = append(into.Times, r.num(2))
		for i := 3; i < len(r.chunk.Num); i++ {
			into.States = append(into.States, r.num(i))
		}
	}
}
