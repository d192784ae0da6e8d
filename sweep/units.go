package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/internal/yamlread"
)

// Units yields the things that a claim judges, as point numbers that are valid
// until the next: for a Trend each line of two or more points, in order of
// Along; for a Contrast each pair, with the Group's point first; and otherwise
// each selected point alone. It does not fail for a claim in p.Claims.
func (p *Plan) Units(c *Claim) (iter.Seq[[]int], error) {
	selected, err := p.selectPoints(c.Where)
	if err != nil {
		return nil, err
	}
	var units [][]int
	switch {
	case c.Trend != nil:
		units, err = p.lines(c.Trend, selected)
	case c.Contrast != nil:
		units, err = p.pairs(c.Contrast, selected)
	default:
		return func(yield func([]int) bool) {
			unit := make([]int, 1)
			for point := range selected {
				if unit[0] = point.Number; !yield(unit) {
					return
				}
			}
		}, nil
	}
	return slices.Values(units), err
}

func (p *Plan) selectPoints(where string) (iter.Seq[*Point], error) {
	e, err := p.CompileSelector(where)
	return func(yield func(*Point) bool) {
		for point := range p.Points() {
			if isTrue(e.program.Eval(point.slots, nil)) && !yield(point) {
				return
			}
		}
	}, err
}

// A grouper numbers the combinations of some columns' values as they appear.
type grouper struct {
	slots   []int
	numbers map[string]int
	key     []byte
}

func (p *Plan) newGrouper(names []string) (*grouper, error) {
	g := &grouper{numbers: map[string]int{}}
	for _, name := range names {
		i := p.ColumnIndex(name)
		if i < 0 {
			return nil, fmt.Errorf("the spec does not set %q", name)
		}
		g.slots = append(g.slots, p.columns[i].slot)
	}
	return g, nil
}

func (g *grouper) number(point *Point) int {
	g.key = g.key[:0]
	for _, slot := range g.slots {
		g.key = appendKey(g.key, point.slots[slot])
	}
	n, ok := g.numbers[string(g.key)]
	if !ok {
		n = len(g.numbers)
		g.numbers[string(g.key)] = n
	}
	return n
}

func (p *Plan) lines(t *Trend, selected iter.Seq[*Point]) ([][]int, error) {
	g, err := p.newGrouper(t.By)
	along := p.ColumnIndex(t.Along)
	if err != nil || along < 0 {
		return nil, cmp.Or(err, fmt.Errorf("the spec does not set %q", t.Along))
	}
	var lines [][]int
	x := make([]float64, p.Len()+1)
	for point := range selected {
		if x[point.Number] = point.Columns[along].Num; math.IsNaN(x[point.Number]) {
			continue
		}
		n := g.number(point)
		if n == len(lines) {
			lines = append(lines, nil)
		}
		lines[n] = append(lines[n], point.Number)
	}
	for _, line := range lines {
		slices.SortStableFunc(line, func(a, b int) int { return cmp.Compare(x[a], x[b]) })
		for i := 1; i < len(line); i++ {
			if x[line[i-1]] == x[line[i]] {
				return nil, fmt.Errorf("has two points with the same %s on one line, %s; list what tells them apart in `by`, or select one with `where`",
					t.Along, p.both(line[i-1], line[i]))
			}
		}
	}
	return slices.DeleteFunc(lines, func(line []int) bool { return len(line) < 2 }), nil
}

func (p *Plan) pairs(c *Contrast, selected iter.Seq[*Point]) ([][]int, error) {
	g, err := p.newGrouper(c.By)
	group, groupErr := p.CompileSelector(c.Group)
	versus, versusErr := p.CompileSelector(c.Versus)
	if err := errors.Join(err, groupErr, versusErr); err != nil {
		return nil, err
	}
	var pairs [][]int // the second is at first the grouper's number
	partners := map[int][]int{}
	for point := range selected {
		switch inGroup, inVersus := group.Holds(point, nil), versus.Holds(point, nil); {
		case inGroup && inVersus:
			return nil, fmt.Errorf("has (%s) in both group and versus; make the conditions exclude each other", p.Label(point))
		case inGroup:
			pairs = append(pairs, []int{point.Number, g.number(point)})
		case inVersus:
			n := g.number(point)
			partners[n] = append(partners[n], point.Number)
		}
	}
	pairs = slices.DeleteFunc(pairs, func(pair []int) bool { return len(partners[pair[1]]) == 0 })
	for _, pair := range pairs {
		found := partners[pair[1]]
		if len(found) > 1 {
			return nil, fmt.Errorf("could compare (%s) with several points, such as %s; narrow `versus`, or list what must agree in `by`",
				p.Label(p.Point(pair[0])), p.both(found[0], found[1]))
		}
		pair[1] = found[0]
	}
	return pairs, nil
}

