// Package isodarcli is the isodar command. Each subcommand reads its columns
// (input.go), calls the analysis packages, and builds one report that prints as
// text or as JSON. Start at [Main].
package isodarcli

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ecosweep/ecosweep/internal/buildinfo"
	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/wording"
)

// Exit codes. A signal is left to end the process, as there is nothing to save.
const (
	exitFailed = 1 // could not finish
	exitUsage  = 2 // bad input or usage
)

// An app is what the subcommands share.
type app struct {
	stdout, stderr io.Writer
	json           bool
	sheet, decimal string
	where          []string

	started bool     // whether the arguments were accepted
	notices []string // what was skipped or assumed in reading
}

// Main runs the command and returns its exit code.
func Main(args []string, stdout, stderr io.Writer) int {
	a := &app{stdout: stdout, stderr: stderr, notices: []string{}}
	root := &cobra.Command{
		Use:   "isodar",
		Short: "Measure habitat selection and competition from census data",
		Long: `Measure habitat selection and competition from census data, by the method of
Morris, Davidson and Krebs (2000).

FILE is a table with a header: CSV or other delimited text, an Excel workbook,
a Parquet file, or a sweep's run directory for its time series.`,
		Example: "  isodar fit census.csv --species1 vole_dry,vole_wet --species2 lemming_dry,lemming_wet --plot isodars.png",
		Version: buildinfo.Version(), SilenceErrors: true, SilenceUsage: true,
	}
	flags := root.PersistentFlags()
	flags.BoolVar(&a.json, "json", false, "print JSON")
	flags.StringVar(&a.sheet, "sheet", "", "read the workbook's sheet of this `NAME` (default: the first)")
	flags.StringArrayVar(&a.where, "where", nil, "use only the rows that meet a `CONDITION`, such as point=3 or 'time>50'; repeat for several")
	choiceFlag(root, &a.decimal, "decimal", "the file's decimal mark", "auto", "point", "comma")
	root.AddCommand(newFitCommand(a), newRegressCommand(a), newHabitatsCommand(a), newCountsCommand(a))
	root.SetArgs(append([]string{}, args...))
	root.SetOut(stdout)
	root.SetErr(stderr)

	cmd, err := root.ExecuteC()
	for _, notice := range a.notices {
		fmt.Fprintln(stderr, "note:", wording.Printable(notice))
	}
	if err == nil {
		return 0
	}
	fmt.Fprintln(stderr, "error:", err)
	if !a.started {
		fmt.Fprintf(stderr, "See `%s --help`.\n", cmd.CommandPath())
	}
	if _, mistake := errors.AsType[*diag.Error](err); mistake || !a.started {
		return exitUsage
	}
	return exitFailed
}

// A report is a subcommand's result. It is also marshalled as JSON.
type report interface{ write(p *page) }

// command completes a subcommand that analyses one file.
func (a *app) command(cmd *cobra.Command, run func(file string) (report, error)) *cobra.Command {
	cmd.Args = func(_ *cobra.Command, args []string) error {
		if len(args) == 0 {
			return fmt.Errorf("%s needs a file", cmd.Name())
		}
		if len(args) > 1 {
			return fmt.Errorf("%s takes one file, but %q follows; separate column names by commas, and quote any with spaces", cmd.Name(), args[1])
		}
		return nil
	}
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		a.started = true
		r, err := run(args[0])
		if err != nil {
			return err
		}
		var p page
		if a.json {
			err = writeJSON(&p.Buffer, r)
		} else {
			r.write(&p)
		}
		if err == nil {
			_, err = p.WriteTo(a.stdout)
		}
		return err
	}
	return cmd
}

func writeJSON(b *bytes.Buffer, r report) error {
	e := json.NewEncoder(b)
	e.SetIndent("", "  ")
	e.SetEscapeHTML(false)
	return e.Encode(r)
}

func (a *app) notef(format string, args ...any) {
	a.notices = append(a.notices, fmt.Sprintf(format, args...))
}

// usagef returns a mistake in how the command was called.
func usagef(format string, args ...any) error { return diag.Errorf(diag.Pos{}, format, args...) }

// A choice is a flag's value from a fixed list.
type choice struct {
	value   *string
	allowed []string
}

func (c choice) String() string { return *c.value }
func (c choice) Type() string   { return strings.Join(c.allowed, "|") }

func (c choice) Set(text string) error {
	if !slices.Contains(c.allowed, strings.ToLower(text)) {
		return errors.New("use one of " + strings.Join(c.allowed, ", "))
	}
	*c.value = strings.ToLower(text)
	return nil
}

// choiceFlag adds a flag whose default is the first of the allowed values.
func choiceFlag(cmd *cobra.Command, value *string, name, usage string, allowed ...string) {
	*value = allowed[0]
	cmd.PersistentFlags().Var(choice{value, allowed}, name, usage)
	// This fails only for a flag that is absent or was registered before.
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(allowed, cobra.ShellCompDirectiveNoFileComp))
}
