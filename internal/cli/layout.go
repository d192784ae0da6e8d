package cli

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"unicode"
)

// printable keeps users' text from steering the terminal.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return '?'
		}
		return r
	}, s)
}

// oneLine shortens text to fit a table's cell.
func oneLine(s string, width int) string {
	text := []rune(strings.Join(strings.Fields(printable(s)), " "))
	if len(text) > width {
		text = append(text[:width-1], '…')
	}
	return string(text)
}

// printTable aligns rows in indented columns.
func printTable(w io.Writer, rows [][]string) {
	var aligned strings.Builder
	table := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for _, cell := range row {
			fmt.Fprint(table, "\t", oneLine(cell, 400))
		}
		fmt.Fprintln(table)
	}
	_ = table.Flush() // A Builder cannot fail.
	for line := range strings.Lines(aligned.String()) {
		fmt.Fprintln(w, strings.TrimRight(line, " \n"))
	}
}
