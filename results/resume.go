package results

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ecosweep/ecosweep/internal/diag"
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
		s.scratchJournal = true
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
	if old.State == Complete {
		return s.extend(old, o)
	}
	return s.resume(old, o)
}

// resume continues an unfinished run. If its journal has lost replicates, any
// earlier tables give back what they can.
func (s *Store) resume(old *Manifest, o Options) error {
	s.manifest.Earlier = old.Earlier
	p, _ := readProgress(s.dir)
	refusal := s.load(old, o)
	if s.stock == nil {
		return refusal
	}
	lost, path := max(old.JournalRows, p.JournalRows)-s.stock.rows, filepath.Join(s.dir, journalFile)
	if lost <= 0 || refusal != nil {
		return refusal
	}
	var damage map[string]error
	if old.Earlier != nil {
		damage = old.Earlier.damage(s.dir)
	}
	if old.Earlier == nil || damage[Replicates] != nil {
		s.noticef("%s is damaged: %d finished replicates are lost from it, and will be run again", path, lost)
		return nil
	}
	s.noticef("%s is damaged: %d finished replicates are lost from it; those that the earlier tables lack will be run again", path, lost)
	s.stock.close()
	s.stock = nil
	if err := s.reopen(old.Earlier, damage[Series] == nil); err != nil {
		return err
	}
	return s.load(old, o)
}

// extend carries a complete run over to the plan, unless nothing has changed.
func (s *Store) extend(old *Manifest, o Options) error {
	if err := removeWork(s.dir); err != nil { // left by a crash just after finishing
		return err
	}
	damage, unchanged := old.damage(s.dir), sameJSON(old.Spec, s.manifest.Spec)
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
	if s.scratchJournal = true; damage[Replicates] == nil {
		if err := s.reopen(old, damage[Series] == nil); err != nil {
			return err
		}
		s.manifest.Earlier = new(*old)
		s.manifest.Earlier.Source = nil // It may be large, and is the same.
	}
	return s.load(old, o)
}

// damage says what is wrong with each table that is not as it was written.
func (m *Manifest) damage(dir string) map[string]error {
	damage := map[string]error{}
	for name, sum := range m.Tables {
		if err := sum.verify(tablePath(dir, name)); err != nil {
			damage[name] = err
		}
	}
	return damage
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
	counts, _ := held.count()
	return counts.Done+held.surplus.atLostPoints.Done+held.surplus.pastCount.Done > 0 || exists(tablePath(s.dir, Replicates))
}

// load indexes the journal, and checks that the plan keeps all of it.
func (s *Store) load(old *Manifest, o Options) error {
	j, err := s.openJournal()
	if err != nil {
		return err
	}
	if s.stock, err = loadStock(s.plan, j, o.RetryFailed); err != nil {
		s.stock = nil
		return errors.Join(err, j.file.Close())
	}
	s.recount()
	if lost := s.stock.surplus.atLostPoints.Done; lost > 0 {
		return s.refuse(fmt.Sprintf("this spec would drop %d finished replicates, at points that it no longer has%s", lost, s.lostPoint(old)))
	}
	past := s.stock.surplus.pastCount.Done
	if s.plan.Replicates.Output != "" && s.stock.rows > 0 {
		// See where the target stops, with the replicates that are to be run again.
		plain := *s.plan
		plain.Series = sweep.Series{}
		all, err := loadStock(&plain, j, false)
		if err != nil {
			return err
		}
		_, beyond := all.count()
		past += beyond
	}
	if past > 0 {
		return s.refuse(fmt.Sprintf("this spec would drop %d finished replicates, as it asks for fewer replicates than the run has", past))
	}
	return nil
}
