package main

import (
	"fmt"
	"math"
	"regexp"
)

// A workload is a spec in specs/, and the baselines that do the same work.
type workload struct {
	name, label string
	// size is the replicates at each of the points or, for a square workload,
	// the values on each axis of its grid.
	size, points int
	square       bool
	// answer is the output that the baselines must agree on.
	answer    string
	baselines []baseline
}

// A baseline runs every stride-th replicate, which takes it a second or two.
type baseline struct {
	tool   *tool
	detail string
	stride int
}

var workloads = []workload{
	{name: "habitat", label: "habitat", size: 1000, points: 8, answer: "mean_2A", baselines: []baseline{
		{plainC, "", 8}, {dask, "Numba", 8},
	}},
	{name: "events", label: "events", size: 4000, points: 1, answer: "P_final", baselines: []baseline{
		{plainC, "", 5}, {dask, "Numba", 4}, {future, "", 500},
	}},
	{name: "grid", label: "grid", size: 300, square: true, answer: "P_final", baselines: []baseline{
		{plainC, "Dormand–Prince", 1}, {dask, "SciPy odeint", 41}, {future, "deSolve", 211},
	}},
	{name: "tiny", label: "tiny", size: 1000, points: 1000, answer: "X_final", baselines: []baseline{
		{dask, "batched", 11}, {daskSingle, "a task each", 1999}, {future, "", 7},
	}},
	{name: "tiny", label: "tiny × 10", size: 10000, points: 1000, answer: "X_final", baselines: []baseline{
		{future, "", 47},
	}},
}

// scaled returns a share of the workload.
func (w workload) scaled(share float64) workload {
	if w.square {
		share = math.Sqrt(share)
	}
	w.size = max(2, int(math.Round(float64(w.size)*share)))
	return w
}

func (w workload) rows() int {
	if w.square {
		return w.size * w.size
	}
	return w.size * w.points
}

// stride is the baseline's, shortened if need be to leave answers enough to check.
func (w workload) stride(b baseline) int {
	const fewest = 8
	return max(1, min(b.stride, w.rows()/fewest))
}

// spec returns the workload's spec at its size.
func (w workload) spec() (string, error) {
	if w.square {
		return resizedSpec(w.name, map[string]int{"count": w.size})
	}
	return resizedSpec(w.name, map[string]int{"replicates": w.size})
}

// resizedSpec returns a file of specs/ with other numbers after the given keys.
func resizedSpec(name string, sizes map[string]int) (string, error) {
	text, err := sources.ReadFile("specs/" + name + ".yaml")
	if err != nil {
		return "", err
	}
	for key, size := range sizes {
		entry := regexp.MustCompile(`\b` + key + `: \d+`)
		if !entry.Match(text) {
			return "", fmt.Errorf("specs/%s.yaml has no %s to resize", name, key)
		}
		text = entry.ReplaceAll(text, fmt.Appendf(nil, "%s: %d", key, size))
	}
	return string(text), nil
}
