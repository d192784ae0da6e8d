package cluster

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/results"
)

// A job on the wire is its number (8 bytes), its tasks, and the checksum.
//
//	task:  key (16 bytes), first, count × 2 + series, size of params, params
//	param: index, number (8 bytes), and for text its size and bytes
//
// Other integers are varints. Parameters at their default are left out.

// A task is a Task with its parameters packed.
type task struct {
	results.Span
	params []byte
}

// maxTaskHeader bounds what a task takes on the wire besides its parameters.
const maxTaskHeader = 16 + 3*binary.MaxVarintLen32

var errBadJob = errors.New("a job is malformed")

// A paramCodec packs and unpacks one model's parameter values.
type paramCodec struct {
	params   []engine.Param
	defaults []engine.Value
}

func newParamCodec(d *engine.Description) paramCodec { return paramCodec{d.Params, d.Defaults()} }

func (c *paramCodec) append(b []byte, values []engine.Value) []byte {
	for i := range c.defaults {
		v, usual := &values[i], &c.defaults[i]
		if math.Float64bits(v.Num) == math.Float64bits(usual.Num) && v.Text == usual.Text {
			continue
		}
		b = binary.AppendUvarint(b, uint64(i))
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(v.Num))
		if c.params[i].Kind == engine.Text {
			b = append(binary.AppendUvarint(b, uint64(len(v.Text))), v.Text...)
		}
	}
	return b
}

// read fills values, and checks each against its declaration.
func (c *paramCodec) read(values []engine.Value, packed []byte) error {
	copy(values, c.defaults)
	for r := (cursor{rest: packed}); len(r.rest) > 0; {
		i := r.int()
		v := engine.Value{Num: math.Float64frombits(r.uint64())}
		if i >= len(values) {
			return errBadJob
		}
		p := &c.params[i]
		if p.Kind == engine.Text {
			text := r.bytes(r.int())
			if v.Num >= 0 && v.Num < float64(len(p.Choices)) && p.Choices[int(v.Num)] == string(text) {
				v.Text = p.Choices[int(v.Num)] // saves a copy
			} else {
				v.Text = string(text)
			}
		}
		var err error
		if values[i], err = p.Accept(v); err != nil || r.bad {
			return errors.Join(errBadJob, err)
		}
	}
	return nil
}

// A taskList is tasks as on the wire, which is also how the coordinator keeps
// them: compact, and with no pointers for the garbage collector to follow.
type taskList struct {
	packed []byte
	count  int // replicates
}

func (l *taskList) add(t task) {
	b := binary.LittleEndian.AppendUint64(l.packed, t.Point[0])
	b = binary.LittleEndian.AppendUint64(b, t.Point[1])
	b = binary.AppendUvarint(b, uint64(t.First))
	count := uint64(t.Count) << 1
	if t.Series {
		count |= 1
	}
	b = binary.AppendUvarint(b, count)
	l.packed = append(binary.AppendUvarint(b, uint64(len(t.params))), t.params...)
	l.count += t.Count
}

func (l taskList) first() task { return (&cursor{rest: l.packed}).task() }

func (l taskList) hasSeries() bool {
	for r := (cursor{rest: l.packed}); len(r.rest) > 0; {
		if r.task().Series {
			return true
		}
	}
	return false
}

// encodeJob reuses b.
func encodeJob(b []byte, number uint64, tasks taskList) []byte {
	return seal(append(binary.LittleEndian.AppendUint64(b[:0], number), tasks.packed...))
}

// openJob checks a job's message, and returns its number and a cursor at its
// first task.
func openJob(data []byte) (uint64, cursor, error) {
	body, err := unseal(data, maxChunk)
	if err != nil {
		return 0, cursor{}, err
	}
	r := cursor{rest: body}
	number := r.uint64()
	if len(r.rest) == 0 {
		return 0, r, errBadJob
	}
	return number, r, nil
}

// A cursor reads a job. Past the end it sets bad and returns zeros.
type cursor struct {
	rest []byte
	bad  bool
}

func (r *cursor) task() (t task) {
	t.Point = engine.Key{r.uint64(), r.uint64()}
	t.First = r.int()
	count := r.int()
	t.Count, t.Series = count>>1, count&1 == 1
	t.params = r.bytes(r.int())
	r.bad = r.bad || t.First < 1 || t.Count < 1
	return t
}

func (r *cursor) bytes(n int) []byte {
	if n > len(r.rest) {
		r.rest, r.bad = nil, true
		return nil
	}
	b := r.rest[:n]
	r.rest = r.rest[n:]
	return b
}

func (r *cursor) uint64() uint64 {
	if b := r.bytes(8); b != nil {
		return binary.LittleEndian.Uint64(b)
	}
	return 0
}

func (r *cursor) int() int {
	x, n := binary.Uvarint(r.rest)
	if n <= 0 || x > math.MaxUint32 {
		r.rest, r.bad = nil, true
		return 0
	}
	r.rest = r.rest[n:]
	return int(x)
}
