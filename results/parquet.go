package results

import (
	"cmp"
	"io"
	"math"
	"unsafe"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/schema"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/buildinfo"
)

// groupRows sizes a row group, and so the memory that writing a table takes.
func groupRows(columns int) int { return min(max((1<<20)/max(columns, 1), 4096), 131072) }

// A tableWriter writes a Parquet file a row group at a time. Fill its chunk and
// call writeChunk.
type tableWriter struct {
	*staged
	chunk   *Chunk
	columns []Column
	parquet *file.Writer
	scratch []columnScratch // by worker
}

func createTable(path string, columns []Column, provenance map[string]string) (w *tableWriter, err error) {
	s, err := stage(path)
	if err != nil {
		return nil, err
	}
	w = &tableWriter{staged: s, chunk: newChunk(columns, 0), columns: columns, scratch: make([]columnScratch, workers())}
	if err := w.start(provenance); err != nil {
		s.discard()
		return nil, err
	}
	return w, nil
}

func (w *tableWriter) start(provenance map[string]string) (err error) {
	defer recoverTo(&err)
	props := []parquet.WriterProperty{
		parquet.WithCompression(compress.Codecs.Snappy), // the codec that every reader has
		parquet.WithCreatedBy("ecosweep version " + buildinfo.Version()),
		parquet.WithRootRepetition(parquet.Repetitions.Required),
		parquet.WithDictionaryDefault(false),
		parquet.WithStats(false),
		parquet.WithBatchSize(8192),
		parquet.WithDataPageSize(128 << 10),
	}
	var fields schema.FieldList
	for _, c := range w.columns {
		path := parquet.ColumnPath{c.Name}
		props = append(props, parquet.WithStatsPath(path, c.counter), parquet.WithDictionaryPath(path, c.Kind == engine.Text))
		fields = append(fields, c.node())
	}
	root := schema.MustGroup(schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1))
	// The struct hides everything but Write from Arrow.
	w.parquet = file.NewParquetWriter(struct{ io.Writer }{w.staged}, root, file.WithWriterProps(parquet.NewWriterProperties(props...)))
	for key, value := range provenance {
		if err := w.parquet.AppendKeyValueMetadata(key, value); err != nil {
			return err
		}
	}
	return nil
}

func (c Column) node() schema.Node {
	optional := parquet.Repetitions.Optional
	switch {
	case c.counter:
		return schema.NewInt32Node(c.Name, parquet.Repetitions.Required, -1)
	case c.Kind == engine.Integer:
		return schema.NewInt64Node(c.Name, optional, -1)
	case c.Kind == engine.Bool:
		return schema.NewBooleanNode(c.Name, optional, -1)
	case c.Kind == engine.Text:
		return schema.MustPrimitive(schema.NewPrimitiveNodeLogical(c.Name, optional, schema.StringLogicalType{}, parquet.Types.ByteArray, -1, -1))
	}
	return schema.NewFloat64Node(c.Name, optional, -1)
}

// full says whether the chunk holds a row group.
func (w *tableWriter) full() bool { return w.chunk.Len >= groupRows(len(w.columns)) }

// writeChunk writes the chunk as a row group and empties it.
func (w *tableWriter) writeChunk() error {
	if w.chunk.Len == 0 {
		return nil
	}
	err := w.writeGroup()
	w.chunk.resize(0)
	return cmp.Or(w.flush(), err)
}

func (w *tableWriter) writeGroup() (err error) {
	defer recoverTo(&err)
	group := w.parquet.AppendBufferedRowGroup()
	err = parallel(len(w.columns), func(worker, i int) (err error) {
		defer recoverTo(&err)
		out, err := group.Column(i)
		if err != nil {
			return err
		}
		return w.scratch[worker].write(out, w.chunk.Num[i], w.chunk.Text[i])
	})
	if err != nil {
		return err
	}
	return group.Close()
}

// finish writes the last rows and the footer. The file still needs a commit.
func (w *tableWriter) finish() error {
	if err := w.writeChunk(); err != nil {
		return err
	}
	err := func() (err error) {
		defer recoverTo(&err)
		return w.parquet.FlushWithFooter()
	}()
	w.chunk, w.scratch = nil, nil
	return cmp.Or(w.flush(), err)
}

// columnScratch holds a column's values without its nulls.
type columnScratch struct {
	levels []int16
	floats []float64
	int32s []int32
	int64s []int64
	bools  []bool
	texts  []parquet.ByteArray
}

func (s *columnScratch) write(out file.ColumnChunkWriter, num []float64, text []string) (err error) {
	if out, ok := out.(*file.Int32ColumnChunkWriter); ok {
		s.int32s = resized(s.int32s, len(num))
		convert(s.int32s, num)
		_, err = out.WriteBatch(s.int32s, nil, nil)
		return err
	}
	s.dropNulls(num, text)
	switch out := out.(type) {
	case *file.Float64ColumnChunkWriter:
		_, err = out.WriteBatch(s.floats, s.levels, nil)
	case *file.Int64ColumnChunkWriter:
		s.int64s = resized(s.int64s, len(s.floats))
		convert(s.int64s, s.floats)
		_, err = out.WriteBatch(s.int64s, s.levels, nil)
	case *file.BooleanColumnChunkWriter:
		s.bools = resized(s.bools, len(s.floats))
		for i, x := range s.floats {
			s.bools[i] = x != 0
		}
		_, err = out.WriteBatch(s.bools, s.levels, nil)
	case *file.ByteArrayColumnChunkWriter:
		_, err = out.WriteBatch(s.texts, s.levels, nil)
	}
	return err
}

// dropNulls sets the levels, and keeps the finite numbers or the non-empty text.
func (s *columnScratch) dropNulls(num []float64, text []string) {
	levels, floats, n := resized(s.levels, len(num)+len(text)), resized(s.floats, len(num)), 0
	for i, x := range num {
		var level int16
		if math.Abs(x) <= math.MaxFloat64 {
			level = 1
		}
		floats[n], levels[i] = x, level
		n += int(level)
	}
	s.levels, s.floats, s.texts = levels, floats[:n], s.texts[:0]
	for i, t := range text {
		levels[i] = 0
		if t != "" {
			// Arrow only reads these bytes, and may keep them: strings suit both.
			levels[i], s.texts = 1, append(s.texts, unsafe.Slice(unsafe.StringData(t), len(t)))
		}
	}
}
