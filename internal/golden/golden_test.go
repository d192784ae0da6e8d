package golden

import (
	"crypto/sha256"
	"encoding/binary"
	"flag"
	"fmt"
	"hash"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ecosweep/ecosweep/analysis"
	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/sweep"
)

var update = flag.Bool("update", false, "record the digests of new specs and of new model versions")

const digestFile = "testdata/digests.txt"

func add(h hash.Hash, values ...float64) {
	for _, x := range values {
		if math.IsNaN(x) {
			x = math.NaN()
		}
		h.Write(binary.LittleEndian.AppendUint64(nil, math.Float64bits(x)))
	}
}

// digest covers a plan's points, outputs, series and summaries. The replicates
// run as one batch, so that vector code runs where there is any.
func digest(t *testing.T, plan *sweep.Plan) string {
	h, keyer, n := sha256.New(), engine.NewKeyer(&plan.Description), plan.Replicates.Max
	var batch []engine.Replicate
	for number := 1; number <= plan.Len(); number++ {
		p := plan.Point(number)
		for _, v := range p.Columns {
			add(h, v.Num)
		}
		for r := 1; r <= n; r++ {
			batch = append(batch, engine.Replicate{Number: r, Params: p.Params, Stream: engine.NewStream(plan.Seed, keyer.Key(p.Params), r)})
		}
		batch[len(batch)-1].Series = new(engine.Series)
	}
	runner, err := engine.Open(t.Context(), plan.Model)
	if err != nil {
		t.Fatal(err)
	}
	defer runner.Close()
	if err := runner.Run(t.Context(), batch); err != nil {
		t.Fatal(err)
	}
	var z analysis.Summariser
	for point := range slices.Chunk(batch, n) {
		for i, o := range plan.Description.Outputs {
			var values []float64
			for _, r := range point {
				if values = append(values, r.Outputs[i]); r.Err != nil {
					t.Fatal(r.Err)
				}
			}
			add(h, values...)
			s := z.Summarise(values, o.Kind == engine.Bool)
			add(h, s.Mean, s.SD, s.Low, s.High, s.Q05, s.Median, s.Q95)
		}
		add(h, slices.Concat(point[n-1].Series.Times, point[n-1].Series.States)...)
	}
	return fmt.Sprintf("%x", h.Sum(nil)[:12])
}

// Each line of the file is a spec, its model's version and its digest.
func TestDigests(t *testing.T) {
	text, _ := os.ReadFile(digestFile)
	recorded := map[string]string{}
	for line := range strings.Lines(string(text)) {
		fields := strings.Fields(line)
		recorded[fields[0]+" "+fields[1]] = fields[2]
	}
	specs, _ := filepath.Glob("testdata/*.yaml")
	var lines, covered []string
	for _, spec := range specs {
		plan, err := sweep.Load(spec, sweep.Overrides{})
		if err != nil {
			t.Fatal(err)
		}
		key, got := plan.Name+" "+plan.Description.Version, digest(t, plan)
		if want, ok := recorded[key]; ok && got != want {
			t.Errorf("%s gives %s, not %s; if the change is meant, raise the model's version", key, got, want)
		} else if !ok && !*update {
			t.Errorf("%s has no digest; record it with -update", key)
		}
		lines, covered = append(lines, key+" "+got+"\n"), append(covered, plan.Description.Name)
	}
	for _, name := range engine.Names() {
		if !slices.Contains(covered, name) {
			t.Errorf("%s has no spec in testdata", name)
		}
	}
	if *update && !t.Failed() {
		if err := os.WriteFile(digestFile, []byte(strings.Join(lines, "")), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}
