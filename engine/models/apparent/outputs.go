package apparent

import (
	"math"

	"github.com/ecosweep/ecosweep/engine/models/internal/continuous"
	"github.com/ecosweep/ecosweep/engine/models/internal/declare"
)

// A result is one finished replicate.
type result struct {
	web
	path    continuous.Path
	balance state
}

// An outcome is which prey remain.
type outcome int

const (
	superiorOnly outcome = iota
	coexistence
	inferiorOnly
	neither
	escape
	unknown outcome = -1
)

var outcomeLabels = []string{"superior only", "coexistence", "inferior only", "neither", "prey escape"}

func outcomeOf(superior, inferior bool) outcome {
	switch {
	case superior && inferior:
		return coexistence
	case superior:
		return superiorOnly
	case inferior:
		return inferiorOnly
	}
	return neither
}

// observed follows equations 5 and 6: only the inferior prey has to exceed E.
func (r *result) observed() outcome {
	end, present := r.path.End, r.path.Present
	if end[2] == 0 && r.immigration == 0 && (present[0] || present[1]) {
		return escape
	}
	return outcomeOf(present[0], present[1] && end[1] > r.threshold)
}

func (r *result) predicted() outcome {
	if math.IsNaN(r.balance.superior) {
		return unknown
	}
	return outcomeOf(r.balance.superior > 0, r.balance.inferior > r.threshold)
}

const flowUnit = "density/time"

var outputs = append(declare.Outputs[result]{
	declare.Label("outcome", outcomeLabels, "which prey remain at the end; the inferior one counts only above E", (*result).observed).AsMain(),
	declare.Bool("coexist", "the outcome is coexistence", func(r *result) bool { return r.observed() == coexistence }).AsMain(),
	declare.Label("predicted_outcome", outcomeLabels[:escape], "outcome at the equilibrium", (*result).predicted),
	declare.Real("N_s_equilibrium", "density", "superior prey at the stable equilibrium (equations 3 and 4)", func(r *result) float64 { return r.balance.superior }),
	declare.Real("N_i_equilibrium", "density", "inferior prey at the stable equilibrium", func(r *result) float64 { return r.balance.inferior }),
	declare.Real("P_equilibrium", "density", "predator at the stable equilibrium", func(r *result) float64 { return r.balance.predator }),
	declare.Real("I_p_exclude", flowUnit, "I_p above which the superior prey is eliminated", (*result).predatorExclusion),
}, limitOutputs()...)

// limitOutputs declares each threshold on I_i, then its two derivatives.
func limitOutputs() declare.Outputs[result] {
	var rates, slopes declare.Outputs[result]
	add := func(name, doc, bySuperior, byInferior string, of func(*result) limit) {
		const unit = "density²" // (density/time) per 1/(density·time)
		rates = append(rates, declare.Real(name, flowUnit, doc, func(r *result) float64 { return of(r).rate }))
		slopes = append(slopes,
			declare.Real("d"+name+"_da_s", unit, "derivative of "+name+" by a_s"+bySuperior, func(r *result) float64 { return of(r).bySuperior }),
			declare.Real("d"+name+"_da_i", unit, "derivative of "+name+" by a_i"+byInferior, func(r *result) float64 { return of(r).byInferior }))
	}
	add("I_invade", "I_i above which the inferior prey establishes (equation 6)", "", "",
		(*result).invasion)
	add("I_exclude", "I_i above which the superior prey is excluded (equation 5)", " (A.1)", " (A.2)",
		func(r *result) limit { return r.exclusion(0) })
	add("I_range", "I_exclude − I_invade: the range of I_i that allows coexistence (equation 7)", " (A.4)", " (A.5)",
		func(r *result) limit { return r.exclusion(0).minus(r.invasion()) })
	add("I_exclude_E", "I_exclude if the superior prey must exceed E too (A.7)", "", "",
		func(r *result) limit { return r.exclusion(r.threshold) })
	add("I_range_E", "I_range if the superior prey must exceed E too (A.8)", " (A.9)", " (A.10)",
		func(r *result) limit { return r.exclusion(r.threshold).minus(r.invasion()) })
	return append(rates, slopes...)
}
