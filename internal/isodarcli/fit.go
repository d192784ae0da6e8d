package isodarcli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ecosweep/ecosweep/analysis/isodar"
	"github.com/ecosweep/ecosweep/internal/chart"
)

type fitFlags struct {
	regressionFlags
	options            isodar.Options
	species1, species2 []string
	selection          string
	shared             bool
	shareA             float64
	plots              []string
}

func newFitCommand(a *app) *cobra.Command {
	var f fitFlags
	cmd := &cobra.Command{
		Use:   "fit FILE --species1 COL_A,COL_B [--species2 COL_A,COL_B]",
		Short: "Fit isodars, and measure competition between two species",
		Long: `Fit isodars, and measure competition between two species.

Each row of FILE is one census of two habitats, A and B. Give both species'
columns in the order A, B, where species 1 prefers A and species 2 prefers B.`,
		Example: "  isodar fit census.csv --species1 vole_dry,vole_wet --species2 lemming_dry,lemming_wet --plot isodars.png",
	}
	flags, o := cmd.Flags(), &f.options
	flags.StringSliceVar(&f.species1, "species1", nil, "`COL_A,COL_B` hold species 1's densities in habitats A and B")
	flags.StringSliceVar(&f.species2, "species2", nil, "`COL_A,COL_B` hold species 2's")
	flags.BoolVar(&f.shared, "shared-preference", false, "species 2 prefers habitat A too")
	choiceFlag(cmd, &f.selection, "select", "how terms are chosen; none keeps them all", "stepwise", "backward", "none")
	flags.BoolVar(&o.KeepSlope, "keep-slope", false, "keep a species' own density in the other habitat without a test")
	flags.BoolVar(&o.NoInteractions, "no-interactions", false, "offer no interaction terms")
	flags.BoolVar(&o.KeepEmpty, "keep-empty", false, "keep rows in which the species is absent from a habitat")
	flags.IntVar(&o.Degree, "degree", 1, "offer powers of the density in the other habitat up to `N` (at most 3), to test for a curve")
	flags.BoolVar(&o.Log, "log", false, "fit the natural logarithms of the densities")
	flags.Float64Var(&f.shareA, "share-a", 0.5, "the `SHARE` of the area that is habitat A, for isolegs")
	flags.StringArrayVar(&f.plots, "plot", nil, "draw the isodars and isolegs in `FILE` (.svg, .png or .pdf); may be repeated")
	f.add(cmd, []string{"ma", "sma", "ols"}, []string{"smatr", "lmodel2", "bootstrap"})
	return a.command(cmd, func(file string) (report, error) {
		if err := f.check(cmd, file); err != nil {
			return nil, err
		}
		r, err := a.fit(file, &f)
		if err != nil {
			return nil, err
		}
		for _, path := range f.plots {
			if err := r.plot(path); err != nil {
				return nil, fmt.Errorf("the plot could not be saved: %w", err)
			}
		}
		return r, nil
	})
}

func (f *fitFlags) check(cmd *cobra.Command, file string) error {
	switch {
	case len(f.species1) != 2:
		return usagef("--species1 needs two columns; name its densities in habitats A and B, as in --species1 COL_A,COL_B")
	case len(f.species2) != 2 && cmd.Flags().Changed("species2"):
		return usagef("--species2 needs two columns; name its densities in habitats A and B, as in --species2 COL_A,COL_B")
	case f.options.Degree < 1 || f.options.Degree > 3:
		return usagef("--degree is %d; use 1, 2 or 3", f.options.Degree)
	case !(f.shareA > 0 && f.shareA < 1):
		return usagef("--share-a is %v; use a share between 0 and 1, such as 0.4", f.shareA)
	case f.options.Log && f.options.KeepEmpty:
		return usagef("an empty habitat has no logarithm; leave out --log or --keep-empty")
	}
	for _, path := range f.plots {
		if !slices.Contains(chart.Formats, plotFormat(path)) {
			return usagef("--plot %s has no known format; end the name in .svg, .png or .pdf", path)
		}
		if err := distinctFrom(file, path, "--plot"); err != nil {
			return err
		}
	}
	err := f.regressionFlags.check(cmd)
	o := &f.options
	o.Regression, o.Selection, o.Enter, o.Remove, o.Alone = f.Regression, isodar.Selection(f.selection), f.enter, f.remove, f.species2 == nil
	return err
}

type fitReport struct {
	Isodars      []*isodarReport `json:"isodars"`
	Isolegs      *isolegReport   `json:"isolegs,omitempty"`
	DroppedLines []int           `json:"dropped_lines"`
	Notices      []string        `json:"notices"`
}

type isodarReport struct {
	Species int `json:"species"`
	equation
	Competition []competition `json:"competition"`
	Reading     []string      `json:"reading"`
	// Standardisation gives the means and SDs behind the interaction terms.
	Standardisation []standardisation `json:"standardisation"`
	LeftOutLines    []int             `json:"left_out_lines"`

	fitted   *isodar.Isodar
	census   []isodar.Row
	names    []string  // the columns, in the order of a Row
	habitats [2]string // the preferred one, then the other
}

