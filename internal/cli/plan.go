package cli

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/sweep"
)

const (
	trialTime    = 250 * time.Millisecond // enough for an estimate
	trialTimeout = 5 * time.Second
)

func newPlanCommand(a *app) *cobra.Command {
	var spec specFlags
	var slots int
	cmd := &cobra.Command{
		Use:               "plan SPEC",
		Short:             "Check a spec, and estimate its time and size from a short trial",
		Args:              needs("a spec", 1, 1),
		ValidArgsFunction: completeSpecs,
		RunE: func(cmd *cobra.Command, args []string) error {
			if slots < 1 {
				return usagef("--workers is %d; use 1 or more", slots)
			}
			plans, err := a.load(cmd, &spec, args)
			if err != nil {
				return err
			}
			a.printDesign(plans[0])
			t, err := runTrial(cmd.Context(), plans[0])
			if err == nil {
				a.printEstimates(plans[0], t, slots)
			}
			return err
		},
	}
	spec.add(cmd)
	cmd.Flags().IntVar(&slots, "workers", runtime.GOMAXPROCS(0), "estimate the time for `N` slots")
	return cmd
}

func (a *app) printDesign(plan *sweep.Plan) {
	points, r := int64(plan.Len()), plan.Replicates
	fmt.Fprintf(a.stdout, "%s: %s, seed %d\n", printable(plan.Name), printable(plan.Description.Name), plan.Seed)
	var axes []string
	for _, c := range plan.Columns {
		if c.Role == sweep.Grid {
			axes = append(axes, fmt.Sprintf("%s (%s)", c.Name, wording.Plural(len(c.Levels), "value")))
		}
	}
	rows := [][]string{{"points", wording.Count(points)}}
	if len(axes) > 0 {
		rows = append(rows, []string{"grid", strings.Join(axes, " × ")})
	}
	replicates := fmt.Sprintf("%s at each point, %s in all", wording.Count(r.Max), wording.Count(points*int64(r.Max)))
	if r.Output != "" {
		replicates = fmt.Sprintf("%s to %s, until %s is within ± %v", wording.Count(r.Min), replicates, r.Output, r.HalfWidth)
	}
	rows = append(rows, []string{"replicates", replicates})
	if len(plan.Claims) > 0 {
		rows = append(rows, []string{"claims", wording.Count(len(plan.Claims))})
	}
	a.printFacts(rows)
}

// printFacts aligns rows across calls, since the trial comes between them.
func (a *app) printFacts(rows [][]string) {
	for _, row := range rows {
		fmt.Fprintf(a.stdout, "  %-10s  %s\n", row[0], printable(row[1]))
	}
}

// A trial is what a few replicates, spread over the points, cost.
type trial struct {
	replicates, failed int
	seconds            float64 // per replicate
	seriesBytes        float64 // per replicate
	timedOut           bool
	firstFailure       error
	firstFailurePoint  int
}

// runTrial runs ever larger batches, and times the last.
func runTrial(ctx context.Context, plan *sweep.Plan) (t trial, err error) {
	limited, cancel := context.WithTimeout(ctx, trialTimeout)
	defer cancel()
	runner, err := engine.Open(limited, plan.Model)
	if err != nil {
		return t, err
	}
	defer runner.Close()
	d, began := &plan.Description, time.Now()
	keyer, choose := engine.NewKeyer(d), engine.NewStream(1, engine.Key{}, 1).Rand(0)
	total := int64(plan.Len()) * int64(plan.Replicates.Max)
	for size := 1; size <= 1024 && (size <= 4 || int64(t.replicates) < total && time.Since(began) < trialTime); size *= 4 {
		batch, points := make([]engine.Replicate, size), make([]int, size)
		for i := range batch {
			p := plan.Point(1 + (i*plan.Len()+choose.IntN(plan.Len()))/size)
			points[i], batch[i] = p.Number, newReplicate(plan, keyer.Key(p.Params), p.Params, 1+choose.IntN(plan.Replicates.Max))
		}
		if plan.Series.Replicates > 0 {
			batch[size/2].Series = &engine.Series{Every: plan.Series.Every}
		}
		start := time.Now()
		if err := runner.Run(limited, batch); errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
			t.timedOut = t.replicates == 0
			return t, nil
		} else if err != nil {
			return t, err
		}
		t.seconds, t.replicates = time.Since(start).Seconds()/float64(size), t.replicates+size
		for i := range batch {
			if r := &batch[i]; r.Err != nil {
				if t.failed++; t.failed == 1 {
					t.firstFailure, t.firstFailurePoint = r.Err, points[i]
				}
			} else if r.Series != nil {
				t.seriesBytes = float64(8 * (len(r.Series.Times) + len(r.Series.States)))
			}
		}
	}
	return t, nil
}

func (a *app) printEstimates(plan *sweep.Plan, t trial, slots int) {
	points, r, outputs := float64(plan.Len()), plan.Replicates, float64(len(plan.Description.Outputs))
	replicates, about := points*float64(r.Max), "about "
	if r.Output != "" {
		about = "at most about "
	}
	if t.timedOut {
		t.seconds, about = trialTimeout.Seconds(), "more than "
	}
	// Sizes before compression: 8 bytes a number, and 10 statistics a summary.
	size := 8*outputs*(replicates+10*points) + t.seriesBytes*points*float64(min(plan.Series.Replicates, r.Max))
	a.printFacts([][]string{
		{"trial", fmt.Sprintf("%s, %s each", wording.Plural(t.replicates, "replicate"), map[bool]string{true: "over "}[t.timedOut]+wording.Seconds(t.seconds))},
		{"time", about + wording.Seconds(t.seconds*max(replicates/float64(slots), 1)) + " of simulation on " + wording.Plural(slots, "slot")},
		{"size", "up to about " + wording.Bytes(size) + ", and twice that while the tables are written"},
	})
	if t.failed > 0 {
		a.log.Warn(fmt.Sprintf("%d of the trial's %d replicates failed; at point %d: %v", t.failed, t.replicates, t.firstFailurePoint, t.firstFailure))
	}
}
