package equation

import (
	"context"
	"os"
	"strings"
	"testing"

	"github.com/ecosweep/ecosweep/engine"
)

// workload returns the model of one of the benchmark specs.
func workload(t testing.TB, name string) string {
	spec, err := os.ReadFile("../../bench/specs/" + name + ".yaml")
	if err != nil {
		t.Fatal(err)
	}
	var model strings.Builder
	_, rest, _ := strings.Cut(string(spec), "\nmodel:")
	for line := range strings.Lines(rest) {
		if line[0] > ' ' {
			break
		}
		model.WriteString(line)
	}
	return model.String()
}

func BenchmarkReplicate(b *testing.B) {
	events := workload(b, "events")
	for _, c := range []struct {
		name, model string
		batch       int
		at          func(i int) set
	}{
		{"events", events, 64, nil},
		{"events-alone", events, 1, nil},
		{"grid", workload(b, "grid"), 400, func(i int) set {
			return set{"a_i": 0.35 + 0.55*float64(i/20)/19, "I_i": 0.001 + 0.029*float64(i%20)/19}
		}},
		{"tiny", workload(b, "tiny"), 1000, nil},
		{"seasons", strings.Replace(events, "r * N_s", "r * (1 + 0.1 * sin(t)) * N_s", 1), 16, nil},
		{"langevin", events, 64, func(int) set { return set{"method": "sde", "time": 50} }},
		{"tau-leap", events, 16, func(int) set { return set{"method": "tau-leap"} }},
		{"ricker", "{state: {X: 50}, update: {X: 'poisson(X * exp(1 - X / 100 + normal(0, 0.2)))'}, time: 100}", 256, nil},
	} {
		m := mustRead(b, c.model)
		batch := replicates(b, m, nil, c.batch, 0)
		for i := 0; c.at != nil && i < len(batch); i++ {
			batch[i].Params = replicates(b, m, c.at(i), 1, 0)[0].Params
		}
		b.Run(c.name, func(b *testing.B) {
			runner, err := engine.Open(context.Background(), m)
			for err == nil && b.Loop() {
				err = runner.Run(b.Context(), batch)
			}
			if err != nil || batch[0].Err != nil {
				b.Fatal(err, batch[0].Err)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(batch)), "ns/replicate")
		})
	}
}
