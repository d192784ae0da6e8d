package analysis

import (
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/ecosweep/ecosweep/internal/table"
	"github.com/ecosweep/ecosweep/internal/testenv"
)

func mustFit(t *testing.T, r Regression, y []float64, x ...[]float64) *Fit {
	t.Helper()
	f, err := r.Fit(y, x)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// reference decodes a data set's expected values, and returns a reader of its
// tables' columns: the named ones, or all.
func reference(t *testing.T, set, file string, expected any) func(file string, names ...string) [][]float64 {
	dir := testenv.Data(t, set)
	data, err := os.ReadFile(filepath.Join(dir, file))
	if err = errors.Join(err, json.Unmarshal(data, expected)); err != nil {
		t.Fatal(err)
	}
	return func(file string, names ...string) (columns [][]float64) {
		tab, err := table.Read(filepath.Join(dir, file), table.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if names == nil {
			names = tab.Header
		}
		for _, name := range names {
			column, err := tab.Numbers(slices.Index(tab.Header, name))
			if err != nil {
				t.Fatal(err)
			}
			columns = append(columns, column)
		}
		return columns
	}
}

func TestLeastSquaresMatchesNIST(t *testing.T) {
	var sets map[string]struct {
		CSV        string
		Intercept  bool
		Degree     int `json:"polynomial_degree"`
		Parameters []struct{ Estimate, SD float64 }
		R2         float64 `json:"r_squared"`
	}
	read := reference(t, "nist-strd", "certified.json", &sets)
	if len(sets) != 11 {
		t.Fatalf("%d sets", len(sets))
	}
	for name, set := range sets {
		columns := read(set.CSV)
		for power := 2; power <= set.Degree; power++ {
			columns = append(columns, slices.Clone(columns[1]))
			for i, x := range columns[1] {
				columns[power][i] = math.Pow(x, float64(power))
			}
		}
		f := mustFit(t, Regression{ThroughOrigin: !set.Intercept}, columns[0], columns[1:]...)
		worst := math.Abs(f.R2/set.R2 - 1)
		for i, want := range set.Parameters {
			c := f.Coefficients[i]
			if worst = max(worst, math.Abs(c.Estimate/want.Estimate-1)); want.SD > 0 {
				worst = max(worst, math.Abs(c.SE/want.SD-1))
			}
		}
		// Rounding Filip's powers to 64 bits already costs half of the digits.
		want := 12.0
		if name == "Filip" {
			want = 7
		}
		if t.Logf("%s: %.1f digits", name, -math.Log10(worst)); !(-math.Log10(worst) >= want) {
			t.Errorf("%s: want %v digits", name, want)
		}
	}
}

func TestLinesMatchLmodel2AndSmatr(t *testing.T) {
	var sets map[string]struct {
		CSV, X, Y, Transform string
		Methods              map[string]struct {
			Intercept, Slope float64
			InterceptCI      [2]float64 `json:"intercept_ci95"`
			SlopeCI          [2]float64 `json:"slope_ci95"`
		}
	}
	read := reference(t, "model2", "expected.json", &sets)
	if len(sets) != 6 {
		t.Fatalf("%d sets", len(sets))
	}
	for name, set := range sets {
		columns, smatr := read(set.CSV, set.Y, set.X), set.Transform != ""
		for i := 0; smatr && i < len(columns[0]); i++ {
			columns[0][i], columns[1][i] = math.Log10(columns[0][i]), math.Log10(columns[1][i])
		}
		delete(set.Methods, "RMA") // the ranged major axis
		for method, want := range set.Methods {
			f := mustFit(t, Regression{Method: Method(strings.ToLower(method)), Intervals: map[bool]Intervals{false: Lmodel2, true: Smatr}[smatr]}, columns[0], columns[1])
			a, b := f.Coefficients[0], f.Coefficients[1]
			got := []float64{a.Estimate, b.Estimate, a.Low, a.High, b.Low, b.High}
			all := slices.Concat([]float64{want.Intercept, want.Slope}, want.InterceptCI[:], want.SlopeCI[:])
			// The published figures have 7 digits, and null for no limit.
			if !slices.EqualFunc(got, all, func(g, w float64) bool { return nearly(g, w, 1e-6) || w == 0 && math.IsNaN(g) }) {
				t.Errorf("%s %s: got %v, want %v", name, method, got, all)
			}
			if method == "MA" && f.NearlyTied != (name == "mod2ex5") {
				t.Errorf("%s: tie = %v with eigenvalues %v", name, f.NearlyTied, f.Eigenvalues)
			}
		}
	}
}

func TestPlanesMatchGonumsLastComponent(t *testing.T) {
	columns := correlated(3, 60, 4)
	slices.Reverse(columns)
	for _, method := range []Method{MajorAxis, StandardisedMajorAxis} {
		data, scale := mat.NewDense(60, 5, nil), []float64{1, 1, 1, 1, 1}
		for j, column := range columns {
			if method == StandardisedMajorAxis {
				scale[j] = stat.StdDev(column, nil)
			}
			for i, v := range column {
				data.Set(i, j, v/scale[j])
			}
		}
		var pc stat.PC
		var vectors mat.Dense
		pc.PrincipalComponents(data, nil)
		pc.VectorsTo(&vectors)
		f := mustFit(t, Regression{Method: method}, columns[0], columns[1:]...)
		for j := 1; j < 5; j++ {
			want := -vectors.At(j, 4) / vectors.At(0, 4) * scale[0] / scale[j]
			if got := f.Coefficients[j].Estimate; !nearly(got, want, 1e-9) || !nearly(f.Eigenvalues[j], pc.VarsTo(nil)[j], 1e-9) {
				t.Errorf("%s: coefficient %d = %v, want %v; eigenvalues %v", method, j, got, want, f.Eigenvalues)
			}
		}
	}
}

// The longer table is past the size at which fewer rows are resampled.
func TestBootstrapApproachesTheFormula(t *testing.T) {
	for _, n := range []int{500, 4 * resampledRows} {
		rng := rand.New(rand.NewPCG(1, 1))
		var x, y []float64
		for range n {
			v := 3 * rng.NormFloat64()
			x, y = append(x, v+rng.NormFloat64()), append(y, 2*v+rng.NormFloat64())
		}
		r := Regression{Method: MajorAxis, Resamples: 999, Seed: 1}
		want := mustFit(t, r, y, x).Coefficients[1]
		r.Intervals = Bootstrap
		got := mustFit(t, r, y, x).Coefficients[1]
		// The width's sampling error is about 5% at the smaller size.
		if !nearly(got.High-got.Low, want.High-want.Low, 0.2) || !(got.Low < got.Estimate && got.Estimate < got.High) {
			t.Errorf("n = %d: bootstrap %+v, formula %+v", n, got, want)
		}
		if n > resampledRows {
			continue
		}
		again := mustFit(t, r, y, x).Coefficients[1]
		if r.Seed = 2; again.Low != got.Low || mustFit(t, r, y, x).Coefficients[1].Low == got.Low {
			t.Error("the interval does not follow from the seed")
		}
	}
}

func TestRegressionRefuses(t *testing.T) {
	x, y := []float64{0.1, 0.2, 0.4, 0.7}, []float64{1, 3, 2, 5}
	for _, tc := range []struct {
		r    Regression
		y    []float64
		x    [][]float64
		want string
	}{
		{Regression{}, y, [][]float64{x, {1.3, 1.6, 2.2, 3.1}}, "predictor 2 is constant or a combination"},
		{Regression{}, y, [][]float64{{7, 7, 7, 7}}, "predictor 1"},
		{Regression{}, y[:2], [][]float64{x[:2]}, "at least 3"},
		{Regression{}, []float64{2, 2, 2, 2}, [][]float64{x}, "same in every row"},
		{Regression{}, y, [][]float64{{1, 2, math.NaN(), 3}}, "missing"},
		{Regression{}, y, [][]float64{{1, 2, 1e200, 3}}, "too large"},
		{Regression{}, y, [][]float64{x[:3]}, "differ in length"},
		{Regression{Method: "rma"}, y, [][]float64{x}, "use ols"},
		{Regression{Method: StandardisedMajorAxis}, []float64{1, 2, 2, 1}, [][]float64{{1, 2, 3, 4}}, "unrelated"},
	} {
		if _, err := tc.r.Fit(tc.y, tc.x); err == nil || !strings.Contains(err.Error(), tc.want) {
			t.Errorf("got %v, want %q", err, tc.want)
		}
	}
}
