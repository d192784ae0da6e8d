package sweep

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/ecosweep/ecosweep/engine"
)

// Points 1 to 12: four cases, each at x = 3, 1 and 2.
const ponds = `cases:
  - {case: a, fish: false, death: 0.1, published: 1}
  - {case: b, fish: true, death: 0.1, published: 2}
  - {case: c, fish: false, death: 0.2, published: 3}
  - {case: d, fish: true, death: 0.2}
grid: {x: [3, 1, 2]}
derive: {K: 10 * x, n: is_missing(published) * 0}
series: true
`

func TestUnits(t *testing.T) {
	for test, want := range map[string]string{
		"where: x == 1, mean: {above: 0}":                                     "[2][5][8][11]",
		"where: published > 2, covers: published":                             "[7][8][9]",
		"where: fish, trend: {along: x, direction: increasing}":               "[5 6 4][11 12 10]",
		"where: case == 'a', trend: {along: K, direction: increasing}":        "[2 3 1]",
		"where: x == 3, trend: {along: death, direction: decreasing}":         "[1 7][4 10]",
		"where: x == 3, contrast: {group: fish, below: 0}":                    "[4 1][10 7]",
		"contrast: {group: case == 'd', versus: case == 'a', below: 0}":       "[10 1][11 2][12 3]",
		"where: case == 'a', contrast: {group: x > 1, above: 0}":              "[1 2][3 2]",
		"where: x == 3, contrast: {group: death > 0.1, by: [fish], above: 0}": "[7 1][10 4]",
	} {
		p := load(t, strings.Replace(ponds, ", n: is_missing(published) * 0", "", 1)+
			"plots: [{color: published}]\nexpect: [{name: it, output: size, "+test+"}]")
		units, err := p.Units(&p.Claims[0])
		if err != nil {
			t.Fatal(err)
		}
		var got string
		for unit := range units {
			got += fmt.Sprint(unit)
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", test, got, want)
		}
	}
}

