package results

import (
	"context"
	"fmt"
	"path/filepath"
	"strconv"
)

// Finish writes the tables and marks the run complete. It needs every replicate
// to be done or failed. If it is cut short, running again finishes the job.
func (s *Store) Finish(ctx context.Context) error {
	if s.stock == nil {
		return nil
	}
	if err := s.Begin(); err != nil {
		return err
	}
	if s.aimError == nil {
		s.aimError = s.stock.aim()
	}
	if s.aimError != nil {
		return s.aimError
	}
	if s.recount(); s.Counts().Remaining() > 0 {
		return fmt.Errorf("results: %d replicates remain", s.Counts().Remaining())
	}
	b := newBuilder(s.stock, s.dir)
	defer b.discard()
	if err := b.build(ctx); err != nil {
		return err
	}
	// Whatever is not about to be replaced is of an earlier spec.
	stale := []string{filepath.Join(s.dir, reportFile)}
	for _, name := range tableNames {
		if b.tables[name] == nil {
			stale = append(stale, tablePath(s.dir, name))
		}
	}
	if err := remove(stale...); err != nil {
		return err
	}
	var err error
	if s.manifest.Tables, err = b.commit(); err != nil {
		return err
	}
	s.manifest.Failures = b.failures
	if err := s.saveManifest(Complete); err != nil {
		return err
	}
	s.stock.close()
	s.stock = nil
	// A reader may hold the journal open; the next run then removes it.
	_ = removeWork(s.dir)
	return nil
}

// A builder makes the tables of whatever a stock holds.
type builder struct {
	*stock
	dir      string
	names    Names
	tables   map[string]*tableWriter
	rowsAt   []int32 // by point: its rows in the replicates table
	failures []FailedReplicate
}

func newBuilder(s *stock, dir string) *builder {
	return &builder{stock: s, dir: dir, names: nameColumns(s.plan), tables: map[string]*tableWriter{}}
}

// build stages every table. The summary is made by reading the replicates back,
// which also proves that file sound before the journal goes.
func (b *builder) build(ctx context.Context) error {
	for _, write := range []func(context.Context) error{b.writeReplicates, b.writeSeries, b.writeSummary, b.writeSensitivity} {
		if err := write(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (b *builder) create(name string, columns []Column) (*tableWriter, error) {
	d := &b.plan.Description
	w, err := createTable(tablePath(b.dir, name), columns, map[string]string{
		"ecosweep.format_version": strconv.Itoa(formatVersion),
		"ecosweep.model":          d.Name,
		"ecosweep.model_version":  d.Version,
		"ecosweep.seed":           strconv.FormatInt(b.plan.Seed, 10),
	})
	if err == nil {
		b.tables[name] = w
	}
	return w, err
}

// commit puts the tables in place.
func (b *builder) commit() (map[string]Checksum, error) {
	sums := map[string]Checksum{}
	for name, w := range b.tables {
		if err := w.commit(); err != nil {
			return nil, err
		}
		sums[name] = w.sum
	}
	return sums, nil
}

func (b *builder) discard() {
	for _, w := range b.tables {
		w.discard()
	}
}
