package sweep

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/internal/property"
)

const unitCube = "{r: &u {uniform: [0, 1]}, N: *u, n: *u}"

func sampled(t *testing.T, method string, count int, params string) *Plan {
	t.Helper()
	return load(t, fmt.Sprintf("sample: {method: %s, count: %d, params: %s}", method, count, params))
}

func TestDistributionsMatchTheirCDFs(t *testing.T) {
	const n = 4000
	normal := distuv.Normal{Mu: 1, Sigma: 2}
	for text, cdf := range map[string]func(float64) float64{
		"{uniform: [-2, 6]}":       distuv.Uniform{Min: -2, Max: 6}.CDF,
		"{spread: 20%}":            distuv.Uniform{Min: 0.4, Max: 0.6}.CDF,
		"{spread: 0.2, max: 0.55}": distuv.Uniform{Min: 0.4, Max: 0.55}.CDF,
		"{loguniform: [0.01, 10]}": func(x float64) float64 { return (math.Log10(x) + 2) / 3 },
		"{normal: [1, 2]}":         normal.CDF,
		"{lognormal: [1, 2]}":      distuv.LogNormal{Mu: 1, Sigma: 2}.CDF,
		"{normal: [1, 2], min: 0, max: 5}": func(x float64) float64 {
			return (normal.CDF(x) - normal.CDF(0)) / (normal.CDF(5) - normal.CDF(0))
		},
	} {
		// Kolmogorov's 0.01% point for draws; stratified designs do far better.
		for method, limit := range map[string]float64{Random: 2.23 / math.Sqrt(n), LHS: 1.0 / n, Halton: 10.0 / n} {
			values := numbers(sampled(t, method, n, "{r: "+text+"}"), "r")
			slices.Sort(values)
			for i, x := range values {
				if gap := math.Abs(cdf(x) - (float64(i)+0.5)/n); !(gap < limit) {
					t.Fatalf("%s %s: the CDF is off by %g at %g", method, text, gap, x)
				}
			}
		}
	}
}

func TestWholeNumbersAreSampledEvenly(t *testing.T) {
	values := numbers(sampled(t, LHS, 8, "{founders: {uniform: [0, 3]}}"), "founders")
	if slices.Sort(values); !slices.Equal(values, []float64{0, 0, 1, 1, 2, 2, 3, 3}) {
		t.Errorf("got %v", values)
	}
}

func TestHypercubeFillsEverySlice(t *testing.T) {
	property.Check(t, func(r *rapid.T) {
		s := &Sample{Count: rapid.IntRange(1, 2000).Draw(r, "count"), Seed: rapid.Int64().Draw(r, "seed"), Params: make([]SampledParam, 1)}
		d, filled, unit := newHypercube(s), make([]bool, s.Count), make([]float64, 1)
		for row := range s.Count {
			d.fill(row, unit, nil)
			filled[int(unit[0]*float64(s.Count))] = true
		}
		if i := slices.Index(filled, false); i >= 0 {
			r.Fatalf("slice %d is empty", i)
		}
	})
}

// For two random permutations of n, the correlation has variance 1/(n−1).
func TestHypercubeColumnsAreIndependent(t *testing.T) {
	const designs = 2000
	for _, n := range []int{5, 64, 200} {
		var square float64
		for seed := range int64(designs) {
			d := newHypercube(&Sample{Count: n, Seed: seed, Params: []SampledParam{{Name: "a"}, {Name: "b"}}})
			x, y := make([]float64, n), make([]float64, n)
			for row := range n {
				x[row], y[row] = float64(d.slices[0].at(row)), float64(d.slices[1].at(row))
			}
			square += math.Pow(stat.Correlation(x, y, nil), 2) * float64(n-1) / designs
		}
		if !(math.Abs(square-1) < 4*math.Sqrt(2.0/designs)) {
			t.Errorf("n = %d: the variance is %.3f times that of theory", n, square)
		}
	}
}

// Any 2³·3²·5 points in a row of a Halton sequence fill an 8 × 9 × 5 lattice.
func TestHaltonFillsItsLattice(t *testing.T) {
	cells := map[[3]int]bool{}
	for point := range sampled(t, Halton, 360, unitCube).Points() {
		cells[[3]int{int(8 * point.Columns[0].Num), int(9 * point.Columns[1].Num), int(5 * point.Columns[2].Num)}] = true
	}
	if len(cells) != 360 {
		t.Errorf("%d cells are filled", len(cells))
	}
}

