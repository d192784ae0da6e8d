package report

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strings"

	"github.com/ecosweep/ecosweep/internal/chart"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/sweep"
)

// How many traces a figure has at most, and how many of those are of one point.
const (
	maxTraces   = 150
	maxPerPoint = 10
)

// trajectories draws time series: states against time, or one against another.
type trajectories struct {
	*view
	states   []int // those drawn: in a phase plot, x and y
	subjects []*subject
	traces   []trace
	// offered and taken count the points by panel and colour.
	offered, taken []int
}

// A subject is a point whose time series a figure draws.
type subject struct {
	owner        *trajectories
	point        *sweep.Point
	panel, group int
	means        []float64 // of the outputs that overlays use
	traces       int
}

func newTrajectories(v *view) *trajectories {
	t := &trajectories{view: v}
	names := v.Outputs
	if v.Kind == sweep.PhasePlot {
		// Several axes are most likely starting values, which belong in one panel.
		names = []string{v.X, v.Y}
		v.divide(v.Color != "" || len(v.factors(v.selected, v.Facets...)) == 1, 0)
	} else {
		v.divide(true, 2)
	}
	for _, name := range names {
		t.states = append(t.states, slices.Index(v.plan.Description.States, name))
	}
	t.offered, t.taken = make([]int, v.panels()*v.groups()), make([]int, v.panels()*v.groups())
	return t
}

// needed returns the states that are drawn or that overlays use.
func (t *trajectories) needed() []int {
	states := slices.Clone(t.states)
	for _, f := range t.formulas() {
		states = append(states, f.States...)
	}
	return states
}

func (t *trajectories) formulas() (all []*formula) {
	for _, o := range t.overlays {
		all = append(all, o.x, o.y, o.z)
	}
	return slices.DeleteFunc(all, func(f *formula) bool { return f == nil })
}

// replicates is how many traces each subject gets, and vertices how many points
// each trace keeps.
func (t *trajectories) replicates() int {
	return min(max(maxTraces/len(t.subjects), 1), maxPerPoint, t.plan.Series.Replicates, t.plan.Replicates.Max)
}

func (t *trajectories) vertices() int {
	return min(max(int(t.share*60_000)/(len(t.subjects)*t.replicates()*len(t.states)), 60), 2500)
}

// add takes evenly spread points for each panel and colour.
func (t *trajectories) add(p *sweep.Point, panel, group int) {
	cells, cell := t.panels()*t.color.size(), panel*t.groups()+group
	most, expected := max(maxTraces/cells, 1), t.selected.count
	for _, d := range []*division{t.facets[0], t.facets[1], t.color} {
		if d != nil && d.omitted {
			expected = expected * d.size() / len(d.levels)
		}
	}
	stride := max((expected/cells+most-1)/most, 1)
	if t.offered[cell]++; (t.offered[cell]-1)%stride != 0 || t.taken[cell] == most {
		return
	}
	s := &subject{owner: t, point: t.plan.Point(p.Number), panel: panel, group: group, means: make([]float64, len(t.scan.row))}
	for _, f := range t.formulas() {
		f.fill(s.means)
	}
	t.subjects = append(t.subjects, s)
	t.taken[cell]++
}

// state returns the states at one of a trace's rows.
func (tr trace) state(row int) []float64 {
	states := make([]float64, len(tr.columns)-1)
	for i, column := range tr.columns[1:] {
		if column != nil {
			states[i] = column[row]
		}
	}
	return states
}

func (t *trajectories) draw() error {
	phase := t.Kind == sweep.PhasePlot
	x := &chart.Axis{Label: cmp.Or(t.XLabel, t.X, withUnit("time", t.timeUnit())), Log: t.logs("x")}
	y := &chart.Axis{Label: cmp.Or(t.YLabel, t.Y, strings.Join(t.Outputs, ", ")), Log: t.logs("y")}
	panels := t.addPanels(x, y)
	dots, dense := phase && t.jumpy(0.08, 30), !phase && t.jumpy(0.02, 400)
	for _, tr := range t.traces {
		panel := panels[tr.panel]
		if phase {
			t.drawOrbit(panel, tr, dots)
			continue
		}
		for k, state := range t.states {
			t.noteUnlogged(y, tr.columns[1+state])
			pen := t.tracePen(tr, t.shade(tr.group+k))
			if dense {
				pen.Width = 0.6
			}
			panel.Add(chart.Line{X: tr.columns[0], Y: tr.columns[1+state], Pen: pen})
		}
	}
	for i, panel := range panels {
		if len(panel.Layers) == 0 {
			panel.Note = t.emptyNote()
		}
		t.drawOverlays(panel, i)
	}
	t.addLegend(lineSample)
	t.entitle("%s against %s", cmp.Or(t.Y, strings.Join(t.Outputs, ", ")), cmp.Or(t.X, "time"))
	marks := ""
	switch {
	case dots:
		t.figure.Shape, marks = chart.Square, " Each dot is one recorded time."
	case phase:
		t.figure.Shape, marks = chart.Square, " Each path runs from an open marker to a dot."
	case dense:
		t.figure.Shape = chart.Wide
	}
	if len(t.subjects) > 0 {
		t.explain("%s.%s", t.whichReplicates(), marks)
	}
	return nil
}

func (t *trajectories) whichReplicates() string {
	text := "The first replicate"
	if n := t.replicates(); n > 1 {
		text = "The first " + wording.Plural(n, "replicate")
	}
	if n := t.selected.count; len(t.subjects) < n {
		return text + " at " + wording.Count(len(t.subjects)) + " of " + wording.Plural(n, "point")
	} else if n > 1 {
		return text + " at each point"
	}
	return text
}

