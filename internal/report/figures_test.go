package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/internal/chart"
	"github.com/ecosweep/ecosweep/internal/property"
	"github.com/ecosweep/ecosweep/results"
)

// outline gives a figure's kind, title, number of panels and legend.
func outline(f Figure) string {
	text := fmt.Sprintf("%s: %s ×%d", f.Kind, f.chart.Title, len(f.chart.Panels))
	if f.chart.LegendTitle != "" {
		text += " by " + f.chart.LegendTitle
	}
	return text
}

func TestFiguresSuitTheDesign(t *testing.T) {
	l := newLab(t)
	const ten, nine = "{from: 1, to: 10, step: 1}", "{from: 1, to: 9, step: 1}"
	for spec, want := range map[string]string{
		"replicates: 5":                                   "distribution: X_final ×1",
		"grid: {drift: [1, 2]}":                           "line: X_final against drift ×1",
		"grid: {wet: [true, false]}":                      "distribution: X_final by wet ×1",
		"grid: {site: [a, b, c], drift: [1, 2]}":          "line: X_final against drift ×1 by site",
		"grid: {noise: " + nine + ", drift: " + ten + "}": "map: X_final over noise and drift ×1",
		"grid: {steps: [1, 2, 3], noise: " + nine + ", drift: " + ten + ", wet: [true, false]}":                        "map: X_final over noise and drift ×6",
		"cases: [{drift: 1, noise: 1}, {drift: 2, noise: 3}]":                                                          "distribution: X_final by case ×1",
		"cases: [{drift: 1}, {drift: 2}]":                                                                              "line: X_final against drift ×1",
		"grid: {drift: [1, 2], noise: [1, 2]}\nwhere: noise == 2":                                                      "line: X_final against drift ×1",
		"sample: {method: lhs, count: 9, params: {drift: {uniform: [0, 1]}, noise: {spread: 0.2}}}":                    "scatter: X_final against drift and noise ×2",
		"grid: {a: [1, 2], noise: [1, 2, 3]}\nderive: {drift: 2 * a}\nplots: [{output: ups, x: drift}]":                "line: ups against drift ×1 by noise",
		"grid: {drift: [1, 2], noise: [1, 2, 3]}\nplots: [{output: [ups, gain], x: drift}]":                            "line: ups, gain against drift ×3",
		"grid: {drift: [1, 2], noise: [1, 2, 3]}\nseries: true\nplots: [{kind: series, facet: noise, title: Walkers}]": "series: Walkers ×3 by drift",
	} {
		if figures, _ := draw(t, l.walk(spec)); outline(figures[0]) != want {
			t.Errorf("%s\ngives %s, want %s", spec, outline(figures[0]), want)
		}
	}
}

func TestLinesAgreeWithTheSummary(t *testing.T) {
	run := newLab(t).walk("replicates: 50\nparams: {fail_at: 7}\ngrid: {drift: [0.1, -0.2, 0]}\nplots: [{output: X_final}, {output: positive}, {output: gain}]")
	figures, _ := draw(t, run)
	table, err := run.Table(results.Summary)
	check(t, err)
	defer table.Close()
	compared := 0
	check(t, table.Scan([]string{"output", "drift", "mean", "ci_low", "ci_high"}, func(c *results.Chunk) error {
		for row, output := range c.Text[0] {
			k := slices.Index([]string{"X_final", "positive", "gain"}, output)
			if k < 0 {
				continue
			}
			panel := figures[k].chart.Panels[0]
			line, band := layers[chart.Line](panel, false)[0], layers[chart.Band](panel, false)[0]
			i := slices.Index(line.X, c.Num[1][row])
			for j, got := range []float64{line.Y[i], band.Low[i], band.High[i]} {
				if compared++; !near(got, c.Num[2+j][row], 1e-12) || !slices.IsSorted(line.X) {
					t.Errorf("%s at drift %v: drew %v, want %v", output, line.X[i], got, c.Num[2+j][row])
				}
			}
		}
		return nil
	}))
	if !strings.Contains(figures[0].Caption, "Up to 2% of a point's") {
		t.Errorf("the caption hides the failures: %s", figures[0].Caption)
	}
	if compared != 27 {
		t.Errorf("compared %d values, want 27", compared)
	}
}

func TestMeansUseEveryReplicateThatSucceeded(t *testing.T) {
	const n = 3 * keptReplicates
	run := newLab(t).walk(fmt.Sprintf("replicates: %d\nparams: {steps: 1, fail_at: 2}\ngrid: {drift: [0, 1]}\nplots: [{output: X_final}, {output: is_missing(X_final)}]", n))
	figures, _ := draw(t, run)
	band := layers[chart.Band](figures[0].chart.Panels[0], false)[0]
	// The SD's relative standard error is 1/√(2n); allow four of those.
	if got, want := band.High[1]-band.Low[1], 2*1.959964/math.Sqrt(n); math.Abs(got/want-1) > 4/math.Sqrt(2*n) {
		t.Errorf("the interval is %v wide, want %v", got, want)
	}
	if y := layers[chart.Line](figures[1].chart.Panels[0], false)[0].Y; y[0] != 0 {
		t.Errorf("a failed replicate was counted: %v", y)
	}
}

