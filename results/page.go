package results

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/klauspost/compress/s2"

	"github.com/ecosweep/ecosweep/engine"
)

// A page is one column of a row group in Parquet's encodings (data page v1).
// Arrow's column writers take several times as long, as they go value by value
// and allocate for every row group. The buffers here are reused.
type page struct {
	dictionary []byte // plain values
	entries    int    // in the dictionary; 0 for a plain page
	compressed []byte
	size       int // before compression
}

// A pageEncoder makes pages, for one goroutine.
type pageEncoder struct {
	raw     []byte
	present []byte // a bit for each row
	values  []float64
	indices []uint32
}

// shortestRun is the mean length of runs from which numbers get a dictionary.
// Parameters and constant outputs then take almost no room or time.
const shortestRun = 8

func (e *pageEncoder) encode(p *page, c Column, num []float64, text []string) {
	e.raw, e.indices, p.dictionary, p.entries = e.raw[:0], e.indices[:0], p.dictionary[:0], 0
	if c.Kind == engine.Text {
		e.encodeText(p, text)
	} else {
		e.encodeNumbers(p, c, num)
	}
	p.size = len(e.raw)
	p.compressed = s2.EncodeSnappy(resized(p.compressed, s2.MaxEncodedLen(p.size)), e.raw)
}

func (e *pageEncoder) encodeNumbers(p *page, c Column, num []float64) {
	values := num
	if !c.counter {
		values = e.dropNulls(num)
		e.appendLevels(len(num), len(values))
	}
	if c.Kind == engine.Bool {
		start := len(e.raw)
		e.raw = append(e.raw, make([]byte, (len(values)+7)/8)...)
		for i, x := range values {
			e.raw[start+i/8] |= byte(x) << (i % 8)
		}
		return
	}
	if len(values) == 0 || !fewRuns(values) {
		e.raw = appendPlain(e.raw, c, values)
		return
	}
	known := map[uint64]uint32{}
	e.raw = append(e.raw, 16) // Row groups are too short for 2^16 runs.
	for len(values) > 0 {
		bits, n := math.Float64bits(values[0]), 1
		for n < len(values) && math.Float64bits(values[n]) == bits {
			n++
		}
		index, ok := known[bits]
		if !ok {
			index, p.dictionary = uint32(len(known)), appendPlain(p.dictionary, c, values[:1])
			known[bits] = index
		}
		e.raw = binary.LittleEndian.AppendUint16(binary.AppendUvarint(e.raw, uint64(n)<<1), uint16(index))
		values = values[n:]
	}
	p.entries = len(known)
}

func fewRuns(values []float64) bool {
	left := len(values) / shortestRun
	for i := 1; i < len(values) && left > 0; i++ {
		if math.Float64bits(values[i]) != math.Float64bits(values[i-1]) {
			left--
		}
	}
	return left > 0
}

// dropNulls returns the finite numbers and, unless that is all, marks their rows.
func (e *pageEncoder) dropNulls(num []float64) []float64 {
	if !slices.ContainsFunc(num, func(x float64) bool { return x-x != 0 }) {
		return num
	}
	e.present, e.values = append(e.present[:0], make([]byte, (len(num)+7)/8)...), e.values[:0]
	for i, x := range num {
		if x-x == 0 {
			e.present[i/8] |= 1 << (i % 8)
			e.values = append(e.values, x)
		}
	}
	return e.values
}

// appendLevels starts the page with which rows are present: one run if all or
// none are, and otherwise packed bits.
func (e *pageEncoder) appendLevels(rows, present int) {
	e.raw = append(e.raw, 0, 0, 0, 0)
	if present == 0 || present == rows {
		e.raw = append(binary.AppendUvarint(e.raw, uint64(rows)<<1), byte(min(present, 1)))
	} else {
		e.raw = append(binary.AppendUvarint(e.raw, uint64(len(e.present))<<1|1), e.present...)
	}
	binary.LittleEndian.PutUint32(e.raw, uint32(len(e.raw)-4))
}

func appendPlain(b []byte, c Column, values []float64) []byte {
	start, width := len(b), 8
	if c.counter {
		width = 4
	}
	b = resized(b, start+width*len(values))
	switch out := b[start:]; {
	case c.counter:
		for i, x := range values {
			binary.LittleEndian.PutUint32(out[4*i:], uint32(int32(x)))
		}
	case c.Kind == engine.Integer:
		for i, x := range values {
			binary.LittleEndian.PutUint64(out[8*i:], uint64(int64(x)))
		}
	default:
		for i, x := range values {
			binary.LittleEndian.PutUint64(out[8*i:], math.Float64bits(x))
		}
	}
	return b
}

// encodeText always uses a dictionary, with indices of whole bytes.
func (e *pageEncoder) encodeText(p *page, text []string) {
	e.present = append(e.present[:0], make([]byte, (len(text)+7)/8)...)
	known, last, index := map[string]uint32{}, "", uint32(0)
	for i, s := range text {
		if s == "" {
			continue
		}
		if s != last {
			var ok bool
			if index, ok = known[s]; !ok {
				index = uint32(len(known))
				known[s] = index
				p.dictionary = append(binary.LittleEndian.AppendUint32(p.dictionary, uint32(len(s))), s...)
			}
		}
		e.present[i/8] |= 1 << (i % 8)
		last, e.indices = s, append(e.indices, index)
	}
	e.appendLevels(len(text), len(e.indices))
	if p.entries = len(known); p.entries == 0 {
		return
	}
	width, groups := 1, (len(e.indices)+7)/8
	for p.entries > 1<<(8*width) {
		width++
	}
	e.raw = binary.AppendUvarint(append(e.raw, byte(8*width)), uint64(groups)<<1|1)
	for _, index := range e.indices {
		e.raw = binary.LittleEndian.AppendUint32(e.raw, index)[:len(e.raw)+width]
	}
	e.raw = append(e.raw, make([]byte, width*(8*groups-len(e.indices)))...)
}
