package isodarcli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ecosweep/ecosweep/analysis/multivariate"
)

// maxClasses bounds the habitats, and the levels of a factor in counts.
const maxClasses = 50

type habitatsFlags struct {
	label, grid, prior, out string
	variables               []string
	components              int
	presence                float64
}

func newHabitatsCommand(a *app) *cobra.Command {
	var f habitatsFlags
	cmd := &cobra.Command{
		Use:   "habitats FILE",
		Short: "Classify stations into habitats from their measurements",
		Long: `Classify stations into habitats from their measurements.

Each row of FILE is a station. One column names the habitat of the stations
that clearly belong to one, and is empty for the rest. The measurements are
reduced to varimax-rotated principal components, on which a discriminant
analysis of the labelled stations gives every station's class probabilities.`,
		Example: "  isodar habitats stations.csv --label habitat --out classified.csv",
	}
	flags := cmd.Flags()
	flags.StringVar(&f.label, "label", "", "the `COLUMN` of known habitats (default: the one called habitat, label or class)")
	flags.StringSliceVar(&f.variables, "vars", nil, "the measurements' `COLUMNS` (default: all numeric ones that do not identify or locate a station)")
	flags.StringVar(&f.grid, "grid", "", "count each habitat's stations by this `COLUMN` (default: the one called grid)")
	flags.IntVar(&f.components, "components", 0, "keep `N` components (default: those with an eigenvalue above 1)")
	flags.Float64Var(&f.presence, "min-presence", 0.05, "leave out variables that are zero at all but this `SHARE` of the stations")
	flags.StringVar(&f.out, "out", "", "write the table with scores, probabilities and classes to this CSV `FILE`")
	choiceFlag(cmd, &f.prior, "prior", "the classes' prior probabilities: as among the labelled stations, or equal", "proportional", "equal")
	return a.command(cmd, func(file string) (report, error) {
		if f.components < 0 || !(f.presence >= 0 && f.presence <= 1) {
			return nil, usagef("--components is %d and --min-presence %v; use 1 or more, and a share from 0 to 1", f.components, f.presence)
		}
		if f.out != "" {
			if err := distinctFrom(file, f.out, "--out"); err != nil {
				return nil, err
			}
		}
		return a.habitats(file, &f)
	})
}

func (a *app) habitats(file string, f *habitatsFlags) (report, error) {
	want := slices.DeleteFunc(append([]string{f.label, f.grid}, f.variables...), func(name string) bool { return name == "" })
	in, err := a.read(file, want, true)
	if err != nil {
		return nil, err
	}
	if _, err := in.columns(want); err != nil {
		return nil, err
	}
	label, grid := in.called(f.label, "habitat", "label", "class", "habitat type", "type"), in.called(f.grid, "grid")
	if label < 0 {
		if label, err = guessLabel(in); err != nil {
			return nil, err
		}
	}
	data, err := f.measurements(in, label, grid)
	if err != nil {
		return nil, err
	}
	x := mat.NewDense(len(data.rows), len(data.values), nil)
	for j, column := range data.values {
		x.SetCol(j, column)
	}
	components, err := multivariate.Varimax(x, f.components)
	if err != nil {
		return nil, in.errorf("%v", err)
	}
	classes, class, err := labelsOf(in, label, data.rows)
	if err != nil {
		return nil, err
	}
	result, err := multivariate.Discriminate(components.Scores, class, f.prior == "equal")
	if err != nil {
		return nil, in.errorf("%v", err)
	}
	r := newHabitatsReport(data, components, classes, result)
	r.Label, r.Prior, r.Notices, r.saved = in.Header[label], f.prior, a.notices, f.out != ""
	r.addStations(in, data.rows, class, components.Scores, result.Probabilities)
	if grid >= 0 {
		r.addGrids(in, grid, data.rows)
	}
	if r.saved {
		if err := r.save(f.out, in, data.rows); err != nil {
			return nil, fmt.Errorf("the stations could not be saved: %w", err)
		}
	}
	return r, nil
}

// guessLabel returns the one column of text that could be the habitats.
func guessLabel(in *input) (int, error) {
	var found []int
	for col, name := range in.Header {
		if labels, _ := in.levels(col); len(labels) > 1 && len(labels) <= len(in.Rows)/2 && !in.Numeric(col) && !identifying(name) {
			found = append(found, col)
		}
	}
	if len(found) != 1 {
		return 0, in.errorf("it is not clear which column holds the known habitats; name it with --label")
	}
	return found[0], nil
}

// measurements returns the variables that are worth analysing.
func (f *habitatsFlags) measurements(in *input, label, grid int) (*frame, error) {
	cols, err := in.columns(f.variables)
	if err != nil {
		return nil, err
	}
	var unused []int
	for col := 0; len(f.variables) == 0 && col < len(in.Header); col++ {
		switch {
		case col == label || col == grid:
		case in.Numeric(col) && !identifying(in.Header[col]):
			cols = append(cols, col)
		case in.Header[col] != "":
			unused = append(unused, col)
		}
	}
	if unused != nil {
		in.notef("%s: not used as measurements: %s; --vars chooses the columns", in.File, strings.Join(in.names(unused), ", "))
	}
	if len(cols) > maxVariables || slices.Contains(cols, label) {
		return nil, in.errorf("the measurements must be at most %d columns, without the labels; choose them with --vars", maxVariables)
	}
	data, err := in.frame(cols)
	if err != nil {
		return nil, err
	}
	if len(data.rows) < 3 {
		return nil, in.errorf("only %s can be used; add stations, or leave out columns with missing values by --vars", counted(len(data.rows), "row"))
	}
	useful := make([]bool, len(cols))
	for j, values := range data.values {
		present := floats.Count(func(v float64) bool { return v != 0 }, values)
		switch {
		case slices.Min(values) == slices.Max(values):
			in.notef("%s: left out %s, which is the same at every station", in.File, data.names[j])
		case float64(present) < f.presence*float64(len(values)):
			in.notef("%s: left out %s, which is zero at all but %s; see --min-presence", in.File, data.names[j], counted(present, "station"))
		default:
			useful[j] = true
		}
	}
	if data.names, data.values = selected(data.names, useful), selected(data.values, useful); len(data.names) == 0 {
		return nil, in.errorf("there is no measurement to classify by; add numeric columns, or name them with --vars")
	}
	return data, nil
}

// labelsOf returns the habitats in alphabetical order, and each row's, or −1.
func labelsOf(in *input, col int, rows []int) (classes []string, class []int, err error) {
	labels, codes := in.levels(col)
	if len(labels) < 2 || len(labels) > maxClasses {
		return nil, nil, in.errorf("column %q names %s; label stations of 2 to %d habitats, or choose the column with --label", in.Header[col], counted(len(labels), "habitat"), maxClasses)
	}
	classes = slices.Sorted(slices.Values(labels))
	sizes := make([]int, len(labels))
	for _, row := range rows {
		c := codes[row]
		if c >= 0 {
			sizes[c]++
			c = slices.Index(classes, labels[c])
		}
		class = append(class, c)
	}
	if c := slices.IndexFunc(sizes, func(n int) bool { return n < 2 }); c >= 0 {
		return nil, nil, in.cellError(slices.Index(codes, c), col, "fewer than 2 usable stations are labelled %q; correct the spelling, or label more", labels[c])
	}
	return classes, class, nil
}
