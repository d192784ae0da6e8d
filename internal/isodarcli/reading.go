package isodarcli

import (
	"fmt"
	"math"
	"slices"

	"github.com/ecosweep/ecosweep/analysis/isodar"
)

// A competition is a coefficient of equation 2, positive for competition.
type competition struct {
	Name     string `json:"name"`
	Habitat  string `json:"habitat"`
	Term     string `json:"term"`
	Estimate number `json:"estimate"`
	interval
}

func (r *isodarReport) readf(format string, args ...any) {
	r.Reading = append(r.Reading, fmt.Sprintf(format, args...))
}

func (r *isodarReport) has(t isodar.Term) bool { return slices.Contains(r.fitted.Terms, t) }

// interpret derives the competition coefficients, and puts the isodar in words.
func (r *isodarReport) interpret() {
	r.Competition = []competition{}
	r.readIntercept()
	r.readSlope()
	for _, t := range r.fitted.Terms {
		if !t.Interspecific() {
			continue
		}
		e, i := r.fitted.Competition(t), t-isodar.CompetitorHere
		c := competition{[]string{"a", "beta", "delta", "epsilon"}[i], r.habitats[i%2], r.termName(t), number(e.Value), interval{number(e.Low), number(e.High)}}
		r.Competition = append(r.Competition, c)
		r.readCompetition(t, c)
	}
	if len(r.names) > 2 && len(r.Competition) == 0 {
		r.readf("No effect of species %d was detected. That does not show that there is none: small censuses often miss competition.", 3-r.Species)
	}
}

func (r *isodarReport) readIntercept() {
	c, when := r.Coefficients[0], ""
	if slices.ContainsFunc(r.fitted.Terms, isodar.Term.Interspecific) {
		when = fmt.Sprintf(" without species %d", 3-r.Species)
	}
	switch {
	case r.fitted.Log || !r.has(isodar.Slope) || r.has(isodar.InteractionHere) || r.has(isodar.InteractionThere):
		// The intercept is not the density at which the other habitat is first used.
	case c.Low > 0:
		r.readf("Habitat %s is the better one at low density: species %d%s uses it alone up to a density of %v there.", r.habitats[0], r.Species, when, c.Estimate)
	case c.High < 0:
		r.readf("The intercept is negative: at low density, habitat %s is the better one for species %d%s.", r.habitats[1], r.Species, when)
	default:
		r.readf("The intercept cannot be told from 0: neither habitat is clearly the better one at low density.")
	}
}

func (r *isodarReport) readSlope() {
	b, here, there := r.fitted.Coefficient(isodar.Slope), r.habitats[0], r.habitats[1]
	switch {
	case !r.has(isodar.Slope):
		r.readf("Density in %s does not measurably follow density in %s, so density-dependent habitat selection was not detected. --keep-slope estimates the slope anyway.", here, there)
	case r.has(isodar.Square) || r.has(isodar.Cube):
		r.readf("The isodar is curved, as is expected when individuals pre-empt the best sites or when interference changes with density.")
	case b.Value <= 0:
		r.readf("The slope is not positive, which ideal habitat selection cannot produce. Check the columns, and whether the habitats differ among censuses.")
	case r.fitted.Log:
		r.readf("Density in %s goes as density in %s to the power %v: the ratio of the interference constant in %[2]s to that in %[1]s.", here, there, number(b.Value))
	case b.Low > 1:
		r.readf("The slope is above 1: fitness falls more slowly with density in %s than in %s, so %[1]s takes most of any increase.", here, there)
	case b.High < 1:
		r.readf("The slope is below 1: fitness falls faster with density in %s than in %s, so %[2]s takes most of any increase.", here, there)
	default:
		r.readf("The slope cannot be told from 1: crowding may cost as much in one habitat as in the other.")
	}
}

