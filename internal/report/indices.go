package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/ecosweep/ecosweep/internal/chart"
	"github.com/ecosweep/ecosweep/results"
	"github.com/ecosweep/ecosweep/sweep"
)

// indices draws one output's sensitivity indices as bars.
type indices struct {
	*view
	// names are those of the table's two indices, and labels those in the legend.
	names, labels [2]string
}

func newIndices(v *view) *indices {
	if v.plan.Sample.Method == sweep.Morris {
		return &indices{v, [2]string{"sigma", "mu_star"}, [2]string{"σ", "μ*"}}
	}
	return &indices{v, [2]string{"first", "total"}, [2]string{"first-order", "total"}}
}

func (*indices) add(*sweep.Point, int, int) {}

// An effect is a parameter's two indices, each with the ends of its interval.
type effect struct {
	parameter string
	values    [2][3]float64
}

func (n *indices) read() (effects []effect, err error) {
	if _, ok := n.run.Manifest.Tables[results.Sensitivity]; !ok {
		return nil, nil
	}
	table, err := n.run.Table(results.Sensitivity)
	if err != nil {
		return nil, err
	}
	defer table.Close()
	err = table.Scan([]string{"output", "parameter", "index", "estimate", "ci_low", "ci_high"}, func(c *results.Chunk) error {
		for row, output := range c.Text[0] {
			k := slices.Index(n.names[:], c.Text[2][row])
			if output != n.Outputs[0] || k < 0 {
				continue
			}
			i := slices.IndexFunc(effects, func(e effect) bool { return e.parameter == c.Text[1][row] })
			if i < 0 {
				i, effects = len(effects), append(effects, effect{parameter: c.Text[1][row]})
			}
			effects[i].values[k] = [3]float64{c.Num[3][row], c.Num[4][row], c.Num[5][row]}
		}
		return nil
	})
	return effects, err
}

func (n *indices) draw() error {
	effects, err := n.read()
	if err != nil {
		return err
	}
	slices.SortStableFunc(effects, func(a, b effect) int { return cmp.Compare(a.values[1][0], b.values[1][0]) })
	effects = effects[max(len(effects)-maxCategories, 0):]
	x := &chart.Axis{Label: cmp.Or(n.XLabel, "share of variance"), Include: []float64{0, 1}}
	y := &chart.Axis{Label: n.YLabel, Categories: []string{}}
	panel := n.addPanels(x, y)[0]
	panel.Note = "No indices"
	for _, e := range effects {
		y.Categories = append(y.Categories, e.parameter)
	}
	for k, label := range n.labels {
		bars := chart.Boxes{Color: chart.Fill(k)}
		var strokes [][4]float64
		for i, e := range effects {
			at, v := float64(i)+0.18-0.36*float64(k), e.values[k]
			if !math.IsNaN(v[0]) {
				bars.Edges, panel.Note = append(bars.Edges, [4]float64{0, v[0], at - 0.17, at + 0.17}), ""
				strokes = append(strokes, [4]float64{v[1], at, v[2], at})
			}
		}
		panel.Add(bars, chart.Segments(chart.Pen{Color: chart.Black, Width: 0.9}, strokes...))
		n.figure.Legend = append(n.figure.Legend, chart.Key{Label: label, Sample: boxSample(bars.Color)})
	}
	n.entitle("Sensitivity of %s", n.Outputs[0])
	return nil
}
