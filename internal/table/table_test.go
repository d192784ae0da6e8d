package table

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/internal/property"
	"github.com/ecosweep/ecosweep/internal/testenv"
)

func column(tab *Table, name string) ([]float64, error) {
	c, err := tab.Column(name)
	if err != nil {
		return nil, err
	}
	return tab.Numbers(c)
}

// numbers spells column x of a file, or the error in reading it.
func numbers(text string, o Options) string {
	tab, err := Parse("f", []byte(text), o)
	if err != nil {
		return err.Error()
	}
	x, err := column(tab, "x")
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(x)
}

func TestDialectsGiveTheSameNumbers(t *testing.T) {
	for name, text := range map[string]string{
		"plain":              "id,x\na,1.5\nb,-2\n",
		"semicolons":         "id;x\r\na;1,5\r\nb;-2",
		"commas in names":    "id, long;x\na;1,5\nb;-2,0\n",
		"tabs":               "id\tx\n\t1,5\nb b\t−2\n",
		"bars":               "id|x\na|1.5\nb|-2\n",
		"aligned":            "  id     x\n  a    1.5 \n  b   -2\n",
		"R write.table":      "\"id\" \"x\"\n\"1\" \"a a\" 1.5\n\"2\" \"b\" -2\n",
		"R write.csv":        "\"\",\"x\"\n\"1\",1.5\n\"2\",-2\n",
		"NumPy":              "# x y\n1.5e+00 1\n-2.0e+00 1\n",
		"NumPy with commas":  "# x,y\n1.5e+00,1\n-2.0e+00,1\n",
		"Excel's hint":       "sep=;\nid;x\na;1,5\nb;-2\n",
		"one column":         "x\n1.5\n-2\n",
		"one column, commas": "x\n1,5\n-2\n",
		"only commas":        "x\n1,5\n-2,0\n",
		"quoted":             "id , \"X\" \n\"a,\"\"\n\" , \"1,5\"\n5\" nail,-2\n",
		"title":              "Census of 1996\n\nid,x\na,1.5\nb,-2\n",
		"padded title":       "Census,,\nYear,1996,\n,,\nid,x,y\na,1.5,1\n,,\nb,-2,1\n,,\n",
		"title with commas":  "Census, Walker Bay, June\nid,x\na,1.5\nb,-2\n",
		"comments":           "#a;b\n#c;d\n#e;f\n#g;h\nid,x\na,1.5\n# moved, twice, again\nb,-2\n",
		"margins":            ",,,\n,id,x,\n,a,1.5,\n,b,-2,\n",
		"trailing delimiter": "id;x\na;1.5;\nb;-2;\n",
		"total and note":     "id,x\na,1.5\nb,-2\nTotal,-0.5\n\nSource: notebook 3,\n",
		"units":              "id,x\n,(cm)\na,1.5\nb,-2\n",
		"repeated header":    "id,x\na,1.5\nid,x\nb,-2\n",
		"years as names":     "x,1996,1997\n1.5,1,1\n-2,1,1\n",
		"stray spaces":       "\uFEFFid, x\u00A0\na, 1.5 \nb,\t-2\n",
	} {
		if got := numbers(text, Options{}); got != "[1.5 -2]" {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestNumbersAndMistakes(t *testing.T) {
	for _, tc := range []struct {
		text string
		o    Options
		want string
	}{
		{"x,y\nNA,1\n,1\n#N/A,1\n3,1\n", Options{}, "[NaN NaN NaN 3]"},
		{"x,y\n1.234,1\n", Options{}, "[1.234]"},
		{"x;y\n1.234;0,5\n", Options{}, "[1234]"},
		{"x;y\n1,234;1\n0,5;1\n", Options{}, "[1.234 0.5]"},
		{"x,y\n\"1,234\",1\n0.5,1\n1'000.25,1\n1 000,1\n", Options{}, "[1234 0.5 1000.25 1000]"},
		{"x;y\n1,234;1\n", Options{Decimal: ','}, "[1.234]"},
		{"x;y\n1,234;1\n", Options{Decimal: '.'}, "[1234]"},
		{"x;y\n7;1\n1,234;1\n", Options{}, `f:3:1: "1,234" in column "x" could be 1.234 or 1234`},
		{"x;y\n1.234;1\n", Options{}, "could be 1.234 or 1234"},
		{"y,x\n1,12 g\n", Options{}, `f:2:2: "12 g" in column "x" is not a number`},
		{"y,x\n1,Inf\n", Options{}, "not a number"},
		{"y,x\n1,1e999\n", Options{}, "not a number"},
		{"y,x\n1,0x10\n", Options{}, "not a number"},
		{"y,x\n1,1 2\n", Options{}, "not a number"},
		{"y,x\n1,2\n1,2,5\n3,4\n", Options{}, "f:3: this row has 3 cells, but the header on line 1 has 2"},
		{"y,x\n1,2,5\n3,4,5\n", Options{}, "decimal comma"},
		{"y,x\n1,2\n\"a,2\nb,3\n", Options{}, "f:3: a quotation mark"},
		{"x,x\n1,2\n", Options{}, "columns 1 and 2 are both called"},
		{"X,x\n1,2\n", Options{}, "[2]"},
		{"xx,y\n1,2\n", Options{}, `there is no column "x"`},
		{"1,2\n3,4\n", Options{}, "no header"},
		{"x,y\n", Options{}, "no rows"},
		{" \n,,\n", Options{}, "no "},
		{"", Options{}, "empty"},
		{"Site,Bay\nx,y\n1,2\n", Options{Want: []string{"x"}}, "[1]"},
		{"id,x\nlow,1\nhigh,3\nmean,2\n", Options{}, "[1 3 2]"},
		{"id,x\nlow,1\nhigh,3\nmean,2\n", Options{Observations: true}, "[1 3]"},
		{"id,x\nlow,1\ndefault,\n", Options{}, "[1 NaN]"},
		{"PK\x03\x04junk", Options{}, "Excel workbook"},
	} {
		if got := numbers(tc.text, tc.o); !strings.Contains(got, tc.want) {
			t.Errorf("%q: got %s, want %s", tc.text, got, tc.want)
		}
	}
}

func TestSkippedLinesAreReported(t *testing.T) {
	tab, err := Parse("f", []byte("Titl\xe9\n\nid,x,note\na,1,\"two\nlines\"\n\nb,2\nTotal,3,\n"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(tab.Lines, []int{4, 7}) {
		t.Errorf("lines = %v", tab.Lines)
	}
	notices := strings.Join(tab.Notices, "\n")
	for _, want := range []string{"Windows-1252", "line 1 above the header", "line 8 as a total", "line 7: fewer cells"} {
		if !strings.Contains(notices, want) {
			t.Errorf("notices lack %q:\n%s", want, notices)
		}
	}
}

func TestSummaryRowsAreNotObservations(t *testing.T) {
	for text, want := range map[string][]int{
		"site,x\nA,1\nB,2\nTotal,3\nMean,1.5\nSD,0.7\n":                     {2, 3},
		"site,x\nNW,1\nSW,2\nSE,3\n":                                        {2, 3, 4},
		"species,age,n\nA,j,1\nA,a,2\nA,Total,3\nB,j,1\nB,a,5\nB,Total,6\n": {2, 3, 5, 6},
	} {
		if tab, err := Parse("f", []byte(text), Options{Observations: true}); err != nil || !slices.Equal(tab.Lines, want) {
			t.Errorf("%q: got %+v, %v; want lines %v", text, tab, err, want)
		}
	}
}

func TestTablesOfTextKeepEveryRow(t *testing.T) {
	for _, text := range []string{"species,age\nbrown lemming,adult\nvole,young\n", "case\nwet year\ndry year\n", "case name\nwet\ndry\n"} {
		tab, err := Parse("f", []byte(text), Options{})
		if err != nil || len(tab.Rows) != 2 || strings.Join(tab.Header, ",") != strings.Split(text, "\n")[0] {
			t.Errorf("%q: got %+v, %v", text, tab, err)
		}
	}
}

func TestWrittenNumbersAreReadBackOrRefused(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		dialect := rapid.SampledFrom([]string{",.", ";,", ";.", "\t.", "\t,", " ."}).Draw(t, "dialect")
		var want []float64
		text := "y" + dialect[:1] + "x\n"
		for _, n := range rapid.SliceOfN(rapid.IntRange(-1e7, 1e7), 1, 8).Draw(t, "thousandths") {
			want = append(want, float64(n)/1000)
			text += "1" + dialect[:1] + strings.Replace(strconv.FormatFloat(float64(n)/1000, 'f', -1, 64), ".", dialect[1:], 1) + "\n"
		}
		if got := numbers(text, Options{}); got != fmt.Sprint(want) && (dialect == ",." || !strings.Contains(got, "could be")) {
			t.Fatalf("%q: got %s", text, got)
		}
	})
}

func TestAnyTextGivesARectangleOrAnError(t *testing.T) {
	pieces := []string{"\n", "\n", ",", ";", " ", "\t", `"`, `""`, "#", "# ", "x", "y", "1", "2.5", "NA", "Total", "(g)", "sep=", "é", "-"}
	property.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOfN(rapid.SampledFrom(pieces), 4, 40).Draw(t, "pieces"), "")
		tab, err := Parse("f", []byte(text), Options{Observations: true, Want: rapid.SampledFrom([][]string{nil, {"x"}}).Draw(t, "want")})
		if err != nil {
			return
		}
		for _, row := range tab.Rows {
			if len(row) != len(tab.Header) {
				t.Fatalf("row %q under header %q", row, tab.Header)
			}
		}
		for c := range tab.Header {
			if x, err := tab.Numbers(c); err == nil && len(x) != len(tab.Lines) {
				t.Fatalf("%d numbers for %d lines", len(x), len(tab.Lines))
			}
		}
	})
}

