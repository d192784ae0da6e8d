package results_test

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ecosweep/ecosweep/results"
)

var record = flag.String("record", "", "store runs in testdata/`FOLDER`, for a new format version")

const stored = `replicates: 6
params: {fail_at: 4, steps: 3}
cases: [{case: dry, site: Žabčice}, {case: wet, wet: true}]
sample: {method: morris, count: 2, params: {drift: {uniform: [0, 1]}}}
series: {every: 2, replicates: 1}
expect:
  - {name: Ups are few, each: ups <= 3}
`

// Each folder of testdata holds runs that a release wrote. Never change them.
func TestEveryReleasedFormatOpensWhole(t *testing.T) {
	if *record != "" {
		dir := filepath.Join("testdata", *record)
		finish(t, filepath.Join(dir, "complete"), walk(t, stored), results.Options{})
		interrupt(t, filepath.Join(dir, "unfinished"), walk(t, stored), 10, 3)
		for name, csv := range exported(t, filepath.Join(dir, "complete")) {
			check(t, os.WriteFile(filepath.Join(dir, name+".csv"), []byte(csv), 0o666))
		}
	}
	for _, format := range must(os.ReadDir("testdata"))(t) {
		dir, want := t.TempDir(), map[string]string{}
		check(t, os.CopyFS(dir, os.DirFS(filepath.Join("testdata", format.Name()))))
		for _, name := range []string{"replicates", "summary", "series", "sensitivity"} {
			want[name] = string(must(os.ReadFile(filepath.Join(dir, name+".csv")))(t))
		}
		complete, unfinished := filepath.Join(dir, "complete"), filepath.Join(dir, "unfinished")
		sameTables(t, exported(t, complete), want)
		if claims := must(results.Open(complete))(t).Plan.Claims; len(claims) != 1 {
			t.Errorf("%s: claims = %v", format.Name(), claims)
		}
		if ran, notices := finish(t, unfinished, walk(t, stored), results.Options{}); ran != 18 || len(notices) > 0 {
			t.Errorf("%s: resuming ran %d with notices %q, want 18", format.Name(), ran, notices)
		}
		sameTables(t, exported(t, unfinished), want)
		more := walk(t, strings.Replace(stored, "replicates: 6", "replicates: 7", 1))
		if ran, _ := finish(t, complete, more, results.Options{}); ran != 8 {
			t.Errorf("%s: extending ran %d, want 8", format.Name(), ran)
		}
		sameTables(t, exported(t, complete), fresh(t, more))
	}
}
