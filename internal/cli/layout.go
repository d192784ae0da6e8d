package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"
	"unicode"
	"unicode/utf8"

	"golang.org/x/term"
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

// fitted drops the last columns, but keeps the first few, until the rows fit the
// terminal.
func fitted(rows [][]string, keep int) [][]string {
	room, _, err := term.GetSize(int(os.Stdout.Fd()))
	if err != nil {
		room = 110
	}
	for column := range rows[0] {
		width := 0
		for _, row := range rows {
			width = max(width, utf8.RuneCountInString(row[column]))
		}
		if room -= width + 2; room < 0 && column >= keep {
			for i := range rows {
				rows[i] = rows[i][:column]
			}
			break
		}
	}
	return rows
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
