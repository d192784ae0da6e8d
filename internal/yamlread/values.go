package yamlread

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/internal/diag"
)

// In these methods, what names the value in messages: "seed", "grid.r.step".

// IsNull reports whether n is absent, empty, ~ or null.
func IsNull(n *yaml.Node) bool {
	return n == nil || n.Kind == yaml.ScalarNode && n.Tag == "!!null"
}

// OneOrMore returns the items of a list, or any other node as a list of one.
func OneOrMore(n *yaml.Node) []*yaml.Node {
	switch {
	case n == nil:
		return nil
	case n.Kind == yaml.SequenceNode:
		return n.Content
	}
	return []*yaml.Node{n}
}

// Quote quotes users' text for a message, cutting it short if it is long.
func Quote(s string) string {
	const longest = 60
	if short := fmt.Sprintf("%.*s", longest, s); short != s {
		s = short + "…"
	}
	return strconv.Quote(s)
}

// Describe says what n is, for a message.
func Describe(n *yaml.Node) string {
	switch {
	case IsNull(n):
		return "empty"
	case n.Kind == yaml.SequenceNode:
		return "a list"
	case n.Kind == yaml.MappingNode:
		return "a mapping"
	}
	return Quote(n.Value)
}

// An Entry is one `key: value` of a mapping.
type Entry struct {
	Name       string
	Key, Value *yaml.Node
}

// Mapping returns n's entries in order, without those whose key is repeated or
// is not plain text. An empty value counts as a mapping with no entries.
func (r *Reader) Mapping(n *yaml.Node, what string) []Entry {
	if IsNull(n) {
		return nil
	}
	if n.Kind != yaml.MappingNode {
		r.Errorf(n, "%s is %s; write `name: value` entries, with a space after each colon", what, Describe(n))
		return nil
	}
	entries := make([]Entry, 0, len(n.Content)/2)
	lines := make(map[string]int, len(n.Content)/2)
	for i := 0; i+1 < len(n.Content); i += 2 {
		key, value := n.Content[i], n.Content[i+1]
		name := strings.TrimSpace(key.Value)
		line, repeated := lines[name]
		switch {
		case key.Kind != yaml.ScalarNode || name == "":
			r.Errorf(key, "a key of %s is %s; use a name", what, Describe(key))
		case repeated:
			r.Errorf(key, "%s is given twice in %s, first on line %d; remove one", Quote(name), what, line)
		case IsNull(value) && isPlain(key) && strings.ContainsAny(name, ":="):
			r.Errorf(key, "%s has no value; write `name: value`, with a colon and then a space", Quote(name))
		default:
			lines[name] = key.Line
			entries = append(entries, Entry{name, key, value})
		}
	}
	return entries
}

// Fields returns the values of a mapping by key, and records unknown keys.
func (r *Reader) Fields(n *yaml.Node, what string, known ...string) map[string]*yaml.Node {
	fields := map[string]*yaml.Node{}
	for _, e := range r.Mapping(n, what) {
		if slices.Contains(known, e.Name) {
			fields[e.Name] = e.Value
		} else {
			r.Errorf(e.Key, "unknown key %s in %s; %s", Quote(e.Name), what, diag.Suggest(e.Name, known))
		}
	}
	return fields
}

// List returns n's items. An empty value counts as a list with none.
func (r *Reader) List(n *yaml.Node, what string) []*yaml.Node {
	if IsNull(n) {
		return nil
	}
	if n.Kind != yaml.SequenceNode {
		r.Errorf(n, "%s is %s; write a list: [a, b], or lines that start with a dash and a space", what, Describe(n))
		return nil
	}
	return n.Content
}

// String returns a single value as it was typed, so 1.10 stays "1.10".
func (r *Reader) String(n *yaml.Node, what string) (string, bool) {
	if n == nil {
		return "", false
	}
	if n.Kind != yaml.ScalarNode || IsNull(n) {
		r.Errorf(n, "%s is %s; write a single value, in quotes if it holds : # [ or {", what, Describe(n))
		return "", false
	}
	return n.Value, true
}

// Choice returns a value that must be one of choices.
func (r *Reader) Choice(n *yaml.Node, what string, choices ...string) (string, bool) {
	s, ok := r.String(n, what)
	if ok && !slices.Contains(choices, s) {
		r.Errorf(n, "%s is %s; %s", what, Quote(s), diag.Suggest(s, choices))
		return "", false
	}
	return s, ok
}

// ParseNumber reads a finite decimal number: 010 is ten, and 1e-3, .5 and
// 1_000 are numbers.
func ParseNumber(s string) (float64, bool) {
	s = strings.ReplaceAll(strings.TrimSpace(s), "−", "-")
	if strings.Trim(s, "0123456789+-._eE") != "" {
		return 0, false
	}
	x, err := strconv.ParseFloat(s, 64)
	if err != nil || x == 0 { // no −0
		return 0, err == nil
	}
	return x, true
}

// ParseBool reads true, false, yes, no, on and off, in any case.
func ParseBool(s string) (value, ok bool) {
	switch strings.ToLower(strings.TrimSpace(s)) {
	case "true", "yes", "on":
		return true, true
	case "false", "no", "off":
		return false, true
	}
	return false, false
}

// Number returns a finite number, as ParseNumber reads it.
func (r *Reader) Number(n *yaml.Node, what string) (float64, bool) {
	if n == nil {
		return 0, false
	}
	x, ok := ParseNumber(n.Value)
	if !ok {
		r.Errorf(n, "%s is %s; %s", what, Describe(n), numberFix(n.Value))
	}
	return x, ok
}

func numberFix(s string) string {
	without := func(old, replacement string) bool {
		_, ok := ParseNumber(strings.ReplaceAll(s, old, replacement))
		return ok
	}
	switch {
	case strings.Contains(s, ", ") && !strings.Contains(s, "("):
		return "a list needs square brackets, as in [1, 2]"
	case without(",", "") || without(" ", "") || without("'", ""):
		return "use a point, not a comma, for decimals, and no separator for thousands"
	case without("%", ""):
		return "write a percentage as a plain number, such as 0.05 for 5%"
	case strings.Contains(s, ";"):
		return "separate values with commas, not semicolons, and use a point for decimals"
	}
	return "use a finite number, such as 0.5 or 1e-3"
}

// Int returns a whole number from low to high. 1e4 is one, and 2.7 is not.
func (r *Reader) Int(n *yaml.Node, what string, low, high int64) (int64, bool) {
	x, ok := r.Number(n, what)
	if !ok {
		return 0, false
	}
	i, err := strconv.ParseInt(n.Value, 10, 64)
	if err != nil && x == math.Trunc(x) && math.Abs(x) < 1<<53 {
		i, err = int64(x), nil
	}
	if err != nil || i < low || i > high {
		r.Errorf(n, "%s is %.40s; use a whole number from %d to %d", what, n.Value, low, high)
		return 0, false
	}
	return i, true
}

// Bool returns true or false, as ParseBool reads them.
func (r *Reader) Bool(n *yaml.Node, what string) (value, ok bool) {
	if n == nil {
		return false, false
	}
	if value, ok = ParseBool(n.Value); !ok {
		r.Errorf(n, "%s is %s; use true or false", what, Describe(n))
	}
	return value, ok
}