func (t *trajectories) timeUnit() string {
	if i := t.plan.Description.ParamIndex("time"); i >= 0 && t.plan.Description.Params[i].Unit != "time" {
		return t.plan.Description.Params[i].Unit
	}
	return ""
}

// tracePen is fainter the more traces share a colour.
func (t *trajectories) tracePen(tr trace, shade color.NRGBA) chart.Pen {
	if n := t.taken[tr.panel*t.groups()+tr.group] * t.replicates(); n > 1 {
		return chart.Pen{Color: chart.Faded(shade, max(0.9/math.Sqrt(math.Sqrt(float64(n))), 0.3)), Width: 0.8}
	}
	return chart.Pen{Color: shade, Width: 1.1}
}

// extent returns the range of one of the drawn states in all the traces.
func (t *trajectories) extent(k int) (low, high float64) {
	var columns [][]float64
	for _, tr := range t.traces {
		columns = append(columns, tr.columns[1+t.states[k]])
	}
	return span(columns...)
}

// jumpy reports whether the traces have over the given rows, and steps that average
// over a share of the states' ranges. Their lines would be a scribble.
func (t *trajectories) jumpy(share float64, rows int) bool {
	var step tally
	for k, state := range t.states {
		low, high := t.extent(k)
		for _, tr := range t.traces {
			for i, x := range tr.columns[1+state][1:] {
				step.add(math.Abs(x-tr.columns[1+state][i]) / (high - low))
			}
		}
	}
	return step.mean() > share && step.n > rows*len(t.traces)*len(t.states)
}

func (t *trajectories) drawOrbit(panel *chart.Panel, tr trace, dots bool) {
	x, y, shade := tr.columns[1+t.states[0]], tr.columns[1+t.states[1]], t.shade(tr.group)
	t.noteUnlogged(panel.X, x)
	if t.noteUnlogged(panel.Y, y); dots {
		panel.Add(chart.Dots{X: x, Y: y, Color: chart.Faded(shade, 0.6), Radius: 1.7})
		return
	}
	end := len(x) - 1
	panel.Add(chart.Line{X: x, Y: y, Pen: t.tracePen(tr, shade)},
		chart.Dots{X: x[:1], Y: y[:1], Color: shade, Radius: 1.8, Marker: 2}, chart.Dots{X: x[end:], Y: y[end:], Color: shade, Radius: 2.4})
}

// drawOverlays evaluates the overlays with the first trace of each colour.
func (t *trajectories) drawOverlays(panel *chart.Panel, index int) {
	for _, o := range t.overlays {
		var curves []curve
		done := map[int]bool{}
		for _, tr := range t.traces {
			switch end := len(tr.columns[0]) - 1; {
			case tr.panel != index:
			case o.curve() == nil && o.x != nil:
				o.mark(index, tr.eval(o.x, end, tr.state(end)), tr.eval(o.y, end, tr.state(end)))
			case o.curve() != nil && !done[tr.group]:
				c := t.curve(o, tr, panel)
				c.shade, done[tr.group] = t.shade(tr.group), true
				curves = append(curves, c)
			}
		}
		t.drawCurves(panel, o, curves...)
	}
	t.drawMarkers(panel, index)
}

func (tr trace) eval(f *formula, row int, states []float64) float64 {
	return f.EvalSeries(tr.point, tr.means, tr.columns[0][row], states)
}

// curve follows an overlay along a trace or, in a phase plot, across the plane,
// with any other state at its last value.
func (t *trajectories) curve(o *overlay, tr trace, panel *chart.Panel) (c curve) {
	if t.Kind == sweep.SeriesPlot {
		c.x, c.y = tr.columns[0], make([]float64, len(tr.columns[0]))
		for row := range c.y {
			c.y[row] = tr.eval(o.curve(), row, tr.state(row))
		}
		if o.y == nil {
			c.x, c.y = c.y, tr.columns[1+t.states[0]]
		}
		return c
	}
	end := len(tr.columns[0]) - 1
	states := tr.state(end)
	at := func(x, y float64) float64 {
		states[t.states[0]], states[t.states[1]] = x, y
		return tr.eval(o.curve(), end, states)
	}
	xs, ys := t.lattice(0, panel.X.Log), t.lattice(1, panel.Y.Log)
	lastX, lastY := states[t.states[0]], states[t.states[1]]
	var values []float64
	for j, y := range ys {
		switch {
		case o.z != nil:
			for _, x := range xs {
				values = append(values, at(x, y))
			}
		case o.y != nil:
			values = append(values, at(xs[j], lastY))
		default:
			values = append(values, at(lastX, y))
		}
	}
	switch {
	case o.z != nil:
		return o.contours(xs, ys, values)
	case o.y != nil:
		return curve{x: xs, y: values}
	}
	return curve{x: values, y: ys}
}

// lattice returns even steps across the range of one of the drawn states.
func (t *trajectories) lattice(k int, log bool) []float64 {
	low, high := t.extent(k)
	if log && low <= 0 {
		low = high / 1e6
	}
	scale, values := &division{log: log}, make([]float64, 100)
	for i := range values {
		values[i] = scale.unscaled(scale.scaled(low) + (scale.scaled(high)-scale.scaled(low))*float64(i)/float64(len(values)-1))
	}
	return values
}