func (p *Plan) both(a, b int) string {
	return fmt.Sprintf("(%s) and (%s)", p.Label(p.Point(a)), p.Label(p.Point(b)))
}

// checkClaim reports whether a well-formed claim can be judged on these points.
func (l *loader) checkClaim(c *Claim, n *yaml.Node) bool {
	what := "the claim " + yamlread.Quote(c.Name)
	if !l.checkSelection(n, what, c.Where) {
		return false
	}
	units, err := l.plan.Units(c)
	switch {
	case err != nil && len(l.settings) > 0:
		l.noticef("%s is skipped: after --set, it %v", what, err)
	case err != nil:
		l.Errorf(n, "%s %v", what, err)
	case c.Trend != nil && isEmpty(units):
		l.inapplicable(l.Pos(n), what, "finds no two points that differ only in "+c.Trend.Along,
			"give it several values in the grid, or list the names that must agree in `by`")
	case c.Contrast != nil && isEmpty(units):
		l.inapplicable(l.Pos(n), what, "finds no pair of points to compare",
			"check group and versus, or list the names that must agree in `by`")
	default:
		return l.checkBounds(c, n, what, units)
	}
	return false
}

func (l *loader) checkSelection(n *yaml.Node, what, where string) bool {
	selected, err := l.plan.selectPoints(where)
	if err == nil && isEmpty(selected) {
		l.inapplicable(l.Pos(n), what, "selects no point", "loosen its `where`, or add such points to the sweep")
		return false
	}
	return true
}

func isEmpty[T any](seq iter.Seq[T]) bool {
	for range seq {
		return false
	}
	return true
}

// checkBounds makes sure that each point's bounds exist and leave some room.
func (l *loader) checkBounds(c *Claim, n *yaml.Node, what string, units iter.Seq[[]int]) bool {
	var sources []string
	switch {
	case c.Mean != nil:
		sources = c.Mean.sources()
	case c.Contrast != nil:
		sources = c.Contrast.sources()
	case c.Covers != nil:
		sources = []string{c.Covers.Value}
	}
	var bounds []*Expr
	constant := true
	for _, source := range sources {
		e, err := l.plan.CompileSelector(source)
		if err != nil {
			l.Errorf(n, "%s: %v", what, err)
			return false
		}
		bounds, constant = append(bounds, e), constant && len(e.names) == 0
	}
	cursor := l.plan.newCursor()
	for unit := range units {
		cursor.seek(l.plan.candidate(unit[0]))
		previous := math.Inf(-1)
		for i, e := range bounds {
			x, cause := e.Eval(&cursor.Point, nil), ""
			if math.IsNaN(x) || math.IsInf(x, 0) {
				cause = "has no value for " + sources[i]
			} else if x < previous {
				cause = fmt.Sprintf("has its lower bound, %v, above its upper, %v", previous, x)
			}
			if previous = x; cause != "" {
				if label := l.plan.Label(&cursor.Point); !constant && label != "" {
					cause += " at " + label
				}
				l.inapplicable(l.Pos(n), what, cause, "correct the bounds, or leave such points out with `where`")
				return false
			}
		}
		if constant {
			break
		}
	}
	return true
}

// Limits returns the lower and the upper bound. One of them may be empty.
func (b *Bounds) Limits() (low, high string) {
	switch {
	case b.Near != "":
		return fmt.Sprintf("(%s) - (%s)", b.Near, b.Tolerance), fmt.Sprintf("(%s) + (%s)", b.Near, b.Tolerance)
	case len(b.Between) == 2:
		return b.Between[0], b.Between[1]
	}
	return b.Above, b.Below
}

// sources returns the lower and the upper bound, or the only one.
func (b *Bounds) sources() []string {
	low, high := b.Limits()
	return slices.DeleteFunc([]string{low, high}, func(s string) bool { return s == "" })
}
