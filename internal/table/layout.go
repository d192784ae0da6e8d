package table

import (
	"slices"
	"strings"
)

func (r record) filled() (n int) {
	for _, c := range r.cells {
		if c != "" {
			n++
		}
	}
	return n
}

// extent is the record's length without its trailing empty cells.
func (r record) extent() int {
	n := len(r.cells)
	for n > 0 && r.cells[n-1] == "" {
		n--
	}
	return n
}

func (r record) numbers() (n int) {
	for _, c := range r.cells {
		if parseNumber(c).valid() {
			n++
		}
	}
	return n
}

func (r record) comment() bool { return strings.HasPrefix(r.cells[0], "#") && !Missing(r.cells[0]) }

// units reports whether every filled cell is in brackets, as in "(cm)".
func (r record) units() bool {
	return !slices.ContainsFunc(r.cells, func(c string) bool {
		return c != "" && !slices.Contains([]string{"()", "[]"}, c[:1]+c[len(c)-1:])
	})
}

// names returns the cells as a header, which NumPy starts with a comment mark.
func (r record) names(delimiter rune) []string {
	names := slices.Clone(r.cells[:r.extent()])
	if delimiter == ' ' && names[0] == "#" {
		return names[1:]
	}
	if name, ok := strings.CutPrefix(names[0], "# "); ok {
		names[0] = trim(name)
	}
	return names
}

// findHeader returns the index of the header among the first records, or -1.
// It is the first with all the wanted names. Otherwise it is the fullest row of
// text above the first full row with numbers.
func findHeader(records []record, want []string) int {
	records = records[:min(len(records), sampled)]
	var fills []int
	for i, r := range records {
		absent := func(name string) bool { return matches(r.names(0), name) == nil }
		if len(want) > 0 && !slices.ContainsFunc(want, absent) {
			return i
		}
		if !r.comment() {
			fills = append(fills, r.filled())
		}
	}
	if len(fills) == 0 {
		return -1
	}
	slices.Sort(fills)
	usual := fills[len(fills)/2]
	best := -1
	for i, r := range records {
		switch numbers := r.numbers(); {
		case numbers == 0:
			if best < 0 || r.outranks(records[best], records[best+1]) {
				best = i
			}
		case r.filled() < usual || r.comment():
		case best >= 0 && (records[best].filled() >= min(usual, 2) || records[best].extent() == r.extent()):
			return best
		case numbers < r.filled():
			return i // Some columns are named by numbers, such as years.
		default:
			return -1
		}
	}
	return best
}

// outranks reports whether r is a likelier header than an earlier row of text,
// which was followed by next.
func (r record) outranks(earlier, next record) bool {
	if earlier.comment() != r.comment() && r.filled() > 1 {
		return earlier.comment()
	}
	prose := earlier.spaced && len(earlier.cells) > 1 && !r.spaced && r.line == next.line
	return r.filled() > earlier.filled() || prose && r.filled() > 1 || r.filled() == earlier.filled() && r.comment() && earlier.comment()
}

// arrange fills the table from a file's records.
func (t *Table) arrange(records []record) error {
	if len(records) == 0 {
		return t.errorf(0, "the file is empty; give it a row of column names, then the data")
	}
	h := findHeader(records, t.options.Want)
	if h < 0 {
		return t.errorf(records[0].line, "the table has no header; put a row of column names above the data")
	}
	t.Header, t.HeaderLine = records[h].names(t.delimiter), records[h].line
	t.skipped(records[:h], "above the header")
	body := t.withoutFooter(records[h+1:], records[h])
	if t.options.Observations {
		body = t.withoutSubtotals(body)
	}
	if len(body) > 1 && body[0].units() {
		t.skipped(body[:1], "as the columns' units")
		body = body[1:]
	}
	if len(body) == 0 {
		return t.errorf(t.HeaderLine, "there are no rows below the header; add the data")
	}
	width := max(len(records[h].cells), len(t.Header))
	if t.delimiter == ' ' {
		width = len(t.Header)
	}
	if t.delimiter != ',' && t.delimiter != 0 && !slices.ContainsFunc(body, func(r record) bool { return len(r.cells) != width+1 }) &&
		slices.ContainsFunc(body, func(r record) bool { return r.extent() > width }) {
		t.Header, width = slices.Insert(t.Header, 0, ""), width+1
		t.noticef("every row has one cell more than the header, so the first is taken for the row's name, as R writes it")
	}
	return t.addRows(body, width)
}

