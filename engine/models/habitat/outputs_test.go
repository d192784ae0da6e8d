package habitat

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

func TestSummariesMatchTheSeries(t *testing.T) {
	for _, r := range run(t, fastest(), batch(t, simulation(6), 20).withSeries(1)) {
		check := func(output string, want float64) {
			t.Helper()
			near(t, output, replicates{r}.column(output)[0], want, 1e-8)
		}
		series := rows(&r)
		kept := series[51:]
		for s, suffix := range []string{"1", "2", "p"} {
			var inA, flow, size []float64
			absent := 0.0
			for _, c := range kept {
				inA, flow, size = append(inA, c.n[s][habitatA]), append(flow, c.flow[s]), append(size, math.Abs(c.flow[s]))
				absent += count(min(c.n[s][habitatA], c.n[s][habitatB]) == 0)
			}
			net := 200 * stat.Mean(flow, nil)
			isDonor, isReceiver := net > slices.Max(flow), net < slices.Min(flow)
			check("mean_"+"12P"[s:s+1]+"A", stat.Mean(inA, nil))
			check("extinct_"+suffix, absent)
			check("dispersal_"+suffix, 200*stat.Mean(size, nil))
			check("net_flow_"+suffix, net)
			check("role_"+suffix, donor*count(isDonor)+receiver*count(isReceiver))
		}
		var first, second, inA, inB []float64
		for _, c := range series[50:] {
			first, second = append(first, c.n[prey1][0]+c.n[prey1][1]), append(second, c.n[prey2][0]+c.n[prey2][1])
		}
		for _, c := range kept {
			if p := c.n[predator]; min(p[0], p[1]) > 0 {
				inA, inB = append(inA, p[habitatA]), append(inB, p[habitatB])
			}
		}
		slope := func(y, x []float64) float64 {
			_, b := stat.LinearRegression(x, y, nil, false)
			return b
		}
		check("slope_12", slope(first[1:], second[1:]))
		check("slope_21", slope(second[1:], first[1:]))
		check("slope_12_lagged", slope(first[1:], second[:200]))
		check("slope_21_lagged", slope(second[1:], first[:200]))
		check("isodar_p_slope", slope(inA, inB))
	}
}

// Equal fitness makes each isodar exactly linear (equation 4). Whole individuals
// leave each census up to one away from it, which biases a regression slightly.
func TestIsodarsApproachEquation4(t *testing.T) {
	slope1, slope2 := math.Log(1.2)/150/(math.Log(2.4)/200), math.Log(1.2)/175/(math.Log(2.4)/200)
	intercept := 200 * (1 - math.Log(1.2)/math.Log(2.4))
	for number, want := range map[int]map[string][2]float64{
		1: {
			"isodar_1_intercept": {intercept, 0.5}, "isodar_1_slope": {slope1, 0.002}, "alpha_12A_est": {0, 0.001},
			"isodar_2_intercept": {intercept, 0.5}, "isodar_2_slope": {slope2, 0.002}, "alpha_21B_est": {0, 0.001},
		},
		// The paper prints 0.19 and 0.23, having dropped the weaker term as we mostly do.
		5: {"alpha_12A_est": {0.19, 0.005}, "alpha_21B_est": {0.23, 0.01}},
		7: {
			"alpha_12A_full_est": {0.2, 0.01}, "alpha_12B_full_est": {0.25, 0.02},
			"alpha_21A_full_est": {0.3, 0.02}, "alpha_21B_full_est": {0.25, 0.01},
			"isodar_1_full_r2": {0.998, 0.001}, "isodar_2_full_r2": {0.998, 0.001},
		},
	} {
		results := run(t, fastest(), batch(t, simulation(number), 500))
		for output, w := range want {
			near(t, output, stat.Mean(results.column(output), nil), w[0], w[1])
		}
	}
}

// The independent implementation's 0.192 is what all three predictors give,
// without selection. Where the stepwise fit keeps all three, it must agree.
func TestSimulation5RecoversAlpha(t *testing.T) {
	var estimates []float64
	complete := 0
	for _, r := range run(t, fastest(), batch(t, simulation(5), 2000).withSeries(1)) {
		var x, y []float64
		for _, c := range rows(&r)[51:] {
			x, y = append(x, 1, c.n[prey1][habitatB], c.n[prey2][habitatA], c.n[prey2][habitatB]), append(y, c.n[prey1][habitatA])
		}
		var b mat.VecDense
		if err := b.SolveVec(mat.NewDense(200, 4, x), mat.NewVecDense(200, y)); err != nil {
			t.Fatal(err)
		}
		estimates = append(estimates, -b.AtVec(2))
		if one := (replicates{r}); one.column("alpha_12B_est")[0] != 0 {
			complete++
			near(t, "alpha_12A_est", one.column("alpha_12A_est")[0], -b.AtVec(2), 1e-7)
			near(t, "alpha_12B_est", one.column("alpha_12B_est")[0], b.AtVec(3)/b.AtVec(1), 1e-7)
		}
	}
	published{mean: "0.192"}.compare(t, "the estimate of alpha_12A", estimates)
	if complete == 0 {
		t.Error("no stepwise fit kept all three predictors")
	}
}

func TestUndefinedOutputsAreMissing(t *testing.T) {
	for name, tc := range map[string]struct {
		set     settings
		missing []string
	}{
		"no predators":   {settings{"predators": 0}, []string{"isodar_p_slope", "dispersal_p", "role_p"}},
		"one generation": {settings{"generations": 51}, []string{"isodar_1_slope", "alpha_21A_full_est", "slope_12", "isodar_p_r2"}},
		"equilibrium": {
			settings{"predators": 0, "regulating": 0, "nonregulating": 0, "burn_in": 1000, "generations": 1100},
			[]string{"isodar_1_intercept", "isodar_2_r2", "alpha_12A_est", "slope_12"},
		},
	} {
		results := run(t, fastest(), batch(t, tc.set, 3))
		for _, output := range tc.missing {
			if got := results.column(output); len(got) > 0 {
				t.Errorf("%s: %s is %v, want null", name, output, got)
			}
		}
	}
}

func TestStrongCompetitionLeavesOnlyItsGhost(t *testing.T) {
	set := settings{"predators": 0, "regulating": 0, "nonregulating": 0, "alpha_12B": 3, "alpha_21A": 3}
	results := run(t, fastest(), batch(t, set, 1))
	for output, want := range map[string]float64{"ghost": 200, "extinct_1": 200, "extinct_p": 0, "mean_1A": 200, "mean_1B": 0, "dispersing_2": 0} {
		near(t, output, results.column(output)[0], want, 1e-9)
	}
}
