package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/chart"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/sweep"
)

// maxLevels is how many distinct values of a name are told apart.
const maxLevels = 4096

// A dimension is a name of the spec, with the values that it takes.
type dimension struct {
	sweep.Column
	value func(*sweep.Point) engine.Value
	// levels lists numbers in rising order, and text in the spec's.
	levels []engine.Value
	// many reports that there are values beyond levels.
	many bool
	// least is the smallest value above zero.
	low, high, least float64

	numbers map[float64]int
	texts   map[string]int
	last    engine.Value
}

func newDimension(c sweep.Column, value func(*sweep.Point) engine.Value) *dimension {
	return &dimension{
		Column: c, value: value, low: math.Inf(1), high: math.Inf(-1), least: math.Inf(1),
		numbers: map[float64]int{}, texts: map[string]int{}, last: engine.Value{Num: math.NaN()},
	}
}

func (d *dimension) observe(v engine.Value) {
	if v == d.last || math.IsNaN(v.Num) {
		return
	}
	if d.last, d.low, d.high = v, min(d.low, v.Num), max(d.high, v.Num); v.Num > 0 {
		d.least = min(d.least, v.Num)
	}
	if d.many || d.level(v) >= 0 {
		return
	}
	if d.many = len(d.levels) == maxLevels; !d.many {
		d.levels = append(d.levels, v)
		d.number(len(d.levels) - 1)
	}
}

// rounded merges derived values that differ only by rounding, such as sums.
func (d *dimension) rounded(x float64) float64 {
	if d.Role != sweep.Derived {
		return x
	}
	return math.Float64frombits((math.Float64bits(x) + 1<<11) &^ (1<<12 - 1))
}

func (d *dimension) number(level int) {
	if v := d.levels[level]; d.Kind == engine.Text {
		d.texts[v.Text] = level
	} else {
		d.numbers[d.rounded(v.Num)] = level
	}
}

// level returns the position of v among the levels, or -1.
func (d *dimension) level(v engine.Value) int {
	var i int
	var ok bool
	if d.Kind == engine.Text {
		i, ok = d.texts[v.Text]
	} else {
		i, ok = d.numbers[d.rounded(v.Num)]
	}
	if !ok {
		return -1
	}
	return i
}

// settle orders the levels once all are observed. It also takes a list such as
// [1, 10, 100, 1000] for a log scale.
func (d *dimension) settle() {
	if d.Kind == engine.Text {
		return
	}
	slices.SortFunc(d.levels, func(a, b engine.Value) int { return cmp.Compare(a.Num, b.Num) })
	for i := range d.levels {
		d.number(i)
	}
	if n := len(d.levels); n >= 3 && !d.many && d.low > 0 && d.high >= 50*d.low {
		middle := (d.levels[n/2].Num + d.levels[(n-1)/2].Num) / 2
		d.Log = d.Log || middle < d.high/5
	}
}

func (d *dimension) varies() bool  { return len(d.levels) > 1 }
func (d *dimension) numeric() bool { return d.Kind == engine.Real || d.Kind == engine.Integer }

// continuous reports whether the values are too scattered to be listed.
func (d *dimension) continuous() bool {
	return d.numeric() && (d.many || d.Role == sweep.Sampled && len(d.levels) > 12)
}

func (d *dimension) label() string { return withUnit(strings.TrimSpace(d.Name), d.Unit) }

func withUnit(name, unit string) string {
	if unit == "" {
		return name
	}
	if strings.Contains(unit, "(") {
		return name + " [" + unit + "]"
	}
	return name + " (" + unit + ")"
}

// spell writes a value for a label.
func spell(k engine.Kind, v engine.Value) string {
	if k == engine.Real {
		return wording.Number(v.Num, 6)
	}
	return k.Format(v)
}

// A division deals points into a few slots by one name. A nil division has one
// slot for all points.
type division struct {
	*dimension
	log bool
	// centres and labels describe the slots.
	centres []float64
	labels  []string
	// slots follows the levels, with -1 for those left out. If it is nil, the
	// slots are even bins from start to end, on the scale.
	slots      []int
	start, end float64
	// merged reports that a slot holds several values, and omitted that some
	// values have no slot.
	merged, omitted bool

	last     engine.Value
	lastSlot int
}

