package results

import (
	"errors"
	"iter"
	"math"
	"slices"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/sweep"
)

// A Row is one replicate of a stored run.
type Row struct {
	Point     *sweep.Point
	Replicate int
	// Outputs follows Description.Outputs, as a model reports them.
	Outputs []float64
	// Error is empty on success.
	Error string
}

// EachRow passes every replicate to each, in order, with the chosen outputs
// filled in. The Row is reused.
func (r *Run) EachRow(outputs []int, each func(*Row) error) error {
	t, err := r.Table(Replicates)
	if err != nil {
		return err
	}
	defer t.Close()
	return eachRow(t, r.Plan, outputs, each)
}

func eachRow(t *Table, plan *sweep.Plan, outputs []int, each func(*Row) error) error {
	declared, names, columns := plan.Description.Outputs, nameColumns(plan), slices.Clone(replicateNames)
	for _, i := range outputs {
		columns = append(columns, names.Outputs[i])
	}
	nextPoint, stop := iter.Pull(plan.Points())
	defer stop()
	row := &Row{Outputs: slices.Repeat([]float64{math.NaN()}, len(declared))}
	return t.Scan(columns, func(c *Chunk) error {
		for at := range c.Len {
			for row.Point == nil || float64(row.Point.Number) < c.Num[0][at] {
				if row.Point, _ = nextPoint(); row.Point == nil {
					return errors.New(t.path + " has more points than its spec")
				}
			}
			row.Replicate, row.Error = int(c.Num[1][at]), c.Text[2][at]
			for k, i := range outputs {
				if declared[i].Kind != engine.Text {
					row.Outputs[i] = c.Num[3+k][at]
				} else if row.Outputs[i] = float64(slices.Index(declared[i].Choices, c.Text[3+k][at])); row.Outputs[i] < 0 {
					row.Outputs[i] = math.NaN()
				}
			}
			if err := each(row); err != nil {
				return err
			}
		}
		return nil
	})
}
