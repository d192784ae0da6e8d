package report

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/chart"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/sweep"
)

// A view is what all kinds of figure share: which points go to which panel and
// colour, the overlays, and the words.
type view struct {
	sweep.Plot
	*builder
	selected *selection
	// outputs follows Plot.Outputs, except where those are states or indices.
	outputs []*quantity
	// facets has the rows and then the columns. Either may be nil, as may color.
	facets   [2]*division
	color    *division
	overlays []*overlay
	// share, at most 1, scales down what the figure keeps if there are many.
	share   float64
	drawing drawing

	// lacking is the greatest share of replicates without a value at a drawn point.
	lacking   float64
	figure    *chart.Figure
	sentences []string
}

func (b *builder) newView(plot sweep.Plot, figures int) (v *view, err error) {
	v = &view{Plot: plot, builder: b, share: min(1, 12/float64(figures)), figure: &chart.Figure{}}
	if v.selected, err = b.selection(plot.Where); err != nil {
		return nil, err
	}
	if plot.Kind != sweep.SeriesPlot && plot.Kind != sweep.SensitivityPlot {
		for _, source := range plot.Outputs {
			q, err := b.scan.quantity(source)
			if err != nil {
				return nil, err
			}
			v.outputs = append(v.outputs, q)
		}
	}
	if err := v.readOverlays(); err != nil {
		return nil, err
	}
	switch {
	case plot.Kind == sweep.SeriesPlot || plot.Kind == sweep.PhasePlot:
		v.drawing = newTrajectories(v)
	case plot.Kind == sweep.SensitivityPlot:
		v.drawing = newIndices(v)
	case plot.Kind == sweep.MapPlot:
		v.drawing = newHeatMap(v)
	case v.outputs[0].Kind == engine.Text:
		v.drawing = newShares(v)
	case plot.Kind == sweep.LinePlot:
		v.drawing = newLines(v)
	case plot.Kind == sweep.ScatterPlot:
		v.drawing, err = newScatter(v)
	default:
		v.drawing = newDistributions(v)
	}
	return v, err
}

// divide sets the colours and panels. Factors that neither the axes nor the spec
// account for get the colours, if those are free, and then up to `facets`
// dimensions of panels. The points that still coincide are pooled.
func (v *view) divide(colors bool, facets int, axes ...string) {
	var byColor *dimension
	var byPanel []*dimension
	for _, name := range v.Facets {
		byPanel = append(byPanel, v.selected.dimension(name))
	}
	if byColor = v.selected.dimension(v.Color); byColor != nil && !colors {
		byColor, byPanel = nil, append(byPanel, byColor)
	}
	var pooled []string
	for _, d := range v.factors(v.selected, slices.Concat(axes, v.Facets, []string{v.Color})...) {
		switch {
		case colors && byColor == nil && len(v.Outputs) <= 1:
			byColor = d
		case len(byPanel) < facets:
			byPanel = append(byPanel, d)
		default:
			pooled = append(pooled, strings.TrimSpace(d.Name))
		}
	}
	if len(pooled) > 0 {
		v.sayf("Points that differ only in %s are shown together.", list(pooled))
	}
	if byColor != nil && byColor.numeric() {
		v.color = byColor.categories(maxColors)
	} else {
		v.color = byColor.categories(chart.Strokes)
	}
	if len(byPanel) == 1 {
		v.facets[1] = byPanel[0].categories(v.panelLimit(byPanel[0]))
	} else if len(byPanel) > 1 {
		v.facets[1] = byPanel[1].categories(4)
		v.facets[0] = byPanel[0].categories(maxPanels / max(v.facets[1].size(), 2))
		v.figure.Columns = v.facets[1].size()
	}
	v.noteOmitted(v.facets[0], v.facets[1], v.color)
}

// panelLimit shows a name with very many values at just a few.
func (v *view) panelLimit(d *dimension) int {
	if len(d.levels) > maxPanels {
		return 9
	}
	return maxPanels
}

func (v *view) noteOmitted(divisions ...*division) {
	for _, d := range divisions {
		switch {
		case d == nil:
		case d.omitted:
			v.sayf("Only %d of the values of %s are shown.", d.size(), strings.TrimSpace(d.Name))
		case d.log && d.labels == nil && d.low <= 0:
			v.sayf("Values of %s that are not above zero have no place on its log scale.", d.Name)
		}
	}
}

func (v *view) panels() int { return v.facets[0].size() * v.facets[1].size() }

// groups counts the colours: a name's values, or else the outputs.
func (v *view) groups() int { return v.color.size() * max(len(v.Outputs), 1) }

// place returns a point's panel and its colour, or the first of them if the
// colours are those of outputs.
func (v *view) place(p *sweep.Point) (panel, group int, ok bool) {
	if !v.selected.keeps(p) {
		return 0, 0, false
	}
	row, column, group := v.facets[0].slot(p), v.facets[1].slot(p), v.color.slot(p)
	return row*v.facets[1].size() + column, group, min(row, column, group) >= 0
}

