package isodarcli

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/internal/property"
	"github.com/ecosweep/ecosweep/internal/rtest"
	"github.com/ecosweep/ecosweep/internal/testenv"
)

const bothSpecies = " --species1 vole_dry,vole_wet --species2 lemming_dry,lemming_wet"

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func contents(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	return string(data)
}

func save(t *testing.T, path, text string) { check(t, os.WriteFile(path, []byte(text), 0o600)) }

// inExamples moves the test into a copy of the example data.
func inExamples(t *testing.T) {
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS("../../examples/isodar")))
	t.Chdir(dir)
}

func run(line string, more ...string) (code int, stdout, stderr string) {
	var out, errs bytes.Buffer
	code = Main(append(strings.Fields(line), more...), &out, &errs)
	return code, out.String(), errs.String()
}

func succeed(t *testing.T, line string, more ...string) string {
	t.Helper()
	code, stdout, stderr := run(line, more...)
	if code != 0 {
		t.Fatalf("%s: exit %d\n%s", line, code, stderr)
	}
	return stdout
}

func decode[T any](t *testing.T, line string, more ...string) (report T) {
	t.Helper()
	check(t, json.Unmarshal([]byte(succeed(t, line+" --json", more...)), &report))
	return report
}

// In the manual's console blocks, "..." stands for any lines.
func TestTheManualsCommands(t *testing.T) {
	blocks := regexp.MustCompile("(?s)```console\n(.*?)```").FindAllStringSubmatch(contents(t, "../../docs/isodar.md"), -1)
	if len(blocks) < 4 {
		t.Fatalf("%d console blocks", len(blocks))
	}
	inExamples(t)
	for _, block := range blocks {
		command, shown, _ := strings.Cut(block[1], "\n")
		got := succeed(t, strings.TrimPrefix(command, "$ isodar "))
		pattern := strings.ReplaceAll(regexp.QuoteMeta(shown), regexp.QuoteMeta("...\n"), "(?s:.*)")
		if !regexp.MustCompile("^" + pattern + "$").MatchString(got) {
			t.Errorf("%s prints\n%s", command, got)
		}
	}
}

// Morris, Davidson and Krebs (2000), Table 4, in the three layouts.
func TestPublishedLogLinearTests(t *testing.T) {
	t.Chdir(t.TempDir())
	wide, long, animals := "Species,Age,Hummock,Wet meadow\n", "species;age;habitat;count\n", "tag\tspecies\tage\thabitat\n"
	for i, counts := range [][2]int{{57, 12}, {145, 47}, {37, 118}, {45, 64}} {
		species, age := []string{"Dicrostonyx", "Lemmus"}[i/2], []string{"Juvenile", "Adult"}[i%2]
		wide += fmt.Sprintf("%s,%s,%d,%d\n", species, age, counts[0], counts[1])
		for j, habitat := range []string{"hummock", "wet"} {
			long += fmt.Sprintf("%s;%s;%s;%d\n", species, age, habitat, counts[j])
			animals += strings.Repeat(fmt.Sprintf("7\t%s\t%s\t%s\n", species, age, []string{habitat, strings.ToUpper(habitat)}[i%2]), counts[j])
		}
	}
	for _, text := range []string{wide, long, animals} {
		save(t, "table4.txt", text)
		got := map[string]string{}
		for _, test := range decode[countsReport](t, "counts table4.txt").Tests {
			got[strings.ToLower(test.Effect)] = test.ChiSquare.fixed(2)
		}
		if got["species × age × habitat"] != "8.02" || got["species × habitat"] != "97.37" {
			t.Errorf("%.30q gives %v", text, got)
		}
	}
}

func TestFitMatchesR(t *testing.T) {
	path := filepath.Join(testenv.Data(t, "portal-rodents"), "portal_paired.csv")
	got := decode[fitReport](t, "fit --species1 PP_exclosure,PP_control --species2 PB_exclosure,PB_control --select none --method ols", path)
	var want [2]struct {
		Rows         int
		Coefficients [][3]number
	}
	rtest.Eval(t, `
		d <- read.csv(input)
		fit <- function(columns) {
			d <- setNames(d[columns], c("here", "there", "rival_here", "rival_there"))
			m <- lm(here ~ there + rival_here + rival_there + I(scale(here) * scale(rival_here)) + I(scale(there) * scale(rival_there)), subset(d, here > 0 & there > 0))
			list(Rows = nobs(m), Coefficients = unname(cbind(coef(m), confint(m))))
		}
		columns <- c("PP_exclosure", "PP_control", "PB_exclosure", "PB_control")
		list(fit(columns), fit(rev(columns)))`, path, &want)
	for i, d := range got.Isodars {
		same := func(c coefficient, w [3]number) bool {
			return math.Abs(float64(c.Estimate-w[0]))+math.Abs(float64(c.Low-w[1]))+math.Abs(float64(c.High-w[2])) < 1e-9
		}
		if d.N != want[i].Rows || len(d.LeftOutLines) != 144-d.N || !slices.EqualFunc(d.Coefficients, want[i].Coefficients, same) {
			t.Errorf("species %d: %d rows, %+v; want %+v", i+1, d.N, d.Coefficients, want[i])
		}
	}
}

