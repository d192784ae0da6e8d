package report

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/chart"
	"github.com/ecosweep/ecosweep/sweep"
)

// maxSide is the most cells along a map's side; beyond it, neighbours are merged.
const maxSide = 400

// heatMap draws one output over two names: by a gradient, or as named regions.
type heatMap struct {
	*view
	output *quantity
	x, y   *division
	cells  []tally // by panel, row and column
	// votes has, for text, each cell's replicates by label.
	votes []float32
	// mixed reports a cell whose replicates disagree on the label.
	mixed bool
}

func newHeatMap(v *view) *heatMap {
	v.divide(false, 2, v.X, v.Y)
	m := &heatMap{view: v, output: v.outputs[0]}
	// A panel has this many cells to show, or fewer if memory is short.
	const bytes = 8 << 20
	perCell := 16*(1+len(v.overlays)) + 4*len(m.output.Labels)
	room := min(4*maxSide*maxSide, int(v.share*bytes*4)/perCell, int(v.share*bytes)/16) / max(v.panels(), 1)
	divide := func(name, axis string) *division {
		d, side := v.selected.dimension(name), min(max(int(math.Sqrt(float64(room))), 20), maxSide)
		if d.continuous() && d.Role != sweep.Grid {
			side = min(side, binsFor(v.selected.count/max(v.panels(), 1)/4))
		}
		return d.axis(side, v.logs(axis))
	}
	m.x, m.y = divide(v.X, "x"), divide(v.Y, "y")
	m.cells = make([]tally, v.panels()*m.x.size()*m.y.size())
	m.votes = make([]float32, len(m.cells)*len(m.output.Labels))
	for _, o := range v.overlays {
		o.cells = make([]tally, v.panels()*m.overlayCell(o, 1, 0, 0))
	}
	v.noteOmitted(m.x, m.y)
	return m
}

// overlayCell lays out a contour by cells, and a curve along its axis.
func (m *heatMap) overlayCell(o *overlay, panel, row, column int) int {
	switch {
	case o.z != nil:
		return (panel*m.y.size()+row)*m.x.size() + column
	case o.y != nil:
		return panel*m.x.size() + column
	}
	return panel*m.y.size() + row
}

func (m *heatMap) add(p *sweep.Point, panel, _ int) {
	row, column := m.y.slot(p), m.x.slot(p)
	if row < 0 || column < 0 {
		return
	}
	q, cell := m.output, (panel*m.y.size()+row)*m.x.size()+column
	if q.Kind != engine.Text {
		m.cells[cell].add(q.statistic(m.Statistic))
	} else if q.count > 0 {
		m.cells[cell].add(0)
		for label, n := range q.counts {
			m.votes[cell*len(q.counts)+label] += float32(n)
			m.mixed = m.mixed || n > 0 && n < q.count
		}
	}
	for _, o := range m.overlays {
		o.gather(p, panel, m.overlayCell(o, panel, row, column))
	}
}

func (m *heatMap) draw() error {
	values := m.values()
	raster := m.colors(values)
	raster.X, raster.Y = m.x.edges(), m.y.edges()
	if anyFinite(values) && slices.Contains(raster.Cells, chart.NoValue) {
		m.figure.Legend = append(m.figure.Legend, chart.Key{Label: "no value", Sample: boxSample(chart.Missing)})
	}
	x, y := m.x.chartAxis(m.XLabel), m.y.chartAxis(m.YLabel)
	x.Tight, y.Tight, m.figure.Shape = true, true, chart.Square
	n := m.x.size() * m.y.size()
	for i, panel := range m.addPanels(x, y) {
		r := raster
		r.Cells = r.Cells[i*n : (i+1)*n]
		if panel.Add(r); !anyFinite(values[i*n : (i+1)*n]) {
			panel.Note = m.emptyNote()
		}
		for _, o := range m.overlays {
			switch z := means(o.cells[m.overlayCell(o, i, 0, 0):m.overlayCell(o, i+1, 0, 0)]); {
			case o.z != nil:
				m.drawCurves(panel, o, o.contours(m.x.centres, m.y.centres, z))
			case o.y != nil:
				m.drawCurves(panel, o, curve{x: m.x.centres, y: z})
			default:
				m.drawCurves(panel, o, curve{x: z, y: m.y.centres})
			}
		}
		m.drawMarkers(panel, i)
		panel.Add(r.Labels(panel.Layers...))
	}
	m.entitle("%s over %s and %s", m.output.source, m.x.Name, m.y.Name)
	m.explainCells()
	return nil
}

