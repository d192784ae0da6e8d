package isodarcli

import (
	"cmp"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/table"
)

// An input is a table's rows that meet --where.
type input struct {
	*table.Table
	*app
	parquet bool
}

// read opens a table that must have the wanted columns. With everything unset,
// other columns may be absent from the result.
func (a *app) read(file string, want []string, everything bool) (*input, error) {
	conditions, err := parseConditions(a.where)
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(file); err == nil && info.IsDir() {
		series := filepath.Join(file, "series.parquet")
		if _, err := os.Stat(series); err != nil {
			return nil, diag.Errorf(diag.Pos{File: file}, "this folder has no series.parquet; name a file, or a finished run whose spec has `series`")
		}
		file = series
	}
	in := &input{app: a, parquet: isParquet(file)}
	if in.parquet {
		err = in.readParquet(file, want, everything, conditions)
	} else {
		err = in.readTable(file, want, conditions)
	}
	if err == nil && len(in.Rows) == 0 {
		err = in.errorf("no row meets --where %s; check the values", strings.Join(a.where, " and "))
	}
	return in, err
}

func (in *input) readTable(file string, want []string, conditions []condition) (err error) {
	in.Table, err = table.Read(file, table.Options{
		Sheet: in.sheet, Want: want, Observations: true,
		Decimal:     map[string]rune{"point": '.', "comma": ','}[in.decimal],
		DecimalHint: "say which mark the file uses for decimals, with --decimal point or --decimal comma",
	})
	if err != nil {
		return err
	}
	in.notices = append(in.notices, in.Notices...)
	total := len(in.Rows)
	for _, c := range conditions {
		if err := in.filter(c); err != nil {
			return err
		}
	}
	if conditions != nil {
		in.notef("%s: %d of %s meet --where", file, len(in.Rows), counted(total, "row"))
	}
	return nil
}

func (in *input) errorf(format string, args ...any) error {
	return diag.Errorf(diag.Pos{File: in.File}, format, args...)
}

// cellError places a mistake at a row and column of the table.
func (in *input) cellError(row, col int, format string, args ...any) error {
	return diag.Errorf(diag.Pos{File: in.File, Line: in.Lines[row], Column: col + 1}, format, args...)
}

// places spells some of the table's Lines.
func (in *input) places(lines []int) string {
	if in.parquet {
		return strings.Replace(table.ListLines(lines), "line", "row", 1)
	}
	return table.ListLines(lines)
}

// columns finds distinct columns by name.
func (in *input) columns(names []string) ([]int, error) {
	var cols []int
	for _, name := range names {
		col, err := in.Column(name)
		if err != nil {
			return nil, err
		}
		if slices.Contains(cols, col) {
			return nil, usagef("column %q is named twice; give each role a column of its own", in.Header[col])
		}
		cols = append(cols, col)
	}
	return cols, nil
}

func (in *input) names(cols []int) []string {
	names := []string{}
	for _, col := range cols {
		names = append(names, in.Header[col])
	}
	return names
}

// called returns the first column with one of the names, or -1.
func (in *input) called(names ...string) int {
	for _, name := range names {
		if col, err := in.Column(name); err == nil {
			return col
		}
	}
	return -1
}

// A frame is the rows that have a number in each of some columns.
type frame struct {
	names   []string
	values  [][]float64 // by column
	rows    []int       // indices in the table
	dropped []int       // the lines of the other rows
}

func (in *input) frame(cols []int) (*frame, error) {
	f := &frame{names: in.names(cols), dropped: []int{}}
	for _, col := range cols {
		values, err := in.Numbers(col)
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) }) {
			return nil, in.errorf("column %q has no numbers; fill it in, or leave it out", in.Header[col])
		}
		if i := slices.IndexFunc(values, func(v float64) bool { return v == -99 || v == -999 || v == -9999 }); i >= 0 {
			in.notef("%s:%d: %v in column %q is read as a number; write NA if it means missing", in.File, in.Lines[i], values[i], in.Header[col])
		}
		f.values = append(f.values, values)
	}
	for row, line := range in.Lines {
		if slices.ContainsFunc(f.values, func(v []float64) bool { return math.IsNaN(v[row]) }) {
			f.dropped = append(f.dropped, line)
			continue
		}
		for _, v := range f.values {
			v[len(f.rows)] = v[row]
		}
		f.rows = append(f.rows, row)
	}
	for j := range f.values {
		f.values[j] = f.values[j][:len(f.rows)]
	}
	if len(f.dropped) > 0 {
		in.notef("%s: dropped %s with a missing value: %s", in.File, counted(len(f.dropped), "row"), in.places(f.dropped))
	}
	return f, nil
}

// levels codes a column's labels from 0 in order of appearance, and missing
// ones as −1. Labels that differ only in case or spacing are one.
func (in *input) levels(col int) (labels []string, codes []int) {
	known := map[string]int{}
	for _, row := range in.Rows {
		code := -1
		if cell := row[col]; !table.Missing(cell) {
			key := cmp.Or(table.Fold(strings.TrimSuffix(cell, ".0")), cell)
			if _, ok := known[key]; !ok {
				known[key], labels = len(labels), append(labels, cell)
			}
			code = known[key]
		}
		codes = append(codes, code)
	}
	return labels, codes
}

// identifying reports whether a column's name says that it tells rows apart
// rather than measures something.
func identifying(name string) bool {
	words := strings.Fields(table.Fold(name))
	if len(words) == 0 || slices.Contains([]string{"id", "code"}, words[len(words)-1]) {
		return true
	}
	if slices.Contains([]string{"no", "nr", "number"}, words[len(words)-1]) && len(words) > 1 {
		words = words[:len(words)-1]
	}
	return len(words) == 1 && slices.Contains(strings.Fields(
		"# station grid plot site trap transect sample tag row year month day date lat latitude lon long longitude easting northing"), words[0])
}

// distinctFrom refuses to write over the file being read.
func distinctFrom(input, output, flag string) error {
	a, errA := os.Stat(input)
	b, errB := os.Stat(output)
	if errA == nil && errB == nil && os.SameFile(a, b) {
		return usagef("%s names the file that is being read; choose another name", flag)
	}
	if info, err := os.Stat(filepath.Dir(output)); err != nil || !info.IsDir() {
		return usagef("%s: there is no folder %s; create it, or choose another", flag, filepath.Dir(output))
	}
	return nil
}