func TestWorkbook(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	book := excelize.NewFile()
	_, err := book.NewSheet("Census")
	must(err)
	for cell, row := range map[string][]any{"B1": {"Title"}, "B3": {"x", "when"}, "B4": {1.234, 45413}, "B6": {"2,5"}} {
		must(book.SetSheetRow("Census", cell, &row))
	}
	for cell, format := range map[string]int{"B4": 1, "C4": 16} { // rounded; a date
		style, err := book.NewStyle(&excelize.Style{NumFmt: format})
		must(err)
		must(book.SetCellStyle("Census", cell, cell, style))
	}
	path := filepath.Join(t.TempDir(), "census.xlsx")
	must(book.SaveAs(path))

	tab, err := Read(path, Options{})
	must(err)
	if x, err := column(tab, "x"); !slices.Equal(x, []float64{1.234, 2.5}) || !slices.Equal(tab.Lines, []int{4, 6}) {
		t.Errorf("x = %v on lines %v, %v", x, tab.Lines, err)
	}
	if x, err := column(tab, "when"); err == nil {
		t.Errorf("a date was read as %v", x)
	}
	if _, err := Read(path, Options{Sheet: "censu"}); err == nil || !strings.Contains(err.Error(), `did you mean "Census"`) {
		t.Errorf("got %v", err)
	}
}

