package report

import (
	"math"
	"slices"
	"strings"

	"github.com/ecosweep/ecosweep/internal/chart"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/sweep"
)

// distributions draws the spread of replicates: as boxes for each value of a name,
// or as a histogram if there is no such name. Conditions get bars for their shares.
type distributions struct {
	*view
	x *division
	// cells goes by panel, group and position.
	cells     []reservoir[float64]
	estimates []estimate
	most      int // values in a cell
	// partial reports that a point had more replicates than were looked at.
	partial bool
}

func newDistributions(v *view) *distributions {
	v.divide(true, 2, v.X)
	d := &distributions{view: v, x: v.selected.dimension(v.X).categories(maxCategories)}
	n := v.panels() * v.groups() * d.x.size()
	d.cells, d.estimates = make([]reservoir[float64], n), make([]estimate, n)
	d.most = min(max(int(v.share*500_000)/max(n, 1), 200), keptReplicates)
	for _, o := range v.overlays {
		o.cells = make([]tally, n)
	}
	v.noteOmitted(d.x)
	return d
}

func (d *distributions) add(p *sweep.Point, panel, group int) {
	i := d.x.slot(p)
	if i < 0 {
		return
	}
	first := (panel*d.groups()+group)*d.x.size() + i
	for k, q := range d.outputs {
		cell := first + k*d.x.size()
		d.estimates[cell].add(q, "mean")
		for _, x := range q.values {
			if !finite(x) {
				continue
			}
			if slot := d.cells[cell].slot(d.most); slot != nil {
				*slot = x
			}
		}
		d.partial = d.partial || q.count > len(q.values) || d.cells[cell].thinned()
	}
	for _, o := range d.overlays {
		o.gather(p, panel, first)
	}
}

func (d *distributions) draw() error {
	for _, cell := range d.cells {
		slices.Sort(cell.items)
	}
	single := !slices.ContainsFunc(d.cells, func(r reservoir[float64]) bool { return r.seen > 1 })
	bars := single || d.isProbability()
	if d.entitle("%s", strings.Join(d.Outputs, ", ")); d.x == nil && !bars {
		d.drawHistograms()
	} else {
		d.drawCategories(bars)
	}
	if d.partial && !bars {
		d.sayf("The spread is that of a sample of the replicates, at most %s for each.", wording.Count(d.most))
	}
	d.addLegend(boxSample)
	return nil
}

func (d *distributions) drawCategories(bars bool) {
	x, y := &chart.Axis{Label: d.XLabel, Categories: []string{""}}, d.outputAxis(d.YLabel, bars)
	if d.x != nil {
		x = d.x.chartAxis(d.XLabel)
		d.entitle("%s by %s", strings.Join(d.Outputs, ", "), strings.TrimSpace(d.x.Name))
	}
	n, width := d.x.size(), 0.8/float64(d.groups())
	x.Abreast = d.groups()
	narrow := !bars && !y.Log && d.narrow()
	for i, panel := range d.addPanels(x, y) {
		panel.Note = d.emptyNote()
		for group := range d.groups() {
			from := (i*d.groups() + group) * n
			at := make([]float64, n)
			for k := range at {
				at[k] = float64(k) - 0.4 + width*(float64(group)+0.5)
			}
			values, low, high := spread(d.estimates[from : from+n])
			if d.noteUnlogged(y, values); anyFinite(values) {
				panel.Note = ""
			}
			half := min(width*0.42, 0.06*float64(n)+0.06)
			if narrow {
				low, high = quantiles(d.cells[from:from+n], 0.05), quantiles(d.cells[from:from+n], 0.95)
			}
			if bars || narrow {
				panel.Add(d.bars(at, values, half, group), whiskers(at, low, high, chart.Black))
			} else {
				panel.Add(d.boxes(at, d.cells[from:from+n], half, group)...)
				panel.Add(chart.Dots{X: at, Y: values, Color: chart.Black, Radius: 1.2})
			}
		}
		d.drawOverlays(panel, i)
	}
	if bars {
		d.explainEstimates(d.estimates, "whiskers")
	} else if narrow {
		d.explain("%s The whiskers hold the middle 90%% of replicates.", d.statisticWords())
	} else {
		d.explain("The spread of %s at each point: boxes hold the middle half and whiskers the middle 90%%; the line is the median and the dot the mean.", replicateCount(d.plan))
	}
}

