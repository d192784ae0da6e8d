package sweep

import (
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/yamlread"
)

// Overrides are changes to a spec made on the command line.
type Overrides struct {
	// Seed replaces the spec's, unless it is nil.
	Seed *int64
	// Replicates replaces the spec's number or precision target, unless it is 0.
	Replicates int
	// Set has entries of the form name=value, which replace whatever the spec
	// does with the name. A list or a range makes it a grid axis, and
	// case=label keeps only the cases with that label.
	Set []string
}

// A setting is an entry of Overrides.Set. Its Reader has the flag as its file.
type setting struct {
	*yamlread.Reader
	name  string
	value *yaml.Node
	// replaces is set if the spec also sets the name.
	replaces bool
	// done is set once it has become a grid axis or has selected cases.
	done bool
}

func (l *loader) readOverrides(set []string) {
	for _, text := range set {
		name, value, _ := strings.Cut(text, "=")
		name, value = strings.TrimSpace(name), strings.TrimSpace(value)
		s := &setting{Reader: &yamlread.Reader{File: "--set " + text, Errs: l.Errs}, name: name}
		switch {
		case name == "" || value == "":
			s.Errorf(nil, "the name or the value is missing; write --set name=value")
		case l.setting(name) != nil:
			s.Errorf(nil, "%s is set twice; to sweep it, write --set '%s=[a, b]'", name, name)
		case strings.ContainsAny(value[:1], `[{"'`):
			s.value = s.Parse(value)
		default:
			s.value = &yaml.Node{Kind: yaml.ScalarNode, Value: value}
		}
		if s.value != nil {
			forgetLines(s.value)
			l.settings = append(l.settings, s)
		}
	}
}

func forgetLines(n *yaml.Node) {
	n.Line, n.Column = 0, 0
	for _, child := range n.Content {
		forgetLines(child)
	}
}

func (l *loader) setting(name string) *setting {
	for _, s := range l.settings {
		if s.name == name {
			return s
		}
	}
	return nil
}

// inapplicable reports a claim or plot that the points do not allow. That is a
// mistake in a spec as written, but is to be expected after --set.
func (l *loader) inapplicable(pos diag.Pos, what, cause, fix string) {
	if len(l.settings) > 0 {
		l.noticef("%s is skipped: after --set, it %s", what, cause)
	} else {
		l.Errs.Addf(pos, "%s %s; %s", what, cause, fix)
	}
}

func (l *loader) noticef(format string, args ...any) {
	if !l.restoring {
		l.plan.Notices = append(l.plan.Notices, fmt.Sprintf(format, args...))
	}
}
