package yamlread

import (
	"encoding/json"
	"regexp"
	"sort"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/internal/diag"
)

// checkSpaces finds the non-breaking spaces that come with text copied from
// a web page. YAML would take them for part of a key.
func (r *Reader) checkSpaces() bool {
	for i, line := range r.lines {
		line = strings.TrimLeft(line, " -")
		key, value, _ := strings.Cut(line, ":")
		if strings.HasPrefix(line, "\u00a0") || strings.HasPrefix(value, "\u00a0") && !strings.ContainsAny(key, " #\"'") {
			r.Errs.Addf(diag.Pos{File: r.File, Line: i + 1}, "this line is laid out with non-breaking spaces; retype them as ordinary spaces")
			return false
		}
	}
	return true
}

// syntaxError rewords the YAML library's error, and corrects its line.
func (r *Reader) syntaxError(err error) {
	parts := regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)`).FindStringSubmatch(err.Error())
	line, _ := strconv.Atoi(parts[1])
	switch problem := parts[2]; {
	case strings.Contains(problem, "','"): // the open bracket's line, from 0
		line++
	case line == 0 || strings.Contains(problem, "expected key") || strings.Contains(problem, "'-'"):
		line = r.firstBadLine(line, problem) // the library gives where the block starts
	}
	line, message := r.explain(max(1, min(line, len(r.lines))), parts[2])
	r.Errs.Addf(diag.Pos{File: r.File, Line: line}, "%s", message)
}

// firstBadLine returns the length of the shortest start of the file that has the
// problem, or guess if the search would be slow.
func (r *Reader) firstBadLine(guess int, problem string) int {
	const searched = 1 << 18 // bytes
	if len(strings.Join(r.lines, "\n")) > searched {
		return guess
	}
	return sort.Search(len(r.lines), func(n int) bool {
		err := yaml.Unmarshal([]byte(strings.Join(r.lines[:n], "\n")), new(yaml.Node))
		return err != nil && strings.HasSuffix(err.Error(), problem)
	})
}

// explain finds the likely line and the cause of a syntax error.
func (r *Reader) explain(line int, problem string) (int, string) {
	for i := max(0, line-2); i < min(line+2, len(r.lines)); i++ {
		text := r.lines[i]
		indent := text[:len(text)-len(strings.TrimLeft(text, " \t"))]
		switch text = text[len(indent):]; {
		case strings.Contains(indent, "\t") && !strings.Contains(problem, "','"):
			return i + 1, "this line is indented with a tab, which YAML forbids; indent with spaces"
		case strings.HasPrefix(text, "```"):
			return i + 1, "this line is a Markdown code fence; remove it, and the one at the other end"
		case strings.HasPrefix(text, "//") || strings.HasPrefix(text, "/*"):
			return i + 1, "this is not a comment in YAML or JSON; remove it, or start it with #"
		}
	}
	fix := "check the indentation, and put quotes round text that holds : # [ ] { } or starts with a symbol"
	switch {
	case strings.Contains(problem, "mapping values are not allowed"):
		fix = "line this key up with its neighbours, check that the line above has a space after its colon, and put quotes round a value that holds a colon"
	case strings.Contains(problem, "','"):
		fix = "close the bracket, separate its items with commas, and put quotes round items that hold ? : [ or ]"
	case strings.Contains(problem, "could not find expected ':'"):
		fix = "write `key: value`, with a space after the colon"
	case strings.Contains(problem, "max depth"):
		fix = "nest at most " + strconv.Itoa(MaxDepth) + " levels"
	case strings.Contains(problem, "end of stream"):
		fix = "close the quote"
	case strings.Contains(problem, "escape") || strings.Contains(problem, "hexdecimal"):
		fix = "a backslash is special inside double quotes, so use single quotes, or / in paths"
	case strings.Contains(problem, "control characters"):
		fix = "save the file as plain text"
	case strings.Contains(problem, "unknown anchor"):
		fix = "define it earlier with &, or put quotes round a value that starts with *"
	}
	return line, "this is not valid YAML (" + problem + "); " + fix
}

// checkTyping finds valid YAML that cannot be what its author meant.
func (r *Reader) checkTyping(n *yaml.Node) {
	if n.Style&yaml.TaggedStyle != 0 && !strings.HasPrefix(n.Tag, "!!") {
		r.Errorf(n, "YAML reads %s as a tag; put quotes round a value that starts with !", n.Tag)
	}
	if n.Style&yaml.FlowStyle == 0 {
		return
	}
	var tight *yaml.Node
	spaced := false
	for i := 1; i < len(n.Content); i++ {
		a, b := n.Content[i-1], n.Content[i]
		entryEnds := n.Kind == yaml.SequenceNode || i%2 == 0
		switch {
		case !entryEnds || !isPlain(a) || !isPlain(b):
		case strings.Count(a.Value, "(") > strings.Count(a.Value, ")") && (n.Kind == yaml.SequenceNode || IsNull(n.Content[i+1])):
			r.Errorf(a, "inside { } or [ ], the comma after %s ends the value; put quotes round the whole expression", Quote(a.Value))
			return
		case a.Line != b.Line || b.Column != a.Column+len(a.Value)+1:
			spaced = true
		case !isDigits(strings.TrimLeft(a.Value, "+-")) || !isDigits(b.Value[:min(1, len(b.Value))]):
		case n.Kind == yaml.MappingNode || len(b.Value) > 1 && b.Value[0] == '0' && isDigits(b.Value):
			r.Errorf(a, "%s,%s has a comma inside a number; use a point for decimals, and no separator for thousands", a.Value, b.Value)
			return
		case tight == nil && !strings.Contains(b.Value, "."):
			tight = &yaml.Node{Line: a.Line, Column: a.Column, Value: a.Value + "," + b.Value}
		}
	}
	if tight != nil && spaced && n.Content[0].Line == n.Content[len(n.Content)-1].Line {
		r.Errorf(tight, "%s could be one number with a decimal comma, or two; use a point, or put a space after the comma", tight.Value)
	}
}

func isPlain(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Style == 0 }

func isDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

// plainJSON respells the parts of a JSON text that YAML parsers refuse: tabs,
// \/ and surrogate pairs. Lines keep their numbers.
func plainJSON(text string) string {
	text = strings.ReplaceAll(text, "\t", " ")
	if !strings.Contains(text, `\`) {
		return text
	}
	return regexp.MustCompile(`"(?:[^"\\]|\\.)*"`).ReplaceAllStringFunc(text, func(quoted string) string {
		var s string
		if json.Unmarshal([]byte(quoted), &s) != nil {
			return quoted
		}
		return strconv.Quote(s)
	})
}