func TestClaimsAreResolved(t *testing.T) {
	got := load(t, ponds+`expect:
  - {name: a, output: size / K, mean: {near: r + 1, tolerance: 5%}, at_least: 80%}
  - {name: b, output: outcome == "coexist", mean: {between: [0, r]}}
  - {name: c, output: size, covers: 4}
  - {name: d, each: outcome == predicted}`).Claims
	want := []Claim{
		{Name: "a", Output: "size / K", Mean: &Bounds{Near: "r + 1", Tolerance: "0.05 * abs(r + 1)"}, AtLeast: 0.8},
		{Name: "b", Output: `outcome == "coexist"`, Mean: &Bounds{Between: []string{"0", "r"}}, AtLeast: 1},
		{Name: "c", Output: "size", Covers: &Covers{"4", 0.95}, AtLeast: 1},
		{Name: "d", Each: "outcome == predicted", AtLeast: 1},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestClaimMistakes(t *testing.T) {
	for test, want := range map[string]string{
		"where: x > 3, mean: {above: 0}":                     "selects no point",
		"where: size > 3, mean: {above: 0}":                  "size is an output",
		"maen: {above: 0}":                                   `did you mean "mean"?`,
		"mean: 3":                                            "write it like {above: 0}",
		"mean: {near: 3}":                                    "needs a tolerance",
		"mean: {near: 3, tolerance: -1}":                     "lower bound",
		"mean: {between: [2, x]}":                            "above its upper, 1 at case=a, x=1",
		"mean: {above: 0, between: [0, 1]}":                  "do not go together",
		"mean: {above: 0}, covers: 1":                        "exactly one test",
		"mean: {above: 0}, at_least: 80":                     "share",
		"covers: published":                                  "no value for published at case=d",
		"each: extinct":                                      "takes no output",
		"trend: {along: r, direction: increasing}":           "under `grid:`",
		"trend: {along: case, direction: increasing}":        "no order",
		"trend: {along: x, direction: increasing, by: []}":   "two points with the same x",
		"trend: {along: x, direction: increasing, by: [K]}":  "two points with the same x",
		"where: x < 2, trend: {along: x, direction: rising}": "use one of increasing, decreasing",
		"contrast: {group: x == 1, above: 0}":                "several points",
		"contrast: {group: x > 1, versus: x < 3, above: 0}":  "both group and versus",
		"contrast: {group: x > 5, above: 0}":                 "no pair",
	} {
		t.Run(test, func(t *testing.T) {
			_, err := try(t, ponds+"expect: [{name: it, output: size, "+test+"}]")
			checkMistakes(t, err, want)
		})
	}
	_, err := try(t, "expect:\n- {name: a, output: outcome, covers: 1}\n- {name: a, each: extinct}\n- {each: extinct}")
	checkMistakes(t, err, `outcome == "coexist"`, "line 3 is also named", "no name")
}

func TestSetSkipsWhatItLeavesWithoutPoints(t *testing.T) {
	p := load(t, ponds+`expect:
  - {name: kept, each: extinct}
  - {name: unselected, where: case == "b", each: extinct}
  - {name: no line, output: size, trend: {along: x, direction: increasing}}
plots: [{x: x}, {x: case}]`, "x=2", "case=a")
	if len(p.Claims) != 1 || p.Claims[0].Name != "kept" || len(p.Plots) != 1 || len(p.Notices) != 3 {
		t.Errorf("got %+v, %+v, %q", p.Claims, p.Plots, p.Notices)
	}
}

func TestExpr(t *testing.T) {
	p := load(t, "grid: {N: [1, 2], site: [east, west]}")
	point, outputs := p.Point(4), []float64{math.NaN(), 1, 0, 2, 50}
	for _, tc := range []struct {
		compile func(string) (*Expr, error)
		source  string
		want    float64
		reads   []int
	}{
		{p.CompileSelector, "", 1, nil},
		{p.CompileSelector, "N + K * (site == 'west')", 102, nil},
		{p.Compile, "N", 50, []int{4}},
		{p.Compile, "outcome == predicted and extinct", 1, []int{1, 2, 3}},
		{p.Compile, "size > 1", math.NaN(), []int{0}},
		{p.CompileSeries, "t * Y + r", 21.5, nil},
	} {
		e, err := tc.compile(tc.source)
		if err != nil {
			t.Fatal(err)
		}
		if got := e.EvalSeries(point, outputs, 3, []float64{6, 7}); fmt.Sprint(got) != fmt.Sprint(tc.want) || !slices.Equal(e.Outputs, tc.reads) {
			t.Errorf("%s = %v from outputs %v, want %v from %v", tc.source, got, e.Outputs, tc.want, tc.reads)
		}
	}
	if e, err := p.Compile("predicted"); err != nil || e.Kind != engine.Text || e.Labels[int(e.Eval(point, outputs))] != "coexist" {
		t.Errorf("got %+v, %v", e, err)
	}
}

func TestPlotKindsAreImplied(t *testing.T) {
	for plot, want := range map[string]string{
		"output: size": "",
		"x: K, overlays: [{y: size / 2}, {points: [[1, 2]]}]":           LinePlot,
		"x: x, y: death, output: outcome, overlays: [{contour: N - x}]": MapPlot,
		"x: case, facet: [x, fish], log: y":                             DistributionPlot,
		"x: size * 2, color: case":                                      ScatterPlot,
		"x: r":                                                          ScatterPlot,
		"states: X, overlays: [{y: K * exp(-t)}]":                       SeriesPlot,
		"x: X, y: Y, overlays: [{contour: X - Y, at: [1, 2]}]":          PhasePlot,
	} {
		p := load(t, ponds+"sample: {method: lhs, count: 2, params: {r: {spread: 0.1}}}\nplots: [{"+plot+"}]")
		if got := p.Plots[0].Kind; got != want {
			t.Errorf("%s: got %q, want %q", plot, got, want)
		}
	}
}

func TestPlotMistakes(t *testing.T) {
	for plot, want := range map[string]string{
		"x: x, y: size":                   "write `output: size`",
		"y: x":                            "lacks an axis",
		"x: x, y: x":                      "two different",
		"x: r":                            "under `grid:`",
		"x: x, colour: case":              `did you mean "color"?`,
		"x: x, output: [size, szie]":      `did you mean "size"?`,
		"x: x, where: x > 9":              "selects no point",
		"x: x, overlays: [{contour: x}]":  "needs a map",
		"x: x, overlays: [{label: mine}]": "missing",
		"kind: series, x: x":              "no use for x",
		"kind: phase, x: X, y: Z":         `y is "Z"`,
		"kind: sensitivity":               "saltelli or morris",
	} {
		t.Run(plot, func(t *testing.T) {
			_, err := try(t, ponds+"plots: [{"+plot+"}]")
			checkMistakes(t, err, want)
		})
	}
	_, err := try(t, "plots: [{kind: series}]")
	checkMistakes(t, err, "keeps none")
}
