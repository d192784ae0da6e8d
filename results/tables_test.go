package results_test

import (
	"bytes"
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"

	"github.com/ecosweep/ecosweep/analysis"
	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/results"
)

// columns parses CSV into its columns by name.
func columns(t *testing.T, text string) map[string][]string {
	t.Helper()
	rows, byName := must(csv.NewReader(strings.NewReader(text)).ReadAll())(t), map[string][]string{}
	for i, name := range rows[0] {
		byName[name] = nil
		for _, row := range rows[1:] {
			byName[name] = append(byName[name], row[i])
		}
	}
	return byName
}

func header(text string) string {
	line, _, _ := strings.Cut(text, "\n")
	return line
}

func TestTablesHoldWhatTheModelComputed(t *testing.T) {
	plan := walk(t, "replicates: 8\ngrid: {drift: [0, 0.1]}\nparams: {fail_at: 2}\nseries: {every: 3, replicates: 3}")
	tables := fresh(t, plan)
	if got, want := header(tables["summary"]), "output,count,missing,mean,sd,se,ci_low,ci_high,min,q05,median,q95,max"; !strings.HasPrefix(got, "point,") || !strings.HasSuffix(got, want) {
		t.Errorf("summary has columns %s", got)
	}
	c, series := columns(t, tables["replicates"]), columns(t, tables["series"])
	for row := range 16 {
		drift, number := 0.1*float64(row/8), row%8+1
		r, err := engine.Simulate(t.Context(), plan.Model, map[string]engine.Value{"drift": {Num: drift}, "fail_at": {Num: 2}}, 1, number, 0)
		want := []string{"", "", "", "", "the walker fell"}
		if x := r.Outputs[0]; err == nil && x > 0 {
			want = []string{strconv.FormatFloat(x, 'g', -1, 64), "true", "above", strconv.FormatFloat(x, 'g', -1, 64), ""}
		} else if err == nil {
			want = []string{strconv.FormatFloat(x, 'g', -1, 64), "false", "below", "", ""}
		}
		want = append(want, strconv.Itoa(row/8+1), strconv.Itoa(number))
		var got []string
		for _, name := range []string{"X_final", "positive", "side", "gain", "error", "point", "replicate"} {
			got = append(got, c[name][row])
		}
		if !slices.Equal(got, want) {
			t.Errorf("row %d = %q, want %q", row, got, want)
		}
	}
	if want := slices.Repeat([]string{"0", "3", "6", "9", "10"}, 4); !slices.Equal(series["time"], want) {
		t.Errorf("series times = %q", series["time"])
	}
	if series["replicate"][9] != "3" || series["X"][9] != c["X_final"][2] {
		t.Errorf("the second series is of replicate %s and ends at %s, want 3 and %s", series["replicate"][9], series["X"][9], c["X_final"][2])
	}
}

