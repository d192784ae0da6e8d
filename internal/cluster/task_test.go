package cluster

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/cluster/probe"
	"github.com/ecosweep/ecosweep/internal/property"
	"github.com/ecosweep/ecosweep/results"
)

// A row is one replicate of a task list.
type row struct {
	replicate
	series bool
	params string
}

func rowsOf(l taskList) (rows []row) {
	for r := (cursor{rest: l.packed}); len(r.rest) > 0; {
		t := r.task()
		for i := range t.Count {
			rows = append(rows, row{replicate{t.Point, t.First + i}, t.Series, string(t.params)})
		}
	}
	return rows
}

func drawList(t *rapid.T, points *uint64) (l taskList) {
	for range rapid.IntRange(1, 6).Draw(t, "tasks") {
		*points++
		span := results.Span{Point: engine.Key{*points}, First: rapid.IntRange(1, 300).Draw(t, "first"), Count: rapid.IntRange(1, 150).Draw(t, "count"), Series: rapid.Bool().Draw(t, "series")}
		l.add(task{span, rapid.SliceOfN(rapid.Byte(), 0, 20).Draw(t, "params")})
	}
	return l
}

func TestCuttingKeepsEveryReplicateInOrder(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		var b backlog
		var want, got []row
		var points uint64
		for range rapid.IntRange(1, 4).Draw(t, "lists") {
			l := drawList(t, &points)
			b.push(l)
			want = append(want, rowsOf(l)...)
		}
		for b.count > 0 {
			limit, room := rapid.IntRange(1, 400).Draw(t, "limit"), rapid.IntRange(50, 200).Draw(t, "room")
			l := b.cut(limit, room)
			rows := rowsOf(l)
			if l.count < 1 || l.count > limit || len(l.packed) > room || len(rows) != l.count {
				t.Fatalf("cut %d replicates (%d by its tasks) in %d bytes", l.count, len(rows), len(l.packed))
			}
			got = append(got, rows...)
		}
		if !slices.Equal(got, want) || b.bytes != 0 {
			t.Fatalf("got %d rows of %d, and %d bytes are left", len(got), len(want), b.bytes)
		}
	})
}

func TestOnlyAPrefixAnswersAJob(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		l := drawList(t, new(uint64))
		rows := rowsOf(l)
		var spans []results.Span
		for _, r := range rows[:rapid.IntRange(1, l.count).Draw(t, "done")] {
			spans = append(spans, results.Span{Point: r.point, First: r.number, Count: 1, Series: r.series})
		}
		rest, ok := l.after(spans)
		if !ok || !slices.Equal(rowsOf(rest), rows[len(spans):]) || rest.count != l.count-len(spans) {
			t.Fatalf("a prefix of %d left %d of %d (%v)", len(spans), rest.count, l.count, ok)
		}
		s := &spans[rapid.IntRange(0, len(spans)-1).Draw(t, "spoilt")]
		rapid.SampledFrom([]func(){
			func() { s.First++ }, func() { s.Point[1]++ }, func() { s.Series = !s.Series }, func() { s.Count += l.count },
		}).Draw(t, "how")()
		if _, ok := l.after(spans); ok {
			t.Fatal("accepted other replicates")
		}
	})
}

func TestParametersSurviveTheWire(t *testing.T) {
	d := engine.Description{Params: []engine.Param{
		{Name: "x", Default: engine.Value{Num: 1}}, {Name: "free", Kind: engine.Text},
		{Name: "method", Kind: engine.Text, Choices: []string{"ode", "ssa"}, Default: engine.Value{Text: "ssa"}},
	}}
	codec := newParamCodec(&d)
	property.Check(t, func(t *rapid.T) {
		choice := rapid.IntRange(0, 1).Draw(t, "choice")
		want := []engine.Value{
			{Num: rapid.Float64().Draw(t, "x")}, {Text: rapid.String().Draw(t, "free")},
			{Num: float64(choice), Text: d.Params[2].Choices[choice]},
		}
		got := make([]engine.Value, 3)
		if err := codec.read(got, codec.append(nil, want)); err != nil || !slices.Equal(got, want) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
	})
}

func TestAnyFlippedBitIsNoticed(t *testing.T) {
	message := pack(claim{1, 2})
	for bit := range 8 * len(message) {
		damaged := slices.Clone(message)
		damaged[bit/8] ^= 1 << (bit % 8)
		if unpack(damaged, new(claim)) == nil {
			t.Fatalf("bit %d went unnoticed", bit)
		}
	}
}

// Whatever follows a valid checksum, a slot must not panic.
func FuzzJob(f *testing.F) {
	d := probe.Model{}.Describe()
	codec, params := newParamCodec(&d), d.Defaults()
	params[0].Num, params[5].Text = 2, "a label"
	var l taskList
	l.add(task{results.Span{First: 1, Count: 3, Series: true}, codec.append(nil, params)})
	for n := range len(l.packed) + 1 {
		f.Add(l.packed[:n])
	}
	f.Fuzz(func(t *testing.T, packed []byte) {
		s := newSimulator(probe.Model{}, &definition{})
		s.limit = lanes
		var err error
		if _, s.tasks, err = openJob(encodeJob(nil, 1, taskList{packed: packed})); err != nil {
			return
		}
		batch, _ := s.fill()
		for _, r := range batch {
			for i, v := range r.Params {
				if _, err := d.Params[i].Accept(v); err != nil || r.Number < 1 {
					t.Fatalf("replicate %d reached the model with %v", r.Number, err)
				}
			}
		}
	})
}