func TestPhaseDiagramWithOverlays(t *testing.T) {
	figures, _ := draw(t, newLab(t).walk(`
params: {noise: 0}
grid: {a: {from: 1, to: 20, step: 1}, b: {from: 0.5, to: 10.5, step: 1}}
derive: {drift: a - 2 * b + 0.25}
plots:
  - output: side
    x: a
    y: b
    overlays:
      - {label: Edge, contour: X_final}
      - {label: Half, y: a / 2}
      - {x: 7}
      - {label: Mark, x: 3, y: 1 + 1}
`))
	panel := figures[0].chart.Panels[0]
	raster := layers[chart.Raster](panel, false)[0]
	for i, cell := range raster.Cells {
		a, b := float64(1+i%20), 0.5+float64(i/20)
		if want := map[bool]string{true: "above", false: "below"}[a+0.25 > 2*b]; raster.Names[cell] != want {
			t.Fatalf("the cell at %v, %v is %s", a, b, raster.Names[cell])
		}
	}
	for k, offset := range []float64{0.25, 0} {
		line := layers[chart.Line](panel, true)[k]
		for i, x := range line.X {
			if len(line.X) < 20 || math.Abs(x+offset-2*line.Y[i]) > 1e-9 {
				t.Fatalf("overlay %d passes through %v, %v", k+1, x, line.Y[i])
			}
		}
	}
	if rule := layers[chart.Rule](panel, true)[0]; rule.At != 7 || !rule.Vertical {
		t.Errorf("the constant became %+v", rule)
	}
	if dots := layers[chart.Dots](panel, false)[0]; !slices.Equal(dots.X, []float64{3}) || dots.Y[0] != 2 {
		t.Errorf("the marker became %+v", dots)
	}
}

func TestBoxesMatchTheNormalQuartiles(t *testing.T) {
	figures, _ := draw(t, newLab(t).walk("replicates: 10000\nparams: {steps: 1}\ncases: [{case: a, drift: 0}, {case: b, drift: 5}]"))
	// A quartile's standard error is √(p(1−p)/n) over the density there.
	const quartile, tolerance = 0.67449, 4 * 0.00433 / 0.31778
	boxes := layers[chart.Boxes](figures[0].chart.Panels[0], false)[0].Edges
	for i, mean := range []float64{0, 5} {
		if math.Abs(boxes[i][2]-mean+quartile) > tolerance || math.Abs(boxes[i][3]-mean-quartile) > tolerance {
			t.Errorf("the box round %v is %v", mean, boxes[i])
		}
	}
}

func TestHistogramHoldsEveryReplicate(t *testing.T) {
	figures, _ := draw(t, newLab(t).walk("replicates: 4000\nplots: [{output: ups}]"))
	total := 0.0
	for _, box := range layers[chart.Boxes](figures[0].chart.Panels[0], false)[0].Edges {
		// Five steps up out of ten have probability 252/1024.
		if total += box[3]; box[1]-box[0] != 1 || box[0] == 4.5 && math.Abs(box[3]-252.0/1024) > 4*0.0068 {
			t.Errorf("a bar is %v", box)
		}
	}
	if !near(total, 1, 1e-12) {
		t.Errorf("the bars add up to %v", total)
	}
}

// At each end of the grid, one parameter explains all the variance.
func TestIndicesFindTheirPanels(t *testing.T) {
	figures, _ := draw(t, newLab(t).walk(`
params: {noise: 0}
grid: {weight: [1, 0.5, 0]}
sample: {method: saltelli, count: 256, params: {a: {uniform: [0, 1]}, b: {uniform: [0, 1]}}}
derive: {drift: weight * a + (1 - weight) * b}
plots: [{kind: sensitivity, output: X_final, where: weight != 0.5}]
`))
	for i, cause := range []string{"b", "a"} { // at weights 0 and 1
		panel := figures[0].chart.Panels[i]
		for rank, bar := range layers[chart.Boxes](panel, false)[1].Edges {
			if name := panel.Y.Categories[rank]; (name == cause) != (bar[1] > 0.5) {
				t.Errorf("%s: the total index of %s is %v", panel.Title, name, bar[1])
			}
		}
	}
}

func TestThinningKeepsTheExtremes(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64Range(-9, 9), 1, 300).Draw(t, "values")
		rows := thin([][]float64{values}, 20)
		kept := pick(values, rows)
		if len(rows) > 22 || rows[0] != 0 || rows[len(rows)-1] != len(values)-1 || slices.Max(kept) != slices.Max(values) || slices.Min(kept) != slices.Min(values) {
			t.Fatalf("kept rows %v", rows)
		}
	})
}

