package cli

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/results"
	"github.com/ecosweep/ecosweep/sweep"
)

// How much of a finished run the terminal shows.
const (
	shownPoints   = 12
	shownSettings = 3
	shownOutputs  = 5
	shownFailures = 3
)

// errEnough stops a scan early.
var errEnough = errors.New("enough rows")

// printOverview shows the main outputs at the first points.
func (a *app) printOverview(run *results.Run) error {
	plan := run.Plan
	settings, outputs := shownColumns(plan), mainOutputs(&plan.Description)
	rows := [][]string{{"point"}}
	for _, i := range settings {
		rows[0] = append(rows[0], plan.Columns[i].Name)
	}
	for number := 1; number <= min(plan.Len(), shownPoints); number++ {
		row, p := []string{strconv.Itoa(number)}, plan.Point(number)
		for _, i := range settings {
			cell := plan.Columns[i].Kind.Format(p.Columns[i])
			if plan.Columns[i].Kind == engine.Real {
				cell = wording.Number(p.Columns[i].Num, 5)
			}
			row = append(row, oneLine(cell, 40))
		}
		rows = append(rows, append(row, make([]string, len(outputs))...))
	}
	cells := map[string]int{}
	for _, o := range outputs {
		cells[o.Name], rows[0] = len(rows[0]), append(rows[0], o.Name)
		if o.Kind == engine.Text {
			if err := commonestLabels(run, o.Name, rows, cells[o.Name]); err != nil {
				return err
			}
		}
	}
	err := scanShown(run, results.Summary, []string{"output", "mean", "ci_low", "ci_high", "count"}, func(point int, c *results.Chunk, i int) {
		if cell, ok := cells[c.Text[1][i]]; ok {
			half := math.Max(c.Num[4][i]-c.Num[2][i], c.Num[2][i]-c.Num[3][i])
			if c.Num[5][i] < 2 {
				half = 0
			}
			rows[point][cell] = wording.Estimate(c.Num[2][i], half)
		}
	})
	if err != nil {
		return err
	}
	fmt.Fprintln(a.stdout)
	printTable(a.stdout, fitted(rows, 2+len(settings)))
	var notes []string
	if plan.Replicates.Max > 1 {
		notes = append(notes, "Means ± 95% intervals.")
	}
	if plan.Len() > shownPoints {
		notes = append(notes, fmt.Sprintf("The first %d of %s points.", shownPoints, wording.Count(plan.Len())))
	}
	if len(notes) > 0 {
		fmt.Fprintln(a.stdout, " ", strings.Join(notes, " "))
	}
	return nil
}

// shownColumns picks the spec's names that tell points apart.
func shownColumns(plan *sweep.Plan) (shown []int) {
	labelled := slices.ContainsFunc(plan.Columns, func(c sweep.Column) bool { return c.Name == "case" })
	for i, c := range plan.Columns {
		if c.Role == sweep.Grid || c.Role == sweep.Sampled || c.Role == sweep.Case && (c.Name == "case" || !labelled) {
			shown = append(shown, i)
		}
	}
	return shown[:min(len(shown), shownSettings)]
}

func mainOutputs(d *engine.Description) []engine.Output {
	outputs := slices.DeleteFunc(slices.Clone(d.Outputs), func(o engine.Output) bool { return !o.Main })
	if len(outputs) == 0 {
		outputs = d.Outputs
	}
	return outputs[:min(len(outputs), shownOutputs)]
}

