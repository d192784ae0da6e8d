package equation

import (
	"context"
	"errors"
	"regexp"
	"testing"
	"time"

	"github.com/ecosweep/ecosweep/engine"
)

func TestFailuresNameTimeAndState(t *testing.T) {
	for text, want := range map[string]string{
		"events: [{name: birth, rate: 3.5 - X, change: {X: 1}}]":  `^at t = [\d.]+ \(X = 4\): the rate of event 1 \("birth"\) is -0.5, but rates cannot be negative`,
		"events: [{rate: sqrt(2.5 - X), change: {X: 1}}]":         `^at t = [\d.]+ \(X = 3\): the rate of event 1 is NaN`,
		"events: [{rate: 1 / (2 - X), change: {X: 1}}]":           `^at t = [\d.]+ \(X = 2\): the rate of event 1 blew up`,
		"events: [{rate: 1, change: {X: -1}}]":                    `^at t = [\d.]+ \(X = 0\): event 1 would make X negative`,
		"events: [{rate: 1 - t, change: {X: 0}}]":                 `^at t = 1[\d.]* \(X = 1\): the rate of event 1 is -`,
		"events: [{rate: -X, change: {X: 1}}]\nmethod: ode":       `^at t = 0 \(X = 1\): the rate of event 1 is -1,`,
		"events: [{rate: X, change: {X: 1}}]\nmax_steps: 1000":    `^at t = [\d.]+ \(X = 1001\): the budget of 1000 steps ran out`,
		"events: [{rate: 1, change: {X: 1e15}}]":                  `^at t = [\d.]+ \(X = [\d.]+e\+15\): X is too large to count exactly`,
		"events: [{rate: X^2, change: {X: 1}}]\nmethod: tau-leap": `^at t = [\d.]+ \(X = [\d.]+e\+\d+\): events come too fast`,
		"rates: {X: X^2}":                    `^at t = (1|0.99999\d+) \(X = [\d.]+e\+\d+\): the solution blows up`,
		"rates: {X: 0 * sqrt(2 - t)}":        `^at t = 2 \(X = 1\): the solution blows up or stops being a number`,
		"rates: {X: log(-X)}":                `^at t = 0 \(X = 1\): the rate of X is NaN`,
		"rates: {X: X^2}\nnoise: {X: 0.001}": `^at t = 1[\d.]* \(X = [\d.]+e\+\d+\): X blew up to \+Inf`,
		"update: {X: 1e100 * X}":             `^at t = 3 \(X = 1e\+300\): X blew up to \+Inf`,
		"update: {X: poisson(5.5 - t)}":      `^at t = 6 \(X = \d+\): X became NaN`,
	} {
		err := attempt(t, "time: 100\nstate: {X: 1}\n"+text, nil, 1, 0).rows[0].Err
		if err == nil || !regexp.MustCompile(want).MatchString(err.Error()) {
			t.Errorf("%s\ngives %v\nwant %s", text, err, want)
		}
	}
}

// Each replicate has 50 chances in 1,000 to fail.
func TestFailureSparesTheOtherReplicates(t *testing.T) {
	r := attempt(t, "{state: {X: 0}, update: {X: 'X + (uniform(0, 1) < 0.001 ? 0 / 0 : 1)'}, time: 50}", nil, 4000, 0)
	failed := make([]float64, len(r.rows))
	for i, x := range r.column("X_final") {
		if r.rows[i].Err != nil {
			failed[i] = 1
		} else if x != 50 {
			t.Fatalf("replicate %d ended at %v", i+1, x)
		}
	}
	expectMean(t, "share failed", failed, 0.048794)
}

// Each of these would run for days.
func TestCancellingEndsTheRunAndSparesTheRunner(t *testing.T) {
	m := mustRead(t, "{state: {X: 1e6}, events: [{rate: 1e6, change: {X: 1}}, {rate: X, change: {X: -1}}], time: 0.001, max_steps: 1e15}")
	for _, m := range []engine.Model{m, interpreted{m}} {
		runner, err := engine.Open(t.Context(), m)
		if err != nil {
			t.Fatal(err)
		}
		for _, method := range []string{"ssa", "tau-leap", "sde", "ode"} {
			ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
			err := runner.Run(ctx, replicates(t, m, set{"method": method, "time": 1e12, "dt": 0.01}, 20, 0))
			if cancel(); !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("%s: %v", method, err)
			}
			again, fresh := replicates(t, m, set{"method": method}, 1, 0), replicates(t, m, set{"method": method}, 1, 0)
			runBatch(t, m, fresh)
			if err := runner.Run(t.Context(), again); err != nil || fingerprint(&again[0], false) != fingerprint(&fresh[0], false) {
				t.Errorf("%s: after cancelling, the runner gives %v, %v", method, again[0], err)
			}
		}
	}
}
