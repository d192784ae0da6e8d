package isodarcli

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ecosweep/ecosweep/analysis"
	"github.com/ecosweep/ecosweep/internal/wording"
)

// regressionFlags are what regress and fit share.
type regressionFlags struct {
	analysis.Regression
	method, intervals string
	enter, remove     float64
}

// add declares the flags. Each list starts with the command's default.
func (f *regressionFlags) add(cmd *cobra.Command, methods, intervals []string) {
	choiceFlag(cmd, &f.method, "method", "ols is least squares, ma the major axis, sma the standardised major axis", methods...)
	flags := cmd.Flags()
	flags.Float64Var(&f.enter, "p-enter", 0.05, "in selection, a term enters below this `P`-value")
	flags.Float64Var(&f.remove, "p-remove", 0.1, "and leaves above this `P`-value")
	flags.Float64Var(&f.Level, "level", 0.95, "`CONFIDENCE` of the intervals")
	choiceFlag(cmd, &f.intervals, "intervals", "for a model II line, use that R package's formulas; or always use the bootstrap", intervals...)
	flags.IntVar(&f.Resamples, "resamples", 1999, "resample the rows `N` times in the bootstrap")
	flags.Int64Var(&f.Seed, "seed", 1, "seed the bootstrap with `N`")
}

func (f *regressionFlags) check(cmd *cobra.Command) error {
	f.Method, f.Intervals = analysis.Method(f.method), analysis.Intervals(f.intervals)
	if !cmd.Flags().Changed("p-remove") {
		f.remove = max(f.remove, f.enter)
	}
	switch {
	case !(f.Level >= 0.5 && f.Level < 1):
		return usagef("--level is %v; use a share from 0.5 to below 1, such as 0.95", f.Level)
	case !(f.enter > 0 && f.enter <= f.remove && f.remove < 1):
		return usagef("--p-enter is %v and --p-remove %v; use numbers between 0 and 1, with --p-enter no greater", f.enter, f.remove)
	case f.Resamples < 100 || f.Resamples > 1_000_000:
		return usagef("--resamples is %d; use 100 to 1000000", f.Resamples)
	}
	return nil
}

var methodNames = map[analysis.Method]string{
	analysis.LeastSquares: "least squares", analysis.MajorAxis: "major axis", analysis.StandardisedMajorAxis: "standardised major axis",
}

// An equation is a fitted regression with its names.
type equation struct {
	Response     string          `json:"response"`
	Equation     string          `json:"equation"`
	Method       analysis.Method `json:"method"`
	N            int             `json:"n"`
	R2           number          `json:"r2"`
	AdjustedR2   number          `json:"adjusted_r2"`
	ResidualSD   number          `json:"residual_sd"`
	Coefficients []coefficient   `json:"coefficients"`
	Level        float64         `json:"level"`
	Intervals    string          `json:"intervals"`
	Resamples    int             `json:"resamples"`
	Seed         int64           `json:"seed"`
	ANOVA        anova           `json:"anova"`
	Eigenvalues  []number        `json:"eigenvalues,omitempty"`
	Selection    *selection      `json:"selection,omitempty"`
	Warnings     []string        `json:"warnings"`
}

type interval struct {
	Low  number `json:"ci_low"`
	High number `json:"ci_high"`
}

func (i interval) String() string {
	if !i.Low.defined() || !i.High.defined() {
		return "-"
	}
	return fmt.Sprintf("%v to %v", i.Low, i.High)
}

// A coefficient's SE, T and P are those of its least-squares estimate.
type coefficient struct {
	Term     string `json:"term"`
	Estimate number `json:"estimate"`
	interval
	OLS number `json:"ols"`
	SE  number `json:"se"`
	T   number `json:"t"`
	P   number `json:"p"`
	VIF number `json:"vif"`
}

type anova struct {
	RegressionDF int    `json:"regression_df"`
	RegressionSS number `json:"regression_ss"`
	ErrorDF      int    `json:"error_df"`
	ErrorSS      number `json:"error_ss"`
	F            number `json:"f"`
	P            number `json:"p"`
}

