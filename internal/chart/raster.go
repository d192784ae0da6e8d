package chart

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

type paletted = image.Paletted

// NoValue marks a raster's cell as empty.
const NoValue = 255

// A Raster is a grid of coloured cells: a heat map or a phase diagram.
type Raster struct {
	// X and Y are the cells' edges, in rising order.
	X, Y []float64
	// Cells holds indices into Palette, or NoValue, by rows from the bottom.
	Cells   []uint8
	Palette []color.NRGBA
	// Names, if set, follows Palette. Each is written inside its region, if it fits.
	Names []string
}

// Edges returns the edges of cells centred on the values, which are in rising order.
func Edges(centres []float64, log bool) []float64 {
	axis := Axis{Log: log}
	at := func(i int) float64 { return axis.scaled(centres[i]) }
	n := len(centres)
	if n == 0 {
		return nil
	}
	edges := make([]float64, n+1)
	for i := 1; i < n; i++ {
		edges[i] = (at(i-1) + at(i)) / 2
	}
	if edges[0], edges[n] = at(0)-0.5, at(0)+0.5; n > 1 {
		edges[0], edges[n] = 2*at(0)-edges[1], 2*at(n-1)-edges[n-1]
	}
	for i := 0; i <= n && log; i++ {
		edges[i] = math.Pow(10, edges[i])
	}
	return edges
}

func (r Raster) extend(x, y *Axis) { Line{X: r.X, Y: r.Y}.extend(x, y) }

func (r Raster) draw(a *area) {
	if len(r.X) < 2 || len(r.Y) < 2 {
		return
	}
	columns, rows := pixelCells(a.x, r.X), pixelCells(a.y, r.Y)
	palette := make(color.Palette, 0, len(r.Palette)+1)
	for _, c := range append(slices.Clip(r.Palette), Missing) {
		palette = append(palette, c)
	}
	img := image.NewPaletted(image.Rect(0, 0, len(columns), len(rows)), palette)
	for j, row := range rows {
		line := img.Pix[(len(rows)-1-j)*img.Stride:]
		for i, column := range columns {
			if line[i] = uint8(len(r.Palette)); row >= 0 && column >= 0 {
				line[i] = min(r.Cells[row*(len(r.X)-1)+column], line[i])
			}
		}
	}
	a.cells(a.Rectangle, img)
}

// pixelCells divides the axis into pixels and returns the cell under each, or
// -1. Even cells get a whole number of pixels each.
func pixelCells(a *Axis, edges []float64) []int {
	const least = 240
	n := len(edges) - 1
	shares := make([]float64, len(edges))
	count := n * ((least + n - 1) / n)
	for i, e := range edges {
		if shares[i] = a.share(e); math.Abs(shares[i]*float64(n)-float64(i)) > 0.01 {
			count = max(2*least, n)
		}
	}
	cells := make([]int, count)
	for i := range cells {
		next, _ := slices.BinarySearch(shares, (float64(i)+0.5)/float64(count))
		if cells[i] = next - 1; next > n {
			cells[i] = -1
		}
	}
	return cells
}

// Labels returns a layer that names the regions, to go above any lines.
func (r Raster) Labels() Layer { return regionLabels{r} }

type regionLabels struct{ Raster }

func (r regionLabels) draw(a *area) {
	if len(r.X) < 2 || len(r.Y) < 2 {
		return
	}
	const n = 96
	columns, rows := pixelCells(a.x, r.X), pixelCells(a.y, r.Y)
	sample := make([]uint8, n*n)
	for i := range sample {
		column, row := columns[(2*(i%n)+1)*len(columns)/(2*n)], rows[(2*(i/n)+1)*len(rows)/(2*n)]
		if sample[i] = NoValue; column >= 0 && row >= 0 {
			sample[i] = r.Cells[row*(len(r.X)-1)+column]
		}
	}
	for region, name := range r.Names {
		lines := wrap(name, tickSize, 120, 1)
		if len(lines) == 0 {
			continue
		}
		size := vg.Point{X: width(lines[0], tickSize) + 2, Y: tickSize}
		w, h := int(size.X/a.Size().X*n)+1, int(size.Y/a.Size().Y*n)+1
		if u, v, ok := roomiest(sample, n, uint8(region), w, h); ok {
			write(a, label{text: lines[0], size: tickSize, align: 0.5, halo: true, at: a.place(u, v)})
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

// enlarged repeats pixels until each side has at least the given number, so
// that a viewer that smooths images keeps the cells' edges sharp.
func enlarged(img *paletted, least int) *paletted {
	w, h := img.Rect.Dx(), img.Rect.Dy()
	kx, ky := (least+w-1)/w, (least+h-1)/h
	big := image.NewPaletted(image.Rect(0, 0, w*kx, h*ky), img.Palette)
	for i := range big.Pix {
		big.Pix[i] = img.Pix[i/big.Stride/ky*img.Stride+i%big.Stride/kx]
	}
	return big
}
