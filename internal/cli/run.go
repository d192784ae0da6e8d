package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/ecosweep/ecosweep/internal/cluster"
	"github.com/ecosweep/ecosweep/internal/verdict"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/results"
	"github.com/ecosweep/ecosweep/sweep"
)

type runFlags struct {
	spec     specFlags
	out      string
	failFast bool
	store    results.Options
	cluster  cluster.Options
	verdicts verdictFlags
}

func newRunCommand(a *app) *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run SPEC...",
		Short: "Run, resume or extend sweeps",
		Long: `Run the sweep that each spec describes; a folder stands for the specs in it.

Running a spec again resumes it. After adding grid values or replicates, only
the new replicates are computed, and the tables equal those of a fresh run.`,
		Example: `  coordinator run habitat-selection.yaml
  coordinator run habitat-selection.yaml --replicates 2000
  coordinator run habitat-selection.yaml --set response=disk --out runs/disk`,
		Args:              needs("a spec", 1, math.MaxInt),
		ValidArgsFunction: completeSpecs,
		RunE:              func(cmd *cobra.Command, args []string) error { return a.run(cmd, &f, args) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.out, "out", "", "the run's folder `DIR`, or the parent folder for several specs (default runs/<spec name>)")
	flags.IntVar(&f.cluster.Slots, "workers", runtime.GOMAXPROCS(0), "run `N` replicates at a time on this machine; 0 leaves all to remote workers")
	f.spec.add(cmd)
	flags.BoolVar(&f.store.Overwrite, "overwrite", false, "discard the run that is in the folder")
	flags.BoolVar(&f.store.RetryFailed, "retry-failed", false, "run the failed replicates again")
	flags.BoolVar(&f.failFast, "fail-fast", false, "stop at the first replicate that fails")
	f.verdicts.add(cmd)
	markSettings(flags, "workers")
	addNetworkFlags(flags, &f.cluster)
	return cmd
}

// A job is one spec with its folder.
type job struct {
	plan  *sweep.Plan
	dir   string
	store *results.Store
}

func (a *app) run(cmd *cobra.Command, f *runFlags, args []string) error {
	ctx := cmd.Context()
	preferHugePages()
	jobs, err := a.planJobs(cmd, f, args)
	if err != nil {
		return err
	}
	if err := checkNetworkFlags(&f.cluster, jobs); err != nil {
		return err
	}
	verdicts, err := f.verdicts.open(a)
	if err != nil {
		return err
	}
	f.cluster.Logger = a.log
	c, err := cluster.Start(ctx, f.cluster)
	if err != nil {
		return err
	}
	defer c.Close()
	// Open every folder first, so that a refusal comes before any work.
	for i := range jobs {
		j := &jobs[i]
		if j.store, err = results.Create(j.dir, j.plan, f.store); err != nil {
			return err
		}
		defer j.store.Close()
		for _, notice := range j.store.Notices {
			a.log.Warn(notice)
		}
	}
	var suites []verdict.Suite
	var failed int64
	for _, j := range jobs {
		if err := a.sweep(ctx, c, j, f.failFast); err != nil {
			return err
		}
		suite, err := a.afterRun(ctx, j.dir)
		if err != nil {
			return err
		}
		suites, failed = append(suites, suite), failed+j.store.Counts().Failed
	}
	return verdicts.write(ctx, suites, failed)
}

// planJobs loads the specs and gives each a folder of its own.
func (a *app) planJobs(cmd *cobra.Command, f *runFlags, args []string) ([]job, error) {
	paths, err := specPaths(args)
	if err != nil {
		return nil, err
	}
	plans, err := a.load(cmd, &f.spec, paths)
	if err != nil {
		return nil, err
	}
	jobs, files := make([]job, len(plans)), map[string]string{}
	for i, plan := range plans {
		dir := filepath.Join("runs", plan.Name)
		if info, err := os.Stat(args[0]); f.out != "" && (len(args) > 1 || err == nil && info.IsDir()) {
			dir = filepath.Join(f.out, plan.Name)
		} else if f.out != "" {
			dir = f.out
		}
		if other, taken := files[strings.ToLower(dir)]; taken {
			return nil, usagef("%s and %s would both write to %s; rename one, or run them separately with --out", other, plan.File, dir)
		}
		jobs[i], files[strings.ToLower(dir)] = job{plan: plan, dir: dir}, plan.File
	}
	return jobs, nil
}

// sweep computes a job's missing replicates and writes its tables.
func (a *app) sweep(ctx context.Context, c *cluster.Cluster, j job, failFast bool) error {
	if err := j.store.Begin(); err != nil {
		return err
	}
	plan, before, began := j.plan, j.store.Counts(), time.Now()
	a.log.Info(fmt.Sprintf("%s: %s at %s; %s already done, %s to run", plan.Name, wording.Plural(before.Total, "replicate"),
		wording.Plural(before.Points, "point"), wording.Count(before.Done+before.Failed), wording.Count(before.Remaining())))
	var err error
	if before.Remaining() > 0 {
		progress, work := newProgress(a, plan.Name, j.store), &ledger{Store: j.store}
		err = c.Run(ctx, cluster.Sweep{
			Name: plan.Name, Source: plan.Source, Description: plan.Description,
			Seed: plan.Seed, CommonRandomNumbers: plan.CommonRandomNumbers, SeriesEvery: plan.Series.Every,
			Remaining: before.Remaining(), FailFast: failFast, Progress: progress.update,
		}, work)
		if progress.close(); errors.Is(err, cluster.ErrFailFast) {
			err = fmt.Errorf("%w:%s", err, describeFailure(j.dir, work.firstFailure(plan)))
		}
	}
	if err == nil {
		j.store.Report(0, cluster.Status{Waiting: "the tables are being written"})
		err = j.store.Finish(ctx)
	}
	after := j.store.Counts()
	if err != nil {
		_ = j.store.Close() // The journal holds the work, whether or not the manifest can say so.
		saved := fmt.Sprintf("%s of %s are saved in %s; the same command resumes the run",
			wording.Count(after.Done+after.Failed), wording.Plural(after.Total, "replicate"), j.dir)
		if ctx.Err() != nil {
			a.log.Warn(fmt.Sprintf("%v: %s", context.Cause(ctx), saved))
			return err
		}
		return fmt.Errorf("%s\n%s", err.Error(), saved)
	}
	if ran := after.Done + after.Failed - before.Done - before.Failed; ran > 0 {
		seconds := time.Since(began).Seconds()
		a.log.Info(fmt.Sprintf("%s: ran %s in %s (%s)", plan.Name, wording.Plural(ran, "replicate"), wording.Seconds(seconds), perSecond(float64(ran)/seconds)))
	}
	return nil
}

// afterRun judges a finished run's claims, writes its report, and shows it.
func (a *app) afterRun(ctx context.Context, dir string) (suite verdict.Suite, err error) {
	run, err := results.Open(dir)
	if err != nil {
		return suite, err
	}
	defer run.Close()
	if suite, err = judge(ctx, run); err != nil {
		return suite, err
	}
	// The report comes before any printing, which a closed pipe would end.
	if _, err := a.writeReport(ctx, run, suite.Verdicts, ""); ctx.Err() != nil {
		return suite, ctx.Err()
	} else if err != nil {
		a.log.Warn("the tables are complete, but the report is not: " + err.Error())
	}
	if err := a.printOverview(run); err != nil {
		return suite, err
	}
	if len(suite.Verdicts) > 0 {
		a.printVerdicts("\n  Claims", suite, false)
	}
	a.printFiles(run)
	a.warnOfGaps(run)
	return suite, a.warnOfDroppedBlocks(run)
}
