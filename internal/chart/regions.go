package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// Labels returns a layer that names the regions. The names keep clear of the
// other layers' markers and, where there is room, of their lines.
func (r Raster) Labels(others ...Layer) Layer { return regionLabels{r, others} }

type regionLabels struct {
	Raster
	others []Layer
}

// samples is how finely a panel is searched for room, along each side.
const samples = 96

func (r regionLabels) draw(a *area) {
	if len(r.X) < 2 || len(r.Y) < 2 || len(r.Names) == 0 {
		return
	}
	const n = samples
	columns, rows := pixelCells(a.x, r.X), pixelCells(a.y, r.Y)
	regions := make([]uint8, n*n)
	for i := range regions {
		column, row := columns[(2*(i%n)+1)*len(columns)/(2*n)], rows[(2*(i/n)+1)*len(rows)/(2*n)]
		if regions[i] = NoValue; column >= 0 && row >= 0 {
			regions[i] = r.Cells[row*(len(r.X)-1)+column]
		}
	}
	var lines [][]vg.Point
	for _, layer := range r.others {
		if dots, ok := layer.(Dots); ok {
			for _, p := range slices.Concat(a.runs(dots.X, dots.Y)...) {
				reach := vg.Point{X: dots.Radius, Y: dots.Radius}
				a.strike(regions, corners(p.Sub(reach), p.Add(reach)))
			}
		} else if guide, ok := layer.(Guide); ok {
			lines = append(lines, guide.lines(a)...)
		}
	}
	unlined := slices.Clone(regions)
	a.strike(unlined, lines...)
	for region, name := range r.Names {
		for _, text := range wrap(name, tickSize, 120, 1) {
			w, h := int((width(text, tickSize)+1)/a.Size().X*n)+1, int(tickSize/a.Size().Y*n)+1
			u, v, ok := roomiest(unlined, n, uint8(region), w, h)
			if !ok {
				u, v, ok = roomiest(regions, n, uint8(region), w, h)
			}
			if ok {
				write(a, label{text: text, size: tickSize, align: 0.5, halo: true, at: a.place(u, v)})
			}
		}
	}
}

// lines returns where a guide is drawn.
func (g Guide) lines(a *area) [][]vg.Point {
	switch l := g.Layer.(type) {
	case Line:
		return a.runs(l.X, l.Y)
	case Rule:
		return l.lines(a)
	}
	return nil
}

// strike takes the samples under the lines out of their regions.
func (a *area) strike(regions []uint8, lines ...[]vg.Point) {
	index := func(at, size vg.Length) int { return min(max(int(at/size*samples), 0), samples-1) }
	for _, line := range a.clipped(lines...) {
		for i := 1; i < len(line); i++ {
			step := line[i].Sub(line[i-1])
			steps := vg.Length(math.Ceil(math.Sqrt(float64(step.Dot(step))))) + 1
			for k := vg.Length(0); k <= steps; k++ {
				p := line[i-1].Add(step.Scale(k / steps)).Sub(a.Min)
				regions[index(p.Y, a.Size().Y)*samples+index(p.X, a.Size().X)] = NoValue
			}
		}
	}
}

// roomiest finds where in an n × n sample a box of w × h lies inside the region
// with the widest margin, and returns its centre as shares of the sides.
func roomiest(sample []uint8, n int, region uint8, w, h int) (u, v float64, ok bool) {
	// below[j*(n+1)+i] counts the region's cells left of i and below j.
	below := make([]int32, (n+1)*(n+1))
	for k, cell := range sample {
		at := (k/n+1)*(n+1) + k%n + 1
		if below[at] = below[at-1] + below[at-n-1] - below[at-n-2]; cell == region {
			below[at]++
		}
	}
	inside := func(i0, j0, i1, j1 int) bool {
		return i0 >= 0 && j0 >= 0 && i1 <= n && j1 <= n &&
			int(below[j1*(n+1)+i1]-below[j0*(n+1)+i1]-below[j1*(n+1)+i0]+below[j0*(n+1)+i0]) == (i1-i0)*(j1-j0)
	}
	margin := 0
	var best []int
	for k := range sample {
		i, j := k%n, k/n
		if !inside(i-margin, j-margin, i+w+margin, j+h+margin) {
			continue
		}
		for inside(i-margin-1, j-margin-1, i+w+margin+1, j+h+margin+1) {
			margin, best = margin+1, best[:0]
		}
		best = append(best, k)
	}
	if len(best) == 0 {
		return 0, 0, false
	}
	k := best[len(best)/2]
	return (float64(k%n) + float64(w)/2) / float64(n), (float64(k/n) + float64(h)/2) / float64(n), true
}
