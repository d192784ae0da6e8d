package main

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ecosweep/ecosweep/internal/wording"
)

// A table prints as Markdown. Its first row is the header.
type table struct {
	title string
	rows  [][]string
}

func (t table) String() string {
	var b strings.Builder
	b.WriteString("### " + t.title + "\n\n")
	for i, row := range t.rows {
		b.WriteString("| " + strings.Join(row, " | ") + " |\n")
		if i == 0 {
			b.WriteString(strings.Repeat("|---", len(row)) + "|\n")
		}
	}
	return b.String()
}

// A sample holds one measurement from each round.
type sample []float64

// over divides round by round. It is empty if either sample is.
func (s sample) over(other sample) (ratios sample) {
	for i := range min(len(s), len(other)) {
		ratios = append(ratios, s[i]/other[i])
	}
	return ratios
}

func (s sample) median() float64 {
	sorted := slices.Sorted(slices.Values(s))
	return (sorted[(len(s)-1)/2] + sorted[len(s)/2]) / 2
}

// String gives the median and the range.
func (s sample) String() string {
	switch len(s) {
	case 0:
		return ""
	case 1:
		return number(s[0])
	}
	return number(s.median()) + " (" + number(slices.Min(s)) + "–" + number(slices.Max(s)) + ")"
}

// number writes a positive measurement to three significant digits.
func number(x float64) string {
	if !(x > 0) || math.IsInf(x, 0) {
		return "unknown"
	}
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	if x >= 100 {
		return wording.Count(int(x))
	}
	return strconv.FormatFloat(x, 'f', 2-int(math.Floor(math.Log10(x)+1e-9)), 64)
}
