package isodarcli

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/ecosweep/ecosweep/internal/table"
)

// A condition compares a column with a value. A missing cell meets none.
type condition struct {
	column, operator, text string
	number                 float64 // NaN if the value is not one
}

func parseConditions(texts []string) (conditions []condition, err error) {
	pattern := regexp.MustCompile(`^\s*([^<>=!]+?)\s*(<=|>=|!=|==|=|<|>)\s*([^<>=]+?)\s*$`)
	for _, text := range texts {
		m := pattern.FindStringSubmatch(text)
		if m == nil {
			return nil, usagef("--where %q is not one condition; write a column, one of = != < <= > >=, and a value, and repeat --where for more", text)
		}
		c := condition{column: m[1], operator: m[2], text: strings.Trim(m[3], `"'`)}
		if c.number, err = strconv.ParseFloat(c.text, 64); err != nil {
			c.number = math.NaN()
		}
		if math.IsNaN(c.number) && c.orders() {
			return nil, usagef("--where %q compares with %q, which is not a number; use = or != for text", text, c.text)
		}
		conditions = append(conditions, c)
	}
	return conditions, nil
}

func (c condition) orders() bool { return strings.ContainsAny(c.operator, "<>") }

func (c condition) holdsFor(x float64) bool {
	switch {
	case x < c.number:
		return c.operator == "!=" || c.operator[0] == '<'
	case x > c.number:
		return c.operator == "!=" || c.operator[0] == '>'
	}
	return x == c.number && c.operator != "!=" && strings.HasSuffix(c.operator, "=")
}

func (c condition) holdsForText(cell string) bool {
	return !table.Missing(cell) && strings.EqualFold(cell, c.text) != (c.operator == "!=")
}

// filter keeps the rows that meet a condition.
func (in *input) filter(c condition) error {
	col, err := in.Column(c.column)
	if err != nil {
		return err
	}
	values, err := in.Numbers(col)
	if err != nil && c.orders() {
		return err
	}
	numeric, kept := err == nil && !math.IsNaN(c.number), 0
	for i, row := range in.Rows {
		if numeric && c.holdsFor(values[i]) || !numeric && c.holdsForText(row[col]) {
			in.Rows[kept], in.Lines[kept] = row, in.Lines[i]
			kept++
		}
	}
	in.Rows, in.Lines = in.Rows[:kept], in.Lines[:kept]
	return nil
}
