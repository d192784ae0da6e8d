package results

import (
	"cmp"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/arrow/go/v17/parquet/schema"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/buildinfo"
)

const parquetMagic = "PAR1"

// groupRows sizes a row group, and so the memory that writing a table takes.
func groupRows(columns int) int { return min(max((1<<20)/max(columns, 1), 4096), 131072) }

// A tableWriter writes a Parquet file a row group at a time: fill its chunk and
// call writeChunk. Arrow writes the pages' headers and the footer.
type tableWriter struct {
	*staged
	chunk    *Chunk
	columns  []Column
	footer   *metadata.FileMetaDataBuilder
	groups   int
	pages    []page        // by column
	encoders []pageEncoder // by worker
}

func createTable(path string, columns []Column, provenance map[string]string) (*tableWriter, error) {
	var fields schema.FieldList
	for _, c := range columns {
		fields = append(fields, c.node())
	}
	root := schema.MustGroup(schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1))
	props := parquet.NewWriterProperties(
		parquet.WithCompression(compress.Codecs.Snappy), // the codec that every reader has
		parquet.WithCreatedBy("ecosweep version "+buildinfo.Version()),
	)
	footer := metadata.NewFileMetadataBuilder(schema.NewSchema(root), props, nil)
	for _, key := range slices.Sorted(maps.Keys(provenance)) {
		if err := footer.AppendKeyValueMetadata(key, provenance[key]); err != nil {
			return nil, err
		}
	}
	s, err := stage(path)
	if err != nil {
		return nil, err
	}
	_, _ = s.Write([]byte(parquetMagic)) // A staged file keeps its error.
	return &tableWriter{
		staged: s, chunk: newChunk(columns, 0), columns: columns, footer: footer,
		pages: make([]page, len(columns)), encoders: make([]pageEncoder, workers()),
	}, nil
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

// Tell gives Arrow the position in the file.
func (w *tableWriter) Tell() int64 { return w.sum.Bytes }

// full says whether the chunk holds a row group.
func (w *tableWriter) full() bool { return w.chunk.Len >= groupRows(len(w.columns)) }

// writeChunk writes the chunk as a row group and empties it.
func (w *tableWriter) writeChunk() (err error) {
	c := w.chunk
	if c.Len == 0 {
		return nil
	}
	_ = parallel(len(w.columns), func(worker, i int) error {
		w.encoders[worker].encode(&w.pages[i], w.columns[i], c.Num[i], c.Text[i])
		return nil
	})
	group, size := w.footer.AppendRowGroup(), 0
	for i := 0; i < len(w.columns) && err == nil; i++ {
		err, size = w.writePage(group.NextColumnChunk(), i), size+w.pages[i].size+len(w.pages[i].dictionary)
	}
	if group.SetNumRows(c.Len); err == nil {
		err = group.Finish(int64(size), int16(w.groups))
	}
	w.groups++
	c.resize(0)
	return cmp.Or(w.flush(), err)
}

func (w *tableWriter) writePage(meta *metadata.ColumnChunkMetaDataBuilder, column int) error {
	p, encoding := &w.pages[column], parquet.Encodings.Plain
	out, err := file.NewPageWriter(w, compress.Codecs.Snappy, compress.DefaultCompressionLevel, meta, int16(w.groups), int16(column), memory.DefaultAllocator, false, nil, nil)
	if err == nil && p.entries > 0 {
		_, err = out.WriteDictionaryPage(file.NewDictionaryPage(memory.NewBufferBytes(p.dictionary), int32(p.entries), encoding))
		encoding = parquet.Encodings.RLEDict
	}
	if err == nil {
		_, err = out.WriteDataPage(file.NewDataPageV1(memory.NewBufferBytes(p.compressed), int32(w.chunk.Len), encoding, parquet.Encodings.RLE, parquet.Encodings.RLE, int32(p.size)))
	}
	if err != nil {
		return err
	}
	if w.columns[column].Name == "point" { // Readers can then skip to a point, as they are in order.
		point := func(row int) []byte { return binary.LittleEndian.AppendUint32(nil, uint32(w.chunk.Num[column][row])) }
		meta.SetStats(*(&metadata.EncodedStatistics{Signed: true}).SetMin(point(0)).SetMax(point(w.chunk.Len - 1)).SetNullCount(0))
	}
	return out.Close(p.entries > 0, false)
}

// finish writes the last rows and the footer. The file still needs a commit.
func (w *tableWriter) finish() error {
	if err := w.writeChunk(); err != nil {
		return err
	}
	w.chunk, w.pages, w.encoders = nil, nil, nil
	footer, err := w.footer.Finish()
	if err != nil {
		return err
	}
	n, err := footer.WriteTo(w, nil)
	if err == nil {
		_, err = w.Write(append(binary.LittleEndian.AppendUint32(nil, uint32(n)), parquetMagic...))
	}
	return cmp.Or(w.flush(), err)
}
