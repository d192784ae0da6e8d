package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/results"
)

func newExportCommand(a *app) *cobra.Command {
	var table, out string
	format := choice{words: []string{"csv", "arrow", "parquet"}}
	cmd := &cobra.Command{
		Use:               "export DIR",
		Short:             "Write one of a run's tables as CSV, Arrow or Parquet",
		Example:           "  coordinator export runs/habitat-selection --table summary --out summary.csv",
		Args:              needs("a run's folder", 1, 1),
		ValidArgsFunction: completeFolders,
		RunE: func(cmd *cobra.Command, args []string) error {
			if !cmd.Flags().Changed("format") {
				extension := strings.TrimPrefix(strings.ToLower(filepath.Ext(out)), ".")
				_ = format.Set(strings.Replace(extension, "feather", "arrow", 1)) // Any other means CSV.
			}
			if out == "" && format.String() != "csv" && term.IsTerminal(int(os.Stdout.Fd())) {
				return usagef("%s is not text; give --out FILE, or redirect the output", &format)
			}
			return a.export(cmd.Context(), args[0], table, format.String(), out)
		},
	}
	cmd.Flags().StringVar(&table, "table", results.Replicates, "the table's `NAME`: replicates, summary, series or sensitivity")
	cmd.Flags().Var(&format, "format", "the format, if --out's extension does not give it")
	cmd.Flags().StringVar(&out, "out", "", "write to `FILE` instead of stdout")
	tables := []string{results.Replicates, results.Summary, results.Series, results.Sensitivity}
	_ = cmd.RegisterFlagCompletionFunc("table", cobra.FixedCompletions(tables, cobra.ShellCompDirectiveNoFileComp))
	_ = cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(format.words, cobra.ShellCompDirectiveNoFileComp))
	return cmd
}

func (a *app) export(ctx context.Context, dir, name, format, out string) error {
	run, err := a.openRun(dir)
	if err != nil {
		return err
	}
	defer run.Close()
	table, err := run.Table(name)
	if err != nil {
		return err
	}
	defer table.Close()
	write := map[string]func(io.Writer) error{"csv": table.WriteCSV, "arrow": table.WriteArrow, "parquet": table.WriteParquet}[format]
	return a.writeOutput(ctx, out, write, run)
}

// openRun opens a run for reading, and says so if it is unfinished.
func (a *app) openRun(dir string) (*results.Run, error) {
	run, err := results.Open(dir)
	if err == nil && run.Manifest.State != results.Complete {
		m := &run.Manifest
		a.log.Warn(fmt.Sprintf("%s is unfinished (%s): it holds %s of %s", dir, m.State, wording.Count(m.Done+m.Failed), wording.Plural(m.Total, "replicate")))
	}
	return run, err
}

// writeOutput writes to the file at path, or to stdout if path is "" or "-". It
// will not replace a table or the manifest of the runs being read.
func (a *app) writeOutput(ctx context.Context, path string, write func(io.Writer) error, runs ...*results.Run) error {
	stoppable := func(w io.Writer) error { return write(contextWriter{ctx, w}) }
	if path == "" || path == "-" {
		return stoppable(a.stdout)
	}
	target, err := os.Stat(path)
	switch {
	case err != nil:
	case target.IsDir():
		return usagef("%s is a folder; give a file's name", path)
	case slices.ContainsFunc(runs, func(r *results.Run) bool { return r.Holds(target) }):
		return usagef("%s is part of the run; write to another file", path)
	case !target.Mode().IsRegular(): // A pipe or device cannot be replaced.
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		defer f.Close()
		return stoppable(f)
	default:
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return err
		}
	}
	return results.WriteFile(path, stoppable)
}

// A contextWriter fails once its context has ended.
type contextWriter struct {
	ctx context.Context
	w   io.Writer
}

func (c contextWriter) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}
