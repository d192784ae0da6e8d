package e2e

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ecosweep/ecosweep/internal/isodarcli"
)

// The field tool, given a run's series, finds what the model found.
func TestIsodarReadsARunsSeries(t *testing.T) {
	f := newFolder(t, map[string]string{"study.yaml": "model: lemming-census\nreplicates: 2\ngrid: {grids: [20, 90]}\nseries: {replicates: all}\n"})
	f.coordinator("run", "study.yaml", "--out", "run")
	rows, err := csv.NewReader(strings.NewReader(f.coordinator("export", "run", "--table", "replicates", "--format", "csv"))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	isodar := func(args string) (stdout []byte, stderr string) {
		var out, errs bytes.Buffer
		if code := isodarcli.Main(append(strings.Fields(args), filepath.Join(f.dir, "run")), &out, &errs); code != 0 {
			t.Fatalf("isodar %s: exit %d\n%s", args, code, &errs)
		}
		return out.Bytes(), errs.String()
	}
	var report struct {
		Isodars []struct{ Coefficients []struct{ Estimate float64 } }
	}
	stdout, _ := isodar("fit --species1 N1A,N1B --species2 N2A,N2B --where point=2 --where replicate>1 --json")
	if err := json.Unmarshal(stdout, &report); err != nil {
		t.Fatal(err)
	}
	for i, name := range []string{"C_1_est", "C_2_est"} {
		want, err := strconv.ParseFloat(rows[4][slices.Index(rows[0], name)], 64)
		if got := report.Isodars[i].Coefficients[0].Estimate; got != want {
			t.Errorf("%s: isodar gives %v, the model %v (%v)", name, got, want, err)
		}
	}
	if _, stderr := isodar("regress --y n1a --x n1b"); !strings.Contains(stderr, "come from 2 points") {
		t.Errorf("mixed points go unremarked: %s", stderr)
	}
}
