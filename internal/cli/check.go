package cli

import (
	"context"
	"math"

	"github.com/spf13/cobra"

	"github.com/ecosweep/ecosweep/internal/claims"
	"github.com/ecosweep/ecosweep/internal/verdict"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/results"
)

func newCheckCommand(a *app) *cobra.Command {
	var files verdictFlags
	cmd := &cobra.Command{
		Use:   "check DIR...",
		Short: "Judge a run against its spec's claims",
		Long: `Judge each run against the claims under "expect" in its spec, and exit with 3
if any fails. A folder of runs stands for all of them.`,
		Args:              needs("a run's folder", 1, math.MaxInt),
		ValidArgsFunction: completeFolders,
		RunE: func(cmd *cobra.Command, args []string) error {
			out, err := files.open(a)
			if err != nil {
				return err
			}
			var suites []verdict.Suite
			var failed int64
			for _, arg := range args {
				for _, dir := range runsIn(arg) {
					suite, failures, err := a.check(cmd.Context(), dir)
					if err != nil {
						return err
					}
					suites, failed = append(suites, suite), failed+failures
				}
			}
			return out.write(cmd.Context(), suites, failed)
		},
	}
	files.add(cmd)
	return cmd
}

// check also returns how many of the run's replicates failed.
func (a *app) check(ctx context.Context, dir string) (suite verdict.Suite, failed int64, err error) {
	run, err := a.openRun(dir)
	if err != nil {
		return suite, 0, err
	}
	defer run.Close()
	if suite, err = judge(ctx, run); err != nil {
		return suite, 0, err
	}
	if len(suite.Verdicts) == 0 {
		suite.Notes = append(suite.Notes, "there are no claims; add them to the spec under `expect`, and run it again")
	}
	a.printVerdicts(dir, suite, true)
	return suite, run.Manifest.Failed, nil
}

func judge(ctx context.Context, run *results.Run) (suite verdict.Suite, err error) {
	suite.Name = run.Manifest.Name
	if n := run.Manifest.Failed; n > 0 {
		suite.Notes = []string{"the verdicts leave out " + wording.Plural(n, "failed replicate")}
	}
	suite.Verdicts, err = claims.Evaluate(ctx, run)
	return suite, err
}
