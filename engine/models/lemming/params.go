package lemming

import (
	"slices"
	"strings"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/engine/models/internal/declare"
)

const perStation = "animals/station"

var (
	forms      = []string{"linear", "beddington"}
	methods    = []string{"ma", "sma", "ols"}
	selections = []string{"stepwise", "backward", "none"}
)

type field = func(*study) *float64

func ofKind(kind engine.Kind, name string, value float64, r engine.Range, doc string, f field) declare.Param[study] {
	p := declare.Number(name, value, r, "", doc, f)
	p.Kind = kind
	return p
}

var params = slices.Concat(
	declare.Params[study]{
		ofKind(engine.Integer, "grids", 12, engine.Between(3, 100_000), "trapping grids, each censused once", func(s *study) *float64 { return &s.grids }),
		ofKind(engine.Integer, "stations", 25, engine.Between(2, 1e9), "trap stations on a grid", func(s *study) *float64 { return &s.stations }),
		ofKind(engine.Integer, "checks", 6, engine.AtLeast(1), "times that each trap is checked", func(s *study) *float64 { return &s.checks }),
		declare.Number("capture", 0.4, engine.Between(0, 1), "", "chance that an animal is caught at one check", func(s *study) *float64 { return &s.capture }),
		declare.Number("share_A", 0.5, engine.Between(0.01, 0.99), "", "share of the area in habitat A (hummocks)", func(s *study) *float64 { return &s.shareA }),
		declare.Number("spread", 0.7, engine.Between(0, 10), "", "coefficient of variation of a species' density among grids", func(s *study) *float64 { return &s.spread }),
		declare.Number("correlation", 0, engine.Between(-1, 1), "", "correlation of the species' log densities among grids", func(s *study) *float64 { return &s.correlation }),
		declare.Number("scatter", 0.2, engine.AtLeast(0), perStation, "SD of each isodar's intercept among grids", func(s *study) *float64 { return &s.scatter }),
		declare.Choice("form", forms, "take the true isodars from C, b, a, … or from omega, h, I, … (equations 5-7)", func(s *study) *float64 { return &s.form }),
	},
	// Collared lemmings, then brown. Both forms give the same isodars by default.
	speciesParams(0, species{density: 0.535, truth: coefficients{c: 1.09, b: 0.74, a: 1.59},
		foraging: foraging{omega: [2]float64{2, 1}, handling: [2]float64{0.185, 0.1}, own: [2]float64{1, 0.37}, rival: [2]float64{1.59, 0}}}),
	speciesParams(1, species{density: 0.47, truth: coefficients{c: 0.54, b: 0.3},
		foraging: foraging{omega: [2]float64{1.5, 1}, handling: [2]float64{0.54, 0.1}, own: [2]float64{1, 0.2}}}),
	declare.Params[study]{
		declare.Choice("method", methods, "how the chosen terms are fitted: major axis, standardised major axis or least squares", func(s *study) *float64 { return &s.method }),
		declare.Choice("select", selections, "how terms are chosen; none keeps them all", func(s *study) *float64 { return &s.selection }),
		declare.Number("p_enter", 0.05, engine.Between(1e-9, 1), "", "p-value below which a term enters", func(s *study) *float64 { return &s.enter }),
		declare.Number("p_remove", 0.1, engine.Between(1e-9, 1), "", "p-value above which a term leaves; at least p_enter is used", func(s *study) *float64 { return &s.remove }),
		ofKind(engine.Bool, "interactions", 1, engine.Range{}, "offer the standardised interaction terms", func(s *study) *float64 { return &s.interactions }),
		ofKind(engine.Bool, "keep_slope", 0, engine.Range{}, "keep a species' own density in the other habitat without a test", func(s *study) *float64 { return &s.keepSlope }),
		ofKind(engine.Bool, "keep_empty", 0, engine.Range{}, "keep grids on which a species was not caught in a habitat, as the paper did", func(s *study) *float64 { return &s.keepEmpty }),
		ofKind(engine.Integer, "resamples", 0, engine.Between(0, 10_000), "size of the bootstrap; with 0, intervals that need it are missing", func(s *study) *float64 { return &s.resamples }),
	},
)

// spelling fills in names and descriptions for one species: <i> is its number,
// <j> its rival's, <P> the habitat that it prefers and <Q> the other.
func spelling(i int) func(string) string {
	return strings.NewReplacer("<i>", "12"[i:i+1], "<j>", "21"[i:i+1], "<P>", "AB"[i:i+1], "<Q>", "BA"[i:i+1]).Replace
}

func speciesParams(i int, defaults species) (all declare.Params[study]) {
	spell := spelling(i)
	add := func(name string, r engine.Range, unit, doc string, of func(*species) *float64) {
		all = append(all, declare.Number(spell(name), *of(&defaults), r, unit, spell(doc), func(s *study) *float64 { return of(&s.species[i]) }))
	}
	notNegative := engine.AtLeast(0)
	add("density_<i>", engine.Between(0, 1e6), perStation, "mean density of species <i> over grids and habitats", func(s *species) *float64 { return &s.density })
	add("C_<i>", engine.Range{}, perStation, "linear form: intercept of the isodar for N<i><P>", func(s *species) *float64 { return &s.truth.c })
	add("b_<i>", notNegative, "", "linear form: its slope on N<i><Q>", func(s *species) *float64 { return &s.truth.b })
	add("a_<i>", engine.Range{}, "", "linear form: competition from species <j> in habitat <P>", func(s *species) *float64 { return &s.truth.a })
	add("beta_<i>", engine.Range{}, "", "linear form: competition from species <j> in habitat <Q>", func(s *species) *float64 { return &s.truth.beta })
	add("delta_<i>", notNegative, "stations/animal", "linear form: interference on species <i> per unit of N1<P>·N2<P>", func(s *species) *float64 { return &s.truth.delta })
	add("epsilon_<i>", notNegative, "stations/animal", "linear form: interference on species <i> per unit of N1<Q>·N2<Q>", func(s *species) *float64 { return &s.truth.epsilon })
	for j, habitat := range []string{"<P>", "<Q>"} {
		where := " for species <i> in habitat " + habitat
		add("omega_<i>"+habitat, engine.Above(0), "1/time", "beddington form: maximum harvest rate"+where, func(s *species) *float64 { return &s.omega[j] })
		add("h_<i>"+habitat, notNegative, "time", "beddington form: handling time"+where, func(s *species) *float64 { return &s.handling[j] })
		add("I_<i>"+habitat, engine.Above(0), "", "beddington form: interference from its own kind"+where, func(s *species) *float64 { return &s.own[j] })
		add("I_<i><j>"+habitat, notNegative, "", "beddington form: interference from species <j>"+where, func(s *species) *float64 { return &s.rival[j] })
		add([]string{"zeta_<i>", "xi_<i>"}[j], notNegative, "", "beddington form: effect of the product of the densities"+where, func(s *species) *float64 { return &s.joint[j] })
	}
	return all
}