// addRows takes the body's rows, of which a full one has width cells.
func (t *Table) addRows(body []record, width int) error {
	var asides []record
	var short []int
	named := len(t.Header)
	for _, r := range body {
		switch {
		case r.comment() && (len(r.cells) != width || r.filled() == 1 || r.spaced), slices.Equal(r.cells[:r.extent()], t.Header[:named]):
			asides = append(asides, r)
			continue
		case t.delimiter != 0 && r.extent() > width, t.delimiter == ' ' && len(r.cells) < width:
			fix := "give every row one cell for each column"
			if t.delimiter == ',' {
				fix = "put quotation marks round any cell with a comma in it, such as a decimal comma"
			}
			return t.errorf(r.line, "this row has %d cells, but the header on line %d has %d; %s", r.extent(), t.HeaderLine, width, fix)
		case t.delimiter != 0 && len(r.cells) < named:
			short = append(short, r.line)
		}
		for len(t.Header) < r.extent() {
			t.Header = append(t.Header, "")
		}
		t.Rows, t.Lines = append(t.Rows, r.cells), append(t.Lines, r.line)
	}
	switch {
	case len(t.Rows) == 0:
		return t.errorf(t.HeaderLine, "there are no rows below the header; add the data")
	case len(t.Rows) > maxCells/len(t.Header):
		return t.tooLarge()
	}
	for i, row := range t.Rows {
		t.Rows[i] = append(row, make([]string, max(0, len(t.Header)-len(row)))...)[:len(t.Header)]
	}
	t.dropEmptyColumns()
	t.skipped(asides, "as a comment or a repeat of the header")
	if short != nil {
		t.noticef("%s: fewer cells than the header has, so the last columns count as missing there", ListLines(short))
	}
	return nil
}

// dropEmptyColumns removes the columns with neither a name nor a value.
func (t *Table) dropEmptyColumns() {
	var keep []int
	for c, name := range t.Header {
		if name != "" || slices.ContainsFunc(t.Rows, func(row []string) bool { return row[c] != "" }) {
			keep = append(keep, c)
		}
	}
	pack := func(row []string) []string {
		for to, from := range keep {
			row[to] = row[from]
		}
		return row[:len(keep)]
	}
	t.Header = pack(t.Header)
	for i, row := range t.Rows {
		t.Rows[i] = pack(row)
	}
}

// withoutFooter removes the totals and notes below the data.
func (t *Table) withoutFooter(body []record, header record) []record {
	end := len(body)
	for i := len(body) - 1; i > 0; i-- {
		r := body[i]
		label := Fold(strings.TrimSuffix(r.cells[slices.IndexFunc(r.cells, func(c string) bool { return c != "" })], ":"))
		alone := r.filled() == 1 && r.numbers() == 0 && header.filled() > 1 && !Missing(label)
		if t.summary(label) || alone && (r.afterGap || t.options.Observations || len(r.cells) == 1 && t.delimiter != 0) {
			end = i
		} else if !alone && !(t.options.Observations && slices.Contains(statistics, label)) {
			break
		}
	}
	t.skipped(body[end:], "as a total or a note below the data")
	return body[:end]
}

var (
	totals = []string{"total", "totals", "subtotal", "grand total", "totaal", "totale", "summe", "gesamt"}
	// statistics could also name sites, and so count only below a total or a mean.
	statistics = []string{"sd", "se", "sem", "cv", "var", "variance", "min", "max", "n", "count"}
)

func (t *Table) summary(label string) bool {
	return slices.Contains(totals, label) ||
		t.options.Observations && slices.Contains([]string{"sum", "mean", "average", "avg", "median", "stdev"}, label)
}

// withoutSubtotals removes the totals between groups of observations.
func (t *Table) withoutSubtotals(body []record) []record {
	var kept, subtotals []record
	for _, r := range body {
		isTotal := func(c string) bool { return len(c) <= len("grand total") && slices.Contains(totals, Fold(c)) }
		if slices.ContainsFunc(r.cells, isTotal) {
			subtotals = append(subtotals, r)
		} else {
			kept = append(kept, r)
		}
	}
	if len(subtotals) >= len(kept) { // So many are data.
		return body
	}
	t.skipped(subtotals, "as a total among the data")
	return kept
}

func (t *Table) skipped(records []record, why string) {
	var lines []int
	for _, r := range records {
		lines = append(lines, r.line)
	}
	if lines != nil {
		t.noticef("skipped %s %s", ListLines(lines), why)
	}
}
