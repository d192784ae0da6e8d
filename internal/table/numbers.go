package table

import (
	"math"
	"strconv"
	"strings"

	"github.com/ecosweep/ecosweep/internal/diag"
)

// A reading is a cell's value if the decimal mark is a point and if it is a
// comma: NaN where that makes no number.
type reading struct{ point, comma float64 }

func (r reading) valid() bool { return !math.IsNaN(r.point) || !math.IsNaN(r.comma) }

func parseNumber(cell string) reading {
	if cell == "" || len(cell) > 400 || cell[0] >= 'A' && cell[0] <= 'z' {
		return reading{math.NaN(), math.NaN()}
	}
	cell = strings.ReplaceAll(cell, "−", "-")
	point := parseWith(cell, ".", ',')
	if !strings.ContainsAny(cell, ".,") {
		return reading{point, point}
	}
	return reading{point, parseWith(cell, ",", '.')}
}

// parseWith reads a finite decimal number whose thousands may be set apart by
// other, by apostrophes or by spaces.
func parseWith(cell, mark string, other rune) float64 {
	whole, fraction, marked := strings.Cut(cell, mark)
	if i := strings.IndexFunc(whole, func(r rune) bool { return r == other || strings.ContainsRune("'’ \u00A0\u202F\u2009", r) }); i >= 0 {
		groups := strings.Split(whole, string([]rune(whole[i:])[0]))
		if first := strings.TrimLeft(groups[0], "+-"); first == "" || len(first) > 3 || first[0] == '0' {
			return math.NaN()
		}
		for _, g := range groups[1:] {
			if len(g) != 3 || strings.Trim(g, "0123456789") != "" {
				return math.NaN()
			}
		}
		whole = strings.Join(groups, "")
	}
	if marked {
		whole += "." + fraction
	}
	if strings.Trim(whole, "0123456789+-.eE") != "" {
		return math.NaN()
	}
	x, err := strconv.ParseFloat(whole, 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

// marks records which decimal marks some cells prove to be in use.
type marks struct{ point, comma bool }

func (m *marks) add(r reading) {
	m.point = m.point || math.IsNaN(r.comma) && !math.IsNaN(r.point)
	m.comma = m.comma || math.IsNaN(r.point) && !math.IsNaN(r.comma)
}

// Numeric reports whether a column is meant to hold numbers: at least half of
// its values are, and there is one.
func (t *Table) Numeric(col int) bool {
	numbers, values := 0, 0
	for _, row := range t.Rows {
		if !Missing(row[col]) {
			values++
			if parseNumber(row[col]).valid() {
				numbers++
			}
		}
	}
	return numbers > 0 && 2*numbers >= values
}

// Numbers returns a column's values, with NaN where they are missing. A cell
// such as "1,234" is read by the decimal mark that the rest of its column, or
// else of the table, uses. The error is a diag.List of the cells that are not
// numbers or stay ambiguous, each placed by its line and the table's column.
func (t *Table) Numbers(col int) ([]float64, error) {
	const mostErrors = 5
	readings := make([]reading, len(t.Rows))
	var own marks
	for i, row := range t.Rows {
		readings[i] = parseNumber(row[col])
		own.add(readings[i])
	}
	values := make([]float64, len(t.Rows))
	var errs diag.List
	for i, r := range readings {
		cell, pos := t.Rows[i][col], diag.Pos{File: t.File, Line: t.Lines[i], Column: col + 1}
		switch {
		case len(errs) == mostErrors:
			return nil, errs
		case !r.valid() && !Missing(cell):
			errs.Addf(pos, "%.40q in column %q is not a number; correct it, or write NA if it is missing", cell, t.Header[col])
		case math.IsNaN(r.comma), r.point == r.comma:
			values[i] = r.point
		case math.IsNaN(r.point):
			values[i] = r.comma
		default:
			var ok bool
			if values[i], ok = t.settle(cell, r, own); !ok {
				fix := "add a 0 after the decimals, or remove the thousands separator"
				if t.options.DecimalHint != "" {
					fix = t.options.DecimalHint
				}
				errs.Addf(pos, "%q in column %q could be %v or %v; %s", cell, t.Header[col], min(r.point, r.comma), max(r.point, r.comma), fix)
				return nil, errs
			}
		}
	}
	if errs != nil {
		return nil, errs
	}
	return values, nil
}

// settle chooses between two readings of a cell, given its column's marks.
func (t *Table) settle(cell string, r reading, m marks) (float64, bool) {
	dotted := strings.Contains(cell, ".")
	switch {
	case dotted && t.delimiter == 0: // A workbook stores numbers with points.
		return r.point, true
	case t.options.Decimal != 0:
		m = marks{point: t.options.Decimal == '.', comma: t.options.Decimal == ','}
	case t.delimiter == 0: // Stored numbers say nothing of how text was typed.
		m.point = false
	case m == marks{}:
		m = t.allMarks()
	}
	switch {
	case m.point != m.comma && m.comma:
		return r.comma, true
	case m.point != m.comma, !m.comma && dotted && t.delimiter != ';':
		return r.point, true
	}
	return 0, false
}

func (t *Table) allMarks() marks {
	if t.marks == nil {
		t.marks = &marks{}
		for _, row := range t.Rows {
			for _, cell := range row {
				if strings.ContainsAny(cell, ".,") {
					t.marks.add(parseNumber(cell))
				}
			}
		}
	}
	return *t.marks
}
