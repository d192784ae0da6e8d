// Package cli is the coordinator and worker commands: one file per command,
// around the settings, logging and exit codes in this file and its neighbours.
// Data goes to stdout; progress and messages go to stderr.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/ecosweep/ecosweep/internal/buildinfo"
	"github.com/ecosweep/ecosweep/internal/cluster"
	"github.com/ecosweep/ecosweep/internal/diag"
)

// Exit codes. A signal gives 128 plus its number.
const (
	exitFailed  = 1 // could not finish, or some replicates failed
	exitUsage   = 2 // bad spec or usage; nothing started
	exitVerdict = 3 // a claim or comparison failed
)

// An app is what the commands of one invocation share.
type app struct {
	stdout  io.Writer
	console *console
	log     *slog.Logger
	configs fs.FS // the bundled specs
	started bool  // whether the arguments were accepted
}

// Coordinator runs the coordinator command and returns its exit code.
func Coordinator(args []string, configs fs.FS) int {
	a := &app{configs: configs}
	return a.execute(newCoordinatorCommand(a), args)
}

func newCoordinatorCommand(a *app) *cobra.Command {
	root := &cobra.Command{
		Use:   "coordinator",
		Short: "Run parameter sweeps of stochastic ecological models",
		Example: `  coordinator init habitat-selection
  coordinator run habitat-selection.yaml`,
	}
	root.AddCommand(
		newRunCommand(a), newPlanCommand(a), newModelsCommand(a), newInitCommand(a),
		newStatusCommand(a), newExportCommand(a), newReplayCommand(a),
		newCheckCommand(a), newCompareCommand(a), newReportCommand(a),
	)
	return root
}

// execute adds what every root command has, and runs it.
func (a *app) execute(root *cobra.Command, args []string) int {
	if cluster.ServeChild() {
		return 0
	}
	a.stdout, a.console = os.Stdout, newConsole(os.Stderr)
	a.log = slog.New(a.console)
	root.Version, root.SilenceErrors, root.SilenceUsage = buildinfo.Version(), true, true
	root.SetArgs(args)
	settingsFile := root.PersistentFlags().String("settings", "", "read operational settings from `FILE` (default: ecosweep/settings.yaml in your configuration folder)")
	logs := addLogFlags(root.PersistentFlags())
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		if err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups()); err != nil {
			return err
		}
		a.started = true
		if err := applySettings(cmd.Flags(), *settingsFile); err != nil {
			return err
		}
		a.log = logs.logger(a.console)
		return nil
	}
	ctx, stop := watchSignals()
	defer stop()
	cmd, err := root.ExecuteContextC(ctx)
	if err != nil && !a.started {
		err = usagef("%v\nSee `%s --help`.", err, cmd.CommandPath())
	}
	return a.exitCode(ctx, err)
}

// usagef returns a mistake in how a command was called.
func usagef(format string, args ...any) error { return diag.Errorf(diag.Pos{}, format, args...) }

// An exitError ends the command with a code, its cause already shown.
type exitError int

func (e exitError) Error() string { return fmt.Sprintf("exit status %d", int(e)) }

// exitCode shows err and returns the code for it.
func (a *app) exitCode(ctx context.Context, err error) int {
	var stopped signalError
	var code exitError
	var write *fs.PathError
	var mistake *diag.Error
	switch {
	case err == nil:
		return 0
	case errors.As(context.Cause(ctx), &stopped):
		return 128 + int(stopped.signal)
	case errors.As(err, &write) && write.Path == os.Stdout.Name() && errors.Is(err, syscall.EPIPE):
		return 128 + int(syscall.SIGPIPE) // The reader has had enough, as `head` does.
	case errors.As(err, &code):
		return int(code)
	}
	a.log.Error(err.Error())
	if errors.As(err, &mistake) {
		return exitUsage
	}
	return exitFailed
}

// A signalError is the cause of a context that a signal ended.
type signalError struct{ signal syscall.Signal }

func (e signalError) Error() string { return "stopped by a signal (" + e.signal.String() + ")" }

// watchSignals returns a context that the first signal ends. A second one ends
// the process, which is safe: nothing counts as done before it is on disk.
func watchSignals() (context.Context, func()) {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) // so that a closed pipe leaves time to tidy up
	go func() {
		for s := range signals {
			number, _ := s.(syscall.Signal)
			if ctx.Err() != nil {
				os.Exit(128 + int(number))
			}
			cancel(signalError{number})
		}
	}()
	return ctx, func() { signal.Stop(signals); close(signals) }
}

// needs checks a command's number of arguments, and names the missing one.
func needs(what string, least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least {
			return fmt.Errorf("%s needs %s", cmd.Name(), what)
		}
		if len(args) > most {
			return fmt.Errorf("%s takes only %s, but %q follows", cmd.Name(), what, args[most])
		}
		return nil
	}
}

func completeFolders(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return nil, cobra.ShellCompDirectiveFilterDirs
}

func completeSpecs(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return []string{"yaml", "yml", "json"}, cobra.ShellCompDirectiveFilterFileExt
}
