package modelspec

import (
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/engine/equation"
	"github.com/ecosweep/ecosweep/internal/external"
	"github.com/ecosweep/ecosweep/internal/yamlread"
)

// readDefinition reads a model's mapping, and the files it names from beside it.
func readDefinition(r *yamlread.Reader, node *yaml.Node) (engine.Model, source) {
	var src source
	if isExternal(node) {
		src.Files = external.Collect(r, node)
	}
	m := buildDefinition(r, node, src.Files)
	if m == nil {
		return nil, src
	}
	text, err := yaml.Marshal(bare(node))
	if err != nil {
		r.Add(node, err)
	}
	src.Definition = string(text)
	return m, src
}

// buildDefinition reads a model's mapping without touching the disk.
func buildDefinition(r *yamlread.Reader, node *yaml.Node, files map[string][]byte) engine.Model {
	if isExternal(node) {
		return external.Read(r, node, files)
	}
	return equation.Read(r, node)
}

// isExternal also counts `comand` and the like, so that the external reader can
// suggest the right spelling.
func isExternal(node *yaml.Node) bool {
	for i := 0; node != nil && node.Kind == yaml.MappingNode && i < len(node.Content); i += 2 {
		if key := strings.ToLower(strings.TrimSpace(node.Content[i].Value)); strings.HasPrefix(key, "comman") || key == "comand" {
			return true
		}
	}
	return false
}

// field returns the value of a key, or nil if node is not a mapping that has it.
func field(node *yaml.Node, key string) *yaml.Node {
	if node == nil || node.Kind != yaml.MappingNode {
		return nil
	}
	for i := 0; i+1 < len(node.Content); i += 2 {
		if strings.TrimSpace(node.Content[i].Value) == key {
			return node.Content[i+1]
		}
	}
	return nil
}

// bare copies a tree without its comments, anchors and layout. Quoted text stays
// quoted, since "1" need not mean 1.
func bare(node *yaml.Node) *yaml.Node {
	n := &yaml.Node{Kind: node.Kind, Tag: node.Tag, Value: node.Value}
	if node.Kind == yaml.ScalarNode && (node.Style != 0 || strings.Contains(node.Value, "\n")) {
		n.Style = yaml.DoubleQuotedStyle
	}
	for _, child := range node.Content {
		n.Content = append(n.Content, bare(child))
	}
	return n
}
