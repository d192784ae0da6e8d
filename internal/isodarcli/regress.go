package isodarcli

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ecosweep/ecosweep/analysis"
)

// maxVariables bounds the columns of one analysis.
const maxVariables = 200

type regressFlags struct {
	regressionFlags
	y                         string
	x                         []string
	degree                    int
	stepwise, backward, log10 bool
}

func newRegressCommand(a *app) *cobra.Command {
	var f regressFlags
	cmd := &cobra.Command{
		Use:     "regress FILE --y COL --x COL[,COL...]",
		Short:   "Fit a least-squares or model II regression",
		Example: "  isodar regress census.csv --y vole_dry --x vole_wet --method sma",
	}
	flags := cmd.Flags()
	flags.StringVar(&f.y, "y", "", "the response's `COLUMN`")
	flags.StringSliceVar(&f.x, "x", nil, "the predictors' `COLUMNS`")
	flags.BoolVar(&f.stepwise, "stepwise", false, "choose predictors by stepwise selection, and check by backward elimination")
	flags.BoolVar(&f.backward, "backward", false, "choose them by backward elimination, and check by stepwise selection")
	flags.BoolVar(&f.ThroughOrigin, "no-intercept", false, "fit least squares through the origin")
	flags.IntVar(&f.degree, "degree", 1, "add each predictor's powers up to `N`")
	flags.BoolVar(&f.log10, "log10", false, "take every variable's logarithm to base 10")
	f.add(cmd, []string{"ols", "ma", "sma"}, []string{"lmodel2", "smatr", "bootstrap"})
	return a.command(cmd, func(file string) (report, error) {
		if err := f.check(cmd); err != nil {
			return nil, err
		}
		return a.regress(file, &f)
	})
}

func (f *regressFlags) check(cmd *cobra.Command) error {
	switch {
	case f.y == "" || len(f.x) == 0:
		return usagef("regress needs a response and predictors; name their columns with --y COL and --x COL[,COL...]")
	case f.degree < 1 || f.degree > 20:
		return usagef("--degree is %d; use 1 to 20", f.degree)
	case len(f.x)*f.degree > maxVariables:
		return usagef("that makes %d predictors; use at most %d", len(f.x)*f.degree, maxVariables)
	case f.ThroughOrigin && (f.stepwise || f.backward || f.method != "ols"):
		return usagef("selection and model II need an intercept; leave out --no-intercept")
	}
	return f.regressionFlags.check(cmd)
}

type regressReport struct {
	equation
	DroppedLines []int    `json:"dropped_lines"`
	Notices      []string `json:"notices"`
}

func (a *app) regress(file string, f *regressFlags) (report, error) {
	want := append([]string{f.y}, f.x...)
	in, err := a.read(file, want, false)
	if err != nil {
		return nil, err
	}
	cols, err := in.columns(want)
	if err != nil {
		return nil, err
	}
	data, err := in.frame(cols)
	if err == nil {
		err = f.transform(in, cols, data)
	}
	if err != nil {
		return nil, err
	}
	var s *selection
	if f.stepwise || f.backward {
		s = f.choose(data)
	}
	terms := data.names[1:]
	fit, err := f.Fit(data.values[0], data.values[1:])
	if c, ok := errors.AsType[*analysis.CollinearError](err); ok {
		return nil, in.errorf("%s is constant or collinear with the predictors before it, so it has no coefficient of its own; leave it out", terms[c.Predictor])
	} else if err != nil {
		return nil, in.errorf("%v", err)
	}
	return &regressReport{newEquation(fit, f.Regression, data.names[0], terms, s), data.dropped, a.notices}, nil
}

// transform applies --log10, then --degree.
func (f *regressFlags) transform(in *input, cols []int, data *frame) error {
	for j := 0; f.log10 && j < len(cols); j++ {
		for i, v := range data.values[j] {
			if v <= 0 {
				return in.cellError(data.rows[i], cols[j], "%v in column %q has no logarithm; leave such rows out with --where '%[2]s>0'", v, data.names[j])
			}
			data.values[j][i] = math.Log10(v)
		}
		data.names[j] = "log10(" + data.names[j] + ")"
	}
	for power := 2; power <= f.degree; power++ {
		for j := 1; j < len(cols); j++ {
			column := slices.Clone(data.values[j])
			for i, v := range column {
				column[i] = math.Pow(v, float64(power))
			}
			data.names, data.values = append(data.names, fmt.Sprintf("%s^%d", data.names[j], power)), append(data.values, column)
		}
	}
	return nil
}

// choose reduces the frame to the response and the selected predictors.
func (f *regressFlags) choose(data *frame) *selection {
	var m analysis.Moments
	m.Set(data.values...)
	var predictors []int
	for j := 1; j < len(data.values); j++ {
		predictors = append(predictors, j)
	}
	one, other := analysis.Stepwise{Enter: f.enter, Remove: f.remove}, analysis.Stepwise{Enter: f.enter, Remove: f.remove}
	method, chosen, check := "stepwise", one.Forward(&m, 0, predictors), other.Backward(&m, 0, predictors)
	if f.backward {
		method, chosen, check = "backward", check, chosen
	}
	offered := data.names[1:]
	data.names = slices.Concat(data.names[:1], selected(offered, chosen.In))
	data.values = slices.Concat(data.values[:1], selected(data.values[1:], chosen.In))
	return newSelection(method, offered, chosen.Steps, selected(offered, check.In), slices.Equal(chosen.In, check.In))
}

func selected[T any](all []T, in []bool) []T {
	some := []T{}
	for i, v := range all {
		if in[i] {
			some = append(some, v)
		}
	}
	return some
}

func (r *regressReport) write(p *page) {
	p.sayf("Regression by %s, on %s", methodNames[r.Method], counted(r.N, "row"))
	r.equation.write(p)
	p.list("Warnings", r.Warnings)
}
