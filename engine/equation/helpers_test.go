package equation

import (
	"context"
	"math"
	"testing"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/yamlread"
)

// A failer is a *testing.T, B or F, or a *rapid.T.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func read(text string) (engine.Model, error) {
	r := &yamlread.Reader{File: "m.yaml", Errs: new(diag.List)}
	var m engine.Model
	if root := r.Parse(text); root != nil {
		m = Read(r, root)
	}
	return m, r.Errs.Err()
}

func mustRead(t failer, text string) engine.Model {
	t.Helper()
	m, err := read(text)
	if err != nil {
		t.Fatalf("%v\nin\n%s", err, text)
	}
	return m
}

// set holds parameters' values: numbers, or text.
type set map[string]any

// replicates returns n replicates of one point, not yet run.
func replicates(t failer, m engine.Model, values set, n int, every float64) []engine.Replicate {
	t.Helper()
	d := m.Describe()
	params := d.Defaults()
	for name, x := range values {
		var v engine.Value
		switch x := x.(type) {
		case string:
			v.Text = x
		case int:
			v.Num = float64(x)
		case float64:
			v.Num = x
		}
		i := d.ParamIndex(name)
		var err error
		if params[i], err = d.Params[i].Accept(v); err != nil {
			t.Fatalf("%v", err)
		}
	}
	batch := make([]engine.Replicate, n)
	for i := range batch {
		batch[i] = engine.Replicate{Number: i + 1, Params: params, Stream: engine.NewStream(1, engine.Key{}, i+1)}
		if every > 0 {
			batch[i].Series = &engine.Series{Every: every}
		}
	}
	return batch
}

// results are finished replicates.
type results struct {
	engine.Description
	rows []engine.Replicate
}

// attempt runs n replicates, which may fail. All points share their streams.
func attempt(t *testing.T, text string, values set, n int, every float64) results {
	t.Helper()
	m := mustRead(t, text)
	batch := replicates(t, m, values, n, every)
	runBatch(t, m, batch)
	return results{m.Describe(), batch}
}

func simulate(t *testing.T, text string, values set, n int, every float64) results {
	t.Helper()
	r := attempt(t, text, values, n, every)
	for _, row := range r.rows {
		if row.Err != nil {
			t.Fatalf("replicate %d: %v", row.Number, row.Err)
		}
	}
	return r
}

func (r results) column(name string) []float64 {
	xs := make([]float64, len(r.rows))
	for i, row := range r.rows {
		xs[i] = row.Outputs[r.OutputIndex(name)]
	}
	return xs
}

// at returns a state's value in one row of every replicate's series.
func (r results) at(row, state int) []float64 {
	xs := make([]float64, len(r.rows))
	for i := range xs {
		xs[i] = r.rows[i].Series.States[row*len(r.States)+state]
	}
	return xs
}

// expect checks outputs of the first replicate, to a relative tolerance.
func (r results) expect(t *testing.T, tolerance float64, want map[string]float64) {
	t.Helper()
	for name, x := range want {
		got := r.column(name)[0]
		if !(math.Abs(got-x) <= tolerance*math.Abs(x)) && !(math.IsNaN(got) && math.IsNaN(x)) {
			t.Errorf("%s = %.12g, want %.12g", name, got, x)
		}
	}
}

// expectMean allows four standard errors: correct code fails one seed in 16,000.
func expectMean(t *testing.T, what string, xs []float64, want float64) {
	t.Helper()
	n, sum, squares := float64(len(xs)), 0.0, 0.0
	for _, x := range xs {
		sum += x
	}
	for _, x := range xs {
		squares += (x - sum/n) * (x - sum/n)
	}
	if tolerance := 4 * math.Sqrt(squares/(n-1)/n); !(math.Abs(sum/n-want) <= tolerance) {
		t.Errorf("%s = %.6g, want %.6g ± %.2g", what, sum/n, want, tolerance)
	}
}

func expectMoments(t *testing.T, xs []float64, mean, variance float64) {
	t.Helper()
	expectMean(t, "mean", xs, mean)
	squares := make([]float64, len(xs))
	for i, x := range xs {
		squares[i] = (x - mean) * (x - mean)
	}
	expectMean(t, "variance", squares, variance)
}

func runBatch(t failer, m engine.Model, batch []engine.Replicate) {
	t.Helper()
	runner, err := engine.Open(context.Background(), m)
	if err != nil {
		t.Fatalf("%v", err)
	}
	defer runner.Close()
	if err := runner.Run(context.Background(), batch); err != nil {
		t.Fatalf("%v", err)
	}
}

// interpreted hides a model's Open, so that nothing is compiled.
type interpreted struct{ engine.Model }
