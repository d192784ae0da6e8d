package report

import (
	"image/color"
	"math"
	"strings"

	"github.com/ecosweep/ecosweep/internal/chart"
	"github.com/ecosweep/ecosweep/sweep"
)

// An estimate is a statistic at one position, with a range about it: that of the
// one point there, or else from the least to the greatest of the points.
type estimate struct {
	tally
	low, high   float64
	least, most float64
}

// add includes the quantity's current point.
func (e *estimate) add(q *quantity, statistic string) {
	x := q.statistic(statistic)
	if !finite(x) {
		return
	}
	if e.tally.add(x); e.n > 1 {
		e.least, e.most = min(e.least, x), max(e.most, x)
		e.low, e.high = e.least, e.most
		return
	}
	switch e.least, e.most, e.low, e.high = x, x, math.NaN(), math.NaN(); {
	case statistic == "median" && q.count > 1:
		s := q.summary()
		e.low, e.high = s.Q05, s.Q95
	case statistic != "sd":
		e.low, e.high = q.interval()
	}
}

// spread returns the estimates' values and ranges.
func spread(estimates []estimate) (y, low, high []float64) {
	for _, e := range estimates {
		if e.n == 0 {
			e.low, e.high = math.NaN(), math.NaN()
		}
		y, low, high = append(y, e.mean()), append(low, e.low), append(high, e.high)
	}
	return y, low, high
}

// explainEstimates says what the estimates are, and what their marks show.
func (v *view) explainEstimates(estimates []estimate, marks string) {
	pooled, ranged := false, false
	for _, e := range estimates {
		pooled, ranged = pooled || e.n > 1, ranged || e.low < e.high
	}
	switch what := v.statisticWords(); {
	case pooled:
		v.explain("%s Where points share a position, their average is drawn, and %s show their range.", what, marks)
	case ranged && v.Statistic == "median":
		v.explain("%s The %s hold the middle 90%% of replicates.", what, marks)
	case ranged:
		v.explain("%s The %s are 95%% confidence intervals.", what, marks)
	default:
		v.explain("%s", what)
	}
}

// statisticWords says how each point's replicates are reduced to one value.
func (v *view) statisticWords() string {
	what := map[string]string{"": "Mean", "mean": "Mean", "median": "Median", "sd": "Standard deviation"}[v.Statistic]
	if v.isProbability() {
		what = "Share"
	}
	if v.plan.Replicates.Max == 1 {
		return "One replicate at each point."
	}
	return what + " of " + replicateCount(v.plan) + " at each point."
}

// lines draws outputs against one name.
type lines struct {
	*view
	x     *division
	cells []estimate // by panel, group and position
}

func newLines(v *view) *lines {
	v.divide(true, 2, v.X)
	x := v.selected.dimension(v.X)
	positions := min(max(int(v.share*20_000)/max(v.panels()*v.groups(), 1), 100), 2000)
	if x.continuous() {
		positions = min(positions, binsFor(v.selected.count/max(v.panels()*v.color.size(), 1)))
	}
	l := &lines{view: v, x: x.axis(positions, v.logs("x"))}
	l.cells = make([]estimate, v.panels()*v.groups()*l.x.size())
	for _, o := range v.overlays {
		o.cells = make([]tally, len(l.cells))
	}
	v.noteOmitted(l.x)
	return l
}

// binsFor balances the detail and the noise of an average over n scattered points.
func binsFor(n int) int { return max(int(math.Sqrt(float64(n))), 2) }

func (l *lines) add(p *sweep.Point, panel, group int) {
	i := l.x.slot(p)
	if i < 0 {
		return
	}
	cell := (panel*l.groups()+group)*l.x.size() + i
	for k, q := range l.outputs {
		l.cells[cell+k*l.x.size()].add(q, l.Statistic)
	}
	for _, o := range l.overlays {
		o.gather(p, panel, cell)
	}
}

func (l *lines) draw() error {
	n := l.x.size()
	x, y := l.x.chartAxis(l.XLabel), l.outputAxis(l.YLabel, true)
	x.Include = l.x.centres
	for i, panel := range l.addPanels(x, y) {
		var above []chart.Layer
		curves := make([][]curve, len(l.overlays))
		for group := range l.groups() {
			from, shade := (i*l.groups()+group)*n, l.shade(group)
			at := l.visited(l.cells[from : from+n])
			xs := pick(l.x.centres, at)
			ys, low, high := spread(pick(l.cells[from:], at))
			for k, o := range l.overlays {
				c := curve{xs, means(pick(o.cells[from:], at)), shade}
				if o.y == nil {
					c.x, c.y = c.y, ys
				}
				curves[k] = append(curves[k], c)
			}
			if !anyFinite(ys) {
				continue
			}
			l.noteUnlogged(y, ys)
			panel.Add(chart.Band{X: xs, Low: low, High: high, Color: chart.Faded(shade, 0.22)})
			above = append(above, chart.Line{X: xs, Y: ys, Pen: chart.Pen{Color: shade, Width: 1.5}})
			if len(xs) <= 25 {
				above = append(above, chart.Dots{X: xs, Y: ys, Color: shade, Radius: 2}, whiskers(xs, low, high, chart.Faded(shade, 0.5)))
			}
		}
		if panel.Add(above...); above == nil {
			panel.Note = l.emptyNote()
		}
		for k, o := range l.overlays {
			l.drawCurves(panel, o, curves[k]...)
		}
		l.drawMarkers(panel, i)
	}
	l.addLegend(lineSample)
	l.entitle("%s against %s", strings.Join(l.Outputs, ", "), l.x.Name)
	l.explainEstimates(l.cells, "bands")
	return nil
}

// visited returns the positions of one line. On a grid's axis that is all of them,
// so that missing values leave gaps. Other names take different values on each line.
func (l *lines) visited(cells []estimate) (at []int) {
	for i, e := range cells {
		if e.n > 0 || l.x.Role == sweep.Grid {
			at = append(at, i)
		}
	}
	return at
}

func pick[T any](values []T, at []int) []T {
	picked := make([]T, len(at))
	for k, i := range at {
		picked[k] = values[i]
	}
	return picked
}

func whiskers(x, low, high []float64, shade color.NRGBA) chart.Line {
	var strokes [][4]float64
	for i := range x {
		if low[i] < high[i] {
			strokes = append(strokes, [4]float64{x[i], low[i], x[i], high[i]})
		}
	}
	return chart.Segments(chart.Pen{Color: shade, Width: 0.9}, strokes...)
}

func lineSample(c color.NRGBA) chart.Layer { return chart.Line{Pen: chart.Pen{Color: c, Width: 1.8}} }
func dotSample(c color.NRGBA) chart.Layer  { return chart.Dots{Color: c} }
func boxSample(c color.NRGBA) chart.Layer  { return chart.Boxes{Color: c} }
