package chart

import (
	"image"
	"image/color"
	"math"
	"slices"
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
