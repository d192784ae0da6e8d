package isodarcli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/ecosweep/ecosweep/internal/wording"
)

// A number is null in JSON, and a dash in text, unless it is finite.
type number float64

func (x number) defined() bool { return x-x == 0 }

func (x number) MarshalJSON() ([]byte, error) {
	if !x.defined() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(x))
}

// String gives four significant digits, and all the digits before the point.
func (x number) String() string {
	switch size := math.Abs(float64(x)); {
	case math.IsNaN(size):
		return "-"
	case size == 0:
		return "0"
	case size >= 1000 && size < 1e10:
		return strconv.FormatFloat(float64(x), 'f', 0, 64)
	}
	return strconv.FormatFloat(float64(x), 'g', 4, 64)
}

func (x number) fixed(decimals int) string {
	if !x.defined() {
		return x.String()
	}
	return strconv.FormatFloat(float64(x), 'f', decimals, 64)
}

// p spells a p-value.
func (x number) p() string {
	if x < 0.0001 {
		return "<0.0001"
	}
	return x.fixed(4)
}

// pEquals spells a p-value in a sentence.
func (x number) pEquals() string { return strings.Replace("P = "+x.p(), "= <", "< ", 1) }

func numbers(values []float64) []number {
	all := make([]number, len(values))
	for i, v := range values {
		all[i] = number(v)
	}
	return all
}

// A page gathers a report's text.
type page struct{ bytes.Buffer }

const pageWidth = 96

func (p *page) blank() { p.WriteByte('\n') }

// sayf writes a paragraph. Its leading spaces or bullet indent every line.
func (p *page) sayf(format string, args ...any) {
	text := wording.Printable(fmt.Sprintf(format, args...))
	indent := len(text) - len(strings.TrimLeft(text, " -"))
	line := text[:indent]
	for i, word := range strings.Fields(text[indent:]) {
		if i > 0 && utf8.RuneCountInString(line+word) > pageWidth {
			p.WriteString(strings.TrimRight(line, " ") + "\n")
			line = strings.Repeat(" ", indent)
		}
		line += word + " "
	}
	p.WriteString(strings.TrimRight(line, " ") + "\n")
}

// list writes a heading and bullets, if there are any.
func (p *page) list(heading string, items []string) {
	if len(items) > 0 {
		p.blank()
		p.sayf("%s", heading)
	}
	for _, item := range items {
		p.sayf("  - %s", item)
	}
}

// table writes a blank line, then rows with the first few columns aligned left
// and the others right.
func (p *page) table(left int, rows [][]string) {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for c, cell := range row {
			widths[c] = max(widths[c], utf8.RuneCountInString(cell))
		}
	}
	p.blank()
	for _, row := range rows {
		var line string
		for c, cell := range row {
			if c < left {
				line += fmt.Sprintf("  %-*s", widths[c], cell)
			} else {
				line += fmt.Sprintf("  %*s", widths[c], cell)
			}
		}
		p.WriteString(strings.TrimRight(wording.Printable(line), " ") + "\n")
	}
}

// counted spells "1 row" or "2 rows".
func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