// commonestLabels fills a cell of each row with a text output's usual value.
func commonestLabels(run *results.Run, output string, rows [][]string, cell int) error {
	counts, totals := make([]map[string]int, len(rows)), make([]int, len(rows))
	for i := range counts {
		counts[i] = map[string]int{}
	}
	err := scanShown(run, results.Replicates, []string{run.Column(output)}, func(point int, c *results.Chunk, i int) {
		counts[point][c.Text[1][i]]++
		totals[point]++
	})
	for point := 1; point < len(rows) && totals[point] > 0; point++ {
		n := counts[point]
		best := slices.MaxFunc(slices.Sorted(maps.Keys(n)), func(a, b string) int { return n[a] - n[b] })
		if rows[point][cell] = best; best == "" {
			rows[point][cell] = "NA"
		}
		if n[best] < totals[point] {
			rows[point][cell] += fmt.Sprintf(" (%d%%)", 100*n[best]/totals[point])
		}
	}
	return err
}

// scanShown visits the rows of the first points. Column 0 is the point.
func scanShown(run *results.Run, name string, columns []string, each func(point int, c *results.Chunk, row int)) error {
	table, err := run.Table(name)
	if err != nil {
		return err
	}
	defer table.Close()
	err = table.Scan(append([]string{"point"}, columns...), func(c *results.Chunk) error {
		for row, point := range c.Num[0] {
			if point > shownPoints {
				return errEnough
			}
			each(int(point), c, row)
		}
		return nil
	})
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

// printFiles lists what was written, and how to open it.
func (a *app) printFiles(run *results.Run) {
	var names []string
	for _, table := range run.Tables() {
		names = append(names, table+".parquet")
	}
	var rows [][]string
	for _, name := range append(names, "manifest.json", "report.html") {
		if info, err := os.Stat(filepath.Join(run.Dir, name)); err == nil {
			rows = append(rows, []string{filepath.Join(run.Dir, name), wording.Bytes(float64(info.Size()))})
		}
	}
	fmt.Fprintln(a.stdout)
	printTable(a.stdout, rows)
	path := strconv.Quote(filepath.ToSlash(filepath.Join(run.Dir, "replicates.parquet")))
	fmt.Fprintf(a.stdout, "\n  R:       d <- arrow::read_parquet(%s)\n  Python:  d = pandas.read_parquet(%s)\n", path, path)
}

// warnOfGaps reports failed replicates and missed precision targets.
func (a *app) warnOfGaps(run *results.Run) {
	m := &run.Manifest
	if m.AtMax > 0 {
		a.log.Warn(fmt.Sprintf("%s reached max without meeting the precision target; see at_max in the summary", wording.Plural(m.AtMax, "point")))
	}
	if m.Failed == 0 {
		return
	}
	text := fmt.Sprintf("%s of %s failed; the error column of replicates.parquet says why", wording.Count(m.Failed), wording.Plural(m.Total, "replicate"))
	var seen []string
	for _, f := range m.Failures {
		if len(seen) < shownFailures && !slices.Contains(seen, f.Error) {
			seen = append(seen, f.Error)
			text += describeFailure(run.Dir, f)
		}
	}
	a.log.Error(text)
}

// warnOfDroppedBlocks speaks up if no output's indices rest on the whole design.
func (a *app) warnOfDroppedBlocks(run *results.Run) error {
	if !slices.Contains(run.Tables(), results.Sensitivity) {
		return nil
	}
	table, err := run.Table(results.Sensitivity)
	if err != nil {
		return err
	}
	defer table.Close()
	least := float64(run.Plan.Sample.Count)
	err = table.Scan([]string{"dropped"}, func(c *results.Chunk) error {
		least = min(least, slices.Min(c.Num[0]))
		return nil
	})
	if err == nil && least > 0 {
		a.log.Warn(fmt.Sprintf("the sensitivity indices leave out at least %.0f of %d blocks, in which a point failed or was dropped by `where`; they describe only the rest", least, run.Plan.Sample.Count))
	}
	return err
}

func describeFailure(dir string, f results.FailedReplicate) string {
	return fmt.Sprintf("\n  point %d, replicate %d: %s\n    %s", f.Point, f.Replicate,
		strings.ReplaceAll(f.Error, "\n", "\n    "), wording.Replay(dir, f.Point, f.Replicate))
}