func TestEveryWayOfSavingGivesTheSameIsodars(t *testing.T) {
	inExamples(t)
	text, book := contents(t, "census.csv"), excelize.NewFile()
	for i, line := range strings.Split(text, "\n") {
		for j, cell := range strings.Split(line, ",") {
			check(t, book.SetCellDefault("Sheet1", fmt.Sprintf("%c%d", 'A'+j, i+1), cell))
		}
	}
	check(t, book.SaveAs("census.xlsx"))
	save(t, "european.csv", "\uFEFF"+strings.NewReplacer(",", ";", ".", ",", "\n", "\r\n").Replace(text)+"Total;1;2;3;4\r\n")
	want := succeed(t, "fit census.csv"+bothSpecies)
	for _, file := range []string{"census.xlsx", "european.csv"} {
		if got := succeed(t, "fit "+file+strings.Replace(bothSpecies, "vole", "Vole", 2)); got != want {
			t.Errorf("%s gives\n%s", file, got)
		}
	}
}

func TestDroppedRowsAndConditions(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "t.csv", "site,year,y,x\nn,1,3,1\nn,2,5,2\nn,3,NA,3\ns,4,0,4\nN,5,11,5\nn,6,0,6\n,2,0,7\n")
	r := decode[regressReport](t, "regress t.csv --y y --x x --where site=n --where year<=5")
	if r.N != 3 || r.Equation != "y = 1 + 2 x" || !slices.Equal(r.DroppedLines, []int{4}) || !strings.Contains(fmt.Sprint(r.Notices), "dropped 1 row with a missing value: line 4") {
		t.Errorf("got %+v", r)
	}
}

func TestWarnings(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "t.csv", "a,b,c,d\n3,1,1.1,5\n5.5,2,2,1\n6.5,3,3.1,4\n9,4,3.9,8\n11.5,5,5,2\n12,6,6.1,6\n2,0,0,3\n")
	for line, want := range map[string]string{
		"regress t.csv --y a --x b,c":                                "Collinearity: the other terms nearly determine b, c",
		"regress t.csv --y d --x b --method ma":                      "eigenvalues nearly tie",
		"regress t.csv --y a --x b,d --stepwise":                     "after selection are optimistic",
		"fit t.csv --species1 a,b":                                   "Left out 1 row with an empty habitat, where the isodar need not hold: line 8.",
		"fit t.csv --species1 b,a":                                   "swap each species' columns",
		"fit t.csv --species1 a,b --keep-empty":                      "Small sample: 7 rows",
		"fit t.csv --species1 a,b --species2 c,d":                    "but they are correlated",
		"fit t.csv --species1 a,b --species2 c,d --select none":      "Could not fit",
		"fit t.csv --species1 a,b --species2 c,d --log --plot l.svg": "zero has no logarithm",
	} {
		if got := strings.Join(strings.Fields(succeed(t, line)), " "); !strings.Contains(got, want) {
			t.Errorf("%s: no %q in\n%s", line, want, got)
		}
	}
}

func TestMistakesExitWithTwo(t *testing.T) {
	inExamples(t)
	save(t, "bad.csv", "a;b;c;d;e\n1,234;1;1;2;0\n2;-2;x;4;0\n3;4;3;8;1\n")
	save(t, "merged.csv", "species,age,dry,wet\nvole,young,1,2\n,old,3,4\nshrew,young,5,6\n")
	save(t, "animals.csv", "species,habitat,mass\nvole,dry,30\nvole,dry,31\nshrew,wet,9\n")
	save(t, "broken.parquet", "PAR1 and no more")
	for line, want := range map[string]string{
		"fit":                                                        "fit needs a file",
		"fits census.csv":                                            "unknown command",
		"fit census.csv":                                             "--species1 needs two columns",
		"fit absent.csv --species1 a,b":                              "absent.csv: there is no such file",
		"fit . --species1 a,b":                                       "no series.parquet",
		"fit broken.parquet --species1 a,b":                          "broken.parquet",
		"fit census.csv --species1 vole_dry,vole_wt":                 `census.csv:2: there is no column "vole_wt"; did you mean "vole_wet"?`,
		"fit census.csv --species1 grid,Grid":                        "named twice",
		"fit census.csv --plot a.jpg" + bothSpecies:                  "end the name in .svg",
		"fit census.csv --plot no/a.png" + bothSpecies:               "there is no folder no",
		"fit census.csv --method rma" + bothSpecies:                  "use one of ma, sma, ols",
		"fit census.csv --level 95" + bothSpecies:                    "such as 0.95",
		"fit census.csv --where grid>99" + bothSpecies:               "no row meets",
		"fit census.csv --where grid" + bothSpecies:                  "not one condition",
		"fit bad.csv --species1 a,d":                                 `bad.csv:2:1: "1,234" in column "a" could be 1.234 or 1234; say which mark`,
		"fit bad.csv --species1 d,b":                                 "bad.csv:3:2: -2 in column \"b\" is a negative density",
		"fit bad.csv --species1 d,c":                                 `bad.csv:3:3: "x" in column "c" is not a number`,
		"fit bad.csv --species1 d,e":                                 "--keep-empty",
		"regress bad.csv --y d --x e --log10":                        "bad.csv:2:5: 0 in column \"e\" has no logarithm",
		"regress stations.csv --y sedge --x grid --degree 4":         "grid^4 is constant or collinear",
		"habitats census.csv":                                        "name it with --label",
		"habitats stations.csv --components 7":                       "only 6 principal components",
		"habitats stations.csv --out stations.csv":                   "is being read",
		"counts merged.csv":                                          "merged.csv:3:1: this row has no species",
		"counts animals.csv":                                         "--individuals",
		"counts census.csv --factors grid,vole_dry --count vole_wet": "is not a count",
	} {
		if code, stdout, stderr := run(line); code != exitUsage || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("%s: exit %d, want %q in\n%s", line, code, want, stderr)
		}
	}
}

