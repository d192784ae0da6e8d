package habitat

import (
	"math"
	"strconv"
	"testing"
)

// A published is a mean and the standard deviation between replicates, from an
// independent implementation's 2,000 replicates. The mean keeps its printed
// digits, which bound its rounding error. An sd of 0 was not reported.
type published struct {
	mean string
	sd   float64
}

func TestTable1MatchesAnIndependentImplementation(t *testing.T) {
	const replicates = 2000
	noPredators := func(mean1A, mean2A published, more map[string]published) map[string]published {
		more["mean_1A"], more["mean_2A"] = mean1A, mean2A
		more["extinct_1"], more["extinct_2"] = published{mean: "0.0"}, published{mean: "0.0"}
		more["ifd"], more["settled"] = published{mean: "200.000"}, published{mean: "200.000"}
		return more
	}
	for i, want := range []map[string]published{
		noPredators(published{"197.5", 1.0}, published{"166.6", 4.4}, map[string]published{"isodar_1_r2": {mean: "0.996"}}),
		{
			"mean_1A": {"160.8", 0.9}, "mean_2A": {"14.4", 1.5}, "extinct_1": {mean: "1.9"}, "extinct_2": {"42.9", 6.9},
			"ifd": {"25.6", 4.7}, "settled": {mean: "186.4"}, "isodar_p_slope": {mean: "0.78"},
		},
		noPredators(published{"197.2", 1.2}, published{"164.8", 4.5}, map[string]published{"isodar_1_r2": {mean: "0.34"}}),
		{
			"mean_1A": {"160.7", 1.0}, "mean_2A": {"14.6", 1.5}, "extinct_1": {mean: "2.1"}, "extinct_2": {"42.7", 6.7},
			"ifd": {"25.7", 4.6}, "settled": {mean: "184.7"}, "isodar_p_slope": {mean: "0.73"},
		},
		noPredators(published{"174.7", 1.8}, published{"114.1", 5.3}, map[string]published{}),
		{
			"mean_1A": {"166.5", 0.8}, "mean_2A": {"6.0", 1.2}, "extinct_1": {mean: "2.2"}, "extinct_2": {"88.2", 10.7},
			"ifd": {"32.3", 5.1}, "settled": {mean: "178.8"}, "isodar_p_slope": {mean: "0.72"},
		},
		noPredators(published{"174.7", 2.0}, published{"112.3", 5.4}, map[string]published{}),
		{
			"mean_1A": {"166.2", 0.9}, "mean_2A": {"6.3", 1.3}, "extinct_1": {mean: "2.6"}, "extinct_2": {"87.4", 10.6},
			"ifd": {"32.5", 5.3}, "settled": {mean: "178.3"}, "isodar_p_slope": {mean: "0.60"}, "isodar_1_r2": {mean: "0.87"},
		},
	} {
		t.Run("simulation "+strconv.Itoa(i+1), func(t *testing.T) {
			results := run(t, fastest(), batch(t, simulation(i+1), replicates))
			for output, p := range want {
				p.compare(t, output, results.column(output))
			}
		})
	}
}

// compare allows rounding, plus four standard errors of the difference between
// two samples of the size of ours.
func (p published) compare(t *testing.T, output string, sample []float64) {
	t.Helper()
	want, err := strconv.ParseFloat(p.mean, 64)
	if err != nil {
		t.Fatal(err)
	}
	decimals := len(p.mean) - len(strconv.Itoa(int(want))) - 1
	mean, sd := meanSD(sample)
	n := float64(len(sample))
	if tolerance := math.Pow10(-decimals)/2 + 4*sd*math.Sqrt(2/n); !(math.Abs(mean-want) <= tolerance) {
		t.Errorf("the mean of %s is %.4f, want %s ± %.4f", output, mean, p.mean, tolerance)
	}
	if tolerance := 0.05 + 4*sd/math.Sqrt(n); p.sd > 0 && !(math.Abs(sd-p.sd) <= tolerance) {
		t.Errorf("the SD of %s is %.3f, want %.1f ± %.3f", output, sd, p.sd, tolerance)
	}
}
