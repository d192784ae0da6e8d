// Command bench times ecosweep beside plain C, Dask and R, measures how it
// scales, and prints Markdown tables. Run `go run ./bench` in the checkout, on
// an otherwise idle machine. README.md in this folder gives the method.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
)

// options are the command's flags.
type options struct {
	sections        []string
	rounds          int
	scale           float64
	python, rscript string
}

func main() {
	o, err := parse(os.Args[1:], os.Stderr)
	if errors.Is(err, flag.ErrHelp) {
		return
	} else if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err = run(ctx, o, os.Stdout, os.Stderr)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

var sections = []string{"habitat", "events", "grid", "tiny", "size", "startup", "slots"}

func parse(args []string, usage io.Writer) (o options, err error) {
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(usage)
	only := flags.String("only", strings.Join(sections, ","), "the workloads and scaling sections to run")
	flags.IntVar(&o.rounds, "rounds", 3, "how often to repeat each measurement")
	flags.Float64Var(&o.scale, "scale", 1, "the share of each workload to run, for a quick trial")
	flags.StringVar(&o.python, "python", "", "the Python that has distributed, numba and scipy (default: the system's)")
	flags.StringVar(&o.rscript, "rscript", "Rscript", "the Rscript that has deSolve and future.apply")
	if err := flags.Parse(args); err != nil {
		return o, err
	}
	o.sections = strings.Split(*only, ",")
	for _, name := range o.sections {
		if !slices.Contains(sections, name) {
			return o, fmt.Errorf("-only names %q; use some of %s", name, strings.Join(sections, ","))
		}
	}
	switch {
	case flags.NArg() > 0:
		return o, fmt.Errorf("%q is not a flag; choose workloads with -only", flags.Arg(0))
	case o.rounds < 1:
		return o, fmt.Errorf("-rounds is %d; use 1 or more", o.rounds)
	case !(o.scale > 0 && o.scale <= 1):
		return o, fmt.Errorf("-scale is %v; use more than 0, up to 1", o.scale)
	}
	return o, nil
}

// run prints each section's table as soon as it is measured.
func run(ctx context.Context, o options, out, log io.Writer) error {
	l, err := newLab(ctx, o, log)
	if err != nil {
		return err
	}
	defer os.RemoveAll(l.dir)
	fmt.Fprintf(out, "Rounds: %d. Each figure is their median, with the range in brackets.\n", o.rounds)
	if o.scale < 1 {
		fmt.Fprintf(out, "This trial ran at scale %v, where start-up weighs more than it should.\n", o.scale)
	}
	chosen := slices.DeleteFunc(slices.Clone(workloads), func(w workload) bool { return !slices.Contains(o.sections, w.name) })
	for _, section := range []struct {
		wanted  bool
		measure func() (table, error)
	}{
		{len(chosen) > 0, func() (table, error) { return l.race(chosen) }},
		{slices.Contains(o.sections, "size"), l.size},
		{slices.Contains(o.sections, "startup"), l.startup},
		{slices.Contains(o.sections, "slots"), l.slots},
	} {
		if section.wanted {
			t, err := section.measure()
			if err != nil {
				return err
			}
			fmt.Fprint(out, "\n", t)
		}
	}
	return nil
}
