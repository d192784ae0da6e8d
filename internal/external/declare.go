package external

import (
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/yamlread"
)

// mainOutputs is how many of the first outputs are shown by default.
const mainOutputs = 4

var kinds = map[string]engine.Kind{"number": engine.Real, "integer": engine.Integer, "boolean": engine.Bool, "text": engine.Text}

func readKind(r *yamlread.Reader, node *yaml.Node, name string) (engine.Kind, bool) {
	word, ok := r.Choice(node, "the type of "+name, "number", "integer", "boolean", "text")
	return kinds[word], ok
}

// readParam reads `name: default`, or `name: {default: …}` with details. It
// also reports whether the default was typed with a point or an exponent.
func readParam(r *yamlread.Reader, e yamlread.Entry) (p engine.Param, decimal bool) {
	before := len(*r.Errs)
	fields := map[string]*yaml.Node{"default": e.Value}
	if e.Value.Kind == yaml.MappingNode {
		fields = r.Fields(e.Value, e.Name, "default", "type", "min", "max", "choices", "unit", "doc")
	}
	value := fields["default"]
	if yamlread.IsNull(value) || value.Kind != yaml.ScalarNode {
		r.Errorf(e.Key, "the default of %s is %s; give one value here, and sweep others under grid", e.Name, yamlread.Describe(value))
		return p, false
	}
	p = engine.Param{Name: e.Name, Choices: readLabels(r, fields["choices"], e.Name)}
	p.Unit, _ = r.String(fields["unit"], "unit")
	p.Doc, _ = r.String(fields["doc"], "doc")
	var declared bool
	if p.Kind, declared = readKind(r, fields["type"], e.Name); !declared {
		p.Kind = kindOf(value, p.Choices)
	}
	switch p.Kind {
	case engine.Text:
		p.Default.Text = value.Value
	case engine.Bool:
		if on, _ := r.Bool(value, e.Name); on {
			p.Default.Num = 1
		}
	default:
		var ok bool
		if p.Default.Num, ok = r.Number(value, e.Name); !ok && !declared {
			(*r.Errs)[len(*r.Errs)-1].Message += ", or put quotes round it if it is text"
		}
		decimal = p.Kind == engine.Real && (declared || strings.ContainsAny(value.Value, ".eE"))
	}
	if low, ok := r.Number(fields["min"], "min"); ok {
		p.Range.Min = &low
	}
	if high, ok := r.Number(fields["max"], "max"); ok {
		p.Range.Max = &high
	}
	switch _, err := p.Accept(p.Default); {
	case len(*r.Errs) > before:
	case p.Kind != engine.Text && p.Choices != nil:
		r.Errorf(e.Key, "%s has choices, but is not text; remove them, or its type", e.Name)
	case (p.Kind == engine.Text || p.Kind == engine.Bool) && p.Range != engine.Range{}:
		r.Errorf(e.Key, "%s has a min or max, but is not a number; remove them", e.Name)
	case err != nil:
		r.Errorf(value, "the default of %v", err)
	}
	return p, decimal
}

// kindOf infers a parameter's kind. What only looks like a number, such as 0,5
// or 5%, counts as one so that it is reported rather than sent as text.
func kindOf(value *yaml.Node, choices []string) engine.Kind {
	if value.Style != 0 || value.Tag == "!!timestamp" || choices != nil {
		return engine.Text
	}
	if _, ok := yamlread.ParseBool(value.Value); ok {
		return engine.Bool
	}
	if regexp.MustCompile(`^[-+−]?(\.?\d[-+−\d.,_'%/ eE]*|\.(?i:inf|nan))$`).MatchString(value.Value) {
		return engine.Real
	}
	return engine.Text
}

func readLabels(r *yamlread.Reader, node *yaml.Node, name string) (labels []string) {
	items := r.List(node, "the choices of "+name)
	if len(items) > maxNames {
		r.Errorf(node, "%s passes the limit of %d choices; use fewer", name, maxNames)
		return nil
	}
	for _, item := range items {
		label, ok := r.String(item, "a choice of "+name)
		if ok && (label == "" || slices.Contains(labels, label)) {
			r.Errorf(item, "the choice %s of %s is empty or repeated; remove it", yamlread.Quote(label), name)
		}
		labels = append(labels, label)
	}
	return labels
}

// readOutputs reads a mapping from names to types, or a list of names and of
// such mappings.
func readOutputs(r *yamlread.Reader, node *yaml.Node) (outputs []engine.Output) {
	if yamlread.IsNull(node) {
		return nil
	}
	var entries []yamlread.Entry
	for _, item := range yamlread.OneOrMore(node) {
		if item.Kind == yaml.MappingNode {
			entries = append(entries, r.Mapping(item, "outputs")...)
		} else if name, ok := r.String(item, "an output"); ok {
			entries = append(entries, yamlread.Entry{Name: strings.TrimSpace(name), Key: item})
		}
	}
	for i, e := range named(r, entries) {
		if e.Name == "error" {
			r.Errorf(e.Key, "an output cannot be called error, which reports a failure; use another name, such as error_")
		} else if slices.ContainsFunc(outputs, func(o engine.Output) bool { return o.Name == e.Name }) {
			r.Errorf(e.Key, "the output %s is listed twice; remove one", e.Name)
		}
		o := readOutput(r, e)
		o.Main = i < mainOutputs
		outputs = append(outputs, o)
	}
	return outputs
}

func readOutput(r *yamlread.Reader, e yamlread.Entry) engine.Output {
	var fields map[string]*yaml.Node
	switch {
	case yamlread.IsNull(e.Value):
	case e.Value.Kind == yaml.MappingNode:
		fields = r.Fields(e.Value, e.Name, "type", "choices", "unit", "doc")
	case e.Value.Kind == yaml.SequenceNode:
		fields = map[string]*yaml.Node{"choices": e.Value}
	default:
		fields = map[string]*yaml.Node{"type": e.Value}
	}
	o := engine.Output{Name: e.Name, Choices: readLabels(r, fields["choices"], e.Name)}
	o.Unit, _ = r.String(fields["unit"], "unit")
	o.Doc, _ = r.String(fields["doc"], "doc")
	var declared bool
	if o.Kind, declared = readKind(r, fields["type"], e.Name); !declared && fields["choices"] != nil {
		o.Kind = engine.Text
	}
	if (o.Kind == engine.Text) != (o.Choices != nil) {
		r.Errorf(e.Key, "a text output, and no other, lists its labels; write for example %s: [extinct, persists]", e.Name)
	}
	return o
}
