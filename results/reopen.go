package results

import (
	"errors"

	"github.com/ecosweep/ecosweep/engine"
)

// reopen turns a complete run's tables back into a journal, so that extending
// it is the same as resuming it.
func (s *Store) reopen(m *Manifest, withSeries bool) error {
	old, err := m.plan(s.dir)
	if err != nil {
		return err
	}
	table, err := OpenTable(tablePath(s.dir, Replicates))
	if err != nil {
		return err
	}
	defer table.Close()
	var series *seriesReader
	if withSeries && old.Series.Replicates > 0 {
		t, err := OpenTable(tablePath(s.dir, Series))
		if err != nil {
			return err
		}
		defer t.Close()
		series = new(seriesReader)
		if series.scanner, err = t.scanner(t.names()); err != nil {
			return err
		}
	}
	j, err := s.openJournal()
	if err != nil {
		return err
	}
	defer j.file.Close()
	j.end = fileSize(j.file.Name())

	x, encoder := newIndex(old), NewEncoder(&old.Description)
	save := func() error {
		data, err := encoder.Bytes()
		if err == nil {
			_, err = j.append([]*Batch{{data: data}}, old.Series.Every)
		}
		return err
	}
	outputs := make([]int, len(old.Description.Outputs))
	for i := range outputs {
		outputs[i] = i
	}
	err = eachRow(table, old, outputs, func(row *Row) (err error) {
		r := engine.Replicate{Number: row.Replicate, Outputs: row.Outputs}
		if row.Error != "" {
			r.Err = errors.New(row.Error)
		}
		if series != nil && r.Number <= old.Series.Replicates {
			if r.Series, err = series.of(row); err != nil {
				return err
			}
		}
		if point := int32(row.Point.Number - 1); x.owner(point) == point {
			encoder.Add(x.keys[point], &r)
		}
		if encoder.Size() >= 4<<20 {
			return save()
		}
		return nil
	})
	if err != nil {
		return err
	}
	return save()
}

// A seriesReader steps through the series table beside the replicates table.
type seriesReader struct {
	*scanner
	at     int
	series engine.Series
}

// of returns the rows that belong to a replicate, if they come next.
func (r *seriesReader) of(row *Row) (*engine.Series, error) {
	s, c := &r.series, r.chunk
	for s.Times, s.States = s.Times[:0], s.States[:0]; ; r.at++ {
		if r.at == c.Len {
			r.at = 0
			if err := r.advance(); err != nil || c.Len == 0 {
				return s, err
			}
		}
		if c.Num[0][r.at] != float64(row.Point.Number) || c.Num[1][r.at] != float64(row.Replicate) {
			return s, nil
		}
		s.Times = append(s.Times, c.Num[2][r.at])
		for _, state := range c.Num[3:] {
			s.States = append(s.States, state[r.at])
		}
	}
}