// The expected figures are R's, from read.table with each dialect spelled out.
func TestPublishedFiles(t *testing.T) {
	for _, tc := range []struct {
		set, file, column string
		rows, missing     int
		sum               float64
	}{
		{"messy-csv", "pilootstudie.csv", "Hoogte", 1638, 481, 24843.49},
		{"messy-csv", "pilootstudie.csv", "Referentie", 1638, 12, 179064.400003},
		{"messy-csv", "20190124_survey_data_spreadsheet_tidy.csv", "weight_in_g", 88, 10, 5063},
		{"messy-csv", "20210225_rainfall_waterloo.csv", "Absolute Value", 2016, 1964, 38036.53},
		{"portal-rodents", "portal_paired.csv", "PP_exclosure", 144, 0, 1073},
	} {
		tab, err := Read(filepath.Join(testenv.Data(t, tc.set), tc.file), Options{Observations: true})
		if err != nil {
			t.Fatal(err)
		}
		x, err := column(tab, tc.column)
		present, sum := slices.DeleteFunc(slices.Clone(x), math.IsNaN), 0.0
		for _, v := range present {
			sum += v
		}
		if err != nil || len(x) != tc.rows || len(x)-len(present) != tc.missing || math.Abs(sum-tc.sum) > 1e-9*tc.sum {
			t.Errorf("%s %s: %d rows, %d present, sum %v, %v", tc.file, tc.column, len(x), len(present), sum, err)
		}
	}
}
