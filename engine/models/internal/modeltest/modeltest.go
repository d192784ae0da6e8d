// Package modeltest runs built-in models in tests as a sweep would: by name,
// with parameters and outputs named as in a spec.
package modeltest

import (
	"context"
	"maps"
	"math"

	"github.com/ecosweep/ecosweep/engine"
)

// T is the part of testing.T, and of rapid.T, that is needed here.
type T interface {
	Helper()
	Logf(format string, args ...any)
	Errorf(format string, args ...any)
	Fatalf(format string, args ...any)
}

// Params holds numbers and text by parameter name.
type Params map[string]any

// With returns a copy of p with some values replaced.
func (p Params) With(changes Params) Params {
	all := Params{}
	maps.Copy(all, p)
	maps.Copy(all, changes)
	return all
}

// A Result is one replicate.
type Result struct {
	*engine.Replicate
	t     T
	model engine.Description
}

// Try runs a replicate with seed 1, recording a series if every is above zero.
func Try(t T, model string, p Params, replicate int, every float64) (Result, error) {
	t.Helper()
	m, ok := engine.Lookup(model)
	if !ok {
		t.Fatalf("no model is called %s", model)
	}
	set := map[string]engine.Value{}
	for name, value := range p {
		switch v := value.(type) {
		case string:
			set[name] = engine.Value{Text: v}
		case int:
			set[name] = engine.Value{Num: float64(v)}
		default:
			set[name] = engine.Value{Num: v.(float64)}
		}
	}
	r, err := engine.Simulate(context.Background(), m, set, 1, replicate, every)
	return Result{r, t, m.Describe()}, err
}

// Run runs the first replicate, which must succeed.
func Run(t T, model string, p Params) Result {
	t.Helper()
	return Replicates(t, model, p, 1)[0]
}

// Replicates runs the first n replicates, which must succeed.
func Replicates(t T, model string, p Params, n int) []Result {
	t.Helper()
	all := make([]Result, n)
	for i := range all {
		var err error
		if all[i], err = Try(t, model, p, i+1, 0); err != nil {
			t.Fatalf("%s with %v: %v", model, p, err)
		}
	}
	return all
}

// Num returns an output; NaN if it is missing.
func (r Result) Num(name string) float64 {
	r.t.Helper()
	i := r.model.OutputIndex(name)
	if i < 0 {
		r.t.Fatalf("%s has no output %s", r.model.Name, name)
	}
	return r.Outputs[i]
}

// Text returns a text output; "" if it is missing.
func (r Result) Text(name string) string {
	r.t.Helper()
	i := r.Num(name)
	if math.IsNaN(i) {
		return ""
	}
	return r.model.Outputs[r.model.OutputIndex(name)].Choices[int(i)]
}

// Near checks an output against an absolute tolerance.
func (r Result) Near(name string, want, tolerance float64) {
	r.t.Helper()
	if got := r.Num(name); !(math.Abs(got-want) <= tolerance) {
		r.t.Errorf("%s = %.10g, want %.10g ± %.2g", name, got, want, tolerance)
	}
}

// Is checks a text output.
func (r Result) Is(name, want string) {
	r.t.Helper()
	if got := r.Text(name); got != want {
		r.t.Errorf("%s = %q, want %q", name, got, want)
	}
}

// Missing checks that outputs are null.
func (r Result) Missing(names ...string) {
	r.t.Helper()
	for _, name := range names {
		if got := r.Num(name); !math.IsNaN(got) {
			r.t.Errorf("%s = %v, want null", name, got)
		}
	}
}
