package isodarcli

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ecosweep/ecosweep/analysis/multivariate"
)

// doubtful is the probability below which a station's class is in doubt.
const doubtful = 0.9

// habitatsReport is the result of the habitats command.
type habitatsReport struct {
	N           int        `json:"n"`
	Variables   []string   `json:"variables"`
	Eigenvalues []number   `json:"eigenvalues"`
	Loadings    [][]number `json:"loadings"`
	// Shares are the rotated components' shares of the total variance.
	Shares       []number     `json:"variance_shares"`
	Label        string       `json:"label"`
	Prior        string       `json:"prior"`
	Classes      []class      `json:"classes"`
	Wilks        number       `json:"wilks_lambda"`
	Test         chiSquare    `json:"test"`
	Grids        []gridCounts `json:"grids,omitempty"`
	Stations     []station    `json:"stations"`
	DroppedLines []int        `json:"dropped_lines"`
	Notices      []string     `json:"notices"`

	saved bool // whether the stations went to a file
}

type class struct {
	Name     string `json:"name"`
	Labelled int    `json:"labelled"`
	// Agreeing counts the labelled stations that are assigned to their label.
	Agreeing int `json:"agreeing"`
	Assigned int `json:"assigned"`
	Doubtful int `json:"doubtful"`
}

// gridCounts has the stations assigned to each of the report's classes.
type gridCounts struct {
	Grid     string `json:"grid"`
	Stations []int  `json:"stations"`
}

type station struct {
	Line          int               `json:"line"`
	ID            string            `json:"id,omitempty"`
	Label         string            `json:"label,omitempty"`
	Class         string            `json:"class"`
	Probabilities map[string]number `json:"probabilities"`
	Scores        []number          `json:"scores"`

	class int
}

func newHabitatsReport(data *frame, c *multivariate.Components, classes []string, result *multivariate.Classification) *habitatsReport {
	r := &habitatsReport{
		N: len(data.rows), Variables: data.names, Eigenvalues: numbers(c.Eigenvalues),
		Wilks: number(result.Wilks), Test: newChiSquare(result.Test), DroppedLines: data.dropped,
	}
	for j := range data.names {
		r.Loadings = append(r.Loadings, numbers(c.Loadings.RawRowView(j)))
	}
	for _, v := range c.Variances {
		r.Shares = append(r.Shares, number(v/float64(len(data.names))))
	}
	for _, name := range classes {
		r.Classes = append(r.Classes, class{Name: name})
	}
	return r
}

func (r *habitatsReport) addStations(in *input, rows, labels []int, scores, probabilities *mat.Dense) {
	id := in.called("station", "station id", "id", "trap", "site", "plot")
	for i, row := range rows {
		p := probabilities.RawRowView(i)
		s := station{Line: in.Lines[row], Probabilities: map[string]number{}, Scores: numbers(scores.RawRowView(i)), class: floats.MaxIdx(p)}
		for c, class := range r.Classes {
			s.Probabilities[class.Name] = number(p[c])
		}
		if id >= 0 {
			s.ID = in.Rows[row][id]
		}
		assigned := &r.Classes[s.class]
		if assigned.Assigned++; p[s.class] < doubtful {
			assigned.Doubtful++
		}
		if label := labels[i]; label >= 0 {
			s.Label = r.Classes[label].Name
			if r.Classes[label].Labelled++; label == s.class {
				assigned.Agreeing++
			}
		}
		s.Class = assigned.Name
		r.Stations = append(r.Stations, s)
	}
}

func (r *habitatsReport) addGrids(in *input, col int, rows []int) {
	grids, codes := in.levels(col)
	for _, name := range grids {
		r.Grids = append(r.Grids, gridCounts{name, make([]int, len(r.Classes))})
	}
	for i, row := range rows {
		if codes[row] >= 0 {
			r.Grids[codes[row]].Stations[r.Stations[i].class]++
		}
	}
}

