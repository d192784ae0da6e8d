package sweep

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/yamlread"
)

// The kinds of Plot.
const (
	LinePlot         = "line"
	MapPlot          = "map"
	DistributionPlot = "distribution"
	ScatterPlot      = "scatter"
	SensitivityPlot  = "sensitivity"
	SeriesPlot       = "series"
	PhasePlot        = "phase"
)

// A Plot is an entry of `plots`. What is empty is left to the report.
type Plot struct {
	// Kind is empty only if X, Y and States are too.
	Kind    string `json:"kind,omitempty"`
	Title   string `json:"title,omitempty"`
	Caption string `json:"caption,omitempty"`
	// Outputs are expressions for Plan.Compile, and may give text.
	Outputs []string `json:"output,omitempty"`
	// States are those that a series plot shows.
	States []string `json:"states,omitempty"`
	// X and Y name columns; but states in a phase plot, and in a scatter plot X
	// is an expression for Plan.Compile.
	X string `json:"x,omitempty"`
	Y string `json:"y,omitempty"`
	// Color names a column, and Facets up to two.
	Color  string   `json:"color,omitempty"`
	Facets []string `json:"facet,omitempty"`
	// Where selects points, as an expression for Plan.CompileSelector.
	Where string `json:"where,omitempty"`
	// Statistic is "mean" (as when empty), "median" or "sd".
	Statistic string `json:"statistic,omitempty"`
	// Log has "x" or "y" for each axis that is asked to be logarithmic.
	Log      []string  `json:"log,omitempty"`
	XLabel   string    `json:"x_label,omitempty"`
	YLabel   string    `json:"y_label,omitempty"`
	Overlays []Overlay `json:"overlays,omitempty"`
}

// An Overlay is drawn over a plot. It has Y, a curve over the horizontal axis;
// X, a curve over the vertical one; both, a marker; Contour with its levels At;
// or Points. Its expressions are for Plan.CompileSeries in series and phase
// plots, and otherwise for Plan.Compile; an output stands for its mean.
type Overlay struct {
	Label   string       `json:"label,omitempty"`
	X       string       `json:"x,omitempty"`
	Y       string       `json:"y,omitempty"`
	Contour string       `json:"contour,omitempty"`
	At      []float64    `json:"at,omitempty"`
	Points  [][2]float64 `json:"points,omitempty"`
}

var (
	plotKinds = []string{LinePlot, MapPlot, DistributionPlot, ScatterPlot, SensitivityPlot, SeriesPlot, PhasePlot}
	plotKeys  = []string{
		"kind", "output", "x", "y", "color", "facet", "where", "overlays", "title", "caption",
		"states", "statistic", "log", "x_label", "y_label",
	}
	overlayKeys = []string{"label", "x", "y", "contour", "at", "points"}
)

// plotRules returns the keys that a kind needs, and those that it cannot use.
func plotRules(kind string) (needed, useless []string) {
	switch kind {
	case LinePlot:
		return []string{"x"}, []string{"y", "states"}
	case MapPlot:
		return []string{"x", "y"}, []string{"states", "color"}
	case DistributionPlot:
		return nil, []string{"y", "states", "statistic"}
	case ScatterPlot:
		return []string{"x"}, []string{"y", "states", "statistic"}
	case SensitivityPlot:
		return nil, []string{"x", "y", "states", "statistic", "overlays"}
	case SeriesPlot:
		return nil, []string{"x", "y", "output", "statistic"}
	case PhasePlot:
		return []string{"x", "y"}, []string{"output", "states", "statistic"}
	}
	return nil, nil
}

func (l *loader) readPlots(n *yaml.Node) {
	items := l.List(n, "plots")
	if len(items) > maxPlots {
		l.Errorf(n, "there are more than the limit of %d plots; use facets, or a list of outputs", maxPlots)
		return
	}
	for i, item := range items {
		before := len(*l.Errs)
		p := l.readPlot(item)
		what := fmt.Sprintf("plot %d", i+1)
		if len(*l.Errs) == before && (l.restoring || l.havePoints && l.checkPlot(&p, item, what)) {
			l.plan.Plots = append(l.plan.Plots, p)
		}
	}
}

func (l *loader) readPlot(n *yaml.Node) Plot {
	before := len(*l.Errs)
	f := l.Fields(n, "a plot", plotKeys...)
	p := Plot{Kind: l.plotKind(f)}
	needed, useless := plotRules(p.Kind)
	if len(*l.Errs) == before && len(present(f, needed)) < len(needed) {
		l.Errorf(n, "a %s plot lacks an axis; give %s, and put what to show in `output`", p.Kind, strings.Join(needed, " and "))
	}
	for _, key := range present(f, useless) {
		l.Errorf(f[key], "a %s plot has no use for %s; remove it, or change the kind", p.Kind, key)
		delete(f, key)
	}
	p.Title, _ = l.String(f["title"], "title")
	p.Caption, _ = l.String(f["caption"], "caption")
	p.XLabel, _ = l.String(f["x_label"], "x_label")
	p.YLabel, _ = l.String(f["y_label"], "y_label")
	p.Statistic, _ = l.Choice(f["statistic"], "statistic", "mean", "median", "sd")
	p.Where = l.condition(f["where"], "where", pointScope).source
	for _, item := range yamlread.OneOrMore(f["output"]) {
		p.Outputs = append(p.Outputs, l.expression(item, "output", outputScope).source)
	}
	l.readPlotAxes(&p, f)
	for _, item := range l.List(f["overlays"], "overlays") {
		p.Overlays = append(p.Overlays, l.readOverlay(item, p.Kind))
	}
	return p
}

