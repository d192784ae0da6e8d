package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/chart"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/sweep"
)

// maxScatterAxes is how many sampled names get a panel unasked.
const maxScatterAxes = 12

// scatter draws a dot for each point, against one expression or against each
// scattered name in turn. Against an expression of outputs it draws a dot for
// each replicate.
type scatter struct {
	*view
	names []*dimension // the horizontal axes, unless x is set
	x     *quantity
	// cells goes by panel and group. A dot has its positions on the horizontal
	// axes, then the output, then the overlays' values.
	cells []reservoir[[]float64]
	most  int
	// curves follows overlays, if the dots are replicates.
	curves []*quantity
}

func (v *view) scatterAxes() []*dimension {
	names := v.scattered(v.selected)
	if len(names) > maxScatterAxes {
		v.sayf("Only the first %d of %d names are shown.", maxScatterAxes, len(names))
	}
	return names[:min(len(names), maxScatterAxes)]
}

func newScatter(v *view) (s *scatter, err error) {
	s = &scatter{view: v}
	switch d := v.selected.dimension(v.X); {
	case v.X == "":
		s.names = v.scatterAxes()
		v.divide(true, 0, v.design.caseNameIf(s.names[0].Role == sweep.Case))
	case d != nil && v.plan.Description.OutputIndex(v.X) < 0:
		s.names = []*dimension{d}
		v.divide(true, 2, v.X)
	default:
		if s.x, err = v.scan.quantity(v.X); err != nil {
			return nil, err
		}
		v.divide(true, 0)
	}
	s.curves = make([]*quantity, len(v.overlays))
	for i, o := range v.overlays {
		if s.byReplicate() && o.curve() != nil {
			if s.curves[i], err = v.scan.quantity(cmp.Or(o.Y, o.X, o.Contour)); err != nil {
				return nil, err
			}
		}
	}
	s.cells = make([]reservoir[[]float64], v.panels()*v.groups())
	s.most = min(max(int(v.share*12_000)/max(len(s.cells)*s.axes(), 1), 100), 4000)
	return s, nil
}

// caseNameIf returns the name of the cases if they are accounted for.
func (d *design) caseNameIf(accounted bool) string {
	if accounted {
		return d.caseName
	}
	return ""
}

func (s *scatter) byReplicate() bool { return s.x != nil && len(s.x.Outputs) > 0 }
func (s *scatter) axes() int         { return max(len(s.names), 1) }

func (s *scatter) add(p *sweep.Point, panel, group int) {
	for k, q := range s.outputs {
		cell := &s.cells[panel*s.groups()+group+k]
		if s.byReplicate() {
			s.addReplicates(cell, q)
		} else if q.count > 0 {
			s.addPoint(cell, p, q)
		}
	}
	for _, o := range s.overlays {
		if o.curve() == nil {
			o.gather(p, panel, 0)
		}
	}
}

func (s *scatter) addPoint(cell *reservoir[[]float64], p *sweep.Point, q *quantity) {
	slot := cell.slot(s.most)
	if slot == nil {
		return
	}
	dot := (*slot)[:0]
	for _, d := range s.names {
		dot = append(dot, d.value(p).Num)
	}
	if s.x != nil {
		dot = append(dot, s.x.mean())
	}
	dot = append(dot, q.mean())
	for _, o := range s.overlays {
		if f := o.curve(); f != nil {
			dot = append(dot, f.at(p))
		}
	}
	*slot = dot
}

func (s *scatter) addReplicates(cell *reservoir[[]float64], q *quantity) {
	for i, y := range q.values {
		if !finite(s.x.values[i] + y) {
			continue
		}
		if slot := cell.slot(s.most); slot != nil {
			*slot = append((*slot)[:0], s.x.values[i], y)
			for _, c := range s.curves {
				if c != nil {
					*slot = append(*slot, c.values[i])
				}
			}
		}
	}
}

