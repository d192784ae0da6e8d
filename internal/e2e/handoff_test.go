package e2e

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/ecosweep/ecosweep/internal/testenv"
)

// The examples must read a run whose folder and labels need quoting, keep the
// types of its columns, and draw what theory predicts.
func TestRAndPythonExamples(t *testing.T) {
	f := newFolder(t, map[string]string{"my walk's.yaml": `
model: test-walk
replicates: 400
cases: [{case: "NA"}, {case: 'σ, "wet"', wet: true}]
grid: {drift: [0, 1, 2]}
`})
	f.coordinator("run", "my walk's.yaml")
	examples, err := filepath.Abs("../../examples")
	if err != nil {
		t.Fatal(err)
	}
	const run = "runs/my walk's"
	for _, tc := range []struct {
		script, flag, types string
		program             func(*testing.T) string
	}{{
		"r/plot_run.R", "-e", `source(Sys.getenv("SCRIPT")); d <- read_run(Sys.getenv("RUN"))
stopifnot(nrow(d) == 2400, is.logical(d$positive), identical(is.na(d$gain), !d$positive), unique(d$case) == c("NA", '\u03c3, "wet"'))`,
		func(t *testing.T) string { return testenv.R(t) },
	}, {
		"python/plot_run.py", "-c", `import os, runpy; d = runpy.run_path(os.environ["SCRIPT"])["read_run"](os.environ["RUN"])
assert len(d) == 2400 and d.positive.dtype == bool and (d.gain.isna() == ~d.positive).all() and list(d.case.unique()) == ["NA", '\u03c3, "wet"']`,
		func(t *testing.T) string { return testenv.Python(t, "pandas", "matplotlib") },
	}} {
		t.Run(tc.script, func(t *testing.T) {
			program, script, figure := tc.program(t), filepath.Join(examples, tc.script), filepath.Join(t.TempDir(), "figure.pdf")
			output := func(args ...string) string {
				p := f.command([]string{"SCRIPT=" + script, "RUN=" + run, "MPLBACKEND=agg", "LC_ALL=C.UTF-8"}, program, args...)
				if err := p.Run(); err != nil {
					t.Fatalf("%v\n%s", err, &p.stderr)
				}
				return p.stdout.String()
			}
			output(tc.flag, tc.types)
			output(script, run, "positive", "case", figure)
			rows, err := csv.NewReader(strings.NewReader(output(script, run, "X_final", "drift", figure))).ReadAll()
			if err != nil || len(rows) != 7 {
				t.Fatalf("the script drew %q; %v", rows, err)
			}
			for _, row := range rows[1:] {
				drift, _ := strconv.ParseFloat(row[1], 64)
				// Ten steps of variance 1, to four standard errors.
				if mean, err := strconv.ParseFloat(row[2], 64); err != nil || math.Abs(mean-10*drift) > 4*math.Sqrt(10.0/400) {
					t.Errorf("the mean at drift %s is %s", row[1], row[2])
				}
			}
			if data, err := os.ReadFile(figure); err != nil || !strings.HasPrefix(string(data), "%PDF") || len(data) < 2000 {
				t.Errorf("the figure has %d bytes; %v", len(data), err)
			}
		})
	}
}
