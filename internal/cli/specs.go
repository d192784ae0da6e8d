package cli

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/sweep"
)

// specFlags are the flags that change a spec.
type specFlags struct {
	seed       int64
	replicates float64 // so that 1e4 works
	set        []string
}

func (f *specFlags) add(cmd *cobra.Command) {
	cmd.Flags().Int64Var(&f.seed, "seed", 0, "use seed `N` in place of the spec's")
	cmd.Flags().Float64Var(&f.replicates, "replicates", 0, "run `N` replicates at each point")
	cmd.Flags().StringArrayVar(&f.set, "set", nil, "fix a parameter as `name=value`, or sweep it as name=[a,b]; may be repeated")
}

// load reads every spec, and reports the mistakes of all of them together.
func (a *app) load(cmd *cobra.Command, f *specFlags, paths []string) ([]*sweep.Plan, error) {
	o := sweep.Overrides{Set: f.set, Replicates: int(min(f.replicates, 1e15))}
	if cmd.Flags().Changed("replicates") && (o.Replicates < 1 || float64(o.Replicates) != f.replicates) {
		return nil, usagef("--replicates is %v; use a whole number, 1 or more", f.replicates)
	}
	if cmd.Flags().Changed("seed") {
		o.Seed = &f.seed
	}
	var plans []*sweep.Plan
	var errs []error
	for _, path := range paths {
		plan, err := sweep.Load(path, o)
		if errs = append(errs, err); err != nil {
			continue
		}
		plans = append(plans, plan)
		for _, notice := range plan.Notices {
			a.log.Warn(notice)
		}
		if noiseGoesUnmeasured(plan) {
			a.log.Warn(path + ": the model is stochastic, and with one replicate its noise will inflate the sensitivity indices; use `replicates: 2` or more")
		}
	}
	return plans, errors.Join(errs...)
}

func noiseGoesUnmeasured(plan *sweep.Plan) bool {
	if plan.Sample == nil || plan.Sample.BlockSize() == 1 || plan.Replicates.Max > 1 || plan.CommonRandomNumbers || plan.Description.Stochastic == "" {
		return false
	}
	stochastic, err := plan.CompileSelector(plan.Description.Stochastic)
	return err == nil && stochastic.Holds(plan.Point(1), nil)
}

func isSpecFile(path string) bool {
	return slices.Contains([]string{".yaml", ".yml", ".json"}, strings.ToLower(filepath.Ext(path)))
}

// specPaths replaces each folder among args with the specs in it.
func specPaths(args []string) (paths []string, err error) {
	for _, arg := range args {
		entries, err := os.ReadDir(arg)
		if err != nil {
			paths = append(paths, arg)
			continue
		}
		before := len(paths)
		for _, e := range entries {
			if e.Name() == "manifest.json" {
				return nil, diag.Errorf(diag.Pos{File: arg}, "this is a run's folder; to resume it, give its spec, with this folder as --out")
			}
			if !e.IsDir() && isSpecFile(e.Name()) && !strings.HasPrefix(e.Name(), ".") {
				paths = append(paths, filepath.Join(arg, e.Name()))
			}
		}
		if len(paths) == before {
			return nil, diag.Errorf(diag.Pos{File: arg}, "this folder has no spec; give a .yaml file")
		}
	}
	return paths, nil
}