func (s *scatter) draw() error {
	y := s.outputAxis(s.YLabel, !s.byReplicate())
	var names []string
	trend := false
	for axis := range s.axes() {
		x := &chart.Axis{Label: s.XLabel, Log: s.logs("x")}
		if s.x != nil {
			x.Label, names = cmp.Or(x.Label, withUnit(s.X, s.x.unit())), append(names, s.X)
		} else {
			d := s.names[axis]
			x.Label, x.Log, x.Whole, names = cmp.Or(x.Label, d.label()), x.Log || d.Log, d.Kind == engine.Integer, append(names, d.Name)
		}
		for i, panel := range s.addPanels(x, y) {
			trend = s.drawPanel(panel, i, axis) || trend
		}
	}
	s.addLegend(dotSample)
	s.entitle("%s against %s", strings.Join(s.Outputs, ", "), list(names))
	what := "A dot for each point. " + s.statisticWords()
	if s.byReplicate() {
		what = "A dot for each replicate."
	}
	if trend {
		what += " Lines join the averages of neighbouring dots."
	}
	if slices.ContainsFunc(s.cells, func(r reservoir[[]float64]) bool { return r.thinned() }) {
		what += " The dots are a random sample, of at most " + wording.Count(s.most) + " for each colour and panel."
	}
	s.explain("%s", what)
	return nil
}

// drawPanel reports whether it drew a line through the dots.
func (s *scatter) drawPanel(panel *chart.Panel, index, axis int) (trend bool) {
	var trends []chart.Layer
	curves := make([][]curve, len(s.overlays))
	panel.Note = s.emptyNote()
	for group := range s.groups() {
		dots, shade := s.cells[index*s.groups()+group].items, s.shade(group)
		if len(dots) == 0 {
			continue
		}
		slices.SortFunc(dots, func(a, b []float64) int { return cmp.Compare(a[axis], b[axis]) })
		column := func(k int) []float64 {
			values := make([]float64, len(dots))
			for i, dot := range dots {
				values[i] = dot[k]
			}
			return values
		}
		xs, ys, next := column(axis), column(s.axes()), s.axes()+1
		s.noteUnlogged(panel.X, xs)
		s.noteUnlogged(panel.Y, ys)
		layer := chart.Dots{X: xs, Y: ys, Color: chart.Faded(shade, 0.75), Radius: 2}
		if len(dots)*s.groups() > 150 {
			layer.Color, layer.Radius = chart.Faded(shade, 0.35), 1.3
		}
		panel.Add(layer)
		if panel.Note = ""; s.x == nil && len(dots) >= 40 {
			if s.groups() == 1 {
				shade = chart.Black
			}
			trends = append(trends, runningMean(xs, ys, chart.Pen{Color: shade, Width: 1.3, Cased: true}))
		}
		for k, o := range s.overlays {
			if o.curve() == nil {
				continue
			}
			c := curve{xs, column(next), s.shade(group)}
			if next++; o.y == nil {
				c.x, c.y = c.y, ys
			}
			curves[k] = append(curves[k], c)
		}
	}
	panel.Add(trends...)
	for k, o := range s.overlays {
		if axis == 0 || o.x == nil {
			s.drawCurves(panel, o, curves[k]...)
		}
	}
	if axis == 0 {
		s.drawMarkers(panel, index)
	}
	return trends != nil
}

// runningMean joins the centres of equal groups of dots, which are in order of x.
// Dots with the same x stay together.
func runningMean(x, y []float64, pen chart.Pen) chart.Line {
	l := chart.Line{Pen: pen}
	size := len(x) / min(binsFor(len(x)/4), 16)
	var across, up tally
	for i := range x {
		across.add(x[i])
		up.add(y[i])
		if left := len(x) - 1 - i; left == 0 || up.n >= size && left >= size/2 && x[i+1] != x[i] {
			l.X, l.Y = append(l.X, across.mean()), append(l.Y, up.mean())
			across, up = tally{}, tally{}
		}
	}
	return l
}
