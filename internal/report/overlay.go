package report

import (
	"image/color"
	"math"
	"slices"

	"github.com/ecosweep/ecosweep/internal/chart"
	"github.com/ecosweep/ecosweep/sweep"
)

// maxMarkers is how many markers one overlay may put in a panel.
const maxMarkers = 300

// A formula is an overlay's expression. Outputs in it stand for their means.
type formula struct {
	*sweep.Expr
	scanner *scanner
	means   []*quantity // follows Expr.Outputs
}

// at evaluates the formula at the scanner's current point.
func (f *formula) at(p *sweep.Point) float64 {
	f.fill(f.scanner.row)
	return f.Eval(p, f.scanner.row)
}

// fill writes the current means that the formula needs among a row of outputs.
func (f *formula) fill(outputs []float64) {
	for k, i := range f.Outputs {
		outputs[i] = f.means[k].mean()
	}
}

// An overlay is a curve, a contour or markers to draw over a figure.
type overlay struct {
	sweep.Overlay
	x, y, z *formula
	// style counts the distinct labels of its kind before this one.
	style int
	// cells gathers a curve's or a contour's values, as the drawing lays them out.
	cells   []tally
	markers map[int][][2]float64 // by panel
	// sample is how the legend shows it, once it has been drawn.
	sample chart.Layer
}

func (v *view) readOverlays() error {
	compile := v.plan.Compile
	if v.Kind == sweep.SeriesPlot || v.Kind == sweep.PhasePlot {
		compile = v.plan.CompileSeries
	}
	labels := map[bool][]string{}
	for _, spec := range v.Overlays {
		o := &overlay{Overlay: spec, markers: map[int][][2]float64{}}
		for target, source := range map[**formula]string{&o.x: o.X, &o.y: o.Y, &o.z: o.Contour} {
			if source == "" {
				continue
			}
			e, err := compile(source)
			if err != nil {
				return err
			}
			*target = &formula{Expr: e, scanner: v.scan}
			for _, i := range e.Outputs {
				q, err := v.scan.quantity(v.plan.Description.Outputs[i].Name)
				if err != nil {
					return err
				}
				(*target).means = append((*target).means, q)
			}
		}
		marks := o.curve() == nil
		if o.style = slices.Index(labels[marks], o.Label); o.style < 0 {
			o.style, labels[marks] = len(labels[marks]), append(labels[marks], o.Label)
		}
		v.overlays = append(v.overlays, o)
	}
	return nil
}

// curve returns the formula of a curve or a contour, or nil for markers.
func (o *overlay) curve() *formula {
	switch {
	case o.z != nil:
		return o.z
	case o.x == nil:
		return o.y
	case o.y == nil:
		return o.x
	}
	return nil
}

// gather evaluates the overlay at the current point, for a cell of its own layout.
func (o *overlay) gather(p *sweep.Point, panel, cell int) {
	if f := o.curve(); f != nil {
		o.cells[cell].add(f.at(p))
	} else if o.x != nil {
		o.mark(panel, o.x.at(p), o.y.at(p))
	}
}

// mark adds a marker, unless there is one at much the same place.
func (o *overlay) mark(panel int, x, y float64) {
	same := func(m [2]float64) bool { return near(m[0], x, 1e-4) && near(m[1], y, 1e-4) }
	if have := o.markers[panel]; finite(x+y) && len(have) < maxMarkers && !slices.ContainsFunc(have, same) {
		o.markers[panel] = append(have, [2]float64{x, y})
	}
}

func near(a, b, tolerance float64) bool {
	return math.Abs(a-b) <= tolerance*math.Abs(a+b) || !finite(a) && !finite(b)
}

// pen returns an overlay's style. A map has no other lines, so there the first is
// solid, and after four patterns they start again in grey.
func (v *view) pen(o *overlay) chart.Pen {
	if v.Kind != sweep.MapPlot {
		return chart.Pen{Color: chart.Black, Width: 0.9, Dash: o.style + 1}
	}
	pen := chart.Pen{Color: chart.Black, Width: 1.3, Dash: o.style, Cased: v.figure.Bar != nil}
	if o.style >= 4 {
		pen.Color, pen.Width, pen.Dash = chart.Grey, 0.8, o.style-4
	}
	return pen
}

func (o *overlay) dots(points [][2]float64) chart.Dots {
	d := chart.Dots{Color: chart.Black, Radius: 3.4, Marker: o.style + 1}
	for _, p := range points {
		d.X, d.Y = append(d.X, p[0]), append(d.Y, p[1])
	}
	return d
}

// drawMarkers adds the overlays' markers to a panel.
func (v *view) drawMarkers(panel *chart.Panel, index int) {
	for _, o := range v.overlays {
		if o.curve() == nil {
			panel.Add(o.dots(append(slices.Clip(o.Points), o.markers[index]...)))
			o.sample = o.dots(nil)
		}
	}
}

// addOverlayKeys ends the legend with the overlays that were drawn, each label once.
func (v *view) addOverlayKeys() {
	listed := map[string]bool{"": true}
	for _, o := range v.overlays {
		if o.sample != nil && !listed[o.Label] {
			v.figure.Legend, listed[o.Label] = append(v.figure.Legend, chart.Key{Label: o.Label, Sample: o.sample}), true
		}
	}
}

// A curve is an overlay's line for one colour of a panel.
type curve struct {
	x, y  []float64
	shade color.NRGBA
}

// drawCurves adds an overlay's curves to a panel: once in black if the colours
// agree on it. A curve of one constant value becomes a line across the panel.
func (v *view) drawCurves(panel *chart.Panel, o *overlay, curves ...curve) {
	curves = slices.DeleteFunc(curves, func(c curve) bool { return !anyFinite(c.x) || !anyFinite(c.y) })
	for i, c := range curves {
		if low, high := span(c.y); o.y != nil && near(low, high, 1e-9) && !slices.ContainsFunc(c.y, math.IsNaN) {
			curves[i].x, curves[i].y = nil, []float64{low}
		} else if low, high := span(c.x); o.x != nil && near(low, high, 1e-9) && !slices.ContainsFunc(c.x, math.IsNaN) {
			curves[i].x, curves[i].y = []float64{low}, nil
		}
	}
	equal := func(a, b float64) bool { return near(a, b, 1e-9) }
	curves = slices.CompactFunc(curves, func(a, b curve) bool { return slices.EqualFunc(a.x, b.x, equal) && slices.EqualFunc(a.y, b.y, equal) })
	for _, c := range curves {
		pen := v.pen(o)
		if len(curves) > 1 {
			pen.Color = c.shade
		}
		var layer chart.Layer = chart.Line{X: c.x, Y: c.y, Pen: pen}
		if c.x == nil {
			layer = chart.Rule{At: c.y[0], Pen: pen}
		} else if c.y == nil {
			layer = chart.Rule{At: c.x[0], Vertical: true, Pen: pen}
		}
		panel.Add(chart.Guide{Layer: layer})
		o.sample = chart.Line{Pen: v.pen(o)}
	}
}

// contours traces an overlay's levels through its values on a grid.
func (o *overlay) contours(x, y, z []float64) (c curve) {
	for _, level := range o.At {
		l := chart.Contour(x, y, z, level, chart.Pen{})
		c.x, c.y = append(c.x, l.X...), append(c.y, l.Y...)
	}
	return c
}
