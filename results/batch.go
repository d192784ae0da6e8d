package results

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"

	"github.com/ecosweep/ecosweep/engine"
)

// A batch travels and is stored as these little-endian parts:
//
//	CRC-32C of all that follows
//	the lengths of the next three parts, 4 bytes each
//	spans: point key (16 bytes), first replicate (4), count (4), has series (1)
//	an Arrow IPC stream of the outputs and errors, one row per replicate
//	an Arrow IPC stream of the series, or nothing
const (
	batchHeader = 16
	spanSize    = 25
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// A Span is a run of consecutive replicates at one point.
type Span struct {
	Point        engine.Key
	First, Count int
	// Series says whether their time series are recorded.
	Series bool
}

// A Failure is a replicate of a Batch that ended in an error.
type Failure struct {
	Point     engine.Key
	Replicate int
	Message   string

	row int
}

// A Batch is a checked set of replicates.
type Batch struct {
	Spans    []Span
	Rows     int
	Failures []Failure

	data    []byte
	outputs [][]float64
	series  seriesRows
}

// seriesRows holds recorded times, in order of their replicate's row.
type seriesRows struct {
	row    []int32
	values [][]float64 // time, then the states
}

// Decode checks what an [Encoder] made for the described model, checksum first.
// The Batch keeps data, which must not change afterwards.
func Decode(d *engine.Description, data []byte) (*Batch, error) {
	parts, err := splitBatch(data)
	if err != nil {
		return nil, err
	}
	b := &Batch{data: data}
	if b.Spans, b.Rows, err = decodeSpans(parts[0]); err != nil {
		return nil, err
	}
	if err := b.decodeOutputs(d, parts[1]); err != nil {
		return nil, fmt.Errorf("the batch's outputs: %w", err)
	}
	if err := b.decodeSeries(d, parts[2]); err != nil {
		return nil, fmt.Errorf("the batch's series: %w", err)
	}
	return b, nil
}

func splitBatch(data []byte) (parts [3][]byte, err error) {
	if len(data) < batchHeader || binary.LittleEndian.Uint32(data) != crc32.Checksum(data[4:], castagnoli) {
		return parts, errors.New("the batch's checksum is wrong")
	}
	rest := data[batchHeader:]
	for i := range parts {
		n := int64(binary.LittleEndian.Uint32(data[4+4*i:]))
		if n > int64(len(rest)) {
			return parts, errors.New("the batch is shorter than it declares")
		}
		parts[i], rest = rest[:n], rest[n:]
	}
	return parts, nil
}

func appendSpan(b []byte, s Span) []byte {
	le := binary.LittleEndian
	b = le.AppendUint64(le.AppendUint64(b, s.Point[0]), s.Point[1])
	b = le.AppendUint32(le.AppendUint32(b, uint32(s.First)), uint32(s.Count))
	if s.Series {
		return append(b, 1)
	}
	return append(b, 0)
}

func decodeSpans(b []byte) (spans []Span, rows int, err error) {
	le := binary.LittleEndian
	spans = make([]Span, len(b)/spanSize)
	for i := range spans {
		s := Span{engine.Key{le.Uint64(b), le.Uint64(b[8:])}, int(le.Uint32(b[16:])), int(le.Uint32(b[20:])), b[24] == 1}
		if s.First < 1 || s.Count < 1 || s.Count > math.MaxInt32-s.First {
			return nil, 0, errors.New("the batch names impossible replicates")
		}
		spans[i], b, rows = s, b[spanSize:], rows+s.Count
	}
	return spans, rows, nil
}
