package isodarcli

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ecosweep/ecosweep/analysis/isodar"
	"github.com/ecosweep/ecosweep/internal/chart"
	"github.com/ecosweep/ecosweep/internal/wording"
)

// mostPoints bounds the points of one kind in a panel.
const mostPoints = 2000

func plotFormat(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

// plot saves a figure with a panel for each isodar and one for the isolegs.
func (r *fitReport) plot(path string) error {
	f := &figure{chart.Figure{Shape: chart.Square}}
	for _, d := range r.Isodars {
		f.addIsodar(d)
	}
	if r.Isolegs != nil {
		f.addIsolegs(r.Isolegs)
	}
	f.Columns = len(f.Panels)
	var b bytes.Buffer
	if err := f.Write(&b, plotFormat(path)); err != nil {
		return err
	}
	return os.WriteFile(path, b.Bytes(), 0o666)
}

type figure struct{ chart.Figure }

// add draws a layer in the last panel, and gives its label one key.
func (f *figure) add(label string, layer, sample chart.Layer) {
	f.Panels[len(f.Panels)-1].Add(layer)
	if !slices.ContainsFunc(f.Legend, func(k chart.Key) bool { return k.Label == label }) {
		f.Legend = append(f.Legend, chart.Key{Label: label, Sample: sample})
	}
}

// addDots draws points, or an even sample of very many.
func (f *figure) addDots(label string, points [][2]float64, c color.NRGBA, marker int) {
	sample := chart.Dots{Color: c, Radius: 2.4, Marker: marker}
	dots := sample
	if len(points) > 200 {
		dots.Radius = 1.4
	}
	stride := (len(points) + mostPoints - 1) / mostPoints
	for i := 0; i < len(points); i += stride {
		dots.X, dots.Y = append(dots.X, points[i][0]), append(dots.Y, points[i][1])
	}
	if stride > 1 {
		label += fmt.Sprintf(" (1 in %d)", stride)
	}
	if len(points) > 0 {
		f.add(label, dots, sample)
	}
}

// addIsodar plots density in the preferred habitat against that in the other.
// With a competitor in the equation, the line and the coloured points are what
// remains once its terms are held at their means.
func (f *figure) addIsodar(r *isodarReport) {
	d, colour := r.fitted, chart.Stroke(r.Species-1)
	p := &chart.Panel{
		Title: fmt.Sprintf("Isodar of species %d", r.Species),
		X:     &chart.Axis{Label: wording.Printable(r.names[isodar.There]) + " (habitat " + r.habitats[1] + ")"},
		Y:     &chart.Axis{Label: wording.Printable(r.names[isodar.Here]) + " (habitat " + r.habitats[0] + ")"},
	}
	if f.Panels = append(f.Panels, p); !r.has(isodar.Slope) {
		p.Title += ": no slope detected"
	}
	observed, adjusted, level := r.points()
	low, high := math.Inf(1), math.Inf(-1)
	for _, point := range observed {
		low, high = min(low, point[0]), max(high, point[0])
	}
	f.addDots("census", observed, chart.Faded(chart.Grey, 0.55), 0)
	if !d.Log {
		low, p.Y.Include = 0, []float64{0}
		var leftOut [][2]float64
		for _, i := range d.LeftOut {
			leftOut = append(leftOut, [2]float64{r.census[i][isodar.There], r.census[i][isodar.Here]})
		}
		f.addDots("left out: an empty habitat", leftOut, chart.Grey, 2)
	}
	if slices.ContainsFunc(d.Terms, isodar.Term.Interspecific) {
		f.addDots(fmt.Sprintf("census, adjusted for species %d", 3-r.Species), adjusted, colour, 0)
	}
	line := chart.Line{Pen: chart.Pen{Color: colour, Width: 1.6}}
	for i := range 101 {
		x := low + (high-low)*float64(i)/100
		line.X, line.Y = append(line.X, x), append(line.Y, level+r.ownTerms(x))
	}
	f.add(fmt.Sprintf("isodar of species %d", r.Species), line, chart.Line{Pen: line.Pen})
}

// ownTerms sums the terms in the species' own density x in the other habitat.
func (r *isodarReport) ownTerms(x float64) (sum float64) {
	for i, t := range r.fitted.Terms {
		if !t.Interspecific() {
			sum += r.fitted.Fit.Coefficients[i+1].Estimate * math.Pow(x, float64(t-isodar.Slope+1))
		}
	}
	return sum
}

// points returns the rows used, as they are and as they would be if the
// intercept and the competitor's terms always summed to their mean, level.
func (r *isodarReport) points() (observed, adjusted [][2]float64, level float64) {
	d := r.fitted
	for _, i := range d.Used {
		row := r.census[i]
		for j := 0; d.Log && j < len(r.names); j++ {
			row[j] = math.Log(row[j])
		}
		x, y := row[isodar.There], row[isodar.Here]
		rest := d.Predict(row) - r.ownTerms(x)
		observed, adjusted = append(observed, [2]float64{x, y}), append(adjusted, [2]float64{x, y - rest})
		level += rest / float64(len(d.Used))
	}
	for i := range adjusted {
		adjusted[i][1] += level
	}
	return observed, adjusted, level
}

func (f *figure) addIsolegs(r *isolegReport) {
	axis := func(species int) *chart.Axis {
		return &chart.Axis{Label: fmt.Sprintf("species %d, density over both habitats", species+1), Include: []float64{0, r.limits[species]}, Tight: true}
	}
	f.Panels = append(f.Panels, &chart.Panel{Title: "Isolegs", X: axis(0), Y: axis(1)})
	if n1, low, high := r.ghostRegion(); n1 != nil {
		shade := chart.Faded(chart.Stroke(2), 0.3)
		f.add("ghost region", chart.Band{X: n1, Low: low, High: high, Color: shade}, chart.Boxes{Color: shade})
	}
	f.addDots("census", r.censuses, chart.Faded(chart.Grey, 0.55), 0)
	for species, side := range []string{"left of", "below"} {
		curve := r.curve(species, 400)
		line := chart.Line{Pen: chart.Pen{Color: chart.Stroke(species), Width: 1.6, Dash: 1}}
		for i, point := range curve {
			// Along the axis there is no boundary: both habitats are always in use.
			if point[species] == 0 && curve[max(i-1, 0)][species] == 0 && curve[min(i+1, len(curve)-1)][species] == 0 {
				point[species] = number(math.NaN())
			}
			line.X, line.Y = append(line.X, float64(point[0])), append(line.Y, float64(point[1]))
		}
		if slices.ContainsFunc(curve, func(p [2]number) bool { return p[species] > 0 && p[species].defined() }) {
			f.add(fmt.Sprintf("species %d keeps to %s %s this", species+1, r.habitats[species], side), line, chart.Line{Pen: line.Pen})
		}
	}
}
