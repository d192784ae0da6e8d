package lemming

import (
	"math"
	"slices"

	"github.com/ecosweep/ecosweep/analysis/isodar"
	"github.com/ecosweep/ecosweep/engine/models/internal/declare"
)

var outputs = slices.Concat(
	declare.Outputs[study]{
		declare.Bool("detected", "either isodar has a term with the other species", func(s *study) bool { return s.species[0].detected() || s.species[1].detected() }),
		declare.Real("ghost_share", "", "share of the grids on which each species truly keeps to its own habitat", func(s *study) float64 { return float64(s.ghostGrids) / s.grids }),
	},
	speciesOutputs(0), speciesOutputs(1),
)

func (s *species) detected() bool {
	return s.fitted != nil && slices.ContainsFunc(s.fitted.Terms, isodar.Term.Interspecific)
}

func (s *species) meanCaught(place int) (mean float64) {
	for _, row := range s.census {
		mean += row[place]
	}
	return mean / float64(len(s.census))
}

func speciesOutputs(i int) (all declare.Outputs[study]) {
	spell := spelling(i)
	number := func(name, unit, doc string, of func(*species) float64) {
		all = append(all, declare.Real(spell(name), unit, spell(doc), func(s *study) float64 { return of(&s.species[i]) }))
	}
	fitted := func(name, unit, doc string, of func(*isodar.Isodar) float64) {
		number(name, unit, doc, func(s *species) float64 {
			if s.fitted == nil {
				return math.NaN()
			}
			return of(s.fitted)
		})
	}
	flag := func(name, doc string, of func(*species) bool) {
		all = append(all, declare.Bool(spell(name), spell(doc), func(s *study) bool { return s.species[i].fitted != nil && of(&s.species[i]) }))
	}
	flag("detected_<i>", "species <i>'s isodar has a term with species <j>", (*species).detected)
	flag("a_<i>_detected", "it has N<j><P>, with the sign of competition", func(s *species) bool { return s.fitted.Competition(isodar.CompetitorHere).Value > 0 })
	flag("b_<i>_detected", "it has N<i><Q>, with a positive slope", func(s *species) bool { return s.fitted.Coefficient(isodar.Slope).Value > 0 })
	flag("confirmed_<i>", "stepwise selection and backward elimination agree", func(s *species) bool { return s.fitted.Confirmed() })
	flag("analysed_<i>", "enough grids were usable to fit species <i>'s isodar", func(*species) bool { return true })
	fitted("grids_used_<i>", "", "grids in that fit", func(d *isodar.Isodar) float64 { return float64(len(d.Used)) })
	fitted("r2_<i>", "", "its adjusted R², by least squares", func(d *isodar.Isodar) float64 { return d.Fit.AdjustedR2 })

	estimate := func(name, unit string, truth func(*coefficients) float64, of func(*isodar.Isodar) isodar.Estimate) {
		number(name+"_true", unit, "true "+name+", from either form", func(s *species) float64 { return truth(&s.truth) })
		fitted(name+"_est", unit, "estimate of "+name+"; null if its term was not chosen", func(d *isodar.Isodar) float64 { return of(d).Value })
		fitted(name+"_low", unit, "lower limit of its 95% interval", func(d *isodar.Isodar) float64 { return of(d).Low })
		fitted(name+"_high", unit, "upper limit of its 95% interval", func(d *isodar.Isodar) float64 { return of(d).High })
	}
	competition := func(t isodar.Term) func(*isodar.Isodar) isodar.Estimate {
		return func(d *isodar.Isodar) isodar.Estimate { return d.Competition(t) }
	}
	estimate("C_<i>", perStation, func(c *coefficients) float64 { return c.c }, func(d *isodar.Isodar) isodar.Estimate {
		c := d.Fit.Coefficients[0]
		return isodar.Estimate{Value: c.Estimate, Low: c.Low, High: c.High}
	})
	estimate("b_<i>", "", func(c *coefficients) float64 { return c.b }, func(d *isodar.Isodar) isodar.Estimate { return d.Coefficient(isodar.Slope) })
	estimate("a_<i>", "", func(c *coefficients) float64 { return c.a }, competition(isodar.CompetitorHere))
	estimate("beta_<i>", "", func(c *coefficients) float64 { return c.beta }, competition(isodar.CompetitorThere))
	fitted("interaction_<i><P>", perStation, "coefficient of the standardised interaction in habitat <P>; null if not chosen", func(d *isodar.Isodar) float64 { return d.Coefficient(isodar.InteractionHere).Value })
	fitted("interaction_<i><Q>", perStation, "coefficient of the standardised interaction in habitat <Q>; null if not chosen", func(d *isodar.Isodar) float64 { return d.Coefficient(isodar.InteractionThere).Value })
	number("mean_<i><P>", perStation, "mean over grids of the animals of species <i> caught in habitat <P>", func(s *species) float64 { return s.meanCaught(isodar.Here) })
	number("mean_<i><Q>", perStation, "mean over grids of the animals of species <i> caught in habitat <Q>", func(s *species) float64 { return s.meanCaught(isodar.There) })

	for j, o := range all {
		all[j].Main = slices.Contains([]string{"detected_1", "detected_2", "a_1_detected"}, o.Name)
	}
	return all
}
