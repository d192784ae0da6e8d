package yamlread

import (
	"fmt"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/expr"
)

func newReader() *Reader { return &Reader{File: "f", Errs: new(diag.List)} }

// flatten spells a tree, reading each mapping as a caller would.
func flatten(r *Reader, n *yaml.Node) string {
	var parts []string
	switch {
	case n == nil:
	case n.Kind == yaml.MappingNode:
		for _, e := range r.Mapping(n, "it") {
			parts = append(parts, e.Name+"="+flatten(r, e.Value))
		}
	case n.Kind == yaml.SequenceNode:
		for _, item := range n.Content {
			parts = append(parts, flatten(r, item))
		}
	default:
		return n.Value
	}
	return fmt.Sprint(parts)
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"K: 1.10\nk: 010\ny: no":                                 "[K=1.10 k=010 y=no]",
		"---\na: 1\n---\n":                                       "[a=1]",
		"a: &x [1, 2]\nb: *x":                                    "[a=[1 2] b=[1 2]]",
		"a: &x {p: 1, q: 2}\nb: {<<: *x, q: 3}":                  "[a=[p=1 q=2] b=[p=1 q=3]]",
		"a: [1,2,3]\nb: [0,0.5, 1]\nc: [0,1,\n 2]":               "[a=[1 2 3] b=[0 0.5 1] c=[0 1 2]]",
		"a: [[1,2], [3,4]]\nb: {p: 1,q: f(x)}":                   "[a=[[1 2] [3 4]] b=[p=1 q=f(x)]]",
		"\t{\n\t\"a\":\"x\\/y \\ud83d\\udc00\",\t\"b\":[1,2]\n}": "[a=x/y 🐀 b=[1 2]]",
		`{"a": [1,2, 3]}`:                                        "[a=[1 2 3]]",
	} {
		r := newReader()
		if got := flatten(r, r.Parse(text)); got != want || r.Errs.Err() != nil {
			t.Errorf("%q: got %s, %v; want %s", text, got, r.Errs.Err(), want)
		}
	}
}

func TestMistakes(t *testing.T) {
	laughs := "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]\n"
	for i := 1; i < 12; i++ {
		laughs += fmt.Sprintf("a%d: &a%[1]d [%s1]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 10))
	}
	for _, tc := range [][3]string{
		{"# nothing\n", "f: ", "empty"},
		{"a: 1\n---\nb: 2", "f:2:", "second YAML document"},
		{"a: 1\nb: 2\na: 3", "f:3:1:", "twice in it, first on line 1"},
		{"a:\n  b: 1\n\tc: 2", "f:3:", "tab"},
		{"a: 1\nb: x > 1 ? 2 : 3", "f:2:", "quotes"},
		{"a: 1\nb: 2\nc: [1, 2\nd: 3", "f:3:", "close the bracket"},
		{"a: 1\nb:\n  - 1\n  - 2\n c: 3", "f:5:", "indentation"},
		{"a: 1\nb: \"C:\\Users\"", "f:2:", "backslash"},
		{"a: 1\nb: 2\nc: *x", "f:3:", "define it earlier"},
		{"a: !fish", "f:1:4:", "starts with !"},
		{"a: {r:0.5}", "f:1:5:", "then a space"},
		{"a: {r: max(x, y), s: 1}", "f:1:8:", "quotes round the whole expression"},
		{"a: {r: 0,5}", "f:1:8:", "comma inside a number"},
		{"a: [0,05]", "f:1:5:", "comma inside a number"},
		{"a: [0,1, 0,2]", "f:1:5:", "decimal comma"},
		{"a:\n\u00a0\u00a0b: 1", "f:2:", "non-breaking"},
		{"a: 1\nb:\u00a02", "f:2:", "non-breaking"},
		{"```yaml\na: 1\n```", "f:1:", "code fence"},
		{"{\n  // why\n  \"a\": 1\n}", "f:2:", "start it with #"},
		{"a: &x [*x]", "f:1:8:", "contains itself"},
		{laughs, "f:6:", "aliases repeat"},
		{strings.Repeat("[", 50) + strings.Repeat("]", 50), "f:1:", "nests deeper"},
	} {
		r := newReader()
		flatten(r, r.Parse(tc[0]))
		if got := fmt.Sprint(r.Errs.Err()); len(*r.Errs) != 1 || !strings.HasPrefix(got, tc[1]) || !strings.Contains(got, tc[2]) {
			t.Errorf("%.40q: got %s; want %s … %s", tc[0], got, tc[1], tc[2])
		}
	}
}

func TestInt(t *testing.T) {
	for text, want := range map[string]string{
		"1e4": "10000", "010": "10", "1_000": "1000", "'7'": "7", "9007199254740993": "9007199254740993",
		"2.7": "whole number", "-1": "whole number", "1e19": "whole number", "0x10": "finite number", ".inf": "finite number",
		"1,000": "no separator", "5%": "percentage", "[1]": "a list", "": "empty",
	} {
		r := newReader()
		i, ok := r.Int(r.Parse("a: " + text).Content[1], "a", 0, 1<<62)
		if ok && fmt.Sprint(i) != want || !ok && !strings.Contains(r.Errs.Error(), want) {
			t.Errorf("%s: got %d, %v; want %s", text, i, r.Errs.Err(), want)
		}
	}
}

func TestExpressionErrorsPointAtTheirCharacter(t *testing.T) {
	for text, want := range map[string]string{
		"é: 1 + oops":              "f:1:8:",
		`a: "1 +  oops"`:           "f:1:10:",
		"a: 1 +\n  2 + oops":       "f:2:7:",
		"a: >\n  1 + 2\n   + oops": "f:3:6:",
	} {
		r := newReader()
		r.Program(r.Parse(text).Content[1], "a", expr.Scope{})
		if got := r.Errs.Error(); !strings.HasPrefix(got, want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}
