package results_test

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/ecosweep/ecosweep/results"
)

// A Galton–Watson process with Poisson(m) young, from 5 founders.
const extinction = `
model:
  params: {m: 1}
  state: {N: 5}
  update: {N: poisson(m * N)}
  stop: N == 0 or N > 200
  time: 30
grid: {m: {from: 0.5, to: 2, step: 0.1}}
replicates: {min: 100, max: 100000, output: N_extinct, half_width: 0.02}
`

func TestPrecisionTargetsSaveHalfOnAnExtinctionGrid(t *testing.T) {
	dir, plan := t.TempDir(), load(t, extinction)
	ran, _ := finish(t, dir, plan, results.Options{})
	c, most := columns(t, exported(t, dir)["summary"]), 0.0
	for i, output := range c["output"] {
		if output != "N_extinct" {
			continue
		}
		number := func(column string) float64 { return must(strconv.ParseFloat(c[column][i], 64))(t) }
		lost := 0.0 // the chance that one founder's line has ended
		for range 30 {
			lost = math.Exp(number("m") * (lost - 1))
		}
		p := math.Pow(lost, 5)
		if number("ci_high")-number("ci_low") > 0.04 || c["at_max"][i] != "false" || math.Abs(number("mean")-p) > 0.04 {
			t.Errorf("m = %s: %s (%s to %s), at_max %s; want %.3f ± 0.02", c["m"][i], c["mean"][i], c["ci_low"][i], c["ci_high"][i], c["at_max"][i], p)
		}
		most = max(most, p*(1-p))
	}
	fixed := plan.Len() * int(1.96*1.96*most/(0.02*0.02))
	t.Logf("%d replicates, against %d for a fixed design", ran, fixed)
	if 2*ran > fixed {
		t.Errorf("ran %d replicates, want at most half of %d", ran, fixed)
	}
}

func TestPointsThatHitMaxAreFlagged(t *testing.T) {
	dir := t.TempDir()
	finish(t, dir, walk(t, "grid: {noise: [0.01, 10]}\nreplicates: {min: 10, max: 50, output: X_final, half_width: 0.1}"), results.Options{})
	c := columns(t, exported(t, dir)["summary"])
	if got := []string{c["count"][0], c["at_max"][0], c["count"][4], c["at_max"][4]}; !slices.Equal(got, []string{"10", "false", "50", "true"}) {
		t.Errorf("count and at_max = %q", got)
	}
	if s := must(results.ReadStatus(dir))(t); s.AtMax != 1 || s.Total != 60 {
		t.Errorf("status = %+v", s)
	}
}
