package drift

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/results"
	"github.com/ecosweep/ecosweep/sweep"
)

// A pair is a point's number in each run.
type pair struct {
	base, next    int32
	deterministic bool // known to be, in both
}

// match pairs points that agree on every parameter that either spec sets. So a
// changed default shows as drift, and not as points that differ.
func match(base, next *results.Run) (pairs []pair, notes []string, err error) {
	var shared engine.Description
	for _, p := range base.Plan.Description.Params {
		set := base.Plan.ColumnIndex(p.Name) >= 0 || next.Plan.ColumnIndex(p.Name) >= 0
		if set && next.Plan.Description.ParamIndex(p.Name) >= 0 {
			shared.Params = append(shared.Params, p)
		}
	}
	var points [2]map[engine.Key]identity
	var order [2][]engine.Key
	runs := [2]*results.Run{base, next}
	for i, run := range runs {
		if points[i], order[i], err = identify(run.Plan, &shared); err != nil {
			return nil, nil, err
		}
	}
	for i, run := range runs {
		var labels []string
		alone := 0
		for _, key := range order[i] {
			own := points[i][key]
			if other, ok := points[1-i][key]; !ok {
				if alone++; alone <= listed {
					labels = append(labels, pointName(run.Plan, own.number))
				}
			} else if i == 1 {
				pairs = append(pairs, pair{other.number, own.number, own.deterministic && other.deterministic})
			}
		}
		notes = appendOnly(notes, run, "point", alone, labels)
	}
	if len(pairs) == 0 {
		notes = append(notes, firstDifferences(base.Plan, next.Plan, &shared)...)
	}
	return pairs, notes, nil
}

// firstDifferences names the parameters that differ between the first points.
func firstDifferences(base, next *sweep.Plan, shared *engine.Description) (notes []string) {
	for _, p := range shared.Params {
		value := func(plan *sweep.Plan) string {
			return p.Kind.Format(plan.Point(1).Params[plan.Description.ParamIndex(p.Name)])
		}
		if was, is := value(base), value(next); was != is && len(notes) < listed {
			notes = append(notes, fmt.Sprintf("at point 1, %s was %s and is now %s", p.Name, was, is))
		}
	}
	return notes
}

func pointName(plan *sweep.Plan, number int32) string {
	return wording.Point(int(number), plan.Label(plan.Point(int(number))))
}

type identity struct {
	number        int32
	deterministic bool
}

// identify keys a plan's points by the shared parameters. Of equal points, which
// have the same results, it keeps the first.
func identify(plan *sweep.Plan, shared *engine.Description) (map[engine.Key]identity, []engine.Key, error) {
	stochastic, err := plan.CompileSelector(cmp.Or(plan.Description.Stochastic, "true"))
	if err != nil {
		return nil, nil, err
	}
	positions := make([]int, len(shared.Params))
	for i, p := range shared.Params {
		positions[i] = plan.Description.ParamIndex(p.Name)
	}
	keyer, values := engine.NewKeyer(shared), make([]engine.Value, len(positions))
	points, order := map[engine.Key]identity{}, []engine.Key{}
	for p := range plan.Points() {
		for i, at := range positions {
			values[i] = p.Params[at]
		}
		if key := keyer.Key(values); points[key].number == 0 {
			points[key], order = identity{int32(p.Number), !stochastic.Holds(p, nil)}, append(order, key)
		}
	}
	return points, order, nil
}

// A side is a run with one output in memory.
type side struct {
	*results.Run
	labels     []string // of a text output, whose values index them
	values     []float64
	replicates []int32
	ends       []int // by point, from 1: where its rows end
}

// load reads an output. Labels are numbered as in reference, so that the two
// sides agree on them.
func (s *side) load(ctx context.Context, name string, reference engine.Description) error {
	var outputs []int
	var renumbered []float64
	s.labels, s.values, s.replicates, s.ends = nil, s.values[:0], s.replicates[:0], make([]int, s.Plan.Len()+1)
	if i := s.Plan.Description.OutputIndex(name); i >= 0 {
		outputs, s.labels = []int{i}, slices.Clone(reference.Outputs[reference.OutputIndex(name)].Choices)
		for _, label := range s.Plan.Description.Outputs[i].Choices {
			if !slices.Contains(s.labels, label) {
				s.labels = append(s.labels, label)
			}
			renumbered = append(renumbered, float64(slices.Index(s.labels, label)))
		}
	}
	err := s.EachRow(outputs, func(row *results.Row) error {
		x := float64(min(len(row.Error), 1))
		if outputs != nil {
			if x = row.Outputs[outputs[0]]; renumbered != nil && !math.IsNaN(x) {
				x = renumbered[int(x)]
			}
		}
		s.values, s.replicates = append(s.values, x), append(s.replicates, int32(row.Replicate))
		s.ends[row.Point.Number] = len(s.values)
		return nil
	})
	for i := 1; i < len(s.ends); i++ { // An unfinished run has empty points.
		s.ends[i] = max(s.ends[i], s.ends[i-1])
	}
	return cmp.Or(err, ctx.Err())
}

func (s *side) at(point int32) (values []float64, replicates []int32) {
	from, to := s.ends[point-1], s.ends[point]
	return s.values[from:to], s.replicates[from:to]
}
