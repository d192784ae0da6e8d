package isodarcli

import (
	"io"
	"math"
	"os"
	"slices"
	"strconv"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/table"
	"github.com/ecosweep/ecosweep/results"
)

// maxParquetCells bounds the cells taken from a Parquet file, after --where.
const maxParquetCells = 20_000_000

func isParquet(file string) bool {
	if info, err := os.Stat(file); err != nil || !info.Mode().IsRegular() {
		return false // A pipe can be read only once.
	}
	f, err := os.Open(file)
	if err != nil {
		return false
	}
	defer f.Close()
	var magic [4]byte
	_, err = io.ReadFull(f, magic[:])
	return err == nil && string(magic[:]) == "PAR1"
}

// readParquet copies the rows that meet the conditions into a table, whose
// Lines are their numbers in the file.
func (in *input) readParquet(file string, want []string, everything bool, conditions []condition) error {
	source, err := results.OpenTable(file)
	if err != nil {
		return usagef("%v", err)
	}
	defer source.Close()
	in.Table = &table.Table{File: file}
	if source.Rows == 0 {
		return in.errorf("the table has no rows; check that the run recorded a series")
	}
	tested, err := in.chooseColumns(source.Columns, want, everything, conditions)
	if err != nil {
		return err
	}
	kinds := map[string]engine.Kind{}
	for _, c := range source.Columns {
		kinds[c.Name] = c.Kind
	}
	line := 0
	err = source.Scan(in.Header, func(chunk *results.Chunk) error {
		cell := func(col, i int) string { return cellText(chunk, col, i, kinds[in.Header[col]]) }
		meets := func(i int) bool {
			for j, c := range conditions {
				numeric := kinds[in.Header[tested[j]]] != engine.Text && !math.IsNaN(c.number)
				if numeric && !c.holdsFor(chunk.Num[tested[j]][i]) || !numeric && !c.holdsForText(cell(tested[j], i)) {
					return false
				}
			}
			return true
		}
		for i := range chunk.Len {
			if line++; meets(i) {
				row := make([]string, len(in.Header))
				for col := range row {
					row[col] = cell(col, i)
				}
				in.Rows, in.Lines = append(in.Rows, row), append(in.Lines, line)
			}
		}
		if len(in.Rows)*len(in.Header) > maxParquetCells {
			return in.errorf("that is more than %d million values; choose fewer rows, as with --where point=1", maxParquetCells/1_000_000)
		}
		return nil
	})
	if point := slices.Index(in.Header, "point"); point >= 0 && err == nil {
		if points, _ := in.levels(point); len(points) > 1 {
			in.notef("%s: the rows come from %d points of a sweep, whose parameters differ; choose one with --where point=%s", file, len(points), points[0])
		}
	}
	return err
}

// chooseColumns sets the header to the columns needed, and returns the place in
// it of each condition's.
func (in *input) chooseColumns(all []results.Column, want []string, everything bool, conditions []condition) (tested []int, err error) {
	for _, c := range all {
		in.Header = append(in.Header, c.Name)
	}
	var needed []string
	want = slices.Clone(want)
	for _, c := range conditions {
		want = append(want, c.column)
	}
	for _, name := range want {
		col, err := in.Column(name)
		if err != nil {
			return nil, err
		}
		needed = append(needed, in.Header[col])
	}
	in.Header = slices.DeleteFunc(in.Header, func(name string) bool { return !everything && name != "point" && !slices.Contains(needed, name) })
	for j, name := range needed[len(needed)-len(conditions):] {
		if conditions[j].orders() && slices.ContainsFunc(all, func(c results.Column) bool { return c.Name == name && c.Kind == engine.Text }) {
			return nil, diag.Errorf(diag.Pos{File: in.File}, "column %q holds text; compare it with = or !=", name)
		}
		tested = append(tested, slices.Index(in.Header, name))
	}
	return tested, nil
}

func cellText(chunk *results.Chunk, col, i int, kind engine.Kind) string {
	if kind == engine.Text {
		return chunk.Text[col][i]
	}
	switch x := chunk.Num[col][i]; {
	case math.IsNaN(x):
		return ""
	case kind == engine.Real:
		return strconv.FormatFloat(x, 'g', -1, 64)
	default:
		return kind.Format(engine.Value{Num: x})
	}
}
