package claims

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/ecosweep/ecosweep/analysis"
	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/results"
	"github.com/ecosweep/ecosweep/sweep"
)

// A judge holds what one claim needs of a run.
type judge struct {
	plan       *sweep.Plan
	claim      *sweep.Claim
	proportion bool
	finished   bool
	samples    []sample // by point, from 1
	// paired holds each point's values by replicate, for a contrast under common
	// random numbers.
	paired       map[int][]float64
	narrow, wide analysis.Confidence
}

// A sample is the claim's quantity at one point.
type sample struct {
	analysis.Tally
	// low and high are the claim's bounds here, or both the value to cover.
	low, high float64
	rows      int32 // replicates, with or without a value
	// atMost and atLeast count the values on each side of one to cover.
	atMost, atLeast int32
	// counterexample is the first replicate in which the quantity is 0.
	counterexample int32
	// Both are false if the model does not say which it is.
	stochastic, deterministic bool
}

// gather computes the claim's quantity in each replicate of the points that it
// selects.
func gather(ctx context.Context, run *results.Run, c *sweep.Claim) (*judge, error) {
	plan := run.Plan
	quantity, err := plan.Compile(cmp.Or(c.Output, c.Each))
	selected, whereErr := plan.CompileSelector(c.Where)
	stochastic, modelErr := plan.CompileSelector(cmp.Or(plan.Description.Stochastic, "false"))
	limits, boundsErr := compileLimits(plan, c)
	if err := errors.Join(err, whereErr, modelErr, boundsErr); err != nil {
		return nil, err
	}
	j := &judge{
		plan: plan, claim: c, proportion: quantity.Kind == engine.Bool,
		finished: run.Manifest.State == results.Complete, samples: make([]sample, plan.Len()+1),
	}
	if c.Contrast != nil && plan.CommonRandomNumbers {
		j.paired = map[int][]float64{}
	}
	var s *sample // nil at a point that is not selected
	point := 0
	return j, run.EachRow(quantity.Outputs, func(row *results.Row) error {
		if row.Point.Number != point {
			if point, s = row.Point.Number, nil; selected.Holds(row.Point, nil) {
				s = &j.samples[point]
				s.low, s.high = limits(row.Point)
				s.stochastic = stochastic.Holds(row.Point, nil)
				s.deterministic = !s.stochastic && plan.Description.Stochastic != ""
			}
		}
		if s == nil {
			return nil
		}
		x := math.NaN()
		if row.Error == "" {
			x = quantity.Eval(row.Point, row.Outputs)
		}
		s.add(x, row.Replicate)
		if j.paired != nil {
			values := j.paired[point]
			for len(values) < row.Replicate-1 { // An unfinished run has gaps.
				values = append(values, math.NaN())
			}
			j.paired[point] = append(values, x)
		}
		if row.Replicate%4096 == 1 {
			return ctx.Err()
		}
		return nil
	})
}

func (s *sample) add(x float64, replicate int) {
	s.rows++
	s.Add(x)
	if x <= s.low {
		s.atMost++
	}
	if x >= s.low {
		s.atLeast++
	}
	if x == 0 && s.counterexample == 0 {
		s.counterexample = int32(replicate)
	}
}

// boundsOf returns the claim's bounds, if it has any.
func boundsOf(c *sweep.Claim) *sweep.Bounds {
	if c.Contrast != nil {
		return &c.Contrast.Bounds
	}
	return c.Mean
}

// compileLimits returns a function for the bounds at a point.
func compileLimits(plan *sweep.Plan, c *sweep.Claim) (func(*sweep.Point) (low, high float64), error) {
	var sources [2]string
	if b := boundsOf(c); b != nil {
		sources[0], sources[1] = b.Limits()
	} else if c.Covers != nil {
		sources = [2]string{c.Covers.Value, c.Covers.Value}
	}
	low, lowErr := plan.CompileSelector(sources[0])
	high, highErr := plan.CompileSelector(sources[1])
	return func(p *sweep.Point) (float64, float64) {
		limits := [2]float64{math.Inf(-1), math.Inf(1)}
		for i, e := range [2]*sweep.Expr{low, high} {
			if sources[i] != "" {
				limits[i] = e.Eval(p, nil)
			}
		}
		return limits[0], limits[1]
	}, errors.Join(lowErr, highErr)
}
