package table

import (
	"bytes"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/ecosweep/ecosweep/internal/diag"
)

// maxUnpacked bounds a workbook's size once it is unzipped.
const maxUnpacked = 4 * maxBytes

func (t *Table) readWorkbook(data []byte) (records []record, err error) {
	unreadable := func(cause any) error {
		return t.errorf(0, "the file cannot be read as an Excel workbook (%v); save it again as .xlsx or CSV", cause)
	}
	defer func() {
		if v := recover(); v != nil { // The library indexes by what the file says.
			records, err = nil, unreadable(v)
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: maxUnpacked})
	if err != nil {
		return nil, unreadable(err)
	}
	defer book.Close()
	all := book.GetSheetList()
	if len(all) == 0 {
		return nil, unreadable("it has no sheets")
	}
	sheets := slices.DeleteFunc(slices.Clone(all), func(name string) bool {
		visible, err := book.GetSheetVisible(name)
		return err == nil && !visible
	})
	if t.options.Sheet != "" {
		found := matches(all, t.options.Sheet)
		if found == nil {
			return nil, t.errorf(0, "there is no sheet %q; %s", t.options.Sheet, diag.Suggest(t.options.Sheet, all))
		}
		sheets = all[found[0] : found[0]+1]
	}
	for _, name := range sheets {
		records, complete, err := readSheet(book, name)
		switch {
		case err != nil:
			return nil, unreadable(err)
		case !complete:
			return nil, t.tooLarge()
		case records == nil:
			continue
		case len(sheets) > 1:
			t.noticef("read the sheet %q, of %s", name, strings.Join(sheets, ", "))
		}
		return records, nil
	}
	return nil, nil
}

// readSheet returns stored values, not the rounded ones on display. Dates are
// the exception, so that a number that Excel turned into one is noticed.
func readSheet(book *excelize.File, name string) (records []record, complete bool, err error) {
	stored, err := book.Rows(name)
	if err != nil {
		return nil, false, err
	}
	defer stored.Close()
	shown, err := book.Rows(name)
	if err != nil {
		return nil, false, err
	}
	defer shown.Close()
	gap, budget := false, maxCells
	for line := 1; budget > 0 && stored.Next() && shown.Next(); line++ {
		cells, err := stored.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, false, err
		}
		display, err := shown.Columns()
		if err != nil {
			return nil, false, err
		}
		for i := range cells {
			if i < len(display) && (display[i] == "TRUE" || display[i] == "FALSE" || looksLikeDate(display[i])) {
				cells[i] = display[i]
			}
			cells[i] = trim(cells[i])
		}
		r := record{line: line, cells: cells, afterGap: gap}
		if gap = r.filled() == 0; !gap {
			records = append(records, r)
		}
		budget -= len(cells) + 1
	}
	return records, budget > 0, stored.Error()
}

func looksLikeDate(shown string) bool {
	shown = strings.Trim(shown, "-$€£ ")
	return (strings.ContainsAny(shown, "-/:") || strings.Count(shown, ".") > 1) && !parseNumber(shown).valid()
}
