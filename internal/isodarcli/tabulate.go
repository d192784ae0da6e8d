package isodarcli

import (
	"math"
	"slices"
	"strings"

	"github.com/ecosweep/ecosweep/analysis/multivariate"
)

// The limits on a contingency table.
const (
	maxFactors    = 5
	maxTableCells = 2000
)

type factor struct {
	Name   string   `json:"name"`
	Levels []string `json:"levels"`
}

// roles returns the columns of factors and of counts, and whether the latter
// are a guess.
func (f *countsFlags) roles(in *input) (factors, counts []int, guessed bool, err error) {
	named, err := in.columns(slices.Concat(f.factors, f.counts))
	if err != nil {
		return nil, nil, false, err
	}
	factors, counts = slices.Clone(named[:len(f.factors)]), named[len(f.factors):]
	seek := len(counts) == 0 && !f.individuals
	if col := in.called("count", "counts", "n", "freq", "frequency", "captures", "number"); seek && col >= 0 && !slices.Contains(factors, col) {
		counts, seek = []int{col}, false
	}
	var unused []int
	for col, name := range in.Header {
		switch {
		case slices.Contains(factors, col) || slices.Contains(counts, col) || name == "":
		case identifying(name) || slices.Contains([]string{"total", "sum", "note", "comment", "remark"}, strings.TrimSuffix(strings.ToLower(name), "s")):
			unused = append(unused, col)
		case in.Numeric(col) && seek:
			counts = append(counts, col)
		case !in.Numeric(col) && len(f.factors) == 0 && in.classifies(col):
			factors = append(factors, col)
		default:
			unused = append(unused, col)
		}
	}
	if unused != nil && len(f.factors) == 0 {
		in.notef("%s: not used: %s; --factors and --count choose the columns", in.File, strings.Join(in.names(unused), ", "))
	}
	return factors, counts, seek && len(counts) > 0, nil
}

// classifies reports whether a column could be a factor: it has a workable
// number of levels, and is not mostly empty, as notes are. The first column may
// be, since people leave out what repeats there.
func (in *input) classifies(col int) bool {
	levels, codes := in.levels(col)
	filled := len(slices.DeleteFunc(codes, func(code int) bool { return code < 0 }))
	return len(levels) > 1 && len(levels) <= maxClasses && (2*filled >= len(in.Rows) || col == 0)
}

// tabulate sums the table's rows into a contingency table.
func (f *countsFlags) tabulate(in *input) ([]factor, *multivariate.Counts, error) {
	factorCols, countCols, guessed, err := f.roles(in)
	if err != nil {
		return nil, nil, err
	}
	factors, cells, err := crossClassify(in, factorCols, len(countCols) > 0)
	if err != nil {
		return nil, nil, err
	}
	if guessed && len(slices.Compact(slices.Sorted(slices.Values(cells)))) < len(cells) {
		return nil, nil, in.errorf("it is not clear whether %s are counts; name the counts with --count, or use --individuals if each row is one animal", strings.Join(in.names(countCols), ", "))
	}
	if len(countCols) > 1 {
		factors = append(factors, factor{f.across, in.names(countCols)})
	}
	c, err := emptyTable(in, factors)
	if err != nil {
		return nil, nil, err
	}
	if len(countCols) == 0 {
		in.notef("%s: each row is counted as one animal", in.File)
		for _, cell := range cells {
			if cell >= 0 {
				c.Cells[cell]++
			}
		}
	}
	for j, col := range countCols {
		values, err := in.Numbers(col)
		if err != nil {
			return nil, nil, err
		}
		for row, n := range values {
			if !(n >= 0 && n < 1e15) || n != math.Trunc(n) {
				return nil, nil, in.cellError(row, col, "%q in column %q is not a count; write a whole number, and 0 for none", in.Rows[row][col], in.Header[col])
			}
			c.Cells[cells[row]*len(countCols)+j] += n
		}
	}
	if slices.Max(c.Cells) == 0 {
		return nil, nil, in.errorf("every count is 0; check the columns")
	}
	return factors, c, nil
}

// crossClassify returns each row's cell among the factors' combinations. A row
// that lacks a level is a mistake if it has counts, and otherwise gets −1.
func crossClassify(in *input, cols []int, counts bool) (factors []factor, cells []int, err error) {
	cells = make([]int, len(in.Rows))
	for _, col := range cols {
		levels, codes := in.levels(col)
		if row := slices.Index(codes, -1); counts && row >= 0 {
			return nil, nil, in.cellError(row, col, "this row has no %s; fill it in on every row, even where it repeats the one above", in.Header[col])
		}
		if len(levels) < 2 || len(levels) > maxClasses {
			return nil, nil, in.errorf("column %q has %s, and a factor needs 2 to %d; choose the factors with --factors", in.Header[col], counted(len(levels), "level"), maxClasses)
		}
		for row, code := range codes {
			if cells[row] = cells[row]*len(levels) + code; code < 0 || cells[row] < 0 {
				cells[row] = -1
			}
		}
		factors = append(factors, factor{in.Header[col], levels})
	}
	var dropped []int
	for row, cell := range cells {
		if cell < 0 {
			dropped = append(dropped, in.Lines[row])
		}
	}
	if dropped != nil {
		in.notef("%s: dropped %s with a missing value: %s", in.File, counted(len(dropped), "row"), in.places(dropped))
	}
	return factors, cells, nil
}

func emptyTable(in *input, factors []factor) (*multivariate.Counts, error) {
	if len(factors) < 2 || len(factors) > maxFactors {
		return nil, in.errorf("the table has %s, and needs 2 to %d; name their columns with --factors", counted(len(factors), "factor"), maxFactors)
	}
	c, size := &multivariate.Counts{}, 1
	for _, f := range factors {
		c.Levels, size = append(c.Levels, len(f.Levels)), size*len(f.Levels)
		if size > maxTableCells {
			return nil, in.errorf("the factors have more than %d combinations; choose fewer with --factors, or merge levels", maxTableCells)
		}
	}
	c.Cells = make([]float64, size)
	return c, nil
}