func (d *dimension) newDivision(log bool) *division {
	return &division{dimension: d, log: log && d.numeric(), last: engine.Value{Num: math.NaN()}, lastSlot: -1}
}

// axis divides the name into at most n positions along an axis, merging
// neighbours if it must.
func (d *dimension) axis(n int, log bool) *division {
	if !d.numeric() {
		return d.categories(min(n, maxCategories))
	}
	v := d.newDivision(log || d.Log)
	if d.continuous() {
		v.bin(n)
		return v
	}
	first := 0
	for v.log && first < len(d.levels) && d.levels[first].Num <= 0 {
		first++
	}
	v.slots = slices.Repeat([]int{-1}, first)
	for group := range slices.Chunk(d.levels[first:], max((len(d.levels)-first+n-1)/n, 1)) {
		v.slots = append(v.slots, slices.Repeat([]int{len(v.centres)}, len(group))...)
		centre := group[0].Num
		if len(group) > 1 {
			centre, v.merged = v.unscaled((v.scaled(centre)+v.scaled(group[len(group)-1].Num))/2), true
		}
		v.centres = append(v.centres, centre)
	}
	return v
}

// categories gives at most n labelled slots: evenly spread values, or else ranges.
func (d *dimension) categories(n int) *division {
	if d == nil {
		return nil
	}
	v := d.newDivision(d.Log)
	if d.continuous() && d.Role != sweep.Grid {
		v.bin(min(n, 4))
		edges := chart.Edges(v.centres, v.log)
		for i := range v.centres {
			v.labels = append(v.labels, wording.Number(edges[i], 3)+" to "+wording.Number(edges[i+1], 3))
		}
		return v
	}
	n = min(n, len(d.levels))
	v.slots, v.omitted = slices.Repeat([]int{-1}, len(d.levels)), n < len(d.levels)
	for slot := range n {
		level := slot * (len(d.levels) - 1) / max(n-1, 1)
		v.slots[level] = slot
		v.centres, v.labels = append(v.centres, float64(slot)), append(v.labels, spell(d.Kind, d.levels[level]))
	}
	return v
}

func (v *division) bin(n int) {
	if v.start, v.end, v.merged = v.low, v.high, true; v.log {
		v.start, v.end = v.scaled(v.least), v.scaled(v.high)
	}
	for i := 0; i < n && v.start < v.end; i++ {
		v.centres = append(v.centres, v.unscaled(v.start+(v.end-v.start)*(float64(i)+0.5)/float64(n)))
	}
}

func (v *division) scaled(x float64) float64 {
	if v.log {
		return math.Log(x)
	}
	return x
}

func (v *division) unscaled(x float64) float64 {
	if v.log {
		return math.Exp(x)
	}
	return x
}

func (v *division) size() int {
	if v == nil {
		return 1
	}
	return len(v.centres)
}

// slot returns where the point belongs, or -1.
func (v *division) slot(p *sweep.Point) int {
	if v == nil {
		return 0
	}
	value := v.value(p)
	if value == v.last {
		return v.lastSlot
	}
	v.last, v.lastSlot = value, -1
	if v.slots != nil {
		if level := v.level(value); level >= 0 {
			v.lastSlot = v.slots[level]
		}
	} else if share := (v.scaled(value.Num) - v.start) / (v.end - v.start); share >= 0 {
		v.lastSlot = min(int(share*float64(v.size())), v.size()-1)
	}
	return v.lastSlot
}

// title names a slot without the help of a legend's heading.
func (v *division) title(slot int) string {
	if v.Name == "case" || v.Name == caseRow {
		return v.labels[slot]
	}
	return v.Name + " = " + v.labels[slot]
}

// chartAxis returns an axis for the slots.
func (v *division) chartAxis(label string) *chart.Axis {
	return &chart.Axis{Label: cmp.Or(label, v.label()), Log: v.log && v.labels == nil, Categories: v.labels, Whole: v.Kind == engine.Integer}
}

func (v *division) edges() []float64 { return chart.Edges(v.centres, v.log && v.labels == nil) }
