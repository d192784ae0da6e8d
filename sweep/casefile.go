package sweep

import (
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/table"
	"github.com/ecosweep/ecosweep/internal/yamlread"
)

// casesFromFile reads the table whose path is in n.
func (l *loader) casesFromFile(n *yaml.Node) *caseTable {
	path := filepath.FromSlash(strings.ReplaceAll(n.Value, `\`, "/"))
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(l.File), path)
	}
	file, err := table.Read(path, table.Options{})
	if err != nil {
		l.Add(n, err)
		l.incomplete = true
		return nil
	}
	l.plan.Notices = append(l.plan.Notices, file.Notices...)
	t := &caseTable{Reader: &yamlread.Reader{File: path, Errs: l.Errs}, lines: file.Lines}
	var columns []int
	for i, name := range file.Header {
		pos := diag.Pos{File: path, Line: file.HeaderLine, Column: i + 1}
		switch {
		case name == "" && i == 0: // R and pandas write row names there
		case name == "":
			l.noticef("%s: column %d has no name, and is ignored", path, i+1)
		case slices.Contains(t.names, name):
			l.Errs.Addf(pos, "two columns are named %s; remove or rename one", yamlread.Quote(name))
		default:
			t.names, t.places, columns = append(t.names, name), append(t.places, pos), append(columns, i)
		}
		if len(t.names) > maxNames {
			break // for declare to refuse
		}
	}
	for i, row := range file.Rows {
		if len(columns) > 0 && !slices.ContainsFunc(columns, func(c int) bool { return !table.Missing(row[c]) }) {
			l.Errs.Addf(diag.Pos{File: path, Line: file.Lines[i]}, "this row has no values; remove it, or give it a label in a column named `case`")
		}
	}
	t.cells = func(d *declaration, column int) []*yaml.Node { return l.fileCells(file, columns[column], d) }
	return t
}

// fileCells spells a column's values as a spec would.
func (l *loader) fileCells(file *table.Table, column int, d *declaration) []*yaml.Node {
	text := d.Kind == engine.Text || d.isCaseLabel()
	var numbers []float64
	if !text && d.Kind != engine.Bool && (d.param != nil || file.Numeric(column)) {
		var err error
		if numbers, err = file.Numbers(column); err != nil {
			l.Add(nil, err)
			return nil
		}
	}
	cells := make([]*yaml.Node, len(file.Rows))
	var omitted []int
	for i, row := range file.Rows {
		n := &yaml.Node{Kind: yaml.ScalarNode, Value: row[column], Line: file.Lines[i], Column: column + 1}
		_, isBool := yamlread.ParseBool(n.Value)
		switch {
		case n.Value == "" || !text && table.Missing(n.Value) || numbers != nil && math.IsNaN(numbers[i]):
			omitted = append(omitted, n.Line)
			continue
		case numbers != nil:
			n.Value = strconv.FormatFloat(numbers[i], 'g', -1, 64)
		case d.Kind == engine.Bool && (n.Value == "T" || n.Value == "F"):
			n.Value = strconv.FormatBool(n.Value == "T")
		case !isBool:
			n.Style = yaml.DoubleQuotedStyle
		}
		cells[i] = n
	}
	if d.param != nil && len(omitted) > 0 {
		l.noticef("%s: %s is empty on %s, and there takes its value from params or the model's default", file.File, d.Name, table.ListLines(omitted))
	}
	return cells
}
