package habitat

import (
	"context"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/engine"
)

var description = model{}.Describe()

func fastest() model { return model{kernels()[0].round} }

// settings are changes from the defaults. A choice is given by its index.
type settings map[string]float64

// simulation returns a row of Table 1.
func simulation(number int) settings {
	i := number - 1
	return settings{"predators": float64(i & 1), "regulating": 0.1 * float64(i>>1&1), "competition": float64(i >> 2)}
}

func (s settings) params(t rapid.TB) []engine.Value {
	params := description.Defaults()
	for name, x := range s {
		i := description.ParamIndex(name)
		v, p := engine.Value{Num: x}, &description.Params[i]
		if p.Kind == engine.Text {
			v.Text = p.Choices[int(x)]
		}
		var err error
		if params[i], err = p.Accept(v); err != nil {
			t.Fatal(err)
		}
	}
	return params
}

type replicates []engine.Replicate

// batch returns a point's first replicates, with the streams that a sweep gives them.
func batch(t rapid.TB, s settings, n int) replicates {
	params := s.params(t)
	key := engine.NewKeyer(&description).Key(params)
	b := make(replicates, n)
	for i := range b {
		b[i] = engine.Replicate{Number: i + 1, Params: params, Stream: engine.NewStream(1, key, i+1)}
	}
	return b
}

func (b replicates) withSeries(every float64) replicates {
	for i := range b {
		b[i].Series = &engine.Series{Every: every}
	}
	return b
}

func run(t rapid.TB, m model, b replicates) replicates {
	runner, err := engine.Open(context.Background(), m)
	if err == nil {
		err = runner.Run(context.Background(), b)
	}
	for i := 0; i < len(b) && err == nil; i++ {
		err = b[i].Err
	}
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// column returns an output's values that are not missing.
func (b replicates) column(output string) (values []float64) {
	for _, r := range b {
		if x := r.Outputs[description.OutputIndex(output)]; !math.IsNaN(x) {
			values = append(values, x)
		}
	}
	return values
}

func meanSD(x []float64) (mean, sd float64) { return stat.MeanStdDev(x, nil) }

func near(t rapid.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v ± %.3g", what, got, want, tolerance)
	}
}

// anySettings draws a short simulation. Each parameter keeps its default, takes
// an ordinary value or, if extreme, may lie at either end of its range.
func anySettings(t *rapid.T, extreme bool) settings {
	s := settings{
		"competition": count(rapid.Bool().Draw(t, "competition")),
		"predators":   count(rapid.IntRange(0, 3).Draw(t, "predators") != 1),
		"response":    float64(rapid.IntRange(0, 2).Draw(t, "response")),
		"generations": float64(rapid.IntRange(4, 25).Draw(t, "generations")),
		"burn_in":     float64(rapid.IntRange(0, 3).Draw(t, "burn_in")),
		"max_rounds":  rapid.SampledFrom([]float64{250, 1, 12}).Draw(t, "max_rounds"),
	}
	for _, p := range description.Params {
		if p.Kind != engine.Real {
			continue
		}
		choices := []float64{p.Default.Num, max(*p.Range.Min, p.Default.Num*rapid.Float64Range(0.2, 3).Draw(t, p.Name))}
		if extreme {
			choices = append(choices, *p.Range.Min, *p.Range.Max)
		}
		s[p.Name] = rapid.SampledFrom(choices).Draw(t, p.Name)
	}
	return s
}

func BenchmarkTable1(b *testing.B) {
	const each = 128
	var all replicates
	for number := 1; number <= 8; number++ {
		all = append(all, batch(b, simulation(number), each)...)
	}
	for _, k := range kernels() {
		b.Run(k.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				run(b, model{k.round}, all)
			}
			b.ReportMetric(float64(b.N*len(all))/b.Elapsed().Seconds(), "replicates/s")
		})
	}
}
