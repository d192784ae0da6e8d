package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ecosweep/ecosweep/internal/chart"
	"github.com/ecosweep/ecosweep/sweep"
)

// shares draws a text output as stacked bars: each label's share of the
// replicates, along one name or along each scattered name in turn.
type shares struct {
	*view
	output *quantity
	axes   []*division // a nil one has a single bar
	// counts follows axes, and then goes by panel, position and label.
	counts [][]int
}

func newShares(v *view) *shares {
	s := &shares{view: v, output: v.outputs[0]}
	names := []*dimension{v.selected.dimension(v.X)}
	if v.Kind == sweep.ScatterPlot && v.X == "" {
		names = v.scatterAxes()
		v.divide(false, 0)
	} else {
		v.divide(false, 2, v.X)
	}
	for _, d := range names {
		var x *division
		switch {
		case d == nil:
		case v.Kind == sweep.DistributionPlot:
			x = d.categories(maxCategories)
		case d.continuous() && d.Role != sweep.Grid:
			x = d.axis(min(binsFor(v.selected.count/max(v.panels(), 1)/2), 50), v.logs("x"))
		default:
			x = d.axis(max(600/max(v.panels(), 1), 100), v.logs("x"))
		}
		v.noteOmitted(x)
		s.axes, s.counts = append(s.axes, x), append(s.counts, make([]int, v.panels()*x.size()*len(s.output.Labels)))
	}
	for _, o := range v.overlays {
		o.cells = make([]tally, v.panels()*s.axes[0].size())
	}
	return s
}

func (s *shares) add(p *sweep.Point, panel, _ int) {
	for k, x := range s.axes {
		slot := x.slot(p)
		if slot < 0 {
			continue
		}
		cell := panel*x.size() + slot
		for label, n := range s.output.counts {
			s.counts[k][cell*len(s.output.counts)+label] += n
		}
		for i := 0; i < len(s.overlays) && k == 0; i++ {
			s.overlays[i].gather(p, panel, cell)
		}
	}
}

func (s *shares) draw() error {
	labels := s.present()
	for rank, label := range labels {
		key := chart.Key{Label: s.output.Labels[label], Sample: boxSample(labelColor(s.output, label, rank))}
		s.figure.Legend = slices.Insert(s.figure.Legend, 0, key) // in the order of the stack
	}
	s.figure.LegendTitle = s.output.source
	y := &chart.Axis{Label: cmp.Or(s.YLabel, "share of replicates"), Include: []float64{0, 1}, Tight: true}
	var names []string
	for k, d := range s.axes {
		x, edges := &chart.Axis{Label: s.XLabel, Categories: []string{""}}, []float64{-0.5, 0.5}
		if d != nil {
			x, edges, names = d.chartAxis(s.XLabel), d.edges(), append(names, strings.TrimSpace(d.Name))
		}
		x.Tight, x.Include = true, edges
		size := d.size() * len(s.output.Labels)
		for i, panel := range s.addPanels(x, y) {
			if s.stack(panel, edges, labels, s.counts[k][i*size:(i+1)*size]); k == 0 && d != nil {
				s.drawOverlays(panel, i, d)
			}
		}
	}
	if s.entitle("%s", s.output.source); names != nil {
		s.entitle("%s against %s", s.output.source, list(names))
	}
	if s.axes[0] != nil && s.axes[0].merged {
		s.explain("Each value's share of the replicates in each interval, with %s at each point.", replicateCount(s.plan))
	} else {
		s.explain("Each value's share of the replicates, with %s at each point.", replicateCount(s.plan))
	}
	return nil
}

// present returns the labels that occur.
func (s *shares) present() (labels []int) {
	seen := make([]bool, len(s.output.Labels))
	for i, n := range s.counts[0] {
		seen[i%len(seen)] = seen[i%len(seen)] || n > 0
	}
	for label := range seen {
		if seen[label] {
			labels = append(labels, label)
		}
	}
	if len(labels) > maxCategories {
		s.sayf("Only %d labels are shown.", maxCategories)
	}
	return labels[:min(len(labels), maxCategories)]
}

func (s *shares) stack(panel *chart.Panel, edges []float64, labels, counts []int) {
	n, inset := len(s.output.Labels), 0.0
	if panel.X.Categories != nil {
		inset = 0.12
	}
	boxes := make([]chart.Boxes, len(labels))
	panel.Note = s.emptyNote()
	for slot := 0; slot+1 < len(edges); slot++ {
		total, below := 0, 0
		for _, count := range counts[slot*n : (slot+1)*n] {
			total += count
		}
		for rank, label := range labels {
			count := counts[slot*n+label]
			if count == 0 {
				continue
			}
			box := [4]float64{edges[slot] + inset, edges[slot+1] - inset, float64(below) / float64(total), float64(below+count) / float64(total)}
			all := boxes[rank].Edges
			if last := len(all) - 1; last >= 0 && all[last] == [4]float64{all[last][0], box[0], box[2], box[3]} {
				all[last][1] = box[1]
			} else {
				boxes[rank].Edges = append(all, box)
			}
			below, panel.Note = below+count, ""
		}
	}
	for rank, label := range labels {
		boxes[rank].Color = labelColor(s.output, label, rank)
		panel.Add(boxes[rank])
	}
}

func (s *shares) drawOverlays(panel *chart.Panel, index int, x *division) {
	for _, o := range s.overlays {
		values := means(o.cells[index*x.size() : (index+1)*x.size()])
		if low, high := span(values); o.y != nil {
			s.drawCurves(panel, o, curve{x: x.centres, y: values})
		} else if near(low, high, 1e-9) {
			s.drawCurves(panel, o, curve{x: []float64{low}, y: []float64{0}})
		}
	}
	s.drawMarkers(panel, index)
}
