package main

import (
	"fmt"
	"math"
	"path/filepath"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/ecosweep/ecosweep/analysis"
	"github.com/ecosweep/ecosweep/results"
)

// readAnswers returns an output of every stride-th replicate of a run.
func readAnswers(dir, output string, stride int) (answers []float64, err error) {
	t, err := results.OpenTable(filepath.Join(dir, "replicates.parquet"))
	if err != nil {
		return nil, err
	}
	defer t.Close()
	next := 0
	err = t.Scan([]string{output}, func(c *results.Chunk) error {
		for ; next < c.Len; next += stride {
			answers = append(answers, c.Num[0][next])
		}
		next -= c.Len
		return nil
	})
	return answers, err
}

// agree checks a baseline's answers against ecosweep's for the same replicates,
// and describes the gap between them.
func agree(ours, theirs []float64, deterministic bool) (gap string, err error) {
	if len(ours) != len(theirs) {
		return "", fmt.Errorf("it gave %d answers, not %d", len(theirs), len(ours))
	}
	if floats.HasNaN(ours) || floats.HasNaN(theirs) {
		return "", fmt.Errorf("an answer is missing")
	}
	differences := floats.SubTo(make([]float64, len(ours)), theirs, ours)
	if deterministic {
		// Errors of 1e-8 a step add up over thousands of steps.
		const tolerance = 1e-5
		floats.Div(differences, ours)
		worst := floats.Norm(differences, math.Inf(1))
		if !(worst <= tolerance) {
			return "", fmt.Errorf("an answer is off by %.1e of its size", worst)
		}
		return fmt.Sprintf("%.0e at most", worst), nil
	}
	// A correct baseline fails each of these tests about once in 100,000 runs.
	const level = 1e-5
	n := float64(len(ours))
	mean, sd := stat.MeanStdDev(differences, nil)
	errors := math.Abs(mean) / stat.StdErr(sd, n)
	if mean != 0 && !(errors <= analysis.TQuantile(1-level/2, n-1)) {
		return "", fmt.Errorf("its mean is off by %.3g, or %.1f standard errors", mean, errors)
	}
	// Squared, the limit for normal answers allows for longer tails.
	limit := math.Pow(analysis.FQuantile(1-level/2, n-1, n-1), 2)
	if ratio := stat.Variance(theirs, nil) / stat.Variance(ours, nil); !(ratio <= limit && 1/ratio <= limit) {
		return "", fmt.Errorf("its variance is %.3g times ecosweep's", ratio)
	}
	return fmt.Sprintf("%.1f SE", errors), nil
}