type standardisation struct {
	Column string `json:"column"`
	Mean   number `json:"mean"`
	SD     number `json:"sd"`
}

func (a *app) fit(file string, f *fitFlags) (*fitReport, error) {
	want := slices.Concat(f.species1, f.species2)
	in, err := a.read(file, want, false)
	if err != nil {
		return nil, err
	}
	cols, err := in.columns(want)
	if err != nil {
		return nil, err
	}
	data, err := in.frame(cols)
	if err != nil {
		return nil, err
	}
	for j, values := range data.values {
		if i := slices.IndexFunc(values, func(v float64) bool { return v < 0 }); i >= 0 {
			return nil, in.cellError(data.rows[i], cols[j], "%v in column %q is a negative density; correct it, or write NA if it is missing", values[i], data.names[j])
		}
	}
	r := &fitReport{DroppedLines: data.dropped, Notices: a.notices}
	for species := 1; species <= len(cols)/2; species++ {
		d, err := f.fitSpecies(species, in, data)
		if err != nil {
			return nil, err
		}
		r.Isodars = append(r.Isodars, d)
	}
	if len(r.Isodars) == 2 && !f.options.Log {
		r.Isolegs = newIsolegReport(r.Isodars, f.shareA, f.shared)
	}
	return r, nil
}

// fitSpecies fits one isodar to a frame of N1A, N1B and perhaps N2A, N2B.
func (f *fitFlags) fitSpecies(species int, in *input, data *frame) (r *isodarReport, err error) {
	r = &isodarReport{Species: species, habitats: [2]string{"A", "B"}, census: make([]isodar.Row, len(data.rows)), LeftOutLines: []int{}}
	order := []int{0, 1, 2, 3}[:len(data.values)]
	if species == 2 && f.shared {
		order = []int{2, 3, 0, 1}
	} else if species == 2 {
		order, r.habitats = []int{3, 2, 1, 0}, [2]string{"B", "A"}
	}
	for place, j := range order {
		if r.names = append(r.names, data.names[j]); f.options.Log {
			r.names[place] = "ln(" + data.names[j] + ")"
		}
		for i, v := range data.values[j] {
			r.census[i][place] = v
		}
	}
	if r.fitted, err = isodar.Fit(r.census, f.options); err != nil {
		if errors.Is(err, isodar.ErrTooFewRows) && len(r.census) >= 3 && !f.options.Log {
			err = fmt.Errorf("%w, or use --keep-empty", err)
		}
		return nil, in.errorf("species %d (%s): %v", species, data.names[order[0]], err)
	}
	d := r.fitted
	var s *selection
	if f.options.Selection != isodar.AllTerms {
		s = newSelection(f.selection, r.termNames(d.Offered), d.Steps, r.termNames(d.Alternative), d.Confirmed())
	}
	r.equation = newEquation(d.Fit, f.Regression, r.names[isodar.Here], r.termNames(d.Terms), s)
	for place, name := range r.names {
		r.Standardisation = append(r.Standardisation, standardisation{name, number(d.Mean[place]), number(d.SD[place])})
	}
	for _, i := range d.LeftOut {
		r.LeftOutLines = append(r.LeftOutLines, in.Lines[data.rows[i]])
	}
	r.interpret()
	r.caution(in, f)
	return r, nil
}

func (r *isodarReport) termName(t isodar.Term) string {
	switch there := r.names[isodar.There]; t {
	case isodar.Slope:
		return there
	case isodar.Square:
		return there + "^2"
	case isodar.Cube:
		return there + "^3"
	case isodar.CompetitorHere:
		return r.names[isodar.RivalHere]
	case isodar.CompetitorThere:
		return r.names[isodar.RivalThere]
	case isodar.InteractionHere:
		return fmt.Sprintf("z(%s)*z(%s)", r.names[isodar.Here], r.names[isodar.RivalHere])
	}
	return fmt.Sprintf("z(%s)*z(%s)", r.names[isodar.There], r.names[isodar.RivalThere])
}

func (r *isodarReport) termNames(terms []isodar.Term) []string {
	names := []string{}
	for _, t := range terms {
		names = append(names, r.termName(t))
	}
	return names
}

func (r *fitReport) write(p *page) {
	for i, d := range r.Isodars {
		if i > 0 {
			p.blank()
		}
		p.sayf("ISODAR OF SPECIES %d, by %s, on %s", d.Species, methodNames[d.Method], counted(d.N, "row"))
		d.equation.write(p)
		if len(d.Competition) > 0 {
			rows := [][]string{{"competition", "habitat", "estimate", d.intervalHeading()}}
			for _, c := range d.Competition {
				rows = append(rows, []string{c.Name, c.Habitat, c.Estimate.String(), c.interval.String()})
			}
			p.table(2, rows)
		}
		p.list("Reading", d.Reading)
		p.list("Warnings", d.Warnings)
	}
	if r.Isolegs != nil {
		r.Isolegs.write(p)
	}
}
