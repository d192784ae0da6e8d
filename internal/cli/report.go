package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/ecosweep/ecosweep/internal/chart"
	"github.com/ecosweep/ecosweep/internal/claims"
	"github.com/ecosweep/ecosweep/internal/report"
	"github.com/ecosweep/ecosweep/internal/verdict"
	"github.com/ecosweep/ecosweep/results"
)

func newReportCommand(a *app) *cobra.Command {
	var out, folder string
	format := choice{words: chart.Formats}
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Write a run's HTML report again, or save its figures",
		Long: `Write a run's report, which every finished run also does by itself. This works on
an unfinished run too. To change the figures, edit the spec's plots and run it
again: no replicate is recomputed.`,
		Example: `  coordinator report runs/habitat-selection
  coordinator report runs/habitat-selection --figures figures --format pdf`,
		Args:              needs("a run's folder", 1, 1),
		ValidArgsFunction: completeFolders,
		RunE: func(cmd *cobra.Command, args []string) error {
			if folder == "" && cmd.Flags().Changed("format") {
				return usagef("--format is that of the figures' files; add --figures FOLDER")
			}
			if info, err := os.Stat(folder); err == nil && !info.IsDir() {
				return usagef("%s is a file; give --figures a folder", folder)
			}
			run, err := a.openRun(args[0])
			if err != nil {
				return err
			}
			defer run.Close()
			verdicts, err := claims.Evaluate(cmd.Context(), run)
			if err != nil {
				return err
			}
			figures, err := a.writeReport(cmd.Context(), run, verdicts, out)
			if err != nil {
				return err
			}
			if out != "-" {
				fmt.Fprintln(a.stdout, cmp.Or(out, reportPath(run)))
			}
			return a.saveFigures(cmd.Context(), figures, folder, format.String(), out != "-")
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "write the page to `FILE`, or - for stdout (default DIR/report.html)")
	cmd.Flags().StringVar(&folder, "figures", "", "save each figure as a file in `FOLDER`")
	cmd.Flags().Var(&format, "format", "the format of those files")
	_ = cmd.MarkFlagDirname("figures")
	_ = cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(format.words, cobra.ShellCompDirectiveNoFileComp))
	return cmd
}

func reportPath(run *results.Run) string { return filepath.Join(run.Dir, "report.html") }

// writeReport writes the page to path, or else to the run's folder. If the figures
// cannot be drawn, it writes the rest of the page before it returns the error.
func (a *app) writeReport(ctx context.Context, run *results.Run, verdicts []verdict.Verdict, path string) ([]report.Figure, error) {
	figures, undrawn := report.Figures(ctx, run)
	page := report.Page{Figures: figures, Verdicts: verdicts}
	if undrawn != nil {
		page.Problems = append(page.Problems, "The figures could not be drawn: "+undrawn.Error())
	}
	err := a.writeOutput(ctx, cmp.Or(path, reportPath(run)), func(w io.Writer) error { return page.Write(w, run) }, run)
	return figures, cmp.Or(err, undrawn)
}

// saveFigures writes a file for each figure, if there is a folder for them.
func (a *app) saveFigures(ctx context.Context, figures []report.Figure, folder, format string, list bool) error {
	if folder == "" {
		return nil
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	for _, f := range figures {
		path := filepath.Join(folder, f.Name+"."+format)
		if err := a.writeOutput(ctx, path, func(w io.Writer) error { return f.Write(w, format) }); err != nil {
			return err
		}
		if list {
			fmt.Fprintln(a.stdout, path)
		}
	}
	return nil
}
