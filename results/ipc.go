package results

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/ecosweep/ecosweep/engine"
)

// outputSchema has a float column per output, NaN where missing, then the error.
func outputSchema(d *engine.Description) *arrow.Schema {
	fields := make([]arrow.Field, 0, len(d.Outputs)+1)
	for _, o := range d.Outputs {
		fields = append(fields, arrow.Field{Name: o.Name, Type: arrow.PrimitiveTypes.Float64})
	}
	return arrow.NewSchema(append(fields, arrow.Field{Name: "error", Type: arrow.BinaryTypes.String}), nil)
}

// seriesSchema has the time, the states, then the replicate's row in the batch.
func seriesSchema(d *engine.Description) *arrow.Schema {
	var fields []arrow.Field
	for _, name := range append([]string{"time"}, d.States...) {
		fields = append(fields, arrow.Field{Name: name, Type: arrow.PrimitiveTypes.Float64})
	}
	return arrow.NewSchema(append(fields, arrow.Field{Name: "row", Type: arrow.PrimitiveTypes.Int32}), nil)
}

// wrap views buffers as an array without nulls.
func wrap(t arrow.DataType, rows int, buffers ...[]byte) arrow.Array {
	held := []*memory.Buffer{nil}
	for _, b := range buffers {
		held = append(held, memory.NewBufferBytes(b))
	}
	return array.MakeFromData(array.NewData(t, rows, held, nil, 0, 0))
}

// writeStream writes one record of float columns followed by last.
func writeStream(w io.Writer, schema *arrow.Schema, floats [][]float64, last arrow.Array) error {
	columns := make([]arrow.Array, 0, len(floats)+1)
	for _, f := range floats {
		columns = append(columns, wrap(arrow.PrimitiveTypes.Float64, len(f), arrow.Float64Traits.CastToBytes(f)))
	}
	out := ipc.NewWriter(w, ipc.WithSchema(schema))
	err := out.Write(array.NewRecord(schema, append(columns, last), int64(last.Len())))
	return errors.Join(err, out.Close())
}

func (e *Encoder) writeOutputs(w io.Writer) error {
	offsets, failures := make([]int32, e.rows+1), e.failures
	var text []byte
	for row := range e.rows {
		if len(failures) > 0 && failures[0].row == row {
			text, failures = append(text, failures[0].Message...), failures[1:]
		}
		offsets[row+1] = int32(len(text))
	}
	messages := wrap(arrow.BinaryTypes.String, e.rows, arrow.Int32Traits.CastToBytes(offsets), text)
	return writeStream(w, outputSchema(e.desc), e.outputs, messages)
}

func (e *Encoder) writeSeries(w io.Writer) error {
	if len(e.series.row) == 0 {
		return nil
	}
	rows := wrap(arrow.PrimitiveTypes.Int32, len(e.series.row), arrow.Int32Traits.CastToBytes(e.series.row))
	return writeStream(w, seriesSchema(e.desc), e.series.values, rows)
}

// endOfStream is the length of the marker that ends an IPC stream.
const endOfStream = 8

// readStream is the inverse of writeStream. It hands the last column to finish,
// and reports Arrow's panics as errors.
func readStream(data []byte, schema *arrow.Schema, finish func(floats [][]float64, last arrow.Array) error) (err error) {
	defer recoverTo(&err)
	// Compare the schema as bytes: parsing a damaged one can exhaust memory.
	var empty bytes.Buffer
	if err := ipc.NewWriter(&empty, ipc.WithSchema(schema)).Close(); err != nil {
		return err
	}
	if !bytes.HasPrefix(data, empty.Bytes()[:empty.Len()-endOfStream]) {
		return errors.New("they are not this model's columns")
	}
	in, err := ipc.NewReaderFromMessageReader(&messages{data}, ipc.WithAllocator(bounded(len(data))))
	if err != nil {
		return err
	}
	if !in.Next() {
		return errors.Join(errors.New("no record"), in.Err())
	}
	columns := in.Record().Columns()
	last := columns[len(columns)-1]
	floats := make([][]float64, len(columns)-1)
	for i := range floats {
		if floats[i] = columns[i].(*array.Float64).Float64Values(); len(floats[i]) != last.Len() {
			return errors.New("columns of unequal length")
		}
	}
	return finish(floats, last)
}

func (b *Batch) decodeOutputs(d *engine.Description, data []byte) error {
	return readStream(data, outputSchema(d), func(floats [][]float64, last arrow.Array) error {
		if last.Len() != b.Rows {
			return fmt.Errorf("%d rows for %d replicates", last.Len(), b.Rows)
		}
		b.outputs = floats
		for i, o := range d.Outputs {
			unlabelled := func(x float64) bool { return x < 0 || x >= float64(len(o.Choices)) }
			if o.Kind == engine.Text && slices.ContainsFunc(floats[i], unlabelled) {
				return fmt.Errorf("%s has a value without a label", o.Name)
			}
		}
		text, row := last.(*array.String), 0
		if b.Rows == 0 || len(text.ValueBytes()) == 0 {
			return nil
		}
		for _, s := range b.Spans {
			for i := range s.Count {
				if m := text.Value(row + i); m != "" {
					b.Failures = append(b.Failures, Failure{s.Point, s.First + i, m, row + i})
				}
			}
			row += s.Count
		}
		return nil
	})
}

func (b *Batch) decodeSeries(d *engine.Description, data []byte) error {
	if len(data) == 0 {
		return nil
	}
	return readStream(data, seriesSchema(d), func(floats [][]float64, last arrow.Array) error {
		rows := last.(*array.Int32).Int32Values()
		if !slices.IsSorted(rows) || rows[0] < 0 || int(rows[len(rows)-1]) >= b.Rows {
			return errors.New("rows of no replicate")
		}
		b.series = seriesRows{rows, floats}
		return nil
	})
}

// messages reads IPC messages in place. Arrow's own reader would allocate
// whatever length a damaged message declares.
type messages struct{ rest []byte }

func (m *messages) Message() (*ipc.Message, error) {
	if len(m.rest) < 8 || binary.LittleEndian.Uint32(m.rest[4:]) == 0 {
		return nil, io.EOF
	}
	end := 8 + int64(binary.LittleEndian.Uint32(m.rest[4:]))
	if end > int64(len(m.rest)) {
		return nil, io.ErrUnexpectedEOF
	}
	meta, rest := memory.NewBufferBytes(m.rest[8:end]), m.rest[end:]
	n := ipc.NewMessage(meta, memory.NewBufferBytes(nil)).BodyLen()
	if n < 0 || n > int64(len(rest)) {
		return nil, io.ErrUnexpectedEOF
	}
	m.rest = rest[n:]
	return ipc.NewMessage(meta, memory.NewBufferBytes(rest[:n])), nil
}

func (*messages) Retain()  {}
func (*messages) Release() {}

// bounded is an allocator that refuses buffers longer than the message.
type bounded int

func (limit bounded) Allocate(size int) []byte {
	if size > int(limit)+64 { // Arrow pads to 64 bytes.
		panic("a buffer is longer than its message")
	}
	return make([]byte, size)
}

func (limit bounded) Reallocate(size int, b []byte) []byte {
	grown := limit.Allocate(size)
	copy(grown, b)
	return grown
}

func (bounded) Free([]byte) {}

// recoverTo, when deferred, reports a panic in Arrow as an error.
func recoverTo(err *error) {
	if v := recover(); v != nil {
		*err = fmt.Errorf("%v", v)
	}
}
