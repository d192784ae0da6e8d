package drift

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ecosweep/ecosweep/internal/testenv"
	"github.com/ecosweep/ecosweep/internal/testrun"
	"github.com/ecosweep/ecosweep/internal/verdict"
	"github.com/ecosweep/ecosweep/results"
)

func compare(t *testing.T, base, next *results.Run) (suite verdict.Suite, failed map[string]string) {
	t.Helper()
	suite, failed = testrun.Must(Compare(t.Context(), base, next, Options{FalseAlarms: 0.01, Tolerance: 1e-6}))(t), map[string]string{}
	for _, v := range suite.Verdicts {
		if v.Outcome == verdict.Fail {
			failed[v.Name] = v.Evidence
		}
	}
	return suite, failed
}

// normal is a model with SD 1 whose mean is raised by shift at point 37.
func normal(t *testing.T, seed, replicates int, shift float64) *results.Run {
	return testrun.Run(t, fmt.Sprintf(`
model:
  params: {mu: 0}
  state: {X: 0}
  update: {X: "mu + %v * (mu == 37) + normal(0, 1)"}
  time: 1
seed: %d
replicates: %d
grid: {mu: {from: 1, to: 100, step: 1}}`, shift, seed, replicates))
}

// ECOSWEEP_LONG runs the size that docs/robustness.md reports.
func TestFalseAlarmsAndPower(t *testing.T) {
	pairs, allowed := 5, 1
	if testenv.Long() {
		pairs, allowed = 200, 6 // At 1%, seven or more have probability 0.004.
	}
	alarms, caught := 0, 0
	for pair := range pairs {
		t.Run(fmt.Sprint(pair), func(t *testing.T) {
			base := normal(t, 3*pair, 1000, 0)
			if _, failed := compare(t, base, normal(t, 3*pair+1, 1000, 0)); len(failed) > 0 {
				alarms++
			}
			if _, failed := compare(t, base, normal(t, 3*pair+2, 1000, 0.5)); strings.Contains(failed["X_final"], "at point 37 (mu=37)") {
				caught++
			}
		})
	}
	t.Logf("%d pairs: %d false alarms, %d shifts caught", pairs, alarms, caught)
	if alarms > allowed || float64(caught) < 0.95*float64(pairs) {
		t.Errorf("of %d pairs, %d raised a false alarm and %d caught the shift", pairs, alarms, caught)
	}
}

func TestOneSeedMustGiveEqualBits(t *testing.T) {
	base := testrun.Run(t, "model: test-walk\nreplicates: 20\ngrid: {drift: [0, 1, 2]}")
	suite, failed := compare(t, base, testrun.Run(t, "model: test-walk\nreplicates: 30\ngrid: {drift: [3, 2, 1]}\nparams: {noise: 1}"))
	notes := strings.Join(suite.Notes, "\n")
	for _, want := range []string{"2 points in common", "must be equal", ": point 1 (drift=0)", ": point 1 (drift=3)"} {
		if !strings.Contains(notes, want) || len(failed) > 0 {
			t.Errorf("failed %v, with notes %q; want %q", failed, notes, want)
		}
	}
	t.Setenv("TEST_WALK_OUTAGE", "1")
	_, failed = compare(t, base, testrun.Run(t, "model: test-walk\nreplicates: 2\ngrid: {drift: [1]}"))
	if !strings.Contains(failed["X_final"], "replicate 2 differs") || failed[failures] == "" {
		t.Errorf("failed = %v", failed)
	}
}

func TestChangesOfEveryKindAreSeen(t *testing.T) {
	walk := func(seed int) *results.Run {
		return testrun.Run(t, fmt.Sprintf("model: test-walk\nreplicates: 300\nseed: %d", seed))
	}
	base, next := walk(1), walk(2)
	if suite, _ := compare(t, base, next); verdict.Count(suite) != (verdict.Tally{Pass: 6}) {
		t.Errorf("another seed gave %+v", suite)
	}
	// The same point under a model whose default has changed.
	plan, dir := testrun.Load(t, "model: test-walk\nreplicates: 300\nparams: {drift: 0.3}"), t.TempDir()
	testrun.Finish(t, dir, plan, results.Options{})
	changed := testrun.Must(results.Open(dir))(t)
	if _, failed := compare(t, base, changed); len(failed) != 1 || !strings.Contains(fmt.Sprint(failed), "share no point") {
		t.Errorf("runs without a common point gave %v", failed)
	}
	changed.Plan = testrun.Load(t, "model: test-walk\nreplicates: 300")
	changed.Plan.Description.Version = "2"
	_, failed := compare(t, base, changed)
	for output, want := range map[string]string{"X_final": " SD", "ups": "mean", "positive": "mean 0.", "side": "share of", "gain": "missing in"} {
		if !strings.Contains(failed[output], want) {
			t.Errorf("%s: %q, want %q", output, failed[output], want)
		}
	}
}

func TestSingleReplicates(t *testing.T) {
	growth := func(rate, noise string) *results.Run {
		return testrun.Run(t, fmt.Sprintf("model: {state: {X: 1}, rates: {X: %s * X}, time: 1%s}", rate, noise))
	}
	base := growth("1", "")
	if suite, _ := compare(t, base, growth("1.00000001", "")); verdict.Count(suite).Pass != len(suite.Verdicts) {
		t.Errorf("a change within the tolerance gave %+v", suite)
	}
	if _, failed := compare(t, base, growth("1.001", "")); !strings.Contains(failed["X_final"], "2.71828 → 2.721") {
		t.Errorf("a deterministic change gave %v", failed)
	}
	if suite, _ := compare(t, base, growth("1", ", noise: {X: 0.1}")); verdict.Count(suite).Undecided != len(suite.Verdicts) {
		t.Errorf("a single draw gave %+v", suite)
	}
}