func TestLargerCountOrNewSeedKeepsThePoints(t *testing.T) {
	for _, method := range sampleMethods {
		small := rows(sampled(t, method, 20, unitCube))
		if method != LHS && !strings.HasPrefix(rows(sampled(t, method, 50, unitCube)), small+"; ") {
			t.Errorf("%s: a larger count moves the points", method)
		}
		spec := "sample:\n  method: " + method + "\n  count: 20\n  params: " + unitCube
		if rows(load(t, spec+"\nseed: 2")) != small || rows(load(t, spec+"\n  seed: 2")) == small {
			t.Errorf("%s: the points should follow sample.seed alone", method)
		}
	}
}

// The indices are Ishigami's, and the estimators those of Saltelli et al. (2010).
func TestSaltelliBlocksRecoverSobolIndices(t *testing.T) {
	const n = 4096
	p := load(t, fmt.Sprintf(`sample: {method: saltelli, count: %d, params: {r: &u {uniform: [%v, %v]}, N: *u, n: *u}}
derive: {y: sin(r) + 7 * sin(N)^2 + 0.1 * n^4 * sin(r)}`, n, -math.Pi, math.Pi))
	y := numbers(p, "y")
	variance := stat.Variance(y, nil)
	for i, want := range [][2]float64{{0.314, 0.558}, {0.442, 0.442}, {0, 0.244}} {
		var first, total float64
		for block := range slices.Chunk(y, p.Sample.BlockSize()) {
			change := block[2+i] - block[0]
			first, total = first+block[1]*change/n/variance, total+change*change/2/n/variance
		}
		// Independent draws would have a standard error of about 0.02.
		if !(math.Abs(first-want[0]) < 0.02 && math.Abs(total-want[1]) < 0.02) {
			t.Errorf("parameter %d has indices %.3f and %.3f, want %v", i, first, total, want)
		}
	}
}

func TestMorrisMovesEachParameterOnceAsStepSays(t *testing.T) {
	const blocks = 600
	p := sampled(t, "morris, levels: 6", blocks, unitCube)
	visits := map[float64]int{}
	for block := range blocks {
		var moved []int
		if param, _ := p.Sample.Step(4 * block); param != -1 {
			t.Fatalf("block %d starts with a step", block)
		}
		for row := 4*block + 1; row < 4*block+4; row++ {
			from, to := p.Point(row), p.Point(row+1)
			param, delta := p.Sample.Step(to.Row)
			from.Columns[param].Num += delta
			for i := range 3 {
				if math.Abs(from.Columns[i].Num-to.Columns[i].Num) > 1e-12 || math.Abs(delta) != 0.6 {
					t.Fatalf("row %d is not parameter %d moved by %v", row, param, delta)
				}
			}
			moved = append(moved, param)
		}
		if slices.Sort(moved); !slices.Equal(moved, []int{0, 1, 2}) {
			t.Fatalf("block %d moves %v", block, moved)
		}
		visits[p.Point(4*block + 1).Columns[0].Num]++
	}
	for _, level := range []float64{0, 0.2, 0.4, 0.6, 0.8, 1} {
		if got := float64(visits[level]); math.Abs(got-blocks/6) > 4*math.Sqrt(blocks*5.0/36) {
			t.Errorf("%v trajectories start at %v", got, level)
		}
	}
}

func TestSampleMistakes(t *testing.T) {
	for params, want := range map[string]string{
		"{r: [0, 1]}":                       "no distribution",
		"{r: {unifrom: [0, 1]}}":            `did you mean "uniform"?`,
		"{r: {uniform: [1, 0]}}":            "lower end first",
		"{r: {uniform: 1}}":                 "two numbers",
		"{r: {loguniform: [-3, 1]}}":        "not their logarithms",
		"{r: {normal: [1, 0]}}":             "standard deviation",
		"{r: {normal: [0, 1], min: 9}}":     "almost nothing",
		"{r: {lognormal: [1000, 100]}}":     "past 1e308",
		"{r: {spread: 20}}":                 "share",
		"{N: {spread: 0.2}}":                "no value other than 0",
		"{death: {uniform: [0, 2]}}":        "death is 2",
		"{K: {normal: [1, 5]}}":             "truncate",
		"{method: {uniform: [0, 1]}}":       "not a number",
		"{}":                                "not fully defined",
		"{r: {uniform: [0, 1]}}, levels: 4": "only the morris",
	} {
		_, err := try(t, "sample: {method: lhs, count: 50, params: "+params+"}")
		checkMistakes(t, err, want)
	}
}