// narrow reports whether boxes would be slivers beside the differences between
// them, on an axis that comes near zero. Bars are then easier to read.
func (d *distributions) narrow() bool {
	lower, upper := quantiles(d.cells, 0.25), quantiles(d.cells, 0.75)
	low, high := span(lower, upper)
	for i := range lower {
		if upper[i]-lower[i] > (high-low)/20 {
			return false
		}
	}
	return low < high && low >= 0 && low < high/2
}

func (d *distributions) bars(at, values []float64, half float64, group int) chart.Layer {
	b := chart.Boxes{Color: chart.Faded(d.shade(group), 0.7), Outline: chart.Pen{Color: d.shade(group), Width: 0.8}}
	for k, y := range values {
		if finite(y) {
			b.Edges = append(b.Edges, [4]float64{at[k] - half, at[k] + half, 0, y})
		}
	}
	return b
}

func (d *distributions) boxes(at []float64, cells []reservoir[float64], half float64, group int) []chart.Layer {
	shade := d.shade(group)
	b := chart.Boxes{Color: chart.Faded(shade, 0.35), Outline: chart.Pen{Color: shade, Width: 0.9}}
	var strokes, medians [][4]float64
	for k, cell := range cells {
		if len(cell.items) == 0 {
			continue
		}
		x, q := at[k], func(p float64) float64 { return quantile(cell.items, p) }
		b.Edges = append(b.Edges, [4]float64{x - half, x + half, q(0.25), q(0.75)})
		strokes = append(strokes, [4]float64{x, q(0.05), x, q(0.25)}, [4]float64{x, q(0.75), x, q(0.95)})
		medians = append(medians, [4]float64{x - half, q(0.5), x + half, q(0.5)})
	}
	return []chart.Layer{b, chart.Segments(b.Outline, strokes...), chart.Segments(chart.Pen{Color: shade, Width: 1.8}, medians...)}
}

func quantiles(cells []reservoir[float64], p float64) []float64 {
	values := make([]float64, len(cells))
	for i, cell := range cells {
		if values[i] = math.NaN(); len(cell.items) > 0 {
			values[i] = quantile(cell.items, p)
		}
	}
	return values
}

// quantile returns R's type 7 quantile of sorted values.
func quantile(sorted []float64, p float64) float64 {
	whole, part := math.Modf(p * float64(len(sorted)-1))
	i := int(whole)
	return sorted[i] + part*(sorted[min(i+1, len(sorted)-1)]-sorted[i])
}

// drawOverlays draws a value that differs between categories as markers.
func (d *distributions) drawOverlays(panel *chart.Panel, index int) {
	n := d.x.size()
	for _, o := range d.overlays {
		if o.curve() == nil {
			continue
		}
		var points [][2]float64
		var values []float64
		for group := range d.color.size() {
			from := (index*d.groups() + group) * n
			for k, y := range means(o.cells[from : from+n]) {
				x := float64(k) - 0.4 + 0.8*(float64(group)+0.5)/float64(d.color.size())
				points, values = append(points, [2]float64{x, y}), append(values, y)
			}
		}
		if low, high := span(values); low > high || o.y == nil {
			continue
		} else if low == high && !slices.ContainsFunc(values, math.IsNaN) {
			d.drawCurves(panel, o, curve{x: []float64{0}, y: values[:1]})
		} else {
			panel.Add(o.dots(points))
			o.sample = o.dots(nil)
		}
	}
	d.drawMarkers(panel, index)
}
