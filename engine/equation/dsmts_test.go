package equation

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/ecosweep/ecosweep/internal/table"
	"github.com/ecosweep/ecosweep/internal/testenv"
)

type dsmtsCase struct {
	ID                  string
	Species, Parameters map[string]float64
	Reactions           []struct {
		Change     map[string]float64
		Propensity string
	}
	Means string `json:"mean_csv"`
	SDs   string `json:"sd_csv"`
}

func (c *dsmtsCase) model(t *testing.T) string {
	var events []any
	for _, r := range c.Reactions {
		events = append(events, map[string]any{"rate": r.Propensity, "change": r.Change})
	}
	text, err := json.Marshal(map[string]any{"params": c.Parameters, "state": c.Species, "events": events, "time": 50})
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func referenceColumn(t *testing.T, path, name string) []float64 {
	tab, err := table.Read(path, table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	xs, err := tab.Numbers(slices.Index(tab.Header, name))
	if err != nil || len(xs) != 51 {
		t.Fatal(path, len(xs), err)
	}
	return xs
}

// The Discrete Stochastic Models Test Suite (Evans, Gillespie and Wilkinson 2008)
// scores the mean (Z) and the variance (Y) of each species at 50 times.
func TestDSMTS(t *testing.T) {
	const n = 10_000
	dir := testenv.Data(t, "dsmts")
	var suite struct{ Cases []dsmtsCase }
	data, err := os.ReadFile(filepath.Join(dir, "cases.json"))
	if err == nil {
		err = json.Unmarshal(data, &suite)
	}
	if err != nil || len(suite.Cases) != 21 {
		t.Fatal(len(suite.Cases), err)
	}
	var meanMisses, sdMisses int
	for _, c := range suite.Cases {
		r := simulate(t, c.model(t), nil, n, 1)
		for state, name := range r.States {
			means, sds := referenceColumn(t, filepath.Join(dir, c.Means), name), referenceColumn(t, filepath.Join(dir, c.SDs), name)
			for at := 1; at <= 50; at++ {
				var sum, squares float64
				for _, x := range r.at(at, state) {
					z := (x - means[at]) / sds[at]
					sum, squares = sum+z, squares+z*z
				}
				if z := sum / math.Sqrt(n); !(math.Abs(z) < 3) {
					meanMisses++
					t.Logf("%s: %s at %d has Z = %.2f", c.ID, name, at, z)
				}
				if y := math.Sqrt(n/2) * (squares/n - 1); !(math.Abs(y) < 5) {
					t.Logf("%s: %s at %d has Y = %.2f", c.ID, name, at, y)
					// The guide expects this skewed case to fail the test of variance.
					if c.ID != "dsmts-001-03" {
						sdMisses++
					}
				}
			}
		}
	}
	if meanMisses > 3 || sdMisses > 6 {
		t.Errorf("%d means and %d variances are out of range; the suite's guide allows 3 and 6 by chance", meanMisses, sdMisses)
	}
}
