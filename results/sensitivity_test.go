package results_test

import (
	"fmt"
	"math"
	"strconv"
	"testing"
)

// indices returns an output's rows of the sensitivity table, by "index parameter".
func indices(t *testing.T, spec, output string) map[string]map[string]float64 {
	t.Helper()
	c, rows := columns(t, fresh(t, load(t, spec))["sensitivity"]), map[string]map[string]float64{}
	for i, name := range c["output"] {
		if name != output {
			continue
		}
		row := map[string]float64{}
		for _, column := range []string{"estimate", "ci_low", "ci_high", "blocks", "dropped"} {
			if row[column] = math.NaN(); c[column][i] != "" {
				row[column] = must(strconv.ParseFloat(c[column][i], 64))(t)
			}
		}
		key := c["index"][i] + " " + c["parameter"][i]
		if c["gain"] != nil {
			key += " at " + c["gain"][i]
		}
		rows[key] = row
	}
	return rows
}

const ishigami = `
model:
  params: {x1: 0, x2: 0, x3: 0, sd: 0}
  state: {Y: 0}
  update:
    Y: sin(x1) + 7 * sin(x2)^2 + 0.1 * x3^4 * sin(x1) + sd * normal(0, 1)
  time: 1
sample:
  method: saltelli
  count: 4096
  params: {x1: &range {uniform: [-3.141592653589793, 3.141592653589793]}, x2: *range, x3: *range}
`

func TestIshigamiIndices(t *testing.T) {
	const variance = 13.8446
	want := map[string]float64{
		"first x1": 0.3139, "first x2": 0.4424, "first x3": 0, "total x1": 0.5576, "total x2": 0.4424, "total x3": 0.2437,
	}
	for name, tc := range map[string]struct {
		spec  string
		noise float64
	}{
		"exact":                 {"", math.NaN()},
		"noisy":                 {"replicates: 4\nparams: {sd: 3}", 9 / (9 + variance)},
		"common random numbers": {"replicates: 2\nparams: {sd: 3}\ncommon_random_numbers: true", math.NaN()},
	} {
		got := indices(t, ishigami+tc.spec, "Y_final")
		if delete(want, "noise "); tc.noise > 0 {
			want["noise "] = tc.noise
		}
		for key, x := range want {
			row := got[key]
			t.Logf("%s, %s: %.3f (%.3f to %.3f)", name, key, row["estimate"], row["ci_low"], row["ci_high"])
			if !(row["ci_low"] <= x && x <= row["ci_high"] && row["ci_high"]-row["ci_low"] < 0.12) {
				t.Errorf("%s, %s = %v, want a narrow interval round %v", name, key, row, x)
			}
		}
	}
}

// For a linear function every elementary effect is slope × range.
func TestMorrisEffectsInEachGroup(t *testing.T) {
	got := indices(t, `
model:
  params: {a: 0, b: 0, c: 0, gain: 1}
  state: {Y: 0}
  update: {Y: gain * (2 * a - 3 * b) + c^2}
  time: 1
grid: {gain: [1, 10]}
sample: {method: morris, count: 200, params: {a: {uniform: [0, 1]}, b: {uniform: [0, 2]}, c: {uniform: [-1, 1]}}}`, "Y_final")
	// On the levels ±1 and ±1/3, c² changes by ±8/9 over 2/3 of the range.
	for key, want := range map[string][2]float64{
		"mu_star a at 1": {2, 1e-9}, "mu_star b at 1": {6, 1e-9}, "mu_star b at 10": {60, 1e-9}, "sigma a at 1": {0, 1e-6},
		"mu_star c at 1": {4.0 / 3, 1e-9}, "sigma c at 1": {4.0 / 3, 0.06},
	} {
		if x := got[key]["estimate"]; !(math.Abs(x-want[0]) <= want[1]) {
			t.Errorf("%s = %v, want %v", key, x, want[0])
		}
	}
}

func TestFailuresDropWholeBlocksAndConstantsAreUndefined(t *testing.T) {
	plan := `
model: test-walk
sample: {method: saltelli, count: 500, params: {drift: {uniform: [0, 1]}, u: {uniform: [0, 1]}}}
params: {noise: 0}
derive: {fail_at: "ifelse(u < 0.01, 1, 0)"}`
	dropped := map[int]bool{}
	for p := range load(t, plan).Points() {
		if p.Params[3].Num == 1 {
			dropped[p.Row/4] = true
		}
	}
	row := indices(t, plan, "X_final")["total drift"]
	if len(dropped) == 0 || row["dropped"] != float64(len(dropped)) || row["blocks"] != float64(500-len(dropped)) || !(row["ci_low"] < 1 && 1 < row["ci_high"]) {
		t.Errorf("total index of the only input = %v, want 1 with %d blocks dropped", row, len(dropped))
	}
	if row := indices(t, plan, "positive")["first drift"]; fmt.Sprint(row["estimate"], row["ci_low"]) != "NaN NaN" {
		t.Errorf("index of a constant = %v, want null", row)
	}
}