// Large runs cross row groups, frames and summary blocks.
func TestLargeTablesAreWholeAndSummarised(t *testing.T) {
	for _, spec := range []string{
		"replicates: 270000\nparams: {steps: 1, fail_at: 140000}",
		"replicates: 3\nparams: {steps: 1, fail_at: 2}\ngrid: {drift: {from: -1, to: 1, count: 40000}}",
	} {
		dir, plan := t.TempDir(), walk(t, spec)
		finish(t, dir, plan, results.Options{})
		run := must(results.Open(dir))(t)
		gains, n, row := make([][]float64, plan.Len()), plan.Replicates.Max, 0
		replicates := must(run.Table("replicates"))(t)
		check(t, replicates.Scan([]string{"point", "replicate", "gain", "positive", "side", "error", "fail_at"}, func(c *results.Chunk) error {
			for i := range c.Len {
				failed, gained := c.Text[5][i] != "", !math.IsNaN(c.Num[2][i])
				if c.Num[0][i] != float64(row/n+1) || c.Num[1][i] != float64(row%n+1) || failed != (c.Num[1][i] == c.Num[6][i]) ||
					gained != (c.Num[3][i] == 1) || gained != (c.Text[4][i] == "above") {
					t.Fatalf("row %d is inconsistent", row)
				}
				gains[row/n], row = append(gains[row/n], c.Num[2][i]), row+1
			}
			return nil
		}))
		summary, points := must(run.Table("summary"))(t), 0
		var z analysis.Summariser
		check(t, summary.Scan([]string{"output", "point", "count", "missing", "mean", "q95"}, func(c *results.Chunk) error {
			for i := range c.Len {
				if c.Text[0][i] != "gain" {
					continue
				}
				s := z.Summarise(gains[points], false)
				points++
				for k, want := range []float64{float64(points), float64(s.Count), float64(n - s.Count), s.Mean, s.Q95} {
					if got := c.Num[k+1][i]; got != want && !(math.IsNaN(got) && math.IsNaN(want)) {
						t.Fatalf("point %d, column %d = %v, want %v", points, k, got, want)
					}
				}
			}
			return nil
		}))
		if row != n*plan.Len() || points != plan.Len() {
			t.Errorf("%d rows and %d summaries", row, points)
		}
		check(t, replicates.Close())
		check(t, summary.Close())
		if entries := must(os.ReadDir(dir))(t); len(entries) != 4 {
			t.Errorf("the finished run holds %v", entries)
		}
	}
}

func TestCollidingNamesGetColumnsOfTheirOwn(t *testing.T) {
	plan := load(t, `
model:
  params: {N: 1, n: 2, y: 3, on: 4, no: 5, mean: 6, Point: 7}
  state: {X: 0, x: 0, replicate: 0}
  update: {X: N + n + y + on + no + mean + Point, x: 1, replicate: 1}
  time: 1
  outputs: {error: X}
params: {N: 10, n: 20, y: 30, on: 40, no: 50, mean: 60, Point: 70}
series: true`)
	dir := t.TempDir()
	_, notices := finish(t, dir, plan, results.Options{})
	tables := exported(t, dir)
	c := columns(t, tables["replicates"])
	for name, want := range map[string]string{
		"N": "10", "n_2": "20", "y": "30", "on": "40", "no": "50", "param_mean": "60", "param_Point": "70",
		"point": "1", "output_error": "280", "error": "", "X_final": "280", "x_final_2": "1",
	} {
		if !slices.Equal(c[name], []string{want}) {
			t.Errorf("column %s = %q, want %q", name, c[name], want)
		}
	}
	if got := header(tables["series"]); got != "point,replicate,time,X,x_2,state_replicate" {
		t.Errorf("series has columns %s", got)
	}
	if !strings.Contains(strings.Join(notices, "\n"), "the column for n is named n_2") {
		t.Errorf("notices = %q", notices)
	}
}

func TestTextStaysText(t *testing.T) {
	dir := t.TempDir()
	finish(t, dir, walk(t, `grid: {site: ["=1+1", " @SUM(A1)", "-2+3", "a,\"b\"\nc", "Žabčice"], drift: [-1]}`), results.Options{})
	c := columns(t, exported(t, dir)["replicates"])
	if want := []string{"'=1+1", "' @SUM(A1)", "'-2+3", "a,\"b\"\nc", "Žabčice"}; !slices.Equal(c["site"], want) || c["drift"][0] != "-1" {
		t.Errorf("CSV holds %q and drift %s, want %q and -1", c["site"], c["drift"][0], want)
	}
	table := must(must(results.Open(dir))(t).Table("replicates"))(t)
	defer table.Close()
	var feather bytes.Buffer
	check(t, table.WriteArrow(&feather))
	record := must(must(ipc.NewFileReader(bytes.NewReader(feather.Bytes())))(t).Record(0))(t)
	column := func(name string) int { return record.Schema().FieldIndices(name)[0] }
	if site := record.Column(column("site")).(*array.String); site.Value(0) != "=1+1" || record.Column(column("error")).NullN() != 5 ||
		record.Column(column("point")).(*array.Int32).Value(4) != 5 {
		t.Errorf("Arrow holds %v", record)
	}
}
