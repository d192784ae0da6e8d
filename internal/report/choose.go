package report

import (
	"cmp"
	"slices"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/chart"
	"github.com/ecosweep/ecosweep/results"
	"github.com/ecosweep/ecosweep/sweep"
)

// Limits on what is drawn unasked, and on the parts of any figure.
const (
	maxMainOutputs = 8
	maxCategories  = 40
	maxPanels      = 24
	maxColors      = 12
)

// choose returns one plot for each figure: those of the spec, or else what suits
// its design. Each has a kind, and outputs that can share a panel.
func (b *builder) choose() (plots []sweep.Plot, err error) {
	asked := b.plan.Plots
	if len(asked) == 0 {
		asked = []sweep.Plot{{}}
		if _, ok := b.run.Manifest.Tables[results.Series]; ok && len(b.plan.Description.States) > 0 {
			// A lone replicate's numbers are better read from the table.
			if b.run.Manifest.Total == 1 && !slices.ContainsFunc(mainOutputs(b.plan), b.isText) {
				asked = nil
			}
			asked = append(asked, sweep.Plot{Kind: sweep.SeriesPlot})
		}
	}
	for _, plot := range asked {
		s, err := b.selection(plot.Where)
		if err != nil {
			return nil, err
		}
		kinds := []sweep.Plot{plot}
		if plot.Kind == "" {
			kinds = b.suit(plot, s)
		}
		for _, plot := range kinds {
			plots = append(plots, b.split(plot)...)
		}
	}
	return plots, nil
}

// suit gives a plot the kinds and axes that suit the selected points. A scatter
// plot without X has a panel for each scattered name.
func (b *builder) suit(plot sweep.Plot, s *selection) []sweep.Plot {
	as := func(kind string, axes ...*dimension) sweep.Plot {
		p := plot
		for i, d := range axes {
			*[]*string{&p.X, &p.Y}[i] = d.Name
		}
		p.Kind = kind
		return p
	}
	if len(b.scattered(s)) > 0 {
		if _, ok := b.run.Manifest.Tables[results.Sensitivity]; ok && len(b.plan.Plots) == 0 {
			return []sweep.Plot{as(sweep.SensitivityPlot), as(sweep.ScatterPlot)}
		}
		return []sweep.Plot{as(sweep.ScatterPlot)}
	}
	factors := b.factors(s, append([]string{plot.Color}, plot.Facets...)...)
	longest := slices.Clone(factors)
	slices.SortStableFunc(longest, func(p, q *dimension) int { return cmp.Compare(len(q.levels), len(p.levels)) })
	numeric := slices.DeleteFunc(slices.Clone(longest), func(d *dimension) bool { return !d.numeric() })
	switch {
	case len(numeric) == 0:
		return []sweep.Plot{as(sweep.DistributionPlot, longest[:min(len(longest), 1)]...)}
	case len(numeric) == 1 || plot.Color != "":
		return []sweep.Plot{as(sweep.LinePlot, numeric[0])}
	}
	axes := slices.DeleteFunc(factors, func(d *dimension) bool { return !slices.Contains(numeric[:2], d) })
	plots := []sweep.Plot{as(sweep.MapPlot, axes...)}
	if len(numeric[1].levels) <= chart.Strokes && len(b.plan.Plots) == 0 { // Lines can show intervals.
		plots = append(plots, as(sweep.LinePlot, numeric[0]))
	}
	return plots
}

// scattered returns the sampled names, or the numbers of a long list of cases.
func (b *builder) scattered(s *selection) (names []*dimension) {
	role := sweep.Sampled
	if cases := s.dimension(b.design.caseName); b.plan.Sample == nil && cases != nil && !cases.numeric() && len(cases.levels) > maxCategories {
		role = sweep.Case
	}
	for _, d := range s.dimensions {
		if d.Role == role && d.numeric() && d.varies() {
			names = append(names, d)
		}
	}
	return names
}

// split gives each output a figure of its own, unless the spec lists them and
// colours can tell them apart.
func (b *builder) split(plot sweep.Plot) (plots []sweep.Plot) {
	together := plot.Color == "" && len(plot.Outputs) > 0
	switch plot.Kind {
	case sweep.PhasePlot:
		return []sweep.Plot{plot}
	case sweep.SeriesPlot:
		if plot.Outputs, together = plot.States, plot.Color == ""; len(plot.States) == 0 {
			plot.Outputs = b.plan.Description.States
		}
	case sweep.MapPlot, sweep.SensitivityPlot:
		together = false
	default:
		together = together && !slices.ContainsFunc(plot.Outputs, b.isText)
	}
	if len(plot.Outputs) == 0 {
		plot.Outputs = mainOutputs(b.plan)
	}
	if plot.Kind == sweep.SensitivityPlot {
		plot.Outputs = slices.DeleteFunc(slices.Clone(plot.Outputs), b.isText)
	}
	size := 1
	if together {
		size = chart.Strokes
	}
	for outputs := range slices.Chunk(plot.Outputs, size) {
		p := plot
		if p.Outputs = outputs; p.Title != "" && size == 1 && len(plot.Outputs) > 1 {
			p.Title += ": " + outputs[0]
		}
		plots = append(plots, p)
	}
	return plots
}

func (b *builder) isText(source string) bool {
	e, err := b.plan.Compile(source)
	return err == nil && e.Kind == engine.Text
}

// mainOutputs returns the outputs to show unasked, with a precision target's first.
func mainOutputs(plan *sweep.Plan) (names []string) {
	outputs := plan.Description.Outputs
	anyMain := slices.ContainsFunc(outputs, func(o engine.Output) bool { return o.Main })
	for _, o := range outputs {
		if o.Name == plan.Replicates.Output {
			names = slices.Insert(names, 0, o.Name)
		} else if o.Main || !anyMain {
			names = append(names, o.Name)
		}
	}
	return names[:min(len(names), maxMainOutputs)]
}
