package results

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
	"strings"

	"github.com/ecosweep/ecosweep/engine"
)

// maxMessage bounds a replicate's error text, in bytes.
const maxMessage = 8 << 10

// An Encoder gathers finished replicates into the bytes of a [Batch].
type Encoder struct {
	desc     *engine.Description
	spans    []Span
	rows     int
	outputs  [][]float64
	failures []Failure
	series   seriesRows
	size     int
}

// NewEncoder returns an Encoder for the described model.
func NewEncoder(d *engine.Description) *Encoder {
	e := &Encoder{desc: d, outputs: make([][]float64, len(d.Outputs))}
	e.series.values = make([][]float64, 1+len(d.States))
	return e
}

// Add copies a replicate's results. Of a failed one it keeps only the error.
func (e *Encoder) Add(point engine.Key, r *engine.Replicate) {
	e.extend(Span{point, r.Number, 1, r.Series != nil})
	if r.Err != nil {
		for i := range e.outputs {
			e.outputs[i] = append(e.outputs[i], math.NaN())
		}
		message := cleanMessage(r.Err.Error())
		e.failures = append(e.failures, Failure{Message: message, row: e.rows})
		e.size += len(message)
	} else {
		for i := range e.outputs {
			e.outputs[i] = append(e.outputs[i], r.Outputs[i])
		}
		if r.Series != nil {
			e.addSeries(r.Series)
		}
	}
	e.rows++
	e.size += 8*len(e.outputs) + 4
}

func (e *Encoder) extend(s Span) {
	if n := len(e.spans); n > 0 {
		if last := &e.spans[n-1]; last.Point == s.Point && last.First+last.Count == s.First && last.Series == s.Series {
			last.Count++
			return
		}
	}
	e.spans = append(e.spans, s)
	e.size += spanSize
}

func (e *Encoder) addSeries(s *engine.Series) {
	v, states := e.series.values, len(e.desc.States)
	v[0] = append(v[0], s.Times...)
	for i := range s.Times {
		e.series.row = append(e.series.row, int32(e.rows))
		for j, x := range s.States[i*states : (i+1)*states] {
			v[j+1] = append(v[j+1], x)
		}
	}
	e.size += len(s.Times) * (12 + 8*states)
}

// cleanMessage makes error text valid, bounded and not empty.
func cleanMessage(m string) string {
	if len(m) > maxMessage {
		m = m[:maxMessage/2] + " … " + m[len(m)-maxMessage/2+8:]
	}
	if m == "" {
		return "the model failed without a message"
	}
	return strings.ToValidUTF8(m, "?")
}

// Size estimates the length of Bytes.
func (e *Encoder) Size() int { return e.size + 1024 + 256*(len(e.outputs)+len(e.series.values)) }

// Bytes returns the batch, and empties the Encoder for the next.
func (e *Encoder) Bytes() ([]byte, error) {
	defer e.reset()
	if e.Size() > math.MaxInt32 {
		return nil, errors.New("a batch of results passes 2 GB")
	}
	data := make([]byte, batchHeader, e.Size())
	for _, s := range e.spans {
		data = appendSpan(data, s)
	}
	buf := bytes.NewBuffer(data)
	ends := [4]int{batchHeader, buf.Len()}
	if err := e.writeOutputs(buf); err != nil {
		return nil, err
	}
	ends[2] = buf.Len()
	if err := e.writeSeries(buf); err != nil {
		return nil, err
	}
	ends[3], data = buf.Len(), buf.Bytes()
	for i := range 3 {
		binary.LittleEndian.PutUint32(data[4+4*i:], uint32(ends[i+1]-ends[i]))
	}
	binary.LittleEndian.PutUint32(data, crc32.Checksum(data[4:], castagnoli))
	return data, nil
}

func (e *Encoder) reset() {
	e.spans, e.failures, e.series.row, e.rows, e.size = e.spans[:0], e.failures[:0], e.series.row[:0], 0, 0
	for _, columns := range [][][]float64{e.outputs, e.series.values} {
		for i := range columns {
			columns[i] = columns[i][:0]
		}
	}
}
