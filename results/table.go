package results

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/diag"
)

// A Column is a table's column. Any column may hold nulls.
type Column struct {
	Name string
	Kind engine.Kind

	// counter marks a 32-bit integer column that is never null.
	counter bool
}

// A Chunk is some consecutive rows of chosen columns. For each column, Text is
// filled if its kind is text, and Num otherwise. Null is NaN in Num and empty
// in Text; booleans are 0 and 1.
type Chunk struct {
	Len  int
	Num  [][]float64
	Text [][]string
}

// newChunk returns a chunk with room for rows of the columns.
func newChunk(columns []Column, rows int) *Chunk {
	c := &Chunk{Num: make([][]float64, len(columns)), Text: make([][]string, len(columns))}
	for i, col := range columns {
		if col.Kind == engine.Text {
			c.Text[i] = make([]string, 0, rows)
		} else {
			c.Num[i] = make([]float64, 0, rows)
		}
	}
	return c
}

// resize sets the number of rows, keeping those that are there.
func (c *Chunk) resize(rows int) {
	for i := range c.Num {
		if c.Text[i] != nil {
			c.Text[i] = resized(c.Text[i], rows)
		} else {
			c.Num[i] = resized(c.Num[i], rows)
		}
	}
	c.Len = rows
}

func resized[T any](s []T, n int) []T { return slices.Grow(s, max(0, n-len(s)))[:n] }

// A Table is a flat Parquet file, open for reading.
type Table struct {
	Columns []Column
	Rows    int64

	path string
	file *file.Reader
}

// OpenTable opens a Parquet file of numbers, booleans and text.
func OpenTable(path string) (t *Table, err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("cannot read %s as Parquet: %w", path, err)
		}
	}()
	defer recoverTo(&err)
	props := parquet.NewReaderProperties(nil)
	props.BufferedStreamEnabled = true // or it copies each column chunk twice more
	f, err := file.OpenParquetFile(path, false, file.WithReadProps(props))
	if err != nil {
		return nil, err
	}
	t = &Table{Rows: f.NumRows(), path: path, file: f}
	kinds := map[parquet.Type]engine.Kind{
		parquet.Types.Double: engine.Real, parquet.Types.Float: engine.Real,
		parquet.Types.Int32: engine.Integer, parquet.Types.Int64: engine.Integer,
		parquet.Types.Boolean: engine.Bool, parquet.Types.ByteArray: engine.Text,
	}
	for i := range f.MetaData().Schema.NumColumns() {
		c := f.MetaData().Schema.Column(i)
		kind, ok := kinds[c.PhysicalType()]
		if !ok || c.MaxRepetitionLevel() > 0 || c.MaxDefinitionLevel() > 1 {
			return nil, errors.Join(fmt.Errorf("column %s is not a plain number, boolean or text", c.Name()), f.Close())
		}
		t.Columns = append(t.Columns, Column{c.Name(), kind, c.PhysicalType() == parquet.Types.Int32 && c.MaxDefinitionLevel() == 0})
	}
	return t, nil
}

// Close releases the file.
func (t *Table) Close() error { return t.file.Close() }

func (t *Table) names() []string {
	names := make([]string, len(t.Columns))
	for i, c := range t.Columns {
		names[i] = c.Name
	}
	return names
}

// Scan passes all rows of the named columns to each, in order, a chunk at a
// time. The chunk's memory is reused.
func (t *Table) Scan(columns []string, each func(*Chunk) error) error {
	s, err := t.scanner(columns)
	if err != nil {
		return err
	}
	for {
		if err := s.advance(); err != nil || s.chunk.Len == 0 {
			return err
		}
		if err := each(s.chunk); err != nil {
			return err
		}
	}
}

// A scanner reads columns side by side.
type scanner struct {
	chunk   *Chunk
	cursors []*cursor
	left    int64
}

func (t *Table) scanner(names []string) (*scanner, error) {
	s, known := &scanner{left: t.Rows}, t.names()
	var columns []Column
	for _, name := range names {
		i := slices.Index(known, name)
		if i < 0 {
			return nil, diag.Errorf(diag.Pos{File: t.path}, "there is no column %q; %s", name, diag.Suggest(name, known))
		}
		columns, s.cursors = append(columns, t.Columns[i]), append(s.cursors, t.cursor(i))
	}
	s.chunk = newChunk(columns, 0)
	return s, nil
}

