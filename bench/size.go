package main

import (
	"fmt"
	"os/exec"
	"slices"

	"github.com/ecosweep/ecosweep/internal/wording"
)

// A job is a run of the tiny model, which also writes the summary and the report,
// followed by an export and a second run that finds nothing to do.
type job struct {
	points, replicates       int
	run, export, all, resume sample // seconds
	megabytes                sample
}

// size sets ten million replicates against one million, at one point and over
// many.
func (l *lab) size() (table, error) {
	million, points := l.scaled(1_000_000), l.scaled(100_000)
	jobs := []*job{
		{points: 1, replicates: million}, {points: 1, replicates: 10 * million},
		{points: points, replicates: 10}, {points: 10 * points, replicates: 10},
	}
	for round := range l.rounds {
		fmt.Fprintf(l.log, "round %d of %d: size\n", round+1, l.rounds)
		for _, j := range jobs {
			if err := l.runJob(j); err != nil {
				return table{}, err
			}
		}
	}
	t := table{"Ten times the work", [][]string{
		{"Points × replicates", "Run and report, s", "Export CSV, s", "Both, relative to the row above", "Peak memory, MB", "Resume when finished, s"},
	}}
	for i, j := range jobs {
		growth := ""
		if i%2 == 1 {
			growth = j.all.over(jobs[i-1].all).String()
		}
		t.rows = append(t.rows, []string{
			wording.Count(j.points) + " × " + wording.Count(j.replicates), j.run.String(), j.export.String(),
			growth, number(slices.Max(j.megabytes)), j.resume.String(),
		})
	}
	return t, nil
}

func (l *lab) runJob(j *job) error {
	spec, err := resizedSpec("tiny", map[string]int{"count": max(j.points, 2), "replicates": j.replicates})
	if err != nil {
		return err
	}
	flags := []string{"--workers", "2"}
	if j.points == 1 {
		flags = append(flags, "--set", "r=1")
	}
	first, err := l.fresh(spec, flags...)
	if err != nil {
		return err
	}
	for _, step := range []struct {
		cmd     *exec.Cmd
		seconds *sample
	}{
		{first, &j.run},
		{l.coordinator("export", runDir, "--table", "replicates", "--format", "csv"), &j.export},
		{l.again(flags...), &j.resume},
	} {
		c, err := measure(step.cmd)
		if err != nil {
			return err
		}
		*step.seconds, j.megabytes = append(*step.seconds, c.seconds), append(j.megabytes, c.megabytes)
	}
	round := len(j.all)
	j.all = append(j.all, j.run[round]+j.export[round])
	return nil
}

// startup times the smallest runs.
func (l *lab) startup() (table, error) {
	t := table{"One point, one replicate", [][]string{{"Model", "Whole command, s", "Peak memory, MB"}}}
	events, err := resizedSpec("events", map[string]int{"replicates": 1})
	if err != nil {
		return t, err
	}
	for _, model := range [][2]string{{"Built in (habitat)", "model: habitat-selection\n"}, {"Equations (events)", events}} {
		var seconds, megabytes sample
		for range l.rounds {
			c, err := l.sweep(model[1], "--workers", "2")
			if err != nil {
				return t, err
			}
			seconds, megabytes = append(seconds, c.seconds), append(megabytes, c.megabytes)
		}
		t.rows = append(t.rows, []string{model[0], seconds.String(), number(slices.Max(megabytes))})
	}
	return t, nil
}
