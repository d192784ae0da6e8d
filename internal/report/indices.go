package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/ecosweep/ecosweep/internal/chart"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/results"
	"github.com/ecosweep/ecosweep/sweep"
)

// indices draws one output's sensitivity indices as bars, with a panel for each
// combination of case and grid values.
type indices struct {
	*view
	morris bool
	// values goes by panel and parameter. Each has two indices, each as its
	// estimate and the ends of its interval.
	values [][][2][3]float64
	// noise has each panel's share of variance that is due to chance.
	noise   []float64
	dropped int // blocks
}

func newIndices(v *view) *indices {
	v.divide(false, 2)
	return &indices{view: v, morris: v.plan.Sample.Method == sweep.Morris, values: make([][][2][3]float64, v.panels())}
}

func (*indices) add(*sweep.Point, int, int) {}

// groupPanels returns the panel of each group in the table, or -1.
func (n *indices) groupPanels() (panels []int) {
	last, taken, crowded := -1, map[int]bool{}, false
	for p := range n.plan.Points() {
		if p.Group == last {
			continue
		}
		panel, _, ok := n.place(p)
		if crowded = crowded || ok && taken[panel]; !ok || taken[panel] {
			panel = -1
		}
		last, panels, taken[panel] = p.Group, append(panels, panel), true
	}
	if crowded {
		n.sayf("Of those, each panel has the indices of the first.")
	}
	return panels
}

func (n *indices) read() error {
	if _, ok := n.run.Manifest.Tables[results.Sensitivity]; !ok {
		return nil
	}
	table, err := n.run.Table(results.Sensitivity)
	if err != nil {
		return err
	}
	defer table.Close()
	// A group has two rows for each parameter, and then one for the noise.
	panels, params, seen := n.groupPanels(), len(n.plan.Sample.Params), 0
	return table.Scan([]string{"output", "estimate", "ci_low", "ci_high", "dropped"}, func(c *results.Chunk) error {
		for row, output := range c.Text[0] {
			if output != n.Outputs[0] {
				continue
			}
			panel, k := panels[seen/(2*params+1)], seen%(2*params+1)
			switch seen++; {
			case panel < 0:
			case k == 2*params:
				n.noise, n.dropped = append(n.noise, c.Num[1][row]), n.dropped+int(c.Num[4][row])
			default:
				if k == 0 {
					n.values[panel] = make([][2][3]float64, params)
				}
				n.values[panel][k/2][k%2] = [3]float64{c.Num[1][row], c.Num[2][row], c.Num[3][row]}
			}
		}
		return nil
	})
}

// ranking returns the parameters to show, with the most influential last.
func (n *indices) ranking() []int {
	order, weight := make([]int, len(n.plan.Sample.Params)), make([]tally, len(n.plan.Sample.Params))
	for i := range order {
		order[i] = i
		for _, values := range n.values {
			if values != nil && n.morris {
				weight[i].add(values[i][0][0])
			} else if values != nil {
				weight[i].add(values[i][1][0])
			}
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(weight[a].sum, weight[b].sum) })
	if len(order) > maxCategories {
		n.sayf("Only the %d most influential of %d parameters are shown.", maxCategories, len(order))
	}
	return order[max(len(order)-maxCategories, 0):]
}

func (n *indices) draw() error {
	if err := n.read(); err != nil {
		return err
	}
	order, labels := n.ranking(), []string{"first-order", "total"}
	x, y := &chart.Axis{Label: cmp.Or(n.XLabel, "share of variance"), Include: []float64{0, 1}}, &chart.Axis{Label: n.YLabel}
	if n.morris {
		x.Label, x.Include, labels = cmp.Or(n.XLabel, "elementary effect"), nil, []string{"μ*", "σ"}
	}
	for _, i := range order {
		y.Categories = append(y.Categories, n.plan.Sample.Params[i].Name)
	}
	for i, panel := range n.addPanels(x, y) {
		panel.Note = "No indices: the output is constant, missing or an expression"
		for k := 0; k < len(labels) && n.values[i] != nil; k++ {
			bars := chart.Boxes{Color: chart.Fill(k)}
			var strokes [][4]float64
			for rank, values := range pick(n.values[i], order) {
				if at, v := float64(rank)+0.18-0.36*float64(k), values[k]; !math.IsNaN(v[0]) {
					bars.Edges, panel.Note = append(bars.Edges, [4]float64{0, v[0], at - 0.17, at + 0.17}), ""
					strokes = append(strokes, [4]float64{v[1], at, v[2], at})
				}
			}
			panel.Add(bars, chart.Segments(chart.Pen{Color: chart.Black, Width: 0.9}, strokes...))
		}
	}
	for k, label := range labels {
		n.figure.Legend = append(n.figure.Legend, chart.Key{Label: label, Sample: boxSample(chart.Fill(k))})
	}
	n.entitle("Sensitivity of %s", n.Outputs[0])
	n.explainIndices()
	return nil
}

func (n *indices) explainIndices() {
	if n.morris {
		n.explain("Morris screening, with 95%% intervals: μ* is the mean size of a parameter's effect, and σ shows curvature or interactions.")
	} else {
		n.explain("Sobol indices, with 95%% intervals: a parameter's share of the variance alone (first-order) and with its interactions (total).")
	}
	if _, most := span(n.noise); most >= 0.005 {
		n.sayf("Chance accounts for %s%.0f%% of the variance.", map[bool]string{true: "up to "}[len(n.noise) > 1], 100*most)
	}
	if n.dropped > 0 {
		n.sayf("Missing values cost %s.", wording.Plural(n.dropped, "block"))
	}
}