func TestRunsWithNothingToShow(t *testing.T) {
	l := newLab(t)
	unfinished := func(tasks int) *results.Run {
		plan, err := l.load("model: test-walk\nseries: true\ngrid: {drift: [1, 2, 3], noise: [1, 2]}")
		check(t, err)
		return l.compute(plan, tasks)
	}
	for want, run := range map[string]*results.Run{
		">No replicate succeeded<": l.walk("params: {fail_at: 1}\nseries: true\ngrid: {drift: [1, 2], noise: [1, 2]}"),
		">No values<":              l.walk("params: {noise: 0}\ngrid: {drift: [-1, -2]}\nplots: [{output: gain, log: y}]"),
		"no place on its log":      l.walk("params: {noise: 0}\ngrid: {drift: [0, 1]}\nplots: [{output: X_final, log: [x, y]}]"),
		">42<":                     l.walk("grid: {drift: [1, 2], noise: [1, 2]}\nplots: [{output: 42}]"),
		">No values yet<":          unfinished(0),
		"4 replicates to go":       unfinished(2),
	} {
		if _, page := draw(t, run); !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

// Whatever a spec may ask for must be drawn, without a panic or a stray NaN.
func TestAnyPlotOfAnyDesign(t *testing.T) {
	l := newLab(t)
	property.Check(t, func(t *rapid.T) {
		one := func(options ...string) string { return rapid.SampledFrom(options).Draw(t, "choice") }
		design := one("replicates: 1\n", "replicates: 3\n") + "series: true\nparams: {fail_at: " + one("0", "0", "1") + "}\n" +
			"grid: {drift: " + one("[-1, 0, 1]", "[-2, -1]", "[3]", "{from: 0, to: 1, count: 30}") + ", site: " + one("[a]", "[a, b]") + "}\n" +
			one("cases: [{noise: 0, wet: true}, {noise: 1}]", "sample: {method: lhs, count: 14, params: {noise: {uniform: [0, 1]}}}", "derive: {noise: abs(drift)}")
		var plots []string
		for range 6 {
			name := func() string { return one("drift", "site", "noise") }
			output := "output: " + one("X_final", "[gain, ups]", "positive", "side", "1 / ups", "[side, ups]")
			plot := "{" + one(output, output+", x: "+name(), output+", x: drift, y: "+name(), output+", x: X_final", "kind: series",
				"kind: "+one("line", "distribution", "scatter")+", x: "+name()+", "+output) +
				one("", "", ", color: "+name()) + one("", ", facet: "+name(), ", facet: [site, noise]") + one("", ", log: [x, y]") +
				one("", "", ", statistic: "+one("median", "sd")) + one("", "", ", where: drift > 0") +
				one("", ", overlays: [{y: gain}, {x: 1}, {x: drift, y: ups}, {points: [[0, 0]]}]", ", overlays: [{contour: X_final}]") + "}"
			if _, err := l.load("model: test-walk\n" + design + "\nplots: [" + plot + "]"); err == nil {
				plots = append(plots, plot)
			}
		}
		spec := design + "\nplots: [" + strings.Join(plots, ",\n") + "]"
		t.Log(spec)
		figures, _ := draw(t, l.walk(spec))
		for _, f := range figures {
			for line := range strings.Lines(string(f.svg)) {
				if !strings.HasPrefix(line, "<image") && (strings.Contains(line, "NaN") || strings.Contains(line, "Inf")) {
					t.Fatalf("%s has %s", outline(f), line)
				}
			}
		}
	})
}

// Four times the points must make a page of much the same size.
func TestSizeIsBounded(t *testing.T) {
	l := newLab(t)
	for _, design := range []string{
		"grid: {drift: {from: -1, to: 1, count: %d}}",
		"sample: {method: random, count: %d, params: {drift: {uniform: [-1, 1]}}}",
	} {
		_, small := draw(t, l.walk(fmt.Sprintf(design, 16_000)))
		_, large := draw(t, l.walk(fmt.Sprintf(design, 64_000)))
		if len(large) > len(small)*3/2 || len(large) > 400_000 {
			t.Errorf("%s: the page grew from %d to %d bytes", design, len(small), len(large))
		}
	}
}

func BenchmarkReport(b *testing.B) {
	l := newLab(b)
	for _, design := range [][2]string{
		{"point", "replicates: 100"},
		{"grid", "grid: {drift: {from: -1, to: 1, count: 300}, noise: {from: 0, to: 2, count: 300}}"},
		{"replicates", "replicates: 1000\ngrid: {drift: {from: -1, to: 1, count: 1000}}"},
	} {
		b.Run(design[0], func(b *testing.B) {
			run := l.walk(design[1])
			for b.ReportAllocs(); b.Loop(); {
				draw(b, run)
			}
		})
	}
}
