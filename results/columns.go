package results

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/sweep"
)

// The columns that ecosweep adds to the user's own.
var (
	replicateNames = []string{"point", "replicate", "error"}
	seriesNames    = []string{"point", "replicate", "time"}
	summaryNames   = []string{"output", "count", "missing", "mean", "sd", "se", "ci_low", "ci_high", "min", "q05", "median", "q95", "max"}
)

// atMaxColumn ends the summary of a run with a precision target.
const atMaxColumn = "at_max"

// Names gives the column of each name that a spec or model uses. They are the
// same, except where a name would collide with another, even only but for case.
type Names struct {
	Spec    []string // follows Plan.Columns
	Outputs []string // follows Description.Outputs
	States  []string // follows Description.States

	notices []string
}

// nameColumns is part of the stored format: it must never give another answer.
func nameColumns(plan *sweep.Plan) Names {
	var n Names
	for _, c := range plan.Columns {
		n.Spec = append(n.Spec, c.Name)
	}
	for _, o := range plan.Description.Outputs {
		n.Outputs = append(n.Outputs, o.Name)
	}
	n.States = slices.Clone(plan.Description.States)
	n.rename(n.Outputs, "output_", replicateNames)
	fixed := slices.Concat(replicateNames, summaryNames, []string{atMaxColumn}, n.Outputs)
	if hasSensitivity(plan) {
		fixed = append(fixed, "parameter", "index", "estimate", "blocks", "dropped")
	}
	n.rename(n.Spec, "param_", fixed)
	n.rename(n.States, "state_", seriesNames)
	return n
}

// rename prefixes the names that collide with a fixed one, and numbers those
// that differ only in case, so that N and n become N and n_2.
func (n *Names) rename(names []string, prefix string, fixed []string) {
	taken, isFixed := map[string]string{}, map[string]bool{}
	for _, name := range fixed {
		taken[strings.ToLower(name)], isFixed[strings.ToLower(name)] = name, true
	}
	var colliding []string
	for _, name := range slices.Sorted(slices.Values(names)) {
		if _, collides := taken[strings.ToLower(name)]; collides {
			colliding = append(colliding, name)
		} else {
			taken[strings.ToLower(name)] = name
		}
	}
	for _, name := range colliding {
		stem := name
		if isFixed[strings.ToLower(name)] {
			stem = prefix + name
		}
		column := stem
		for i := 2; taken[strings.ToLower(column)] != ""; i++ {
			column = fmt.Sprintf("%s_%d", stem, i)
		}
		taken[strings.ToLower(column)], names[slices.Index(names, name)] = column, column
		n.notices = append(n.notices, fmt.Sprintf("the column for %s is named %s, to keep it apart from the column %s", name, column, taken[strings.ToLower(name)]))
	}
}

func counter(name string) Column { return Column{name, engine.Integer, true} }

func (n *Names) specColumns(plan *sweep.Plan) (columns []Column) {
	for i, c := range plan.Columns {
		columns = append(columns, Column{Name: n.Spec[i], Kind: c.Kind})
	}
	return columns
}

func (n *Names) outputColumns(plan *sweep.Plan) (columns []Column) {
	for i, o := range plan.Description.Outputs {
		columns = append(columns, Column{Name: n.Outputs[i], Kind: o.Kind})
	}
	return columns
}

func (n *Names) seriesColumns() []Column {
	columns := []Column{counter("point"), counter("replicate"), {Name: "time"}}
	for _, name := range n.States {
		columns = append(columns, Column{Name: name})
	}
	return columns
}