// A selection records how terms were chosen, and what the other way chose.
type selection struct {
	Method      string   `json:"method"`
	Offered     []string `json:"offered"`
	Steps       []step   `json:"steps"`
	Confirmed   bool     `json:"confirmed"`
	Alternative []string `json:"alternative"`
}

type step struct {
	Action string `json:"action"`
	Term   string `json:"term"`
	F      number `json:"f"`
	DF     int    `json:"df"`
	P      number `json:"p"`
}

func newSelection(method string, offered []string, steps []analysis.Step, alternative []string, confirmed bool) *selection {
	s := &selection{method, offered, []step{}, confirmed, alternative}
	for _, st := range steps {
		action := "removed"
		if st.Entered {
			action = "entered"
		}
		s.Steps = append(s.Steps, step{action, offered[st.Predictor], number(st.F), st.DF, number(analysis.FTail(st.F, 1, float64(st.DF)))})
	}
	return s
}

// ways names the way of selection used, then the other.
func (s *selection) ways() (string, string) {
	if s.Method == "backward" {
		return "Backward elimination", "Stepwise selection"
	}
	return "Stepwise selection", "Backward elimination"
}

func newEquation(f *analysis.Fit, how analysis.Regression, response string, terms []string, s *selection) equation {
	a := f.ANOVA
	e := equation{
		Response: response, Equation: response + " =", Method: how.Method, N: f.N, R2: number(f.R2), AdjustedR2: number(f.AdjustedR2),
		ResidualSD: number(math.Sqrt(a.ResidualSS / float64(a.ResidualDF))),
		Level:      how.Level, Intervals: "parametric", Resamples: how.Resamples, Seed: how.Seed,
		ANOVA:       anova{a.RegressionDF, number(a.RegressionSS), a.ResidualDF, number(a.ResidualSS), number(a.F), number(a.P)},
		Eigenvalues: numbers(f.Eigenvalues), Selection: s, Warnings: []string{},
	}
	if f.Bootstrapped {
		e.Intervals = "bootstrap"
	} else if f.Eigenvalues != nil {
		e.Intervals = string(how.Intervals)
	}
	for i, c := range f.Coefficients {
		term, shown := "intercept", ""
		if j := i - len(f.Coefficients) + len(terms); j >= 0 {
			term, shown = terms[j], " "+terms[j]
		}
		switch {
		case i == 0:
			e.Equation += fmt.Sprintf(" %v%s", number(c.Estimate), shown)
		case c.Estimate < 0:
			e.Equation += fmt.Sprintf(" - %v%s", number(-c.Estimate), shown)
		default:
			e.Equation += fmt.Sprintf(" + %v%s", number(c.Estimate), shown)
		}
		e.Coefficients = append(e.Coefficients, coefficient{term, number(c.Estimate), interval{number(c.Low), number(c.High)},
			number(c.LeastSquares), number(c.SE), number(c.T), number(c.P), number(c.VIF)})
	}
	e.warn(f)
	return e
}

func (e *equation) warnf(format string, args ...any) {
	e.Warnings = append(e.Warnings, fmt.Sprintf(format, args...))
}