// values returns each cell's statistic, or the index of its commonest label.
func (m *heatMap) values() []float64 {
	values, n := means(m.cells), len(m.output.Labels)
	for i := 0; i < len(values) && n > 0; i++ {
		if votes := m.votes[i*n : (i+1)*n]; m.cells[i].n > 0 {
			values[i] = float64(slices.Index(votes, slices.Max(votes)))
		}
	}
	return values
}

// colors returns a raster of all the panels' cells, and gives the figure its key.
func (m *heatMap) colors(values []float64) chart.Raster {
	r := chart.Raster{Cells: make([]uint8, len(values))}
	levels, ok := m.regions(values)
	if !ok {
		var include []float64
		if m.isProbability() {
			include = []float64{0, 1}
		}
		bar := chart.NewGradient(m.outputLabel(true), include == nil && skewed(values), values, include)
		for i, x := range values {
			r.Cells[i] = bar.Index(x)
		}
		r.Palette, m.figure.Bar = bar.Palette(), bar
		return r
	}
	m.figure.LegendTitle = withUnit(m.output.source, m.output.unit())
	for i, x := range levels {
		name, shade := spell(m.output.Kind, engine.Value{Num: x}), chart.Fill(i)
		switch m.output.Kind {
		case engine.Text:
			name, shade = m.output.Labels[int(x)], labelColor(m.output, int(x), i)
			r.Names = append(r.Names, name)
		case engine.Bool:
			shade = chart.Fill(int(x))
		}
		if slices.ContainsFunc(m.overlays, func(o *overlay) bool { return o.curve() != nil }) {
			shade = chart.Pale(shade)
		}
		r.Palette, m.figure.Legend = append(r.Palette, shade), append(m.figure.Legend, chart.Key{Label: name, Sample: boxSample(shade)})
	}
	for i, x := range values {
		level, found := slices.BinarySearch(levels, x)
		if r.Cells[i] = uint8(level); !found {
			r.Cells[i] = chart.NoValue
		}
	}
	return r
}

// skewed reports whether the values are positive, and most of them so small that
// only a log scale would tell their colours apart.
func skewed(values []float64) bool {
	low, high := span(values)
	var small tally
	for _, x := range values {
		small.add(math.Ceil(0.2 - x/high)) // 1 if x is under a fifth of the highest
	}
	return low > 0 && high > 30*low && small.mean() > 0.6
}

// labelColor keeps a label's colour from figure to figure, if there are enough
// to go round. Otherwise it goes by the label's rank among those shown.
func labelColor(q *quantity, label, rank int) color.NRGBA {
	if len(q.Labels) > chart.Fills {
		return chart.Fill(rank)
	}
	return chart.Fill(label)
}

// regions returns the distinct values, if they are better named than graded:
// labels, a few whole numbers, or one constant.
func (m *heatMap) regions(values []float64) (levels []float64, ok bool) {
	most := map[engine.Kind]int{engine.Text: maxCategories, engine.Bool: 2, engine.Integer: 5, engine.Real: 1}[m.output.Kind]
	for _, x := range values {
		i, found := slices.BinarySearch(levels, x)
		switch {
		case found || !finite(x):
		case m.output.Kind != engine.Real && x != math.Trunc(x):
			return nil, false
		case len(levels) < most:
			levels = slices.Insert(levels, i, x)
		case m.output.Kind != engine.Text:
			return nil, false
		default:
			m.sayf("Only %d labels are shown.", most)
			return levels, true
		}
	}
	return levels, true
}

func (m *heatMap) explainCells() {
	what := m.statisticWords()
	if m.output.Kind == engine.Text && m.plan.Replicates.Max > 1 {
		what = map[bool]string{true: "The commonest value among ", false: "The value in all "}[m.mixed] + replicateCount(m.plan) + " at each point."
	}
	if slices.ContainsFunc(m.cells, func(t tally) bool { return t.n > 1 }) {
		what += " A cell that holds several points shows their " + cmp.Or(map[engine.Kind]string{engine.Text: "commonest value"}[m.output.Kind], "average") + "."
	}
	m.explain("%s", what)
}