// advance reads the next chunk, which is empty at the end.
func (s *scanner) advance() error {
	s.chunk.resize(int(min(s.left, int64(groupRows(len(s.cursors))/2))))
	s.left -= int64(s.chunk.Len)
	return parallel(len(s.cursors), func(_, i int) error { return s.cursors[i].read(s.chunk.Num[i], s.chunk.Text[i]) })
}

// A cursor reads one column from top to bottom.
type cursor struct {
	table  *Table
	column int
	group  int // the next row group
	reader file.ColumnChunkReader
	levels []int16
	buffer any // values of the column's physical type
}

func (t *Table) cursor(column int) *cursor { return &cursor{table: t, column: column} }

// read fills num or text, whichever fits the column.
func (c *cursor) read(num []float64, text []string) (err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("cannot read column %s of %s: %w", c.table.Columns[c.column].Name, c.table.path, err)
		}
	}()
	defer recoverTo(&err)
	const most = 8192
	for at, total := 0, max(len(num), len(text)); at < total; {
		for c.reader == nil || !c.reader.HasNext() {
			if c.reader != nil && c.reader.Err() != nil {
				return c.reader.Err()
			}
			if c.group == c.table.file.NumRowGroups() {
				return io.ErrUnexpectedEOF
			}
			if c.reader, err = c.table.file.RowGroup(c.group).Column(c.column); err != nil {
				return err
			}
			c.group++
		}
		n, end := 0, min(total, at+most)
		switch r := c.reader.(type) {
		case *file.Float64ColumnChunkReader:
			n, err = readValues(c, r, num[at:end], math.NaN(), func(dst, src []float64) { copy(dst, src) })
		case *file.Float32ColumnChunkReader:
			n, err = readValues(c, r, num[at:end], math.NaN(), convert[float64, float32])
		case *file.Int32ColumnChunkReader:
			n, err = readValues(c, r, num[at:end], math.NaN(), convert[float64, int32])
		case *file.Int64ColumnChunkReader:
			n, err = readValues(c, r, num[at:end], math.NaN(), convert[float64, int64])
		case *file.BooleanColumnChunkReader:
			n, err = readValues(c, r, num[at:end], math.NaN(), fromBools)
		case *file.ByteArrayColumnChunkReader:
			n, err = readValues(c, r, text[at:end], "", fromBytes)
		}
		if err != nil {
			return err
		}
		if n == 0 {
			return io.ErrNoProgress
		}
		at += n
	}
	return nil
}

type batchReader[T any] interface {
	ReadBatch(size int64, values []T, defLevels, repLevels []int16) (int64, int, error)
}

// readValues reads up to len(dst) rows and spreads the values between nulls.
func readValues[T, D any](c *cursor, r batchReader[T], dst []D, null D, to func(dst []D, src []T)) (int, error) {
	values, _ := c.buffer.([]T)
	if len(values) < len(dst) {
		values, c.levels = make([]T, len(dst)), make([]int16, len(dst))
		c.buffer = values
	}
	rows, present, err := r.ReadBatch(int64(len(dst)), values, c.levels, nil)
	if err != nil {
		return 0, err
	}
	to(dst, values[:present])
	for row := int(rows) - 1; row >= present; row-- {
		if c.levels[row] == 0 {
			dst[row] = null
		} else {
			present--
			dst[row] = dst[present]
		}
	}
	return int(rows), nil
}

type number interface {
	float64 | float32 | int32 | int64
}

func convert[D, S number](dst []D, src []S) {
	for i, x := range src {
		dst[i] = D(x)
	}
}

func fromBools(dst []float64, src []bool) {
	for i, x := range src {
		dst[i] = 0
		if x {
			dst[i] = 1
		}
	}
}

// fromBytes shares the strings of recent labels, which repeat.
func fromBytes(dst []string, src []parquet.ByteArray) {
	seen := map[string]string{}
	for i, b := range src {
		s, ok := seen[string(b)]
		if !ok {
			s = string(b)
			seen[s] = s
		}
		dst[i] = s
	}
}

// recoverTo, when deferred, reports a panic in Arrow as an error.
func recoverTo(err *error) {
	if v := recover(); v != nil {
		*err = fmt.Errorf("%v", v)
	}
}
