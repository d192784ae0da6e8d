package external

import (
	"regexp"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/expr"
	"github.com/ecosweep/ecosweep/internal/yamlread"
)

const (
	defaultTimeout = time.Minute
	maxTimeout     = 365 * 24 * time.Hour
	// maxNames bounds the parameters, the outputs and the labels of one.
	maxNames = 2000
)

func readFields(r *yamlread.Reader, node *yaml.Node) map[string]*yaml.Node {
	return r.Fields(node, "model", "command", "files", "params", "outputs", "timeout", "name", "doc")
}

// Read returns the model that a mapping with a `command` defines, or nil after
// recording its mistakes in r. It never touches the disk, and does not trust
// files to have come from Collect.
func Read(r *yamlread.Reader, node *yaml.Node, files Files) engine.Model {
	before := len(*r.Errs)
	fields := readFields(r, node)
	m := &model{command: readCommand(r, fields["command"]), files: files, timeout: readTimeout(r, fields["timeout"])}
	m.desc.Name = "external"
	if name, ok := r.String(fields["name"], "name"); ok && name != "" {
		m.desc.Name = name
	}
	m.desc.Doc, _ = r.String(fields["doc"], "doc")
	if err := files.check(); err != nil {
		r.Add(node, err)
	}
	for _, e := range named(r, r.Mapping(fields["params"], "params")) {
		p, decimal := readParam(r, e)
		m.desc.Params, m.decimal = append(m.desc.Params, p), append(m.decimal, decimal)
	}
	m.desc.Outputs = readOutputs(r, fields["outputs"])
	if len(*r.Errs) == before && len(m.desc.Outputs) == 0 {
		r.Errorf(node, "the model has no outputs; list what the program returns, as in outputs: [N_final]")
	}
	if len(*r.Errs) > before {
		return nil
	}
	m.desc.Version = m.version()
	return m
}

// readCommand takes a list of arguments, or simple words on one line.
func readCommand(r *yamlread.Reader, node *yaml.Node) (command []string) {
	if yamlread.IsNull(node) || node.Kind == yaml.SequenceNode {
		for _, item := range r.List(node, "command") {
			word, _ := r.String(item, "an argument of command")
			command = append(command, word)
		}
	} else if line, ok := r.String(node, "command"); !ok {
		return nil
	} else if strings.ContainsAny(line, "\"'`$|&;<>*") {
		r.Errorf(node, "command has quotes or shell symbols, but no shell runs it; list its arguments one by one, as in [python3, model.py]")
		return nil
	} else {
		command = strings.Fields(line)
	}
	switch {
	case len(command) == 0 || command[0] == "":
		r.Errorf(node, "command names no program; write for example [Rscript, ecosweep.R, model.R]")
	case strings.ContainsRune(strings.Join(command, ""), 0):
		r.Errorf(node, "command holds a NUL character; remove it")
	case len(command) == 1 && regexp.MustCompile(`^\w+ .*\.\w+$`).MatchString(command[0]):
		r.Errorf(node, "command is one word, %s; put commas between the program and its arguments", yamlread.Quote(command[0]))
	}
	return command
}

func readTimeout(r *yamlread.Reader, node *yaml.Node) time.Duration {
	text, ok := r.String(node, "timeout")
	if !ok {
		return defaultTimeout
	}
	text = strings.NewReplacer(" ", "", "min", "m").Replace(text)
	timeout, err := time.ParseDuration(text)
	if seconds, ok := yamlread.ParseNumber(text); ok && seconds > 0 && seconds <= maxTimeout.Seconds() {
		timeout, err = time.Duration(seconds*float64(time.Second)), nil
	}
	if err != nil || timeout < time.Millisecond || timeout > maxTimeout {
		r.Errorf(node, "timeout is %s; use a time from 1ms to a year, such as 30s, 10m or 2h", yamlread.Describe(node))
	}
	return timeout
}

// named drops the entries whose name could not be used in a spec.
func named(r *yamlread.Reader, entries []yamlread.Entry) (good []yamlread.Entry) {
	if len(entries) > maxNames {
		r.Errorf(entries[maxNames].Key, "this passes the limit of %d names; use fewer", maxNames)
		return nil
	}
	for _, e := range entries {
		if err := expr.CheckName(e.Name); err != nil {
			r.Add(e.Key, err)
		} else {
			good = append(good, e)
		}
	}
	return good
}
