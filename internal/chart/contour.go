package chart

import (
	"math"
	"slices"
)

// Contour returns the line along which z equals level, by marching squares. z
// holds the values at the crossings of x and y, by rows. Squares with a missing
// corner are left out.
func Contour(x, y, z []float64, level float64, pen Pen) Line {
	// A side is numbered twice its lower or left corner, plus one if it is vertical.
	nx := len(x)
	links := map[int][]int{}
	var sides []int
	for j := 0; j+1 < len(y); j++ {
		for i := 0; i+1 < nx; i++ {
			k := j*nx + i
			corner := [5]float64{z[k], z[k+1], z[k+1+nx], z[k+nx], z[k]}
			sum := corner[0] + corner[1] + corner[2] + corner[3]
			if math.IsNaN(sum - sum) {
				continue
			}
			crossed := make([]int, 0, 4)
			for c, side := range [4]int{2 * k, 2*(k+1) + 1, 2 * (k + nx), 2*k + 1} {
				if (corner[c] > level) != (corner[c+1] > level) {
					crossed = append(crossed, side)
				}
			}
			if len(crossed) == 4 && (sum/4 > level) != (corner[0] > level) { // A saddle.
				crossed[1], crossed[3] = crossed[3], crossed[1]
			}
			for c, side := range crossed {
				links[side], sides = append(links[side], crossed[c^1]), append(sides, side)
			}
		}
	}
	l := Line{Pen: pen}
	for _, path := range chains(sides, links) {
		for _, side := range path {
			from, to := side/2, side/2+1+side%2*(nx-1)
			t := (level - z[from]) / (z[to] - z[from])
			l.X = append(l.X, x[from%nx]+t*(x[to%nx]-x[from%nx]))
			l.Y = append(l.Y, y[from/nx]+t*(y[to/nx]-y[from/nx]))
		}
		l.X, l.Y = append(l.X, math.NaN()), append(l.Y, math.NaN())
	}
	return l
}

// chains uses up the links to join the sides into paths, so that dashes run on:
// first those with loose ends, then the loops.
func chains(sides []int, links map[int][]int) (paths [][]int) {
	for _, degree := range []int{1, 2} {
		for _, at := range sides {
			if len(links[at]) != degree {
				continue
			}
			path := []int{at}
			for len(links[at]) > 0 {
				next := links[at][0]
				back := slices.Index(links[next], at)
				links[at], links[next] = links[at][1:], slices.Delete(links[next], back, back+1)
				path, at = append(path, next), next
			}
			paths = append(paths, path)
		}
	}
	return paths
}
