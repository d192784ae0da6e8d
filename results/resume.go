package results

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/sweep"
)

// open takes over whatever the locked folder holds.
func (s *Store) open(o Options) error {
	old, err := s.previous(o.Overwrite)
	if err != nil {
		return err
	}
	if err := removeStaged(s.dir); err != nil {
		return err
	}
	if old == nil {
		return s.load(nil, o)
	}
	oldPlan, err := old.plan(s.dir)
	if err != nil {
		return err
	}
	if differences := Differences(oldPlan, s.plan); len(differences) > 0 {
		if old.State == Complete && old.Done == 0 || old.State != Complete && !s.holdsSuccess(oldPlan) {
			return s.open(Options{Overwrite: true}) // There is nothing to lose.
		}
		return s.refuse("its results cannot be mixed with this spec's: " + strings.Join(differences, "; "))
	}
	s.manifest.Timings.Started, s.manifest.Timings.Seconds = old.Timings.Started, old.Timings.Seconds
	if old.State != Complete {
		return s.load(old, o)
	}
	if err := removeWork(s.dir); err != nil { // left by a crash just after finishing
		return err
	}
	damage := map[string]error{}
	for name, sum := range old.Tables {
		if err := sum.verify(tablePath(s.dir, name)); err != nil {
			damage[name] = err
		}
	}
	unchanged := sameJSON(old.Spec, s.manifest.Spec)
	if unchanged && len(damage) == 0 && !(o.RetryFailed && old.Failed > 0) {
		s.manifest, s.counts = old, old.Counts
		return nil
	}
	if err := damage[Replicates]; err != nil && !unchanged {
		return s.refuse(fmt.Sprintf("%v, so its replicates cannot be carried over", err))
	}
	for _, name := range tableNames {
		if err := damage[name]; err != nil {
			s.noticef("%v; making it again", err)
		}
	}
	if damage[Replicates] == nil {
		err = s.reopen(oldPlan, damage[Series] == nil)
	}
	if err == nil {
		err = s.load(old, o)
	}
	if err != nil && s.stock != nil {
		s.stock.close()
		s.stock = nil
	}
	if m, _ := readManifest(s.dir); err != nil && m != nil && m.State == Complete {
		_ = removeWork(s.dir) // The tables are still the truth.
	}
	return err
}

// previous returns the manifest of the run to continue, or nil for a fresh one.
func (s *Store) previous(overwrite bool) (*Manifest, error) {
	manifest := filepath.Join(s.dir, manifestFile)
	if overwrite {
		// The manifest goes last, so that a crash leaves no results without it.
		if err := removeWork(s.dir); err != nil {
			return nil, err
		}
		return nil, remove(append(resultFiles(s.dir), manifest)...)
	}
	old, err := readManifest(s.dir)
	switch {
	case errors.Is(err, errUnreadable):
		return nil, diag.Errorf(diag.Pos{File: manifest}, "this file is damaged, so the results here cannot be trusted; restore it from a copy, or use --overwrite to start again")
	case !errors.Is(err, errNoManifest):
		return old, err
	case slices.ContainsFunc(resultFiles(s.dir), exists) || fileSize(filepath.Join(s.dir, journalFile)) > 0:
		return nil, s.refuse("it holds results, but no " + manifestFile + " to say what they are")
	}
	return nil, nil
}

// holdsSuccess says whether an unfinished run has any successful replicate.
func (s *Store) holdsSuccess(plan *sweep.Plan) bool {
	held, err := peekStock(s.dir, plan)
	if err != nil {
		return true
	}
	defer held.close()
	return held.done+held.surplus.atLostPoints+held.surplus.pastCount > 0 || exists(tablePath(s.dir, Replicates))
}

// load indexes the journal, checks that the plan keeps all of it, and makes the
// plan the folder's own.
func (s *Store) load(old *Manifest, o Options) error {
	j, err := s.openJournal()
	if err != nil {
		return err
	}
	if s.stock, err = loadStock(s.plan, j, o.RetryFailed); err != nil {
		s.stock = nil
		return errors.Join(err, j.file.Close())
	}
	lost, past := s.stock.surplus.atLostPoints, s.stock.surplus.pastCount+s.recount()
	switch {
	case lost > 0:
		return s.refuse(fmt.Sprintf("this spec would drop %d finished replicates, at points that it no longer has%s", lost, s.lostPoint(old)))
	case past > 0:
		return s.refuse(fmt.Sprintf("this spec would drop %d finished replicates, as it asks for fewer replicates than the run has", past))
	}
	if old != nil && old.State != Complete {
		p, _ := readProgress(s.dir)
		if missing := max(old.JournalRows, p.JournalRows) - s.stock.rows; missing > 0 {
			s.noticef("%s is damaged: %d finished replicates are lost from it, and will be run again", j.file.Name(), missing)
		}
	}
	if err := j.cutTail(); err != nil {
		return err
	}
	if err := remove(filepath.Join(s.dir, progressFile)); err != nil {
		return err
	}
	return s.saveManifest(Running)
}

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
