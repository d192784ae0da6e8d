package results

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/sweep"
)

// A Run is a run directory, open for reading.
type Run struct {
	Dir      string
	Manifest Manifest
	// Plan has the run's points and claims, but no Model.
	Plan  *sweep.Plan
	Names Names

	scratch  string // holds the tables of an unfinished run
	verified map[string]bool
}

// Open opens a run. If it is unfinished, its tables hold the replicates that
// are on disk so far, and the manifest counts those.
func Open(dir string) (*Run, error) {
	m, plan, err := Inspect(dir)
	if err != nil {
		return nil, err
	}
	r := &Run{Dir: dir, Manifest: *m, Plan: plan, Names: nameColumns(plan), verified: map[string]bool{}}
	if m.State == Complete {
		return r, nil
	}
	s, err := peekStock(dir, plan)
	if err != nil {
		return nil, err
	}
	defer s.close()
	if again, err := readManifest(dir); err == nil && (again.State == Complete || !sameJSON(again.Spec, m.Spec)) {
		return Open(dir) // The coordinator moved on meanwhile.
	}
	if err := r.buildSoFar(s); err != nil {
		_ = r.Close()
		return nil, err
	}
	return r, nil
}

// Inspect returns a run's manifest and plan, without reading any results.
func Inspect(dir string) (*Manifest, *sweep.Plan, error) {
	m, err := mustReadManifest(dir)
	if err != nil {
		return nil, nil, err
	}
	plan, err := m.plan(dir)
	return m, plan, err
}

func (r *Run) buildSoFar(s *stock) (err error) {
	if r.scratch, err = os.MkdirTemp("", "ecosweep-tables-"); err != nil {
		return err
	}
	b := newBuilder(s, r.scratch)
	defer b.discard()
	if err := b.build(context.Background()); err != nil {
		return err
	}
	m := &r.Manifest
	m.Counts, _ = s.count()
	if m.Failures = b.failures; !locked(r.Dir) {
		m.State = Interrupted
	}
	m.Tables, err = b.commit()
	return err
}

// Close removes what Open made for an unfinished run.
func (r *Run) Close() error {
	if r.scratch == "" {
		return nil
	}
	return os.RemoveAll(r.scratch)
}

// Tables lists the tables that the run has.
func (r *Run) Tables() []string {
	return slices.DeleteFunc(slices.Clone(tableNames), func(name string) bool {
		_, ok := r.Manifest.Tables[name]
		return !ok
	})
}

// Table opens a table, after checking it against the manifest.
func (r *Run) Table(name string) (*Table, error) {
	sum, ok := r.Manifest.Tables[name]
	if !ok {
		fix := map[string]string{
			Series:      "add `series: {every: 1, replicates: 5}` to the spec and run it again",
			Sensitivity: "it needs a `sample` of method saltelli or morris",
		}[name]
		if fix == "" {
			fix = diag.Suggest(name, r.Tables())
		}
		return nil, diag.Errorf(diag.Pos{File: r.Dir}, "this run has no table %q; %s", name, fix)
	}
	path := tablePath(r.Dir, name)
	if r.scratch != "" {
		path = tablePath(r.scratch, name)
	}
	if !r.verified[name] {
		if err := sum.verify(path); err != nil {
			return nil, fmt.Errorf("%w; run the spec again to remake it", err)
		}
		r.verified[name] = true
	}
	return OpenTable(path)
}

// Column returns the column of an output or, failing that, of a name that the
// spec sets or of a state.
func (r *Run) Column(name string) string {
	d := &r.Plan.Description
	if i := d.OutputIndex(name); i >= 0 {
		return r.Names.Outputs[i]
	}
	if i := slices.IndexFunc(r.Plan.Columns, func(c sweep.Column) bool { return c.Name == name }); i >= 0 {
		return r.Names.Spec[i]
	}
	if i := slices.Index(d.States, name); i >= 0 {
		return r.Names.States[i]
	}
	return name
}

// Holds says whether a file is the run's manifest, journal or one of its tables.
func (r *Run) Holds(file fs.FileInfo) bool {
	paths := []string{filepath.Join(r.Dir, manifestFile), filepath.Join(r.Dir, journalFile)}
	for _, name := range tableNames {
		paths = append(paths, tablePath(r.Dir, name))
	}
	return slices.ContainsFunc(paths, func(path string) bool {
		info, err := os.Stat(path)
		return err == nil && os.SameFile(info, file)
	})
}
