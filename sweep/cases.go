package sweep

import (
	"encoding/binary"
	"math"
	"slices"
	"strconv"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/internal/yamlread"
)

// A caseTable is the cases before they are checked, from the spec or a file.
type caseTable struct {
	*yamlread.Reader
	names []string
	// places has the place of each name, and lines the line of each row.
	places []diag.Pos
	lines  []int
	// cells returns a column, with nil for the values that are omitted. It
	// returns nil after a mistake.
	cells func(d *declaration, column int) []*yaml.Node
}

func (l *loader) readCases(n *yaml.Node) {
	var t *caseTable
	switch {
	case n == nil:
	case n.Kind == yaml.ScalarNode:
		t = l.casesFromFile(n)
	default:
		t = l.casesInline(n)
	}
	if t == nil {
		return
	}
	if len(t.lines) == 0 || len(t.names) == 0 {
		l.Errorf(n, "there are no cases; give rows such as `- {case: dry, r: 0.1}`, or remove the key")
		return
	}
	if len(t.lines)*len(t.names) > maxValues {
		l.Errorf(n, "the cases hold more than the limit of %s values; split them between specs, or use grid or sample", wording.Count(maxValues))
		return
	}
	// A setting of the label selects rows; it does not replace the column.
	choice := l.setting(caseLabel)
	if choice != nil && slices.Contains(t.names, caseLabel) {
		choice.done, choice.replaces = true, true
	}
	var columns []*column
	for i, name := range t.names {
		declare := l.declare
		if name == caseLabel {
			declare = l.addColumn
		}
		if d := declare(name, t.places[i], Case); d != nil {
			l.readCaseColumn(t, d, t.cells(d, i))
			l.expose(d)
			columns = append(columns, d.column)
		}
	}
	if len(columns) == 0 || slices.ContainsFunc(columns, func(c *column) bool { return len(c.values) == 0 }) {
		return
	}
	l.noticeRepeats(t, columns)
	if choice != nil && choice.done {
		selectCases(choice, l.byName[caseLabel], columns)
	}
	l.plan.axes = append(l.plan.axes, axis{len(columns[0].values), columns})
}

func (l *loader) casesInline(n *yaml.Node) *caseTable {
	rows, before := l.List(n, "cases"), len(*l.Errs)
	if n.Kind != yaml.SequenceNode {
		return nil
	}
	t := &caseTable{Reader: l.Reader}
	var columns [][]*yaml.Node
	position := map[string]int{}
	for i, row := range rows {
		t.lines = append(t.lines, row.Line)
		for _, e := range l.Mapping(row, "a case") {
			if _, ok := position[e.Name]; !ok {
				position[e.Name] = len(t.names)
				t.names, t.places = append(t.names, e.Name), append(t.places, l.Pos(e.Key))
				if len(rows)*len(t.names) > maxValues {
					t.lines = make([]int, len(rows))
					return t // for the caller to refuse
				}
				columns = append(columns, make([]*yaml.Node, len(rows)))
			}
			columns[position[e.Name]][i] = e.Value
		}
	}
	if len(t.names) == 0 && len(*l.Errs) > before {
		return nil
	}
	t.cells = func(_ *declaration, column int) []*yaml.Node { return columns[column] }
	return t
}

func (l *loader) readCaseColumn(t *caseTable, d *declaration, cells []*yaml.Node) {
	base := l.takeFixed(d.Name)
	d.inferKind(append(slices.Clip(cells), base))
	d.broken = cells == nil
	if base != nil {
		if _, ok := d.readValue(l.Reader, base); !ok {
			base = nil
		}
	}
	for i, cell := range cells {
		var x float64
		switch {
		case !yamlread.IsNull(cell):
			x, _ = d.readValue(t.Reader, cell)
		case base != nil:
			x, _ = d.readValue(l.Reader, base)
		case d.param != nil && d.Kind == engine.Text:
			x = d.label(d.param.Default.Text)
		case d.param != nil:
			x = d.param.Default.Num
		case d.isCaseLabel():
			x = d.label(strconv.Itoa(i + 1))
		case d.Kind == engine.Real || l.noModel:
			x = math.NaN()
		default:
			t.Errs.Addf(diag.Pos{File: t.File, Line: t.lines[i]}, "this case has no %s; give one here, or in params for all that omit it", d.Name)
		}
		d.values = append(d.values, x)
	}
}

// noticeRepeats mentions identical rows. They are allowed, because draws from a
// posterior distribution often repeat.
func (l *loader) noticeRepeats(t *caseTable, columns []*column) {
	if len(columns) < len(t.names) {
		return // --set has removed what told them apart
	}
	first := map[string]int{}
	var key []byte
	for row, line := range t.lines {
		key = key[:0]
		for _, c := range columns {
			key = appendKey(key, c.values[row])
		}
		if earlier, ok := first[string(key)]; ok {
			l.noticef("%s:%d: this case repeats the one on line %d, so their results will be identical", t.File, line, earlier)
			return
		}
		first[string(key)] = line
	}
}

// appendKey extends a map key, in which equal numbers are equal bytes.
func appendKey(key []byte, x float64) []byte {
	if x == 0 {
		x = 0 // not −0
	}
	return binary.LittleEndian.AppendUint64(key, math.Float64bits(x))
}

// selectCases keeps the rows that have one of the labels in s.
func selectCases(s *setting, label *declaration, columns []*column) {
	if label == nil || label.broken {
		return
	}
	spell := func(x float64) string { return label.Kind.Format(label.value(x)) }
	var known, wanted []string
	for _, v := range label.levels() {
		known = append(known, label.Kind.Format(v))
	}
	for _, n := range yamlread.OneOrMore(s.value) {
		if text, ok := s.Choice(n, caseLabel, known...); ok {
			wanted = append(wanted, text)
		}
	}
	if len(wanted) == 0 {
		if len(s.value.Content) == 0 && s.value.Kind == yaml.SequenceNode {
			s.Errorf(nil, "the list is empty; name at least one case")
		}
		return
	}
	labels := slices.Clone(label.values)
	for _, c := range columns {
		kept := c.values[:0]
		for row, x := range c.values {
			if slices.Contains(wanted, spell(labels[row])) {
				kept = append(kept, x)
			}
		}
		c.values = kept
	}
}
