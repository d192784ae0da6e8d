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

	"github.com/ecosweep/ecosweep/internal/verdict"
)

// verdictFlags name the files to write verdicts to.
type verdictFlags struct{ junit, json, markdown string }

func (f *verdictFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.junit, "junit", "", "write the verdicts as JUnit XML to `FILE` (- for stdout)")
	cmd.Flags().StringVar(&f.json, "json", "", "write the verdicts as JSON to `FILE` (- for stdout)")
	cmd.Flags().StringVar(&f.markdown, "markdown", "", "write the verdicts as Markdown to `FILE` (- for stdout)")
}

// A verdictWriter sends verdicts to the files that were asked for.
type verdictWriter struct {
	verdictFlags
	files *app // with the true stdout
}

// open makes the files' folders before any work. If a file goes to stdout, what
// people would read there moves to stderr.
func (f *verdictFlags) open(a *app) (*verdictWriter, error) {
	w := &verdictWriter{*f, new(*a)}
	for _, path := range []string{f.junit, f.json, f.markdown} {
		if info, err := os.Stat(path); path == "-" {
			a.stdout = a.console.file
		} else if err == nil && info.IsDir() {
			return nil, usagef("%s is a folder; give the name of a file for the verdicts", path)
		} else if err == nil && holdsWork(path) {
			return nil, usagef("the verdicts would replace %s; give another file's name after the flag", path)
		} else if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return nil, usagef("%v; give a file that can be written for the verdicts", err)
		}
	}
	return w, nil
}

// holdsWork recognises a spec or a run's file, as when a flag's FILE is left out.
func holdsWork(path string) bool {
	return slices.Contains([]string{".yaml", ".yml", ".parquet"}, strings.ToLower(filepath.Ext(path))) || filepath.Base(path) == "manifest.json"
}

// write returns the exit code that the verdicts and the failed replicates earn.
func (w *verdictWriter) write(ctx context.Context, suites []verdict.Suite, failed int64) error {
	formats := []func(io.Writer, []verdict.Suite) error{verdict.WriteJUnit, verdict.WriteJSON, verdict.WriteMarkdown}
	for i, path := range []string{w.junit, w.json, w.markdown} {
		if path == "" {
			continue
		}
		if err := w.files.writeOutput(ctx, path, func(out io.Writer) error { return formats[i](out, suites) }); err != nil {
			return err
		}
	}
	if failed > 0 {
		return exitError(exitFailed)
	}
	if verdict.Count(suites...).Fail > 0 {
		return exitError(exitVerdict)
	}
	return nil
}

// printVerdicts lists a suite's notes and verdicts. Unless all is set, those that
// pass are only counted.
func (a *app) printVerdicts(heading string, s verdict.Suite, all bool) {
	fmt.Fprintf(a.stdout, "%s: %s\n", printable(heading), verdict.Count(s))
	for _, note := range s.Notes {
		fmt.Fprintf(a.stdout, "  %s\n", oneLine(note, 2000))
	}
	for _, v := range s.Verdicts {
		word := string(v.Outcome)
		if v.Outcome == verdict.Fail {
			word = strings.ToUpper(word)
		}
		if all || v.Outcome != verdict.Pass {
			fmt.Fprintf(a.stdout, "  %-9s  %s\n%13s%s\n", word, oneLine(v.Name, 200), "", oneLine(v.Evidence, 2000))
		}
	}
}

// runsIn returns dir if it is a run, or else the runs in its subfolders if it has
// any.
func runsIn(dir string) (runs []string) {
	isRun := func(dir string) bool {
		_, err := os.Stat(filepath.Join(dir, "manifest.json"))
		return err == nil
	}
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		if sub := filepath.Join(dir, e.Name()); isRun(sub) {
			runs = append(runs, sub)
		}
	}
	if isRun(dir) || runs == nil {
		return []string{dir}
	}
	return runs
}