func (r *isodarReport) readCompetition(t isodar.Term, c competition) {
	rival, doubt := 3-r.Species, ""
	if !(c.Low > 0 || c.High < 0) {
		doubt = " The interval does not rule out 0."
	}
	switch size := number(math.Abs(float64(c.Estimate))); {
	case !c.Estimate.defined():
		r.readf("%s shifts the isodar, but %s is its ratio to the slope, and needs a straight isodar with a positive one.", c.Term, c.Name)
	case t >= isodar.InteractionHere && c.Estimate > 0:
		r.readf("In habitat %s the species interfere: it is worth less to species %d when both are common there, or both rare (z is a standardised density).%s", c.Habitat, r.Species, doubt)
	case t >= isodar.InteractionHere:
		r.readf("Habitat %s is worth more to species %d when both species are common there, or both rare, which is the opposite of interference (z is a standardised density).%s", c.Habitat, r.Species, doubt)
	case c.Estimate < 0:
		r.readf("In habitat %s, species %d goes with more of species %d, not fewer. That suggests facilitation, or a shared response to something unmeasured.%s", c.Habitat, rival, r.Species, doubt)
	case r.fitted.Log:
		r.readf("In habitat %s, 1%% more of species %d costs species %d as much as %v%% more of its own kind.%s", c.Habitat, rival, r.Species, size, doubt)
	default:
		r.readf("In habitat %s, one individual of species %d costs species %d as much as %v of its own kind.%s", c.Habitat, rival, r.Species, size, doubt)
	}
}

// caution adds the warnings that are particular to isodars.
func (r *isodarReport) caution(in *input, f *fitFlags) {
	d := r.fitted
	if n := len(r.LeftOutLines); n > 0 && d.Log {
		r.warnf("Left out %s with an empty habitat, since zero has no logarithm: %s.", counted(n, "row"), in.places(r.LeftOutLines))
	} else if n > 0 {
		r.warnf("Left out %s with an empty habitat, where the isodar need not hold: %s. --keep-empty keeps such rows.", counted(n, "row"), in.places(r.LeftOutLines))
	}
	empty := 0
	var sums isodar.Row
	for _, row := range r.census {
		if min(row[isodar.Here], row[isodar.There]) == 0 {
			empty++
		}
		sums[isodar.Here] += row[isodar.Here]
		sums[isodar.There] += row[isodar.There]
	}
	if f.options.KeepEmpty && empty > 0 {
		r.warnf("Kept %s with an empty habitat, where the isodar need not hold.", counted(empty, "row"))
	}
	if sums[isodar.Here] < sums[isodar.There] {
		fix := "swap each species' columns"
		if r.Species == 2 && f.shared {
			fix = "leave out --shared-preference"
		} else if r.Species == 2 {
			fix = "add --shared-preference"
		}
		r.warnf("Species %d is on average denser in habitat %s than in %s, which it is taken to prefer. If it prefers %[2]s, %[4]s.", r.Species, r.habitats[1], r.habitats[0], fix)
	}
	if r.has(isodar.InteractionHere) {
		r.warnf("%s contains the response, so chance makes it significant more often than its P-value says. Compare --no-interactions.", r.termName(isodar.InteractionHere))
	}
	if f.options.Selection == isodar.AllTerms && len(d.Terms) < len(d.Offered) {
		absent := slices.DeleteFunc(slices.Clone(d.Offered), r.has)
		r.warnf("Could not fit %s: constant, collinear with other terms, or too many for the rows.", listOrNone(r.termNames(absent)))
	}
	r.cautionCollinear()
}

// cautionCollinear names offered terms that could stand in for a chosen one.
func (r *isodarReport) cautionCollinear() {
	for _, chosen := range r.fitted.Terms {
		for _, other := range r.fitted.Offered {
			curve := !chosen.Interspecific() && !other.Interspecific()
			if c := r.fitted.Correlation(chosen, other); !r.has(other) && !curve && math.Abs(c) > 0.9 {
				r.warnf("Collinearity: %s was chosen and %s was not, but they are correlated (r = %.2f), so the effect may belong to either.", r.termName(chosen), r.termName(other), c)
			}
		}
	}
}