// warn adds the warnings that any regression can earn.
func (e *equation) warn(f *analysis.Fit) {
	terms := e.ANOVA.RegressionDF
	if e.Selection != nil {
		terms = len(e.Selection.Offered)
	}
	if advised := max(10, 5*terms); e.N < advised {
		e.warnf("Small sample: %s for %s. With fewer than about %d, one row can decide the result.", counted(e.N, "row"), counted(terms, "possible term"), advised)
	}
	var inflated []string
	worst, unbounded := number(0), false
	for _, c := range e.Coefficients {
		if c.VIF > 10 {
			inflated, worst = append(inflated, c.Term), max(worst, c.VIF)
		}
		unbounded = unbounded || !c.Low.defined()
	}
	if inflated != nil {
		e.warnf("Collinearity: the other terms nearly determine %s (variance inflated up to %v times), so the separate effects are uncertain.", strings.Join(inflated, ", "), worst)
	}
	if last := len(e.Eigenvalues) - 1; f.NearlyTied {
		e.warnf("The last two eigenvalues nearly tie (%v and %v), so the model II coefficients are unstable. Compare those of least squares.", e.Eigenvalues[last-1], e.Eigenvalues[last])
	}
	switch {
	case unbounded && f.Bootstrapped:
		e.warnf("There are no intervals, because most resamples of so few distinct rows cannot be fitted.")
	case unbounded:
		e.warnf("There are no intervals, because the data do not rule out a vertical line. --intervals bootstrap gives rough ones.")
	}
	if e.Method != analysis.LeastSquares && e.ANOVA.P > 0.05 {
		e.warnf("The relation is not significant (%s), and model II gives a slope even where there is none.", e.ANOVA.P.pEquals())
	}
	if s := e.Selection; s != nil && !s.Confirmed {
		_, other := s.ways()
		e.warnf("%s keeps %s, so the choice of terms is not confirmed.", other, listOrNone(s.Alternative))
	}
}

func listOrNone(terms []string) string {
	if len(terms) == 0 {
		return "no term"
	}
	return strings.Join(terms, ", ")
}

func (e *equation) intervalHeading() string { return fmt.Sprintf("%.6g%% interval", 100*e.Level) }

// write prints all but the warnings.
func (e *equation) write(p *page) {
	p.blank()
	p.WriteString("  " + wording.Printable(e.Equation) + "\n") // on one line, to be copied
	rows := [][]string{{"term", "estimate", e.intervalHeading(), "least squares", "SE", "P"}}
	for _, c := range e.Coefficients {
		rows = append(rows, []string{c.Term, c.Estimate.String(), c.interval.String(), c.OLS.String(), c.SE.String(), c.P.p()})
	}
	for i := 0; i < len(rows) && e.Method == analysis.LeastSquares; i++ {
		rows[i] = append(rows[i][:3], rows[i][4:]...)
	}
	p.table(1, rows)
	a := e.ANOVA
	p.table(1, [][]string{
		{"source", "df", "SS", "MS", "F", "P"},
		{"regression", strconv.Itoa(a.RegressionDF), a.RegressionSS.String(), (a.RegressionSS / number(a.RegressionDF)).String(), a.F.String(), a.P.p()},
		{"error", strconv.Itoa(a.ErrorDF), a.ErrorSS.String(), (a.ErrorSS / number(a.ErrorDF)).String()},
		{"total", strconv.Itoa(a.RegressionDF + a.ErrorDF), (a.RegressionSS + a.ErrorSS).String()},
	})
	p.blank()
	intervals := "Intervals are parametric."
	switch analysis.Intervals(e.Intervals) {
	case analysis.Smatr:
		intervals = "Intervals are parametric, as in R's smatr."
	case analysis.Lmodel2:
		intervals = "Intervals are parametric, as in R's lmodel2; the intercept's leaves out the error of the means, which --intervals smatr includes."
	case analysis.Bootstrap:
		intervals = fmt.Sprintf("Intervals are from %d bootstrap resamples (seed %d).", e.Resamples, e.Seed)
	}
	if e.Method != analysis.LeastSquares {
		intervals += " SE, P, R² and the ANOVA are those of least squares."
	}
	p.sayf("  R² = %s, adjusted %s. %s", e.R2.fixed(3), e.AdjustedR2.fixed(3), intervals)
	if s := e.Selection; s != nil {
		s.write(p)
	}
}

func (s *selection) write(p *page) {
	var steps []string
	for _, st := range s.Steps {
		steps = append(steps, fmt.Sprintf("%s %s (F = %v, %s)", st.Action, st.Term, st.F, st.P.pEquals()))
	}
	used, other := s.ways()
	text := used + " " + strings.Join(steps, ", then ") + "."
	if steps == nil {
		text = used + " took no step."
	}
	if s.Confirmed {
		text += " " + other + " agrees."
	}
	p.sayf("  %s P-values and intervals after selection are optimistic.", text)
}
