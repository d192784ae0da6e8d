package cli

import (
	"context"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ecosweep/ecosweep/internal/drift"
	"github.com/ecosweep/ecosweep/internal/verdict"
)

type compareFlags struct {
	drift.Options
	files verdictFlags
	all   bool
}

func newCompareCommand(a *app) *cobra.Command {
	var f compareFlags
	cmd := &cobra.Command{
		Use:   "compare BASE NEW",
		Short: "Look for drift between two runs",
		Long: `Compare two runs, or two folders of runs, at the points that they share, and exit
with 3 on drift. With one seed and model version, every replicate must be equal.
Otherwise each output is tested for a change of distribution.`,
		Args:              needs("two runs' folders", 2, 2),
		ValidArgsFunction: completeFolders,
		RunE:              func(cmd *cobra.Command, args []string) error { return a.compareAll(cmd.Context(), args[0], args[1], f) },
	}
	cmd.Flags().Float64Var(&f.FalseAlarms, "false-alarms", 0.01, "the `chance` of any false alarm in the whole comparison")
	cmd.Flags().Float64Var(&f.Tolerance, "tolerance", 1e-6, "the relative `change` allowed where the model is deterministic")
	cmd.Flags().BoolVar(&f.all, "all", false, "also list the outputs that show no drift")
	f.files.add(cmd)
	return cmd
}

func (a *app) compareAll(ctx context.Context, base, next string, f compareFlags) error {
	if !(f.FalseAlarms > 0 && f.FalseAlarms < 1) || !(f.Tolerance >= 0) {
		return usagef("--false-alarms must lie between 0 and 1, and --tolerance be 0 or more")
	}
	pairs, suites := pairRuns(base, next)
	if len(pairs) == 0 {
		return usagef("%s and %s have no run of the same name; give two runs, or two folders of runs", base, next)
	}
	out, err := f.files.open(a)
	if err != nil {
		return err
	}
	for _, s := range suites {
		a.printVerdicts(s.Name, s, true)
	}
	f.FalseAlarms /= float64(len(pairs))
	for _, pair := range pairs {
		suite, err := a.compare(ctx, pair[0], pair[1], f.Options)
		if err != nil {
			return err
		}
		a.printVerdicts(pair[1]+" against "+pair[0], suite, f.all)
		suites = append(suites, suite)
	}
	return out.write(ctx, suites, 0) // Failed replicates were compared like any result.
}

// pairRuns matches the runs of two folders by name, and notes those left alone.
func pairRuns(base, next string) (pairs [][2]string, alone []verdict.Suite) {
	bases, nexts := runsIn(base), runsIn(next)
	if bases[0] == base || nexts[0] == next {
		return [][2]string{{base, next}}, nil
	}
	for _, dir := range slices.Concat(bases, nexts) {
		name := filepath.Base(dir)
		pair := [2]string{filepath.Join(base, name), filepath.Join(next, name)}
		if !slices.Contains(bases, pair[0]) || !slices.Contains(nexts, pair[1]) {
			alone = append(alone, verdict.Suite{Name: name, Verdicts: []verdict.Verdict{
				{Name: "(a run to compare with)", Outcome: verdict.Undecided, Evidence: "only " + dir + " exists"},
			}})
		} else if !slices.Contains(pairs, pair) {
			pairs = append(pairs, pair)
		}
	}
	return pairs, alone
}

func (a *app) compare(ctx context.Context, baseDir, nextDir string, o drift.Options) (verdict.Suite, error) {
	base, err := a.openRun(baseDir)
	if err != nil {
		return verdict.Suite{}, err
	}
	defer base.Close()
	next, err := a.openRun(nextDir)
	if err != nil {
		return verdict.Suite{}, err
	}
	defer next.Close()
	return drift.Compare(ctx, base, next, o)
}
