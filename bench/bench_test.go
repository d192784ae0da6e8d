package main

import (
	"io"
	"math"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/ecosweep/ecosweep/internal/testenv"
)

// The C baselines are independent implementations, so this also checks the
// models' answers. It judges no speed.
func TestATrialPrintsEveryTable(t *testing.T) {
	testenv.Tool(t, "cc")
	// Dask and R are left out, as they take many seconds.
	o := options{sections: sections, rounds: 1, scale: 0.002, python: "no-such-python", rscript: "no-such-r"}
	var out, log strings.Builder
	if err := run(t.Context(), o, &out, &log); err != nil {
		t.Fatal(err, log.String())
	}
	for pattern, want := range map[string]int{
		`(?m)^### `:                      4,
		`\| ecosweep \| all, in`:         len(workloads),
		`\| C\b.* (SE|at most) \|`:       3,
		`\| not available \|`:            9,
		`\| 2,000 × 10 \| \d`:            1,
		`over TCP on loopback \| \d.*\d`: 1,
	} {
		if got := len(regexp.MustCompile(pattern).FindAllString(out.String(), -1)); got != want {
			t.Errorf("%s occurs %d times, want %d, in\n%s", pattern, got, want, out.String())
		}
	}
}

func TestAgreeTellsWrongAnswersFromNoise(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	draw := func(n int, mean, sd float64) (x []float64) {
		for range n {
			x = append(x, mean+sd*rng.NormFloat64())
		}
		return x
	}
	for name, tc := range map[string]struct {
		ours, theirs      []float64
		deterministic, ok bool
	}{
		"noise":         {draw(1000, 5, 1), draw(1000, 5, 1), false, true},
		"shifted":       {draw(1000, 5, 1), draw(1000, 5.4, 1), false, false},
		"too variable":  {draw(1000, 5, 1), draw(1000, 5, 2), false, false},
		"too few":       {draw(1000, 5, 1), draw(999, 5, 1), false, false},
		"rounding":      {[]float64{1, 2}, []float64{1, 2 + 1e-7}, true, true},
		"one point off": {[]float64{1, 2}, []float64{1, 2.001}, true, false},
		"missing":       {[]float64{1, 2}, []float64{math.NaN(), 2}, true, false},
	} {
		if gap, err := agree(tc.ours, tc.theirs, tc.deterministic); (err == nil) != tc.ok {
			t.Errorf("%s: got %q, %v", name, gap, err)
		}
	}
}

func TestRatiosArePairedByRound(t *testing.T) {
	ours, theirs := sample{1234567, 30, 0.9996}, sample{1, 1000, 1}
	if got, want := ours.over(theirs).String(), "1.00 (0.0300–1,230,000)"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestBadFlagsNameTheFix(t *testing.T) {
	for args, want := range map[string]string{
		"-only habitats": "use some of habitat,", "-rounds 0": "use 1 or more", "-scale NaN": "up to 1", "grid": "with -only",
	} {
		if _, err := parse(strings.Fields(args), io.Discard); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", args, err)
		}
	}
}
