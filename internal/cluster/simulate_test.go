package cluster

import (
	"bytes"
	"testing"
	"time"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/results"
)

// jobOf packs the whole of a book as one job.
func jobOf(b *book) []byte {
	codec, keyer := newParamCodec(&b.sweep.Description), engine.NewKeyer(&b.sweep.Description)
	var l taskList
	for t, ok := b.Next(); ok; t, ok = b.Next() {
		l.add(task{results.Span{Point: keyer.Key(t.Params), First: t.First, Count: t.Count, Series: t.Series}, codec.append(nil, t.Params)})
	}
	return encodeJob(nil, 1, l)
}

func TestJobGivesWhatItsReplicatesGiveAlone(t *testing.T) {
	b := newBook("probe", 3, 50, map[string]float64{"steps": 4, "fail": 7})
	b.series = true
	model, _ := engine.Lookup("probe")
	want, keyer := results.NewEncoder(&b.sweep.Description), engine.NewKeyer(&b.sweep.Description)
	for x := range b.points {
		for number := range b.replicates {
			set := map[string]engine.Value{"x": {Num: float64(x + 1)}, "steps": {Num: 4}, "fail": {Num: 7}}
			r, _ := engine.Simulate(t.Context(), model, set, 7, number+1, 1)
			want.Add(keyer.Key(r.Params), r)
		}
	}
	rows, err := want.Bytes()
	must(t, err)
	def, job := &definition{Source: b.sweep.Source, Seed: 7, SeriesEvery: 1}, jobOf(b)
	for _, e := range []executor{newSimulator(model, def), &sandbox{definition: def, version: "1"}} {
		for range 2 { // The second time reuses buffers.
			if out, err := e.execute(t.Context(), job, time.Hour); err != nil || !bytes.Equal(out.Rows, rows) {
				t.Errorf("%T: other rows than Simulate's (%v)", e, err)
			}
		}
		e.close()
	}
}

func TestJobStopsAtItsBudgets(t *testing.T) {
	model, _ := engine.Lookup("probe-batched")
	out, err := newSimulator(model, &definition{Batched: true}).execute(t.Context(), jobOf(newBook("probe-batched", 1000, 1, nil)), 0)
	if err != nil || out.Count != lanes {
		t.Errorf("with no time: %d replicates (%v), want one batch of %d", out.Count, err, lanes)
	}
	b := newBook("probe-batched", 1, 1000, map[string]float64{"steps": 20_000})
	b.series = true
	out, err = newSimulator(model, &definition{}).execute(t.Context(), jobOf(b), time.Hour)
	if size := len(out.Rows); err != nil || size < resultBudget || size > resultBudget+500_000 {
		t.Errorf("with long series: %d bytes (%v), want one series more than %d", size, err, resultBudget)
	}
}

func TestReplicatesCostNoAllocation(t *testing.T) {
	model, _ := engine.Lookup("probe-batched")
	s, job := newSimulator(model, &definition{}), jobOf(newBook("probe-batched", 20_000, 1, nil))
	if n := testing.AllocsPerRun(3, func() { _, _ = s.execute(t.Context(), job, time.Hour) }); n > 500 {
		t.Errorf("%v allocations for 20,000 replicates", n)
	}
}
