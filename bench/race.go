package main

import (
	"fmt"
	"slices"
)

// A heat is one workload's measurements, round by round.
type heat struct {
	workload
	seconds sample // of the whole `coordinator run`
	rivals  []*rival
}

// A rival is a baseline and its measurements.
type rival struct {
	baseline
	command []string // nil if it cannot run here
	rate    sample   // replicates a second on two cores
	gap     string   // between its answers and ecosweep's
}

// race times ecosweep and each baseline in turn, round after round, so that a
// change in the machine's speed falls on all of them.
func (l *lab) race(chosen []workload) (table, error) {
	var heats []*heat
	for _, w := range chosen {
		h := &heat{workload: w.scaled(l.scale)}
		for _, b := range w.baselines {
			command, err := b.tool.prepare(l, w.name)
			if err != nil {
				fmt.Fprintf(l.log, "leaving out %s for %s: %v\n", b.tool.name, w.label, err)
				command = nil
			}
			h.rivals = append(h.rivals, &rival{baseline: b, command: command})
		}
		heats = append(heats, h)
	}
	for round := range l.rounds {
		for _, h := range heats {
			fmt.Fprintf(l.log, "round %d of %d: %s\n", round+1, l.rounds, h.label)
			if err := l.runHeat(h); err != nil {
				return table{}, fmt.Errorf("%s: %w", h.label, err)
			}
		}
	}
	t := table{"Throughput on two cores", [][]string{
		{"Workload", "Runs on", "Share run", "Replicates a second", "Relative to C", "ecosweep's speed-up", "Answers differ by"},
	}}
	for _, h := range heats {
		t.rows = append(t.rows, h.results()...)
	}
	return t, nil
}

func (l *lab) runHeat(h *heat) error {
	spec, err := h.spec()
	if err != nil {
		return err
	}
	c, err := l.sweep(spec, "--workers", "2")
	if err != nil {
		return err
	}
	h.seconds = append(h.seconds, c.seconds)
	for _, r := range h.rivals {
		if r.command == nil {
			continue
		}
		seconds, theirs, err := l.runBaseline(r.command, h.size, h.stride(r.baseline))
		if err != nil {
			return err
		}
		r.rate = append(r.rate, float64(len(theirs))/seconds*2/float64(r.tool.cores))
		ours, err := readAnswers(l.path(runDir), h.answer, h.stride(r.baseline))
		if err != nil {
			return err
		}
		if r.gap, err = agree(ours, theirs, h.square); err != nil {
			return fmt.Errorf("%s disagrees with ecosweep on %s: %w", r.tool.name, h.answer, err)
		}
	}
	return nil
}

func (h *heat) results() [][]string {
	var rate, c sample
	for _, seconds := range h.seconds {
		rate = append(rate, float64(h.rows())/seconds)
	}
	if i := slices.IndexFunc(h.rivals, func(r *rival) bool { return r.tool == plainC }); i >= 0 {
		c = h.rivals[i].rate
	}
	rows := [][]string{{h.label, "ecosweep", "all, in " + number(h.seconds.median()) + " s", rate.String(), rate.over(c).String(), "", ""}}
	for _, r := range h.rivals {
		name, share, versusC := r.tool.name, "all", r.rate.over(c).String()
		if r.detail != "" {
			name += ", " + r.detail
		}
		if r.command == nil {
			share = "not available"
		} else if stride := h.stride(r.baseline); stride > 1 {
			share = fmt.Sprintf("1/%d", stride)
		}
		if r.tool == plainC && r.command != nil {
			versusC = "1"
		}
		rows = append(rows, []string{"", name, share, r.rate.String(), versusC, rate.over(r.rate).String(), r.gap})
	}
	return rows
}
