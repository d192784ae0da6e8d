// Package table reads tables as people save them: delimited text in any common
// dialect, or an Excel workbook. What it skips it reports in Notices, and what
// is ambiguous it refuses with the line and column.
//
// Start with [Read], then [Table.Column] and [Table.Numbers].
package table

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/textfile"
)

// The limits on a table.
const (
	maxBytes = 64 << 20
	maxCells = 20_000_000
)

// Options settles what a file leaves open. The zero value suits most files.
type Options struct {
	// Sheet names a workbook's sheet; by default, the first that holds anything.
	Sheet string
	// Decimal is '.' or ',', or 0 to judge by the numbers in the table.
	Decimal rune
	// DecimalHint tells the user how to set Decimal, as in "pass --decimal".
	DecimalHint string
	// Want names columns that the header is known to have, which helps to tell
	// it from titles.
	Want []string
	// Observations says that rows are measurements, so that last rows labelled
	// "mean" or the like are summaries, to be skipped as totals always are.
	Observations bool
}

// A Table is a header and rows of trimmed text, all of one length.
type Table struct {
	File string
	// Header has "" for a column without a name. HeaderLine counts from 1.
	Header     []string
	HeaderLine int
	Rows       [][]string
	// Lines gives each row's line in the file, or its row in the sheet.
	Lines []int
	// Notices lists what was skipped or assumed, each starting with the file.
	Notices []string

	options   Options
	delimiter rune   // 0 in a workbook
	marks     *marks // of the whole table, once needed
}

// A record is one row of a file, before the header is known.
type record struct {
	line  int
	cells []string
	// spaced marks prose: every delimiter in the line is followed by a space.
	spaced bool
	// afterGap says that a blank row came before.
	afterGap bool
}

// Read reads a table of at most 64 MiB with at least one row below its header.
// Its errors are *diag.Error or diag.List.
func Read(path string, o Options) (*Table, error) {
	data, err := textfile.Bytes(path, maxBytes)
	if err != nil {
		return nil, err
	}
	return Parse(path, data, o)
}

// Parse is [Read] for a file's contents.
func Parse(file string, data []byte, o Options) (*Table, error) {
	t := &Table{File: file, options: o}
	var records []record
	var err error
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		records, err = t.readWorkbook(data)
	case bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")):
		err = t.errorf(0, "this is an old or password-protected Excel file; save it as .xlsx or CSV, without a password")
	case bytes.HasPrefix(data, []byte("\x1F\x8B")):
		err = t.errorf(0, "the file is compressed; unpack it first")
	case o.Sheet != "":
		err = t.errorf(0, "the file is not an Excel workbook, so it has no sheet %q; name no sheet", o.Sheet)
	default:
		records, err = t.readText(data)
	}
	if err == nil {
		err = t.arrange(records)
	}
	if err != nil {
		return nil, err
	}
	return t, nil
}

// Column returns the position of the named column. An exact match comes first;
// failing that, letter case and the choice of space, dot or underscore are
// ignored.
func (t *Table) Column(name string) (int, error) {
	found := matches(t.Header, name)
	switch len(found) {
	case 0:
		return 0, t.errorf(t.HeaderLine, "there is no column %q; %s", name, diag.Suggest(name, t.Names()))
	case 1:
		return found[0], nil
	}
	return 0, t.errorf(t.HeaderLine, "columns %d and %d are both called %q; rename one", found[0]+1, found[1]+1, name)
}

// Names lists the columns that have a name.
func (t *Table) Names() []string {
	return slices.DeleteFunc(slices.Clone(t.Header), func(h string) bool { return h == "" })
}

func matches(header []string, name string) (found []int) {
	for _, key := range []func(string) string{trim, Fold} {
		want := key(name)
		for i, h := range header {
			if h != "" && key(h) == want {
				found = append(found, i)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

// Fold returns a key on which two spellings of one name or label agree.
func Fold(name string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(norm.NFKC.String(name)), func(r rune) bool {
		return blank(r) || r == '_' || r == '.'
	}), " ")
}

// Missing reports whether a cell says that there is no value.
func Missing(cell string) bool {
	if len(cell) > 7 {
		return false
	}
	switch strings.ToLower(cell) {
	case "", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "missing", "-", "--", "–", "—", ".", "?":
		return true
	}
	return false
}

func blank(r rune) bool { return unicode.IsSpace(r) || r == '\u200B' || r == '\uFEFF' }

func trim(cell string) string { return strings.TrimFunc(cell, blank) }

func (t *Table) errorf(line int, format string, args ...any) error {
	return diag.Errorf(diag.Pos{File: t.File, Line: line}, format, args...)
}

func (t *Table) noticef(format string, args ...any) {
	t.Notices = append(t.Notices, t.File+": "+fmt.Sprintf(format, args...))
}

// ListLines spells ascending line numbers briefly: "lines 2-5, 9 and 40 more".
func ListLines(lines []int) string {
	const mostRuns = 40
	if len(lines) == 1 {
		return "line " + strconv.Itoa(lines[0])
	}
	var runs []string
	for len(lines) > 0 && len(runs) < mostRuns {
		n, run := 1, strconv.Itoa(lines[0])
		for n < len(lines) && lines[n] == lines[0]+n {
			n++
		}
		if n > 1 {
			run += "-" + strconv.Itoa(lines[n-1])
		}
		runs, lines = append(runs, run), lines[n:]
	}
	text := "lines " + strings.Join(runs, ", ")
	if len(lines) > 0 {
		text += fmt.Sprintf(" and %d more", len(lines))
	}
	return text
}
