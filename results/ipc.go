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

// readStream views the float columns of what writeStream wrote, and returns the
// rest of the record. Arrow's reader would copy every buffer, and allocate
// whatever a damaged message declares. With the schema known and no nulls, the
// buffers simply follow one another, each padded to 8 bytes.
func readStream(data []byte, schema *arrow.Schema, rowsIn func(body int) int) (floats [][]float64, rest []byte, err error) {
	var empty bytes.Buffer
	if err := ipc.NewWriter(&empty, ipc.WithSchema(schema)).Close(); err != nil {
		return nil, nil, err
	}
	record, ok := bytes.CutPrefix(data, empty.Bytes()[:empty.Len()-endOfStream])
	if !ok {
		return nil, nil, errors.New("they are not this model's columns")
	}
	// The record's header is a marker, its length, and metadata of that length.
	if len(record) < 8 || int64(binary.LittleEndian.Uint32(record[4:])) > int64(len(record)-8-endOfStream) {
		return nil, nil, errShort
	}
	rest = record[8+int(binary.LittleEndian.Uint32(record[4:])) : len(record)-endOfStream]
	size := 8 * rowsIn(len(rest))
	for range schema.NumFields() - 1 {
		if len(rest) < size {
			return nil, nil, errShort
		}
		floats, rest = append(floats, arrow.Float64Traits.CastFromBytes(rest[:size])), rest[size:]
	}
	return floats, rest, nil
}

var errShort = errors.New("they do not have a row for each replicate")

func padded(size int) int { return (size + 7) &^ 7 }

func (b *Batch) decodeOutputs(d *engine.Description, data []byte) (err error) {
	var rest []byte
	if b.outputs, rest, err = readStream(data, outputSchema(d), func(int) int { return b.Rows }); err != nil {
		return err
	}
	for i, o := range d.Outputs {
		unlabelled := func(x float64) bool { return x < 0 || x >= float64(len(o.Choices)) }
		if o.Kind == engine.Text && slices.ContainsFunc(b.outputs[i], unlabelled) {
			return fmt.Errorf("%s has a value without a label", o.Name)
		}
	}
	size := 4 * (b.Rows + 1)
	if len(rest) < padded(size) {
		return errShort
	}
	ends, text := arrow.Int32Traits.CastFromBytes(rest[:size]), rest[padded(size):]
	if ends[0] != 0 || !slices.IsSorted(ends) || padded(int(ends[b.Rows])) != len(text) {
		return errShort
	}
	row := 0
	for _, s := range b.Spans {
		for i := 0; i < s.Count && len(text) > 0; i++ {
			if message := text[ends[row+i]:ends[row+i+1]]; len(message) > 0 {
				b.Failures = append(b.Failures, Failure{s.Point, s.First + i, string(message), row + i})
			}
		}
		row += s.Count
	}
	return nil
}

func (b *Batch) decodeSeries(d *engine.Description, data []byte) error {
	if len(data) == 0 {
		return nil
	}
	floats, rest, err := readStream(data, seriesSchema(d), func(body int) int { return body / (8*(1+len(d.States)) + 4) })
	if err != nil {
		return err
	}
	size := 4 * len(floats[0])
	if size == 0 || len(rest) != padded(size) {
		return errShort
	}
	rows := arrow.Int32Traits.CastFromBytes(rest[:size])
	if !slices.IsSorted(rows) || rows[0] < 0 || int(rows[len(rows)-1]) >= b.Rows {
		return errors.New("they have rows of no replicate")
	}
	b.series = seriesRows{rows, floats}
	return nil
}