// addPanels gives the figure its panels, on shared axes.
func (v *view) addPanels(x, y *chart.Axis) []*chart.Panel {
	for i := range v.panels() {
		var titles []string
		for k, slot := range []int{i / v.facets[1].size(), i % v.facets[1].size()} {
			if v.facets[k] != nil {
				titles = append(titles, v.facets[k].title(slot))
			}
		}
		v.figure.Panels = append(v.figure.Panels, &chart.Panel{Title: strings.Join(titles, ", "), X: x, Y: y})
	}
	return v.figure.Panels[len(v.figure.Panels)-v.panels():]
}

func (v *view) shade(group int) color.NRGBA {
	if v.color != nil && v.color.numeric() && v.groups() > 2 {
		return chart.Ordered(float64(group) / float64(v.groups()-1))
	}
	return chart.Stroke(group)
}

// addLegend names the colours, if there is a choice of them.
func (v *view) addLegend(sample func(color.NRGBA) chart.Layer) {
	labels := v.Outputs
	if v.color != nil {
		labels, v.figure.LegendTitle = v.color.labels, v.color.label()
	} else if len(labels) < 2 {
		return
	}
	for group, label := range labels {
		v.figure.Legend = append(v.figure.Legend, chart.Key{Label: label, Sample: sample(v.shade(group))})
	}
}

func (v *view) logs(axis string) bool { return slices.Contains(v.Log, axis) }

// outputAxis returns the axis for the outputs' values, or for their means.
func (v *view) outputAxis(label string, means bool) *chart.Axis {
	a := &chart.Axis{Label: cmp.Or(label, v.outputLabel(means)), Log: v.logs("y")}
	if means && v.isProbability() && !a.Log {
		a.Include = []float64{0, 1}
	}
	return a
}

func (v *view) isProbability() bool {
	return cmp.Or(v.Statistic, "mean") == "mean" && !slices.ContainsFunc(v.outputs, func(q *quantity) bool { return q.Kind != engine.Bool })
}

func (v *view) outputLabel(means bool) string {
	var units []string
	for _, q := range v.outputs {
		units = append(units, q.unit())
	}
	name, unit := strings.Join(v.Outputs, ", "), ""
	if units = slices.Compact(units); len(units) == 1 {
		unit = units[0]
	}
	switch {
	case means && v.isProbability() && len(v.outputs) > 1:
		return "probability"
	case means && v.isProbability():
		return "probability of " + name
	case len(v.Outputs) > 1 && unit != "":
		name, unit = unit, ""
	}
	if v.Statistic == "median" || v.Statistic == "sd" {
		name = v.Statistic + " of " + name
	}
	return withUnit(name, unit)
}

func (q *quantity) unit() string {
	if q.output == nil {
		return ""
	}
	return q.output.Unit
}

// entitle sets the figure's title, unless the spec gives one.
func (v *view) entitle(format string, args ...any) {
	v.figure.Title = cmp.Or(v.Title, fmt.Sprintf(format, args...))
}

// sayf adds a sentence to the end of the caption.
func (v *view) sayf(format string, args ...any) {
	v.sentences = append(v.sentences, fmt.Sprintf(format, args...))
}

// explain starts the caption's account of the marks.
func (v *view) explain(format string, args ...any) {
	v.sentences = slices.Insert(v.sentences, 0, fmt.Sprintf(format, args...))
}

func (v *view) caption() string {
	parts := []string{sentence(v.Caption)}
	if len(v.outputs) == 1 && v.outputs[0].output != nil && v.outputs[0].output.Doc != "" {
		parts = append(parts, sentence(v.outputs[0].source+": "+v.outputs[0].output.Doc))
	}
	if parts = append(parts, v.sentences...); v.lacking > 0 {
		parts = append(parts, "Up to "+wording.Number(100*v.lacking, 2)+"% of a point's replicates failed or have no value, and are left out.")
	}
	if v.Where != "" {
		parts = append(parts, "Only points where "+v.Where+".")
	}
	return strings.TrimSpace(strings.Join(parts, " "))
}

// emptyNote says why a panel has nothing to show.
func (v *view) emptyNote() string {
	switch m := &v.run.Manifest; {
	case m.Done == 0 && m.Failed > 0:
		return "No replicate succeeded"
	case m.Remaining() > 0:
		return "No values yet"
	}
	return "No values"
}

// noteUnlogged mentions the values that a log axis has to leave out.
func (v *view) noteUnlogged(axis *chart.Axis, values []float64) {
	const note = "Values that are not above zero have no place on the log scale."
	if axis.Log && slices.ContainsFunc(values, func(y float64) bool { return y <= 0 }) && !slices.Contains(v.sentences, note) {
		v.sayf(note)
	}
}

// A tally is the mean of the finite values added to it.
type tally struct {
	sum float64
	n   int
}

func (t *tally) add(x float64) {
	if finite(x) {
		t.sum += x
		t.n++
	}
}

func (t tally) mean() float64 { return t.sum / float64(t.n) }

func means(tallies []tally) []float64 {
	values := make([]float64, len(tallies))
	for i, t := range tallies {
		values[i] = t.mean()
	}
	return values
}

func anyFinite(values []float64) bool { return slices.ContainsFunc(values, finite) }

// span returns the range of the finite values, with low above high if there are none.
func span(values ...[]float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, some := range values {
		for _, x := range some {
			if finite(x) {
				low, high = min(low, x), max(high, x)
			}
		}
	}
	return low, high
}
