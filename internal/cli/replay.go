package cli

import (
	"context"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/external"
	"github.com/ecosweep/ecosweep/internal/modelspec"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/results"
	"github.com/ecosweep/ecosweep/sweep"
)

type replayFlags struct {
	point, replicate int
	every            float64
	outputs          bool
}

func newReplayCommand(a *app) *cobra.Command {
	var f replayFlags
	cmd := &cobra.Command{
		Use:               "replay DIR",
		Short:             "Recompute one replicate and print its time series as CSV",
		Example:           "  coordinator replay runs/habitat-selection --point 2 --replicate 7",
		Args:              needs("a run's folder", 1, 1),
		ValidArgsFunction: completeFolders,
		RunE:              func(cmd *cobra.Command, args []string) error { return a.replay(cmd.Context(), args[0], f) },
	}
	cmd.Flags().IntVar(&f.point, "point", 1, "the point's number `P`")
	cmd.Flags().IntVar(&f.replicate, "replicate", 1, "the replicate's number `R`")
	cmd.Flags().Float64Var(&f.every, "every", 0, "the `interval` between rows (default: the spec's, or the model's)")
	cmd.Flags().BoolVar(&f.outputs, "outputs", false, "print the outputs instead, as for a model without time series")
	return cmd
}

func (a *app) replay(ctx context.Context, dir string, f replayFlags) error {
	_, plan, err := results.Inspect(dir)
	switch {
	case err != nil:
		return err
	case f.point < 1 || f.point > plan.Len():
		return usagef("--point is %d, but the run has %s; use 1 to %d", f.point, wording.Plural(plan.Len(), "point"), plan.Len())
	case f.replicate < 1 || f.replicate > plan.Replicates.Max:
		return usagef("--replicate is %d, but the run has %s at a point; use 1 to %d", f.replicate, wording.Plural(plan.Replicates.Max, "replicate"), plan.Replicates.Max)
	case !(f.every >= 0) || math.IsInf(f.every, 0):
		return usagef("--every is %v; use a number above 0", f.every)
	}
	if plan.Model, err = modelspec.Build(plan.Source); err != nil {
		return diag.Errorf(diag.Pos{File: dir}, "this program cannot build the run's model: %v", err)
	}
	d := plan.Model.Describe()
	if d.Version != plan.Description.Version {
		return diag.Errorf(diag.Pos{File: dir}, "the run used version %s of %s, and this program has version %s; replay it with the release named in its manifest", plan.Description.Version, d.Name, d.Version)
	}
	// This release's model may have gained parameters.
	params := d.Defaults()
	for i, v := range plan.Point(f.point).Params {
		if k := d.ParamIndex(plan.Description.Params[i].Name); k >= 0 {
			if params[k], err = d.Params[k].Accept(v); err != nil {
				return err
			}
		}
	}
	batch := []engine.Replicate{newReplicate(plan, engine.NewKeyer(&d).Key(params), params, f.replicate)}
	r := &batch[0]
	if !f.outputs && len(d.States) > 0 {
		if r.Series = (&engine.Series{Every: f.every}); f.every == 0 {
			r.Series.Every = plan.Series.Every
		}
	}
	ctx = external.WithLog(ctx, a.console.file)
	runner, err := engine.Open(ctx, plan.Model)
	if err != nil {
		return err
	}
	defer runner.Close()
	if err := runner.Run(ctx, batch); err != nil {
		return err
	}
	if err := results.WriteReplicate(a.stdout, plan, f.point, r); err != nil {
		return err
	}
	if r.Err != nil {
		return fmt.Errorf("replicate %d of point %d failed: %s", f.replicate, f.point, r.Err.Error())
	}
	return nil
}

// newReplicate sets up a replicate as a worker would.
func newReplicate(plan *sweep.Plan, key engine.Key, params []engine.Value, number int) engine.Replicate {
	if plan.CommonRandomNumbers {
		key = engine.Key{}
	}
	return engine.Replicate{Number: number, Params: params, Stream: engine.NewStream(plan.Seed, key, number)}
}
