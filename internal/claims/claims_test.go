package claims

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ecosweep/ecosweep/internal/testrun"
	"github.com/ecosweep/ecosweep/internal/verdict"
)

type expectation struct {
	claim    string
	want     verdict.Outcome
	evidence string
}

func expect(t *testing.T, spec string, cases []expectation) {
	t.Helper()
	spec += "\nexpect:\n"
	for i, tc := range cases {
		spec += fmt.Sprintf("  - {name: c%d, %s}\n", i, tc.claim)
	}
	for i, v := range testrun.Must(Evaluate(t.Context(), testrun.Run(t, spec)))(t) {
		if tc := cases[i]; v.Outcome != tc.want || !strings.Contains(v.Evidence, tc.evidence) {
			t.Errorf("%s: %s (%s), want %s (%s)", tc.claim, v.Outcome, v.Evidence, tc.want, tc.evidence)
		}
	}
}

const pass, fail, undecided = verdict.Pass, verdict.Fail, verdict.Undecided

// X_final is normal with mean 4 × drift and SD 2, so its standard error is 0.1.
func TestEachKindOfClaim(t *testing.T) {
	expect(t, "model: test-walk\nreplicates: 400\nparams: {steps: 4}\ngrid: {drift: [0, 0.5, 1, 2]}", []expectation{
		{"output: X_final, where: drift > 0, mean: {above: 1}", pass, "holds at 3 of 3 points; narrowest at point 2 (drift=0.5)"},
		{"output: X_final, mean: {above: 1}", fail, "holds at 3 of 4 points; fails at point 1 (drift=0)"},
		{"output: X_final, mean: {above: 1}, at_least: 75%", pass, "(75%; 75% needed)"},
		{"output: X_final, mean: {above: 3}, at_least: 75%", fail, "holds at 2 of 4"},
		{"output: X_final, mean: {near: 4 * drift, tolerance: 0.6}", pass, ""},
		{"output: X_final, mean: {near: 4 * drift, tolerance: 0.1}", undecided, "undecided at 4"},
		{"output: X_final, mean: {near: 5 * drift, tolerance: 0.1}", fail, "fails at point 4"},
		{"output: X_final, where: drift == 1, mean: {between: [3, 5]}", pass, "claimed 3 to 5"},
		{"output: X_final, where: drift == 1, mean: {below: 3}", fail, "claimed below 3"},
		{"output: positive, where: drift == 0, mean: {between: [0.35, 0.65]}", pass, ""},
		{`output: side == "above", where: drift == 2, mean: {above: 0.98}`, pass, ""},
		{"output: positive, where: drift == 2, mean: {above: 0.9999}", undecided, ""},
		{"output: gain, where: drift == 0, mean: {above: 1}", pass, "replicates without a value"},
		{"output: X_final, covers: 4 * drift + 2", pass, "2.5% are needed on each side"},
		{"output: X_final, where: drift == 0, covers: {value: 9, level: 0.9}", fail, "400 of 400 replicates are at most 9"},
		{"output: X_final, where: drift == 0, covers: 3.92", undecided, ""},
		{"each: ups <= steps", pass, "true in 400 replicates"},
		{"each: X_final > 0, where: drift == 0", fail, "first in replicate"},
		{"each: gain > 0, where: drift == 0", undecided, "without a value"},
		{"output: X_final, trend: {along: drift, direction: increasing}", pass, "from drift = 0 to 2"},
		{"output: X_final, trend: {along: drift, direction: decreasing}", fail, ""},
		{"output: X_final - 12 * (drift == 1), trend: {along: drift, direction: increasing}", fail, "from drift = 0.5 to 1"},
		{"output: X_final, contrast: {group: drift > 0, above: 1}", pass, "3 of 3 pairs"},
		{"output: X_final, contrast: {group: drift == 1, versus: drift == 2, above: 0}", fail, "at point 3 (drift=1) against point 4"},
	})
}

func TestCommonRandomNumbersPairAContrast(t *testing.T) {
	const spec = "model: test-walk\nreplicates: 50\ngrid: {drift: [0, 0.001]}\n"
	const claim = "output: X_final, contrast: {group: drift > 0, near: 0.01, tolerance: 0.001}"
	expect(t, spec, []expectation{{claim, undecided, ""}})
	expect(t, spec+"common_random_numbers: true", []expectation{{claim, pass, "paired difference 0.01"}})
}

func TestOneReplicateIsExactOnlyWithoutChance(t *testing.T) {
	expect(t, "model: test-walk\ngrid: {noise: [0, 1], drift: [1, 2]}", []expectation{
		{"output: X_final, where: noise == 0, mean: {between: [10, 20]}", pass, ""},
		{"output: X_final, where: noise == 0, mean: {above: 10}", fail, "mean 10,"},
		{"output: X_final, where: noise == 1, mean: {above: 1000}", undecided, "too few replicates"},
		{"output: ups, where: noise == 0, trend: {along: drift, direction: increasing}", fail, "changes by 0"},
	})
	expect(t, "model: test-walk\nparams: {fail_at: 1}", []expectation{{"output: X_final, mean: {above: 0}", undecided, "has a value"}})
}

// Every claim here is true, and as near to false as can be.
func TestTrueClaimsRarelyFail(t *testing.T) {
	const seeds = 100
	alarms := 0
	for seed := range seeds {
		run := testrun.Run(t, fmt.Sprintf(`
model: test-walk
seed: %d
replicates: 30
params: {steps: 1}
grid: {noise: {from: 1, to: 40, step: 1}}
expect:
  - {name: mean, output: X_final, mean: {between: [0, 0]}}
  - {name: probability, output: positive, mean: {between: [0.5, 0.5]}}
  - {name: trend, output: X_final, trend: {along: noise, direction: increasing}}
  - {name: contrast, output: X_final, contrast: {group: noise > 1, between: [0, 0]}}
  - {name: covers, output: X_final, covers: 1.959 * noise}`, seed))
		if verdict.Count(verdict.Suite{Verdicts: testrun.Must(Evaluate(t.Context(), run))(t)}).Fail > 0 {
			alarms++
		}
	}
	// At a rate of 1%, five or more alarms have probability 0.003.
	if alarms > 4 {
		t.Errorf("%d of %d runs raised a false alarm", alarms, seeds)
	}
}

// Events too rare to have happened yet are no evidence against a claim.
func TestSilenceFailsOnlyWhatItRulesOut(t *testing.T) {
	expect(t, "model: test-walk\nreplicates: 50\nparams: {steps: 1}\ngrid: {drift: [-4, -3.9]}\ncommon_random_numbers: true", []expectation{
		{"output: ups, mean: {above: 0}", undecided, ""},
		{"output: ups, mean: {above: 0.5}", fail, ""},
		{"output: positive, contrast: {group: drift > -4, above: 0}", undecided, ""},
		{"output: ups, trend: {along: drift, direction: increasing}", undecided, ""},
	})
	expect(t, "model: test-walk\nreplicates: 100", []expectation{
		{"output: X_final, covers: 12", undecided, ""},
		{"output: X_final, covers: 100", fail, ""},
	})
}
