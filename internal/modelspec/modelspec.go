// Package modelspec turns a spec's `model:` value into a model, and into a
// source from which any worker builds the same model without the user's files.
//
// Start at [Read]. [Build] is its counterpart on workers.
package modelspec

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/engine"
	_ "github.com/ecosweep/ecosweep/engine/models" // Specs may name any built-in model.
	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/yamlread"
)

// A source is the JSON that travels to workers and is kept in run directories.
// Later releases must go on reading it.
type source struct {
	// Name is a registered model's. Other models have a Definition.
	Name string `json:"name,omitempty"`
	// Definition is the model's mapping as YAML, without comments.
	Definition string `json:"definition,omitempty"`
	// Files holds the files of an external model, by their relative paths.
	Files map[string][]byte `json:"files,omitempty"`
}

// Read reads a registered name, a model file's path or an inline mapping, and
// returns the model and its source. After a mistake, recorded in r, both are nil.
func Read(r *yamlread.Reader, node *yaml.Node) (engine.Model, []byte) {
	before := len(*r.Errs)
	m, src := read(r, node)
	if m == nil || len(*r.Errs) > before {
		return nil, nil
	}
	data, err := json.Marshal(src)
	if err != nil {
		r.Add(node, err)
		return nil, nil
	}
	return m, data
}

func read(r *yamlread.Reader, node *yaml.Node) (engine.Model, source) {
	if yamlread.IsNull(node) || node.Kind == yaml.SequenceNode {
		r.Errorf(node, "model is %s; give a name from `coordinator models`, a model file's path, or the model itself", yamlread.Describe(node))
		return nil, source{}
	}
	if node.Kind == yaml.MappingNode {
		return readDefinition(r, node)
	}
	name := strings.TrimSpace(node.Value)
	if m, ok := engine.Lookup(name); ok {
		return m, source{Name: name}
	}
	return readFile(r, node, name)
}

// scriptRunners gives the start of a script's command, by its extension.
var scriptRunners = map[string]string{".r": "Rscript, ecosweep.R", ".py": "python3, ecosweep.py", ".jl": "julia"}

// readFile reads the model file that node names.
func readFile(r *yamlread.Reader, node *yaml.Node, name string) (engine.Model, source) {
	path := filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(r.File), path)
	}
	extension := strings.ToLower(filepath.Ext(name))
	info, err := os.Stat(path)
	switch {
	case scriptRunners[extension] != "":
		r.Errorf(node, "model names a script; say how to run it, as in model: {command: [%s, %s], params: {a: 1}, outputs: [y]}",
			scriptRunners[extension], name)
		return nil, source{}
	case (err != nil || info.IsDir()) && extension == "" && !strings.ContainsAny(name, `/\`):
		r.Errorf(node, "unknown model %s; %s", yamlread.Quote(name), diag.Suggest(name, engine.Names()))
		return nil, source{}
	case os.IsNotExist(err):
		r.Errorf(node, "the model file %s does not exist; give its path relative to this spec", yamlread.Quote(name))
		return nil, source{}
	}
	file := &yamlread.Reader{File: path, Errs: r.Errs}
	root := file.Open()
	if root == nil {
		return nil, source{}
	}
	// A file may keep the `model:` line that it had in a spec.
	if inner := field(root, "model"); inner != nil {
		if len(root.Content) > 2 {
			r.Errorf(node, "%s is a whole spec; move its model to a file of its own, and name that in both", yamlread.Quote(name))
			return nil, source{}
		}
		root = inner
	}
	if root.Kind != yaml.MappingNode {
		file.Errorf(root, "this file holds %s, not a model; write equations or a command as `key: value` lines", yamlread.Describe(root))
		return nil, source{}
	}
	return readDefinition(file, root)
}

// Build returns the model that Read gave with this source. It checks the source
// as strictly as Read checks a spec, and runs nothing.
func Build(data []byte) (engine.Model, error) {
	var src source
	if err := json.Unmarshal(data, &src); err != nil {
		return nil, fmt.Errorf("the stored model is damaged: %w", err)
	}
	if src.Definition == "" {
		m, ok := engine.Lookup(src.Name)
		if !ok {
			return nil, fmt.Errorf("this program has no model %s; use the build that started the sweep", yamlread.Quote(src.Name))
		}
		return m, nil
	}
	r, root := src.parse()
	var m engine.Model
	if root != nil {
		m = buildDefinition(r, root, src.Files)
	}
	if err := r.Errs.Err(); err != nil {
		return nil, err
	}
	return m, nil
}

// RunsCommands reports whether the model of a source starts programs.
func RunsCommands(data []byte) bool {
	var src source
	if json.Unmarshal(data, &src) != nil || src.Definition == "" {
		return false
	}
	_, root := src.parse()
	return isExternal(root)
}

func (s *source) parse() (*yamlread.Reader, *yaml.Node) {
	r := &yamlread.Reader{File: "stored model", Errs: new(diag.List)}
	return r, r.Parse(s.Definition)
}
