package report

import (
	"html"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ecosweep/ecosweep/sweep"
)

func TestMethodsDescribeTheDesign(t *testing.T) {
	_, page := draw(t, newLab(t).walk(`
seed: 7
replicates: {min: 10, max: 20, output: positive, half_width: 0.001}
common_random_numbers: true
params: {steps: 2}
cases: [{case: a, wet: true}, {case: b}]
grid: {level: {from: 1, to: 100, count: 9, scale: log}}
sample: {method: lhs, count: 2, params: {noise: {normal: [1, 0.5], min: 0}}}
derive: {drift: level / 100}
where: level > 1
`))
	for _, want := range []string{
		"We varied wet in 2 cases, crossed with level (9 values from 1 to 100 on a log scale), crossed with noise (normal with mean 1 and SD 0.5, at least 0) in a Latin hypercube sample of 2",
		"We derived drift = level / 100. We kept the points where level > 1. We fixed steps = 2. Other parameters kept the model's defaults.",
		"We ran 10 to 20 replicates at each of 32 points, stopping once the 95% confidence interval for the mean of positive was within ±0.001 (640 in all), with seed 7.",
		"32 points reached the maximum first.", "common random numbers",
	} {
		if !strings.Contains(html.UnescapeString(page), want) {
			t.Errorf("the methods lack %q", want)
		}
	}
}

func TestErrorsThatDifferInNumbersAreOneKind(t *testing.T) {
	l := newLab(t)
	plan, err := l.load("model: {params: {a: 1}, state: {X: a}, update: {X: sqrt(-X)}, time: 1}\nreplicates: 3\ngrid: {a: [0, 1e-9, 2.5, 30]}")
	check(t, err)
	kinds, others, err := failures(l.compute(plan, -1))
	if check(t, err); len(kinds) != 1 || kinds[0].Count != 9 || others != 0 || !strings.HasSuffix(kinds[0].Examples[3].Command, "--point 3 --replicate 1") {
		t.Errorf("the failures are %+v, and %d more", kinds, others)
	}
}

// A few points are enough to show that each plot and overlay can be computed.
func TestBundledSpecsCanBeDrawn(t *testing.T) {
	l := newLab(t)
	paths, err := filepath.Glob("../../configs/*.yaml")
	if check(t, err); len(paths) == 0 {
		t.Fatal("there are no bundled specs")
	}
	for _, path := range paths {
		plan, err := sweep.Load(path, sweep.Overrides{Replicates: 2})
		check(t, err)
		if figures, _ := draw(t, l.compute(plan, 4)); len(figures) < max(len(plan.Plots), 1) {
			t.Errorf("%s has %d plots, but %d figures", path, len(plan.Plots), len(figures))
		}
	}
}