// plotKind returns the kind that a plot names or implies.
func (l *loader) plotKind(f map[string]*yaml.Node) string {
	switch {
	case f["kind"] != nil:
		kind, _ := l.Choice(f["kind"], "kind", plotKinds...)
		return kind
	case f["states"] != nil:
		return SeriesPlot
	case f["y"] != nil && l.byName[f["y"].Value] == nil && slices.Contains(l.plan.Description.States, f["y"].Value):
		return PhasePlot
	case f["y"] != nil:
		return MapPlot
	case f["x"] == nil:
		return ""
	}
	d := l.byName[f["x"].Value]
	if d == nil {
		if model := &l.plan.Description; model.ParamIndex(f["x"].Value) >= 0 && model.OutputIndex(f["x"].Value) < 0 {
			return LinePlot // along a parameter that is not swept, which is then reported
		}
		return ScatterPlot
	}
	if d.Kind == engine.Text || d.Kind == engine.Bool {
		return DistributionPlot
	}
	inputs := map[*column]bool{}
	d.markInputs(inputs)
	for c := range inputs {
		if c.Role == Sampled {
			return ScatterPlot
		}
	}
	return LinePlot
}

func (l *loader) readPlotAxes(p *Plot, f map[string]*yaml.Node) {
	switch y := f["y"]; {
	case p.Kind == PhasePlot:
		p.X, p.Y = l.stateName(f["x"], "x"), l.stateName(y, "y")
	case p.Kind == ScatterPlot:
		p.X = l.quantity(f["x"], "x", outputScope).source
	case y != nil && l.byName[y.Value] == nil && l.plan.Description.OutputIndex(y.Value) >= 0:
		l.Errorf(y, "y is for the second swept name of a map, but %s is an output; write `output: %[1]s`", y.Value)
	default:
		p.X, p.Y = l.columnName(f["x"], "x"), l.columnName(y, "y")
	}
	if p.X != "" && p.X == p.Y {
		l.Errorf(f["y"], "x and y are both %s; use two different names", p.X)
	}
	for _, item := range yamlread.OneOrMore(f["states"]) {
		p.States = append(p.States, l.stateName(item, "states"))
	}
	p.Color = l.columnName(f["color"], "color")
	if p.Facets = l.columnNames(f["facet"], "facet"); len(p.Facets) > 2 {
		l.Errorf(f["facet"], "panels have only rows and columns; give one or two names, and fix the others with `where`")
	}
	for _, item := range yamlread.OneOrMore(f["log"]) {
		name, _ := l.Choice(item, "log", "x", "y")
		p.Log = append(p.Log, name)
	}
}

func (l *loader) stateName(n *yaml.Node, what string) string {
	if l.noModel {
		return ""
	}
	name, _ := l.Choice(n, what, l.plan.Description.States...)
	return name
}

func (l *loader) readOverlay(n *yaml.Node, kind string) Overlay {
	before := len(*l.Errs)
	f := l.Fields(n, "an overlay", overlayKeys...)
	switch given := strings.Join(present(f, overlayKeys[1:]), " "); {
	case len(*l.Errs) > before:
	case !slices.Contains([]string{"x", "y", "x y", "contour", "contour at", "points"}, given):
		l.Errorf(n, "the overlay's keys are missing or do not go together; give x, y or both; or contour, perhaps with at; or points")
	case f["contour"] != nil && !slices.Contains([]string{MapPlot, PhasePlot, ""}, kind):
		l.Errorf(f["contour"], "a contour needs a map or a phase plot; on a %s plot, give x or y", kind)
	}
	s := outputScope
	if kind == SeriesPlot || kind == PhasePlot {
		s = seriesScope
	}
	o := Overlay{
		X:       l.quantity(f["x"], "x", s).source,
		Y:       l.quantity(f["y"], "y", s).source,
		Contour: l.quantity(f["contour"], "contour", s).source,
	}
	o.Label, _ = l.String(f["label"], "label")
	for _, item := range yamlread.OneOrMore(f["at"]) {
		level, _ := l.Number(item, "at")
		o.At = append(o.At, level)
	}
	if f["contour"] != nil && o.At == nil {
		o.At = []float64{0}
	}
	for _, item := range l.List(f["points"], "points") {
		o.Points = append(o.Points, l.pair(item, "each of points"))
	}
	if f["points"] != nil && o.Points == nil && len(*l.Errs) == before {
		l.Errorf(f["points"], "there are no points; write [[x, y], [x, y]]")
	}
	return o
}

// checkPlot reports whether a well-formed plot can be drawn from this sweep.
func (l *loader) checkPlot(p *Plot, n *yaml.Node, what string) bool {
	method := cmp.Or(l.plan.Sample, &Sample{}).Method
	switch {
	case p.Kind == SeriesPlot || p.Kind == PhasePlot:
		if l.plan.Series.Replicates == 0 {
			l.Errorf(n, "%s shows time series, but the spec keeps none; add `series: {every: 1, replicates: 5}`", what)
		}
	case p.Kind == SensitivityPlot && method != Saltelli && method != Morris:
		l.inapplicable(l.Pos(n), what, "has no sensitivity indices to show", "add a sample with the method saltelli or morris")
		return false
	default:
		for _, name := range []string{p.X, p.Y} {
			if d := l.byName[name]; d != nil && d.Role == Fixed && p.Kind != DistributionPlot {
				l.inapplicable(l.Pos(n), what, "has the fixed "+name+" as an axis", "give it values under `grid:`")
				return false
			}
		}
	}
	return l.checkSelection(n, what, p.Where)
}
