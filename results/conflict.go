package results

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/sweep"
)

// lostPoint names a point of the old run that the new plan lacks.
func (s *Store) lostPoint(old *Manifest) string {
	plan, err := old.plan(s.dir)
	if err != nil {
		return ""
	}
	keyer := engine.NewKeyer(&plan.Description)
	for p := range plan.Points() {
		if s.stock.find(keyer.Key(p.Params), -1) >= 0 {
			continue
		}
		return ", such as " + wording.Point(p.Number, plan.Label(p)) + s.changedSettings(plan)
	}
	return ""
}

// changedSettings names the parameters that are fixed in both plans, but differ.
func (s *Store) changedSettings(old *sweep.Plan) string {
	varies := func(plan *sweep.Plan, name string) bool {
		return slices.ContainsFunc(plan.Columns, func(c sweep.Column) bool { return c.Name == name && c.Role != sweep.Fixed })
	}
	was, is, changes := old.Point(1), s.plan.Point(1), ""
	for i, p := range old.Description.Params {
		k := s.plan.Description.ParamIndex(p.Name)
		if k >= 0 && !varies(old, p.Name) && !varies(s.plan, p.Name) && was.Params[i] != is.Params[k] {
			changes += fmt.Sprintf("; %s was %s and is now %s", p.Name, p.Kind.Format(was.Params[i]), p.Kind.Format(is.Params[k]))
		}
	}
	return changes
}

func (s *Store) refuse(cause string) error {
	return diag.Errorf(diag.Pos{File: s.dir}, "%s. Choose another folder with --out, or use --overwrite to discard the run that is here", cause)
}

// Differences lists what keeps two plans from giving the same results at the
// same point: the seed, or the model.
func Differences(old, plan *sweep.Plan) (differences []string) {
	differ := func(what string, was, is any) bool {
		if was != is {
			differences = append(differences, fmt.Sprintf("%s was %v and is now %v", what, was, is))
		}
		return was != is
	}
	differ("the seed", old.Seed, plan.Seed)
	differ("common_random_numbers", old.CommonRandomNumbers, plan.CommonRandomNumbers)
	a, b := &old.Description, &plan.Description
	if differ("the model", a.Name, b.Name) {
		return differences
	}
	if differ("the model's version", a.Version, b.Version) {
		return differences
	}
	// The rest catches a model that changed but kept its version.
	for _, p := range a.Params {
		if i := b.ParamIndex(p.Name); i >= 0 {
			differ("the default of "+p.Name, p.Kind.Format(p.Default), b.Params[i].Kind.Format(b.Params[i].Default))
		}
	}
	sameOutput := func(x, y engine.Output) bool {
		return x.Name == y.Name && x.Kind == y.Kind && slices.Equal(x.Choices, y.Choices)
	}
	if !slices.EqualFunc(a.Outputs, b.Outputs, sameOutput) || !slices.Equal(a.States, b.States) {
		differences = append(differences, "the model's outputs have changed")
	}
	return differences
}

func sameJSON(a, b json.RawMessage) bool {
	var x, y bytes.Buffer
	return json.Compact(&x, a) == nil && json.Compact(&y, b) == nil && bytes.Equal(x.Bytes(), y.Bytes())
}
