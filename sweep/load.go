package sweep

import (
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/expr"
	"github.com/ecosweep/ecosweep/internal/modelspec"
	"github.com/ecosweep/ecosweep/internal/textfile"
	"github.com/ecosweep/ecosweep/internal/yamlread"
)

var specKeys = []string{
	"model", "seed", "replicates", "params", "grid", "cases", "sample", "derive", "where",
	"common_random_numbers", "series", "expect", "plots",
}

// Load reads a spec, and checks it and every one of its points. The error lists
// all the mistakes found, one to a line, as "file:line:column: cause; fix".
func Load(path string, o Overrides) (*Plan, error) {
	l := newLoader(path)
	l.plan.File = path
	l.plan.Name = strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	root := l.Open()
	if root == nil {
		return nil, l.Errs.Err()
	}
	if l.Legacy {
		l.noticef("%s: %s", path, textfile.LegacyNotice)
	}
	if root.Kind != yaml.MappingNode {
		return nil, diag.Errorf(l.Pos(root), "this is not a spec; write `key: value` lines, starting with `model: NAME`")
	}
	entries := l.Mapping(root, "the spec")
	fields := map[string]*yaml.Node{}
	for _, e := range entries {
		fields[e.Name] = e.Value
	}
	if fields["model"] != nil {
		l.plan.Model, l.plan.Source = modelspec.Read(l.Reader, fields["model"])
	} else if fields["state"] != nil || fields["command"] != nil {
		return nil, diag.Errorf(l.Pos(nil), "this is a model file, not a spec; run a spec that has the line `model: %s`", filepath.Base(path))
	} else {
		l.Errorf(root, "the spec names no model; add `model: NAME` (`coordinator models` lists them)")
	}
	if l.noModel = l.plan.Model == nil; !l.noModel {
		l.plan.Description = l.plan.Model.Describe()
	}
	l.checkKeys(entries)
	l.read(fields, o)
	return l.finish()
}

// A loader holds what is needed only while a spec is read.
type loader struct {
	*yamlread.Reader
	plan *Plan
	// noModel is set if the model is wrong, so that names cannot be checked.
	noModel bool
	// incomplete is set if a part could not be read, so that names may be missing.
	incomplete bool
	// restoring is set for a stored spec, whose points were checked before.
	restoring bool
	// havePoints is set once the plan can produce its points.
	havePoints bool

	byName map[string]*declaration
	names  []*declaration // follows Plan.columns
	// fixed has the entries of `params` that nothing has taken as a base value.
	fixed       []yamlread.Entry
	settings    []*setting
	used        map[string]bool
	expressions int
}

func newLoader(file string) *loader {
	return &loader{
		Reader: &yamlread.Reader{File: file, Errs: new(diag.List)},
		plan:   &Plan{},
		byName: map[string]*declaration{},
		used:   map[string]bool{},
	}
}

func (l *loader) finish() (*Plan, error) {
	if err := l.Errs.Err(); err != nil {
		return nil, err
	}
	return l.plan, nil
}

func (l *loader) checkKeys(entries []yamlread.Entry) {
	for _, e := range entries {
		switch {
		case slices.Contains(specKeys, e.Name) || e.Name == "$schema":
		case l.plan.Description.ParamIndex(e.Name) >= 0:
			l.Errorf(e.Key, "%s is a parameter of the model; indent it under `params:` or `grid:`", e.Name)
		default:
			l.Errorf(e.Key, "unknown key %s in the spec; %s", yamlread.Quote(e.Name), diag.Suggest(e.Name, specKeys))
		}
	}
}

// read fills the plan from everything but the model.
func (l *loader) read(fields map[string]*yaml.Node, o Overrides) {
	for key, n := range fields {
		if yamlread.IsNull(n) {
			delete(fields, key) // a section whose lines are all commented out
		}
	}
	before := len(*l.Errs)
	where := l.readDesign(fields, o.Set)
	if l.countPoints(fields) && len(*l.Errs) == before && !l.noModel {
		l.buildDesign()
		if len(*l.Errs) == before {
			l.havePoints = l.checkPoints(where, fields)
		}
	}
	l.readSettings(fields, o)
	l.readClaims(fields["expect"])
	l.readPlots(fields["plots"])
	l.checkUnused()
}

// readDesign declares the names in the order of Plan.Columns, and returns the
// `where` condition if there is one.
func (l *loader) readDesign(fields map[string]*yaml.Node, set []string) *expr.Program {
	l.declareParams()
	l.readOverrides(set)
	l.fixed = l.Mapping(fields["params"], "params")
	l.readCases(fields["cases"])
	l.readGrid(fields["grid"])
	l.readSample(fields["sample"])
	derived := l.declareDerived(fields["derive"])
	l.readFixed()
	l.bindDerived(derived)
	l.publishColumns()
	where := l.condition(fields["where"], "where", pointScope)
	l.plan.where = where.source
	return where.Program
}

// buildDesign makes the tables that are too costly for a design past the limits.
func (l *loader) buildDesign() {
	for _, d := range l.names {
		if d.span != nil {
			l.spreadAxis(d)
		}
	}
	for i, a := range l.plan.axes {
		l.plan.axes[i].size = len(a.columns[0].values)
	}
	if s := l.plan.Sample; s != nil {
		s.design = newDesign(s)
	}
	for i, c := range l.plan.columns {
		l.plan.Columns[i].Levels = c.levels()
	}
}