// save writes the table's classified rows as plain CSV, with the results added.
func (r *habitatsReport) save(path string, in *input, rows []int) error {
	exact := func(x number) string {
		if !x.defined() {
			return ""
		}
		return strconv.FormatFloat(float64(x), 'g', -1, 64)
	}
	header, values := slices.Clone(in.Header), make([][]float64, len(in.Header))
	for col := range values {
		if !identifying(header[col]) { // An identifier such as 007 stays as it is.
			values[col], _ = in.Numbers(col) // Text leaves it nil.
		}
	}
	header = slices.Concat(header, r.componentNames(), r.classNames("p_"), []string{"assigned"})
	records := [][]string{header}
	for i, s := range r.Stations {
		record := slices.Clone(in.Rows[rows[i]])
		for col, v := range values {
			if v != nil {
				record[col] = exact(number(v[rows[i]]))
			}
		}
		for _, score := range s.Scores {
			record = append(record, exact(score))
		}
		for _, c := range r.Classes {
			record = append(record, exact(s.Probabilities[c.Name]))
		}
		records = append(records, append(record, s.Class))
	}
	var b bytes.Buffer
	if err := csv.NewWriter(&b).WriteAll(records); err != nil {
		return err
	}
	return os.WriteFile(path, b.Bytes(), 0o666)
}

func (r *habitatsReport) componentNames() (names []string) {
	for i := range r.Shares {
		names = append(names, fmt.Sprintf("PC%d", i+1))
	}
	return names
}

func (r *habitatsReport) classNames(prefix string) (names []string) {
	for _, c := range r.Classes {
		names = append(names, prefix+c.Name)
	}
	return names
}

func (r *habitatsReport) write(p *page) {
	r.writeComponents(p)
	p.blank()
	p.sayf("DISCRIMINANT ANALYSIS of %s, with %s priors", r.Label, r.Prior)
	rows := [][]string{{"class", "labelled", "agreeing", "assigned", fmt.Sprintf("with P < %v", doubtful)}}
	for _, c := range r.Classes {
		rows = append(rows, append([]string{c.Name}, spelled(c.Labelled, c.Agreeing, c.Assigned, c.Doubtful)...))
	}
	p.table(1, rows)
	p.blank()
	p.sayf("  Wilks' lambda = %v, %v. Agreement is measured on the stations that trained the analysis, so it is optimistic.", r.Wilks, r.Test)
	if r.Grids != nil {
		p.blank()
		p.sayf("STATIONS IN EACH HABITAT, by which to divide captures for densities")
		rows = [][]string{append([]string{"grid"}, r.classNames("")...)}
		for _, g := range r.Grids {
			rows = append(rows, append([]string{g.Grid}, spelled(g.Stations...)...))
		}
		p.table(1, rows)
	}
	if !r.saved {
		r.writeStations(p)
	}
}

func (r *habitatsReport) writeComponents(p *page) {
	p.sayf("PRINCIPAL COMPONENTS of %s at %s, with varimax rotation", counted(len(r.Variables), "variable"), counted(r.N, "station"))
	rows := [][]string{append([]string{"loading"}, r.componentNames()...)}
	add := func(name string, values []number, scale number, decimals int) {
		row := []string{name}
		for _, v := range values {
			row = append(row, (v * scale).fixed(decimals))
		}
		rows = append(rows, row)
	}
	for j, name := range r.Variables {
		add(name, r.Loadings[j], 1, 2)
	}
	add("% of variance", r.Shares, 100, 1)
	p.table(1, rows)
	var total float64
	var eigenvalues []string
	for i, v := range r.Eigenvalues[:min(len(r.Eigenvalues), len(r.Shares)+2)] {
		if eigenvalues = append(eigenvalues, v.fixed(2)); i < len(r.Shares) {
			total += float64(r.Shares[i])
		}
	}
	p.blank()
	p.sayf("  Together they hold %v%% of the variance. The largest eigenvalues are %s.", math.Round(100*total), strings.Join(eigenvalues, ", "))
}

func (r *habitatsReport) writeStations(p *page) {
	p.blank()
	p.sayf("STATIONS; --out writes them to a file instead")
	rows := [][]string{append([]string{"line", "id", "label", "class"}, r.classNames("p_")...)}
	for _, s := range r.Stations {
		row := []string{strconv.Itoa(s.Line), cmp.Or(s.ID, "-"), cmp.Or(s.Label, "-"), s.Class}
		for _, c := range r.Classes {
			row = append(row, s.Probabilities[c.Name].fixed(3))
		}
		rows = append(rows, row)
	}
	p.table(4, rows)
}

func spelled(counts ...int) (texts []string) {
	for _, n := range counts {
		texts = append(texts, strconv.Itoa(n))
	}
	return texts
}