func TestPlotsAreValidAndKeepNamesAsText(t *testing.T) {
	inExamples(t)
	const name = "<b>Křivan&"
	save(t, "census.csv", strings.Replace(contents(t, "census.csv"), "vole_dry", name, 1))
	succeed(t, "fit census.csv --no-interactions --plot a.svg --plot a.PNG --plot a.pdf"+strings.Replace(bothSpecies, "vole_dry", name, 1))
	var texts []string
	for d := xml.NewDecoder(strings.NewReader(contents(t, "a.svg"))); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		check(t, err)
		if text, ok := token.(xml.CharData); ok {
			texts = append(texts, string(text))
		}
	}
	for _, want := range []string{name + " (habitat A)", "Isodar of species 2", "ghost region"} {
		if !slices.Contains(texts, want) {
			t.Errorf("the SVG lacks %q", want)
		}
	}
	_, err := png.Decode(strings.NewReader(contents(t, "a.PNG")))
	check(t, err)
	if pdf := contents(t, "a.pdf"); !strings.HasPrefix(pdf, "%PDF-") || !strings.Contains(pdf, "%%EOF") {
		t.Error("the PDF is incomplete")
	}
}

func TestClassifiedStationsAreSaved(t *testing.T) {
	inExamples(t)
	r := decode[habitatsReport](t, "habitats stations.csv --out classified.csv")
	lines := strings.Split(strings.TrimSpace(contents(t, "classified.csv")), "\n")
	if len(lines) != 101 || !strings.HasSuffix(lines[0], "shrub_height,PC1,PC2,p_dry,p_wet,assigned") {
		t.Fatalf("%d lines under %s", len(lines), lines[0])
	}
	for i, s := range r.Stations {
		if want := fmt.Sprintf(",%v,%s", float64(s.Probabilities["wet"]), s.Class); !strings.HasSuffix(lines[i+1], want) || (s.Class == "wet") != (s.Probabilities["wet"] > 0.5) {
			t.Errorf("station %+v is saved as %s", s, lines[i+1])
		}
	}
}

// Tiny counts are full of ties, constants and exact fits.
func TestDegenerateTablesGiveAResultOrAMessage(t *testing.T) {
	t.Chdir(t.TempDir())
	const fit = "fit t.csv --species1 a,b --species2 c,d --resamples 100 "
	commands := []string{
		fit + "--plot p.svg", fit + "--keep-empty --select none", fit + "--log --method sma --plot p.svg", fit + "--degree 3 --shared-preference --select backward",
		"regress t.csv --y a --x b,c,d --stepwise --method ma --resamples 100", "regress t.csv --y a --x b --method sma",
		"habitats t.csv", "counts t.csv --factors habitat,a --count b,c",
	}
	property.Check(t, func(r *rapid.T) {
		text := "habitat,a,b,c,d\n"
		for range rapid.IntRange(1, 9).Draw(r, "rows") {
			text += rapid.StringMatching(`(dry|wet|)(,[0-4]){4}\n`).Draw(r, "row")
		}
		save(t, "t.csv", text)
		line := rapid.SampledFrom(commands).Draw(r, "command") + rapid.SampledFrom([]string{"", " --json"}).Draw(r, "format")
		if code, stdout, stderr := run(line); code != 0 && code != exitUsage || strings.Contains(stdout+stderr, "%!") || strings.Contains(stdout, "NaN") {
			r.Fatalf("exit %d\n%s%s", code, stdout, stderr)
		}
	})
}
