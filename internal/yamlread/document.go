// Package yamlread reads YAML that people typed, keeping case, order and
// lines, and gathers every mistake with its place.
//
// Reader.Open or Reader.Parse gives the root node; the other methods turn nodes
// into values. They accept a nil node, for a key that is absent, and then
// record nothing and report false.
package yamlread

import (
	"encoding/json"
	"errors"
	"io"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/textfile"
)

// Limits on one file.
const (
	MaxBytes = 8 << 20
	MaxDepth = 40
	// MaxAliased bounds the values that aliases add by repetition.
	MaxAliased = 1_000_000
)

// A Reader reads the nodes of one file and records its mistakes in Errs.
type Reader struct {
	File string
	Errs *diag.List
	// Legacy says that Open had to guess the file's encoding.
	Legacy bool

	lines []string
}

// Pos returns where n starts, or just the file if n is nil.
func (r *Reader) Pos(n *yaml.Node) diag.Pos {
	if n == nil {
		return diag.Pos{File: r.File}
	}
	return diag.Pos{File: r.File, Line: n.Line, Column: n.Column}
}

// Errorf records a mistake at n. The message should read "cause; fix".
func (r *Reader) Errorf(n *yaml.Node, format string, args ...any) {
	r.Errs.Addf(r.Pos(n), format, args...)
}

// Open reads r.File, in any common encoding, and parses it.
func (r *Reader) Open() *yaml.Node {
	data, err := textfile.Bytes(r.File, MaxBytes)
	var text string
	if err == nil {
		text, err = textfile.Decode(data)
	}
	if err != nil {
		r.Add(nil, err)
		return nil
	}
	r.Legacy = textfile.Legacy(data)
	return r.Parse(text)
}

// Add records err: at its own place if it has one, and otherwise at n.
func (r *Reader) Add(n *yaml.Node, err error) {
	if list, ok := errors.AsType[diag.List](err); ok {
		*r.Errs = append(*r.Errs, list...)
	} else if e, ok := errors.AsType[*diag.Error](err); ok && e.Pos.File != "" {
		*r.Errs = append(*r.Errs, e)
	} else {
		r.Errorf(n, "%v", err)
	}
}

// Parse returns the root of a YAML or JSON text, or nil after a mistake. The
// tree holds no aliases and no merge keys: they are replaced by what they name.
func (r *Reader) Parse(text string) *yaml.Node {
	r.lines = strings.Split(text, "\n")
	isJSON := strings.HasPrefix(strings.TrimSpace(text), "{") && json.Valid([]byte(text))
	if isJSON {
		text = plainJSON(text)
	} else if !r.checkSpaces() {
		return nil
	}
	decoder := yaml.NewDecoder(strings.NewReader(text))
	var root *yaml.Node
	for {
		var doc yaml.Node
		err := decoder.Decode(&doc)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			r.syntaxError(err)
			return nil
		}
		if len(doc.Content) == 0 || IsNull(doc.Content[0]) {
			continue
		}
		if root != nil {
			r.Errorf(&doc, "a second YAML document starts here; remove the --- line, or split the file")
			return nil
		}
		root = doc.Content[0]
	}
	if root == nil {
		r.Errorf(nil, "the file is empty; write `key: value` lines")
		return nil
	}
	before := len(*r.Errs)
	e := expander{Reader: r, isJSON: isJSON, anchored: map[*yaml.Node]extent{}}
	if e.expand(root, 1); len(*r.Errs) > before {
		return nil
	}
	return root
}

// An extent is the size of a subtree with its aliases spelled out.
type extent struct{ nodes, height int }

type expander struct {
	*Reader
	isJSON   bool
	anchored map[*yaml.Node]extent
	aliased  int
	stopped  bool
}

func (e *expander) stop(n *yaml.Node, format string, args ...any) {
	if !e.stopped {
		e.Errorf(n, format, args...)
	}
	e.stopped = true
}

func (e *expander) expand(n *yaml.Node, depth int) extent {
	const bytesPerNode = 64 // long text counts as several values
	size := extent{1 + len(n.Value)/bytesPerNode, 1}
	if !e.isJSON {
		e.checkTyping(n)
	}
	for i, child := range n.Content {
		var inner extent
		if child.Kind != yaml.AliasNode && depth < MaxDepth {
			inner = e.expand(child, depth+1)
		} else if child.Kind == yaml.AliasNode {
			var complete bool
			if inner, complete = e.anchored[child.Alias]; !complete {
				e.stop(child, "the alias *%s contains itself; remove it", child.Value)
			}
			if e.aliased += inner.nodes; e.aliased > MaxAliased {
				e.stop(child, "aliases repeat more than the limit of %d values; use fewer", MaxAliased)
			}
			n.Content[i] = child.Alias
		}
		if depth+max(inner.height, 1) > MaxDepth {
			e.stop(child, "this nests deeper than the limit of %d levels; check the brackets and indentation", MaxDepth)
		}
		if e.stopped {
			return size
		}
		size = extent{size.nodes + inner.nodes, max(size.height, inner.height+1)}
	}
	if n.Kind == yaml.MappingNode {
		e.merge(n)
	}
	if n.Anchor != "" {
		e.anchored[n] = size
	}
	return size
}

// merge replaces each `<<` key by the entries it names that n lacks.
func (e *expander) merge(n *yaml.Node) {
	var own map[string]bool
	for i := 0; i < len(n.Content); i += 2 {
		if n.Content[i].Tag == "!!merge" {
			own = map[string]bool{}
		}
	}
	if own == nil {
		return
	}
	for i := 0; i < len(n.Content); i += 2 {
		own[n.Content[i].Value] = true
	}
	var content []*yaml.Node
	for i := 0; i < len(n.Content); i += 2 {
		if n.Content[i].Tag != "!!merge" {
			content = append(content, n.Content[i:i+2]...)
			continue
		}
		for _, source := range OneOrMore(n.Content[i+1]) {
			if source.Kind != yaml.MappingNode {
				e.Errorf(n.Content[i], "<< merges only `key: value` entries; name an anchor on some")
				continue
			}
			for j := 0; j < len(source.Content); j += 2 {
				if key := source.Content[j].Value; !own[key] {
					own[key] = true
					content = append(content, source.Content[j:j+2]...)
				}
			}
		}
	}
	n.Content = content
}
