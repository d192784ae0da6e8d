package results

import (
	"github.com/ecosweep/ecosweep/analysis"
	"github.com/ecosweep/ecosweep/engine"
)

// A target is a point's progress toward a precision target. Every decision is
// made on replicates 1 to count, all present, so it cannot depend on the order
// in which they came.
type target struct {
	count   int32
	settled bool // no more replicates are needed
	missed  bool // it stopped at max, with too wide an interval
}

// aim raises each point's replicate count as far as the journal lets it decide.
func (s *stock) aim() error {
	r := s.plan.Replicates
	if r.Output == "" {
		return nil
	}
	if s.settle(); s.want == nil {
		s.want = make([]target, len(s.keys))
		for i := range s.want {
			s.want[i].count = int32(r.Min)
		}
	}
	output := s.plan.Description.OutputIndex(r.Output)
	rule := &analysis.Precision{Max: r.Max, HalfWidth: r.HalfWidth, Proportion: s.plan.Description.Outputs[output].Kind == engine.Bool}
	for {
		decided, err := s.decide(output, rule)
		if err != nil || decided == 0 {
			return err
		}
	}
}

// decide takes one step at each unsettled point that has all its replicates.
func (s *stock) decide(output int, rule *analysis.Precision) (decided int, err error) {
	var owners []int32
	var pieces []piece
	var held []segment
	var values []float64
	flush := func() error {
		err := s.visit(pieces, func(p piece, b *Batch) { copy(values[p.at:], b.outputs[output][p.row:p.row+p.count]) })
		for rest, i := values, 0; err == nil && i < len(owners); i++ {
			t := &s.want[owners[i]]
			next, met := rule.Next(rest[:t.count])
			rest = rest[t.count:]
			settled := next == int(t.count)
			*t = target{int32(next), settled, settled && !met}
		}
		decided += len(owners)
		owners, pieces, values = owners[:0], pieces[:0], values[:0]
		return err
	}
	for i, t := range s.want {
		owner := int32(i)
		if t.settled || s.owner(owner) != owner || len(s.gaps(held[:0], owner, t.count)) > 0 {
			continue
		}
		held = s.held(held[:0], owner, t.count)
		for _, seg := range held {
			pieces = append(pieces, piece{seg, int32(len(values)) + seg.first - 1})
		}
		owners, values = append(owners, owner), resized(values, len(values)+int(t.count))
		if len(values) >= 1<<20 {
			if err := flush(); err != nil {
				return 0, err
			}
		}
	}
	err = flush()
	return decided, err
}
