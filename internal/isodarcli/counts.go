package isodarcli

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"

	"github.com/ecosweep/ecosweep/analysis/multivariate"
)

// significant is the level of the tests that simplify a log-linear model.
const significant = 0.05

type countsFlags struct {
	factors, counts []string
	across          string
	individuals     bool
}

func newCountsCommand(a *app) *cobra.Command {
	var f countsFlags
	cmd := &cobra.Command{
		Use:   "counts FILE",
		Short: "Test whether habitat use differs by species and age",
		Long: `Test whether habitat use differs by species and age, or any 2 to 5 factors are
associated, by hierarchical log-linear models.

FILE has a column for each factor and a column of counts; or a column of counts
for each habitat; or no counts, and a row for each animal.`,
		Example: "  isodar counts captures.csv --factors species,age --count hummock,meadow",
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&f.factors, "factors", nil, "the factors' `COLUMNS` (default: those of text)")
	flags.StringSliceVar(&f.counts, "count", nil, "the `COLUMNS` of counts (default: the one called count, n or captures, or else all numeric ones)")
	flags.StringVar(&f.across, "across", "habitat", "`NAME` of the factor that several columns of counts stand for")
	flags.BoolVar(&f.individuals, "individuals", false, "each row is one animal")
	cmd.MarkFlagsMutuallyExclusive("count", "individuals")
	return a.command(cmd, func(file string) (report, error) {
		in, err := a.read(file, slices.Concat(f.factors, f.counts), true)
		if err != nil {
			return nil, err
		}
		factors, counts, err := f.tabulate(in)
		if err != nil {
			return nil, err
		}
		return newCountsReport(factors, counts, a.notices), nil
	})
}

type countsReport struct {
	N       float64  `json:"n"`
	Factors []factor `json:"factors"`
	// Counts has the last factor varying fastest.
	Counts   []float64    `json:"counts"`
	Tests    []effectTest `json:"tests"`
	Model    []string     `json:"model"`
	ModelFit chiSquare    `json:"model_fit"`
	Reading  []string     `json:"reading"`
	Warnings []string     `json:"warnings"`
	Notices  []string     `json:"notices"`
}

type chiSquare struct {
	ChiSquare number `json:"chi_square"`
	DF        int    `json:"df"`
	P         number `json:"p"`
}

func newChiSquare(t multivariate.Test) chiSquare {
	return chiSquare{number(t.ChiSquare), t.DF, number(t.P)}
}

func (c chiSquare) String() string {
	return fmt.Sprintf("χ² = %s on %d df, %s", c.ChiSquare.fixed(2), c.DF, c.P.pEquals())
}

type effectTest struct {
	Effect string `json:"effect"`
	chiSquare
}

func newCountsReport(factors []factor, c *multivariate.Counts, notices []string) *countsReport {
	r := &countsReport{N: floats.Sum(c.Cells), Factors: factors, Counts: c.Cells, Reading: []string{}, Warnings: []string{}, Notices: notices}
	for _, e := range c.Effects() {
		r.Tests = append(r.Tests, effectTest{strings.Join(r.names(e), " × "), newChiSquare(c.Partial(e))})
	}
	model, fit := c.Simplify(significant)
	r.ModelFit = newChiSquare(fit)
	for _, e := range model {
		names := r.names(e)
		r.Model = append(r.Model, strings.Join(names, " × "))
		switch last := len(names) - 1; last {
		case 0:
			r.Reading = append(r.Reading, fmt.Sprintf("No association of %s with another factor was detected.", names[0]))
		case 1:
			r.Reading = append(r.Reading, fmt.Sprintf("There is an association between %s and %s.", names[0], names[1]))
		default:
			r.Reading = append(r.Reading, fmt.Sprintf("The association between %s and %s depends on %s. Tests of fewer of these factors average over that.",
				names[last-1], names[last], strings.Join(names[:last-1], " and ")))
		}
	}
	if n := floats.Count(func(v float64) bool { return v < 5 }, c.Expected(model)); 5*n > len(c.Cells) {
		r.Warnings = append(r.Warnings, fmt.Sprintf("Small counts: %d of the %d cells expect fewer than 5, so the P-values are rough. Merge rare levels.", n, len(c.Cells)))
	}
	if n := floats.Count(func(v float64) bool { return v == 0 }, c.Cells); n > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("The count is 0 in %s. Degrees of freedom are not reduced for that.", counted(n, "cell")))
	}
	return r
}

func (r *countsReport) names(e multivariate.Effect) (names []string) {
	for i, f := range r.Factors {
		if e>>i&1 == 1 {
			names = append(names, f.Name)
		}
	}
	return names
}

func (r *countsReport) write(p *page) {
	down, across := r.Factors[:len(r.Factors)-1], r.Factors[len(r.Factors)-1]
	p.sayf("COUNTS, %.0f in all, with %s across", r.N, across.Name)
	rows := [][]string{append(r.names(1<<len(down)-1), across.Levels...)}
	for cells := range slices.Chunk(r.Counts, len(across.Levels)) {
		row, rest := make([]string, len(down)), len(rows)-1
		for i, f := range slices.Backward(down) {
			row[i], rest = f.Levels[rest%len(f.Levels)], rest/len(f.Levels)
		}
		for _, n := range cells {
			row = append(row, strconv.FormatFloat(n, 'f', 0, 64))
		}
		rows = append(rows, row)
	}
	p.table(len(down), rows)
	p.blank()
	p.sayf("PARTIAL ASSOCIATIONS, by likelihood ratio")
	rows = [][]string{{"effect", "df", "χ²", "P"}}
	for _, t := range r.Tests {
		rows = append(rows, []string{t.Effect, strconv.Itoa(t.DF), t.ChiSquare.fixed(2), t.P.p()})
	}
	p.table(1, rows)
	p.blank()
	fit := "That is the saturated model."
	if r.ModelFit.DF > 0 {
		fit = fmt.Sprintf("Its lack of fit is %v.", r.ModelFit)
	}
	p.sayf("  Backward elimination at P > %v keeps %s. %s", significant, strings.Join(r.Model, ", "), fit)
	p.list("Reading", r.Reading)
	p.list("Warnings", r.Warnings)
}
