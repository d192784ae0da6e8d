package sweep

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/engine"
)

// Resolved returns the spec as JSON, with overrides applied, defaults filled in
// and cases inline. It has a spec's keys, with the model's name as "model", and
// two more: "name", and "defaults" for the parameters that the spec leaves
// alone. The order of keys matters. The same plan always gives the same bytes.
func (p *Plan) Resolved() json.RawMessage {
	spec := object{{"name", p.Name}, {"model", p.Description.Name}, {"seed", p.Seed}}
	if p.Replicates.Output == "" {
		spec.add("replicates", p.Replicates.Max)
	} else {
		spec.add("replicates", p.Replicates)
	}
	spec.add("common_random_numbers", p.CommonRandomNumbers)
	spec.add("series", p.Series.resolved())
	spec.add("params", p.section(Fixed, func(c *column) any { return c.plain(c.values[0]) }))
	var defaults object
	for _, param := range p.Description.Params {
		if p.ColumnIndex(param.Name) < 0 {
			defaults.add(param.Name, plain(param.Kind, param.Default))
		}
	}
	spec.add("defaults", defaults)
	spec.add("cases", p.resolvedCases())
	spec.add("grid", p.section(Grid, resolvedAxis))
	spec.add("sample", p.Sample.resolved())
	spec.add("derive", p.section(Derived, func(c *column) any { return c.source }))
	if p.where != "" {
		spec.add("where", p.where)
	}
	spec.add("expect", p.Claims)
	spec.add("plots", p.Plots)
	data, err := spec.MarshalJSON()
	if err != nil {
		panic("sweep: " + err.Error()) // a checked plan has only finite numbers
	}
	return data
}

// Restore returns the plan that Resolved described, with the same points, claims
// and plots. It reads no file and needs no model, only the model's description.
func Restore(resolved json.RawMessage, d engine.Description) (*Plan, error) {
	l := newLoader("the stored spec")
	l.plan.Description, l.restoring = d, true
	decoder := json.NewDecoder(bytes.NewReader(resolved))
	decoder.UseNumber()
	root, err := decodeNode(decoder, 0)
	if err == nil && root.Kind != yaml.MappingNode {
		err = fmt.Errorf("it is not a JSON object")
	}
	if err != nil {
		return nil, fmt.Errorf("the stored spec is damaged: %w", err)
	}
	fields := l.Fields(root, "the spec", append([]string{"name", "defaults"}, specKeys...)...)
	l.plan.Name, _ = l.String(fields["name"], "name")
	if cases := fields["cases"]; cases != nil && cases.Tag == "!!str" {
		l.Errorf(cases, "cases names a file; a stored spec holds its rows")
		delete(fields, "cases")
	}
	l.read(fields, Overrides{})
	return l.finish()
}

// decodeNode reads JSON into the nodes that a spec is read from. The YAML parser
// would be slower, and would refuse some of the text that JSON allows.
func decodeNode(d *json.Decoder, depth int) (*yaml.Node, error) {
	token, err := d.Token()
	if err != nil {
		return nil, err
	}
	n := &yaml.Node{Kind: yaml.ScalarNode}
	switch t := token.(type) {
	case nil:
		n.Tag = "!!null"
	case string:
		n.Tag, n.Style, n.Value = "!!str", yaml.DoubleQuotedStyle, t
	case json.Delim:
		if n.Kind = yaml.SequenceNode; t == '{' {
			n.Kind = yaml.MappingNode
		}
		if depth > 10 {
			return nil, fmt.Errorf("it nests too deeply")
		}
		for d.More() {
			child, err := decodeNode(d, depth+1)
			if err != nil {
				return nil, err
			}
			n.Content = append(n.Content, child)
		}
		_, err = d.Token()
	default:
		n.Value = fmt.Sprint(t)
	}
	return n, err
}

func (p *Plan) section(role Role, value func(*column) any) object {
	var o object
	for _, c := range p.columns {
		if c.Role == role {
			o.add(c.Name, value(c))
		}
	}
	return o
}

func (p *Plan) resolvedCases() []object {
	var rows []object
	if len(p.axes) > 0 && p.axes[0].columns[0].Role == Case {
		for i := range p.axes[0].size {
			rows = append(rows, p.section(Case, func(c *column) any { return c.plain(c.values[i]) }))
		}
	}
	return rows
}

func resolvedAxis(c *column) any {
	if c.span != nil {
		return c.span
	}
	values := make([]any, len(c.values))
	for i, x := range c.values {
		values[i] = c.plain(x)
	}
	return values
}

func (s Series) resolved() any {
	if s.Replicates == 0 {
		return false
	}
	o := object{{"replicates", s.Replicates}}
	if s.Replicates == allReplicates {
		o[0].value = "all"
	}
	if s.Every > 0 {
		o = slices.Insert(o, 0, member{"every", s.Every})
	}
	return o
}

func (s *Sample) resolved() any {
	if s == nil {
		return nil
	}
	o := object{{"method", s.Method}, {"count", s.Count}, {"seed", s.Seed}}
	if s.Method == Morris {
		o.add("levels", s.Levels)
	}
	var params object
	for _, p := range s.Params {
		distribution := object{{p.Distribution, p.Args}}
		for i, end := range []float64{p.Min, p.Max} {
			if !math.IsInf(end, 0) && (p.isNormal() || end != p.Args[i]) {
				distribution.add([]string{"min", "max"}[i], end)
			}
		}
		params.add(p.Name, distribution)
	}
	return append(o, member{"params", params})
}

func (c *column) plain(x float64) any {
	if math.IsNaN(x) {
		return nil
	}
	return plain(c.Kind, c.value(x))
}

func plain(k engine.Kind, v engine.Value) any {
	switch k {
	case engine.Text:
		return v.Text
	case engine.Bool:
		return v.Num != 0
	}
	return v.Num
}

// An object is a JSON object that keeps its order.
type object []member

type member struct {
	key   string
	value any
}

func (o *object) add(key string, value any) { *o = append(*o, member{key, value}) }

func (o object) MarshalJSON() ([]byte, error) {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false) // keep x < 1 readable
	write := func(v any, after byte) error {
		if err := encoder.Encode(v); err != nil {
			return err
		}
		b.Bytes()[b.Len()-1] = after // in place of the encoder's newline
		return nil
	}
	b.WriteByte('{')
	for _, m := range o {
		if err := write(m.key, ':'); err != nil {
			return nil, err
		}
		if err := write(m.value, ','); err != nil {
			return nil, err
		}
	}
	return append(bytes.TrimSuffix(b.Bytes(), []byte(",")), '}'), nil
}
