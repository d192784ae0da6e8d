package cli

import (
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/ecosweep/ecosweep/internal/cluster"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/results"
)

// runStatus is what `status --json` prints.
type runStatus struct {
	State results.State `json:"state"`
	results.Counts
	Remaining   int64    `json:"remaining"`
	Rate        float64  `json:"rate"`
	SecondsLeft *float64 `json:"seconds_left"`
	cluster.Status
}

func newStatusCommand(a *app) *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:               "status DIR",
		Short:             "Show a run's progress and its workers",
		Args:              needs("a run's folder", 1, 1),
		ValidArgsFunction: completeFolders,
		RunE: func(_ *cobra.Command, args []string) error {
			stored, err := results.ReadStatus(args[0])
			if err != nil {
				return err
			}
			s := runStatus{State: stored.State, Counts: stored.Counts, Remaining: stored.Remaining(), Rate: stored.Rate}
			_ = json.Unmarshal(stored.Detail, &s.Status) // Only a live coordinator has any.
			if s.Workers == nil {
				s.Workers = []cluster.WorkerStatus{}
			}
			if s.Rate > 0 {
				s.SecondsLeft = new(float64(s.Remaining) / s.Rate)
			}
			if asJSON {
				return json.NewEncoder(a.stdout).Encode(s)
			}
			a.printStatus(args[0], s)
			return nil
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func (a *app) printStatus(dir string, s runStatus) {
	advice := map[results.State]string{results.Interrupted: "; the same `coordinator run` command resumes it"}
	fmt.Fprintf(a.stdout, "%s: %s%s\n", printable(dir), s.State, advice[s.State])
	rows := [][]string{
		{"done", wording.Count(s.Done) + " of " + wording.Plural(s.Total, "replicate") + " at " + wording.Plural(s.Points, "point")},
		{"failed", wording.Count(s.Failed)},
		{"remaining", wording.Count(s.Remaining)},
	}
	if s.SecondsLeft != nil {
		rows = append(rows, []string{"time left", wording.Seconds(*s.SecondsLeft) + " at " + perSecond(s.Rate)})
	}
	if s.State == results.Running {
		rows = append(rows, []string{"workers", wording.Count(len(s.Workers))}, []string{"retries", wording.Count(s.Retries)})
	}
	if s.Waiting != "" {
		rows = append(rows, []string{"waiting", s.Waiting})
	}
	printTable(a.stdout, rows)
	if len(s.Workers) > 0 {
		rows = [][]string{{"Worker", "Slots", "Rate"}}
		for _, w := range s.Workers {
			rows = append(rows, []string{w.Name, wording.Count(w.Slots), perSecond(w.Rate)})
		}
		fmt.Fprintln(a.stdout)
		printTable(a.stdout, rows)
	}
}

func perSecond(rate float64) string {
	if rate >= 100 {
		return wording.Count(int64(rate)) + "/s"
	}
	return wording.Number(rate, 2) + "/s"
}
