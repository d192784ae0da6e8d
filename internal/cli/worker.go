package cli

import (
	"runtime"

	"github.com/spf13/cobra"

	"github.com/ecosweep/ecosweep/internal/cluster"
)

// Worker runs the worker command and returns its exit code.
func Worker(args []string) int {
	a := &app{}
	return a.execute(newWorkerCommand(a), args)
}

func newWorkerCommand(a *app) *cobra.Command {
	var o cluster.WorkerOptions
	cmd := &cobra.Command{
		Use:   "worker",
		Short: "Compute replicates for coordinators on other machines",
		Long: `Compute replicates for coordinators on other machines.

A worker keeps nothing and needs no shared disk. Start and stop as many as you
like, at any time: the results are the same.`,
		Example: `  worker --access access.json
  worker --nats nats://broker:4222 --idle-exit 5m --time-limit 3h55m`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := checkWorkerFlags(&o); err != nil {
				return err
			}
			o.Logger = a.log
			return cluster.Work(cmd.Context(), o)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&o.Access, "access", "", "join the coordinator that wrote `FILE`")
	flags.StringVar(&o.Server.URL, "nats", "", "serve the sweeps on the NATS server at `URL`; with --access, the address to use instead of the file's")
	flags.IntVar(&o.Slots, "slots", runtime.GOMAXPROCS(0), "run `N` jobs at a time")
	flags.DurationVar(&o.IdleExit, "idle-exit", 0, "exit after `D` without a job, such as 5m")
	flags.DurationVar(&o.TimeLimit, "time-limit", 0, "hand back all jobs and exit after `D`, such as 3h55m")
	flags.BoolVar(&o.AllowCommands, "allow-commands", false, "run models that are programs; whoever can start a sweep can then run anything as you")
	flags.BoolVar(&o.Isolate, "isolate", false, "run all replicates in child processes, so that no crash ends the worker")
	flags.StringVar(&o.Name, "name", "", "show this worker as `NAME` (default host:process)")
	addServerFlags(flags, &o.Server)
	markSettings(flags, "access", "nats", "slots", "idle-exit", "time-limit", "allow-commands", "isolate", "name")
	return cmd
}

func checkWorkerFlags(o *cluster.WorkerOptions) error {
	switch {
	case o.Access == "" && o.Server.URL == "":
		return usagef("the worker has no coordinator to work for; give --access FILE, as written by `coordinator run --listen`, or --nats URL")
	case o.Slots < 1 || o.Slots > cluster.MaxSlots:
		return usagef("--slots is %d; use 1 to %d", o.Slots, cluster.MaxSlots)
	case o.IdleExit < 0 || o.TimeLimit < 0:
		return usagef("--idle-exit and --time-limit cannot be negative; use a time such as 10m, or 0 for no limit")
	}
	return checkServerFlags(o.Server)
}
