package table

import (
	"strings"

	"github.com/ecosweep/ecosweep/internal/textfile"
)

const (
	// sampled is how many records the dialect and the header are judged by.
	sampled = 200
	// undelimited is the delimiter of a file with one column.
	undelimited = '\n'
)

func (t *Table) readText(data []byte) ([]record, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, t.errorf(0, "%v", err)
	}
	if textfile.Legacy(data) {
		t.noticef("%s", textfile.LegacyNotice)
	}
	first, rest, _ := strings.Cut(text, "\n")
	if hint := strings.Trim(first, `" `); len(hint) == 5 && strings.EqualFold(hint[:4], "sep=") { // Excel's hint
		t.delimiter, text = rune(hint[4]), "\n"+rest
	} else {
		t.delimiter = t.findDelimiter(text)
	}
	s := scanner{text: text, delimiter: byte(t.delimiter)}
	records := s.records(maxCells)
	switch {
	case s.unclosed > 0:
		return nil, t.errorf(s.unclosed, `a quotation mark opens a cell here and is not closed at the cell's end; close or remove it`)
	case s.text != "":
		return nil, t.tooLarge()
	}
	return records, nil
}

func (t *Table) tooLarge() error {
	return t.errorf(0, "the table has more than %d million cells; keep only the rows and columns that you need", maxCells/1_000_000)
}

// findDelimiter picks the delimiter that gives the most rows as wide as their
// header. Commas lose ties, since they are also decimal marks.
func (t *Table) findDelimiter(text string) rune {
	head := text[:min(len(text), 1<<20)]
	best, most := undelimited, 0
	for _, d := range "\t;,| " {
		if d == ' ' && most > 1 {
			break
		}
		s := scanner{text: head, delimiter: byte(d), mostRecords: sampled}
		records := s.records(maxCells)
		h := findHeader(records, t.options.Want)
		if h < 0 || len(records[h].cells) < 2 {
			continue
		}
		score, width := 1, len(records[h].cells)
		if d == ' ' {
			if h > 0 && !records[h].afterGap && !records[h-1].comment() {
				break
			}
			width = len(records[h].names(d))
		}
		for _, r := range records[h+1:] {
			// A row may have a name in front, or lack its last empty cells.
			if n := len(r.cells); n == width || n > 1 && (n == width+1 || d != ' ') {
				score++
			}
		}
		// Spaces and commas also occur within the cells of a single column.
		if score > most && (d != ' ' || 2*score > len(records)) && (score > 1 || d != ' ' && h == 0) {
			best, most = d, score
		}
	}
	return best
}

// A scanner splits text into records. Unlike encoding/csv it allows spaces
// round quoted cells and runs of spaces as the delimiter, and takes a quotation
// mark within a cell literally without letting an open one swallow the file.
type scanner struct {
	text        string
	delimiter   byte
	mostRecords int // 0 for all
	line        int
	unclosed    int // the line of a quotation mark that stopped the scan
}

// records returns the rows that are not blank, until the budget of cells ends.
func (s *scanner) records(budget int) (records []record) {
	gap, width := false, 0
	for s.text != "" && budget > 0 && s.unclosed == 0 && (s.mostRecords == 0 || len(records) < s.mostRecords) {
		s.line++
		r := record{line: s.line, cells: make([]string, 0, width), spaced: s.delimiter == ',', afterGap: gap}
		for more := true; more && budget > 0; budget-- {
			r.spaced = r.spaced && (len(r.cells) == 0 || strings.HasPrefix(s.text, " "))
			var cell string
			cell, more = s.cell()
			r.cells = append(r.cells, trim(cell))
		}
		width = len(r.cells)
		if gap = r.filled() == 0; !gap {
			records = append(records, r)
		}
	}
	return records
}

// cell consumes a cell and its end, and reports whether the record goes on.
func (s *scanner) cell() (cell string, more bool) {
	s.text = strings.TrimLeft(s.text, " ")
	quoted := false
	if strings.HasPrefix(s.text, `"`) {
		cell, quoted = s.quoted()
	}
	end := 0
	for end < len(s.text) && s.text[end] != s.delimiter && s.text[end] != '\n' {
		end++
	}
	if !quoted {
		cell = s.text[:end]
	}
	if s.text = s.text[end:]; s.delimiter == ' ' {
		if s.text = strings.TrimLeft(s.text, " "); s.text != "" && s.text[0] != '\n' {
			return cell, true
		}
	}
	if s.text == "" {
		return cell, false
	}
	more, s.text = s.text[0] != '\n', s.text[1:]
	return cell, more
}

// quoted consumes a cell that is quoted as a whole.
func (s *scanner) quoted() (cell string, ok bool) {
	end := 1
	for {
		i := strings.IndexByte(s.text[end:], '"')
		if i < 0 {
			s.unclosed = s.line
			return "", false
		}
		if end += i + 1; !strings.HasPrefix(s.text[end:], `"`) {
			break
		}
		end++
	}
	cell = s.text[1 : end-1]
	lines := strings.Count(cell, "\n")
	rest := s.text[end:]
	if s.delimiter != ' ' {
		rest = strings.TrimLeft(rest, " ")
	}
	if rest != "" && rest[0] != s.delimiter && rest[0] != '\n' {
		if lines > 0 {
			s.unclosed = s.line
		}
		return "", false
	}
	s.text, s.line = s.text[end:], s.line+lines
	return strings.ReplaceAll(cell, `""`, `"`), true
}
