package results_test

import (
	"os"
	"testing"

	"github.com/ecosweep/ecosweep/results"
)

// BenchmarkStore times all that follows the simulations: journal and tables.
func BenchmarkStore(b *testing.B) {
	for _, name := range []string{"grid", "tiny"} {
		b.Run(name, func(b *testing.B) {
			plan, dir := load(b, string(must(os.ReadFile("../bench/specs/"+name+".yaml"))(b))), b.TempDir()
			store := must(results.Create(dir, plan, results.Options{}))(b)
			batches := compute(b, plan, store, 10_000)
			check(b, store.Close())
			b.ReportAllocs()
			for b.Loop() {
				store := must(results.Create(dir, plan, results.Options{Overwrite: true}))(b)
				check(b, store.Commit(batches))
				check(b, store.Finish(b.Context()))
				check(b, store.Close())
			}
		})
	}
}
