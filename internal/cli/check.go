package cli

import (
	"context"
	"math"

	"github.com/spf13/cobra"

	"github.com/ecosweep/ecosweep/internal/claims"
	"github.com/ecosweep/ecosweep/internal/verdict"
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
			for _, arg := range args {
				for _, dir := range runsIn(arg) {
					suite, err := a.check(cmd.Context(), dir)
					if err != nil {
						return err
					}
					suites = append(suites, suite)
				}
			}
			return out.write(cmd.Context(), suites)
		},
	}
	files.add(cmd)
	return cmd
}

func (a *app) check(ctx context.Context, dir string) (suite verdict.Suite, err error) {
	run, err := a.openRun(dir)
	if err != nil {
		return suite, err
	}
	defer run.Close()
	suite.Name = run.Manifest.Name
	if suite.Verdicts, err = claims.Evaluate(ctx, run); err != nil {
		return suite, err
	}
	if len(suite.Verdicts) == 0 {
		suite.Notes = []string{"there are no claims; add them to the spec under `expect`, and run it again"}
	}
	a.printVerdicts(dir, suite, true)
	return suite, nil
}
