package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/chart"
)

func (d *distributions) drawHistograms() {
	log := d.logs("x") || d.logs("y")
	x := &chart.Axis{Label: cmp.Or(d.XLabel, d.outputLabel(false)), Log: log}
	y := &chart.Axis{Label: cmp.Or(d.YLabel, "share of replicates"), Include: []float64{0}}
	edges := histogramEdges(d.cells, log)
	x.Whole = d.outputs[0].Kind == engine.Integer
	for i, panel := range d.addPanels(x, y) {
		panel.Note = d.emptyNote()
		for group := range d.groups() {
			values := d.cells[i*d.groups()+group].items
			if d.noteUnlogged(x, values); len(values) == 0 || edges == nil {
				continue
			}
			panel.Note = ""
			b := chart.Boxes{Color: chart.Faded(d.shade(group), 0.45), Outline: chart.Pen{Color: d.shade(group), Width: 0.6}}
			for k, n := range histogram(values, edges) {
				if n > 0 {
					b.Edges = append(b.Edges, [4]float64{edges[k], edges[k+1], 0, float64(n) / float64(len(values))})
				}
			}
			panel.Add(b)
		}
		for _, o := range d.overlays { // The output lies along the horizontal axis.
			if at := o.cells[i*d.groups()].mean(); finite(at) {
				panel.Add(chart.Guide{Layer: chart.Rule{At: at, Vertical: true, Pen: d.pen(o)}})
				o.sample = chart.Line{Pen: d.pen(o)}
			}
		}
		d.drawMarkers(panel, i)
	}
	d.explain("The spread of %s.", replicateCount(d.plan))
}

// histogramEdges returns bins for all the cells. Whole numbers get bins that each
// hold equally many of them.
func histogramEdges(cells []reservoir[float64], log bool) (edges []float64) {
	scale := &division{log: log}
	low, high, whole, most := math.Inf(1), math.Inf(-1), !log, 0
	for _, cell := range cells {
		most = max(most, len(cell.items))
		for _, x := range cell.items {
			if x = scale.scaled(x); finite(x) {
				low, high, whole = min(low, x), max(high, x), whole && x == math.Trunc(x) && math.Abs(x) < 1e12
			}
		}
	}
	if !finite(high - low) {
		return nil
	}
	n := min(max(math.Ceil(2*math.Cbrt(float64(most))), 5), 60)
	step := (high - low) / n
	if whole {
		step = max(math.Round(step), 1)
		low, n = low-0.5, math.Ceil((high-low+1)/step)
	} else if near(low, high, 1e-12) {
		step, n = max(math.Abs(low)/50, 1e-300), 1
		low -= step / 2
	}
	for i := range int(n) + 1 {
		edges = append(edges, scale.unscaled(low+step*float64(i)))
	}
	return edges
}

func histogram(values, edges []float64) []int {
	counts := make([]int, len(edges)-1)
	for _, x := range values {
		// Rounding may put the extremes just outside; a log scale has no place for zero.
		if next, _ := slices.BinarySearch(edges, x); x > 0 || edges[0] <= 0 {
			counts[min(max(next-1, 0), len(counts)-1)]++
		}
	}
	return counts
}
