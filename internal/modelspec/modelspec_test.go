package modelspec

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/testenv"
	"github.com/ecosweep/ecosweep/internal/yamlread"
)

const equations = `# Births and deaths
params: {birth: .1, death: 1.1e-1, on: yes}
state: {X: 100}
let:
  net: >
    birth -
    death
events:
  - &birth {rate: "ifelse(on, birth, 0) * X", change: {X: 1}}
  - {<<: *birth, rate: death * X, change: {X: -1}}
time: 5
outputs: {fate: 'X > 100 ? "grew" : "shrank"'}
`

const program = `command: [sh, lib/m.sh]
params: {number: 1.0, digits: "1.0", switch: no, word: 'no', nothing: "null"}
outputs: {y: , fate: [1, "yes"]}
`

var folder = map[string]string{
	"models/equations.yaml": equations,
	"models/windows.yaml":   "\ufeffmodel:\r\n  " + strings.ReplaceAll(equations, "\n", "\r\n  "),
	"models/program.yml":    program,
	"models/lib/m.sh":       `while read -r _; do echo '{"y": 2, "fate": "yes"}'; done`,
	"models/wrong.yaml":     "state: {X: 1}\ntime: 1\nupdate: {X: Y}",
	"models/list.yaml":      "[1, 2]",
	"whole.yaml":            "model: models/equations.yaml\nseed: 2",
}

func writeFolder(t testing.TB) string {
	dir := t.TempDir()
	for name, text := range folder {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// readIn reads value as the model of a spec in dir.
func readIn(dir, value string) (engine.Model, []byte, error) {
	r := &yamlread.Reader{File: filepath.Join(dir, "spec.yaml"), Errs: new(diag.List)}
	m, source := Read(r, r.Parse(value))
	return m, source, r.Errs.Err()
}

func TestWorkersBuildTheSameModelWithoutTheFiles(t *testing.T) {
	testenv.Tool(t, "sh")
	for value, runsCommands := range map[string]bool{
		engine.Names()[0]: false, equations: false, "models/equations.yaml": false, "models/program.yml": true,
	} {
		dir := writeFolder(t)
		m, source, err := readIn(dir, value)
		if err != nil {
			t.Fatal(err)
		}
		if err := os.RemoveAll(dir); err != nil {
			t.Fatal(err)
		}
		built, err := Build(source)
		if err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(built.Describe(), m.Describe()) || RunsCommands(source) != runsCommands {
			t.Errorf("%s built %+v, which runs commands: %v", source, built.Describe(), RunsCommands(source))
		}
		var outputs [2]string
		for i, m := range []engine.Model{m, built} {
			r, err := engine.Simulate(t.Context(), m, nil, 1, 1, 0)
			if err != nil {
				t.Fatal(err)
			}
			outputs[i] = fmt.Sprint(r.Outputs)
		}
		if outputs[0] != outputs[1] {
			t.Errorf("%s gave %v", source, outputs)
		}
	}
}

func TestMovingAModelKeepsItsSource(t *testing.T) {
	dir := writeFolder(t)
	_, want, _ := readIn(dir, equations)
	for _, value := range []string{"models/equations.yaml", `models\windows.yaml`, filepath.Join(dir, "models", "equations.yaml")} {
		if _, got, err := readIn(dir, value); err != nil || string(got) != string(want) {
			t.Errorf("%s: got %s (%v), want %s", value, got, err, want)
		}
	}
}

func TestMistakes(t *testing.T) {
	dir := writeFolder(t)
	for value, want := range map[string]string{
		"habitat_selection":           `spec.yaml:1:1: unknown model "habitat_selection"; did you mean "habitat-selection"?`,
		"models":                      "unknown model",
		"absent.yaml":                 "absent.yaml\" does not exist",
		"model.R":                     "command: [Rscript, ecosweep.R, model.R]",
		"model.py":                    "command: [python3, ecosweep.py, model.py]",
		"[a, b]":                      "model is a list",
		"whole.yaml":                  "is a whole spec",
		"models/list.yaml":            "list.yaml:1:1: this file holds a list",
		"models/wrong.yaml":           "wrong.yaml:3:13:",
		"{comand: [x], outputs: [y]}": `did you mean "command"?`,
	} {
		m, source, err := readIn(dir, value)
		if m != nil || source != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", value, err, want)
		}
	}
}

// Run directories hold sources like these, so they must always build.
func TestStoredSources(t *testing.T) {
	for source, output := range map[string]string{
		`{"name":"habitat-selection"}`:                                                     "",
		`{"definition":"state:\n    X: 1\nupdate:\n    X: X\ntime: 1\n"}`:                  "X_final",
		`{"definition":"command: [sh, m.sh]\noutputs: [y]\n","files":{"m.sh":"ZXhpdA=="}}`: "y",
	} {
		if m, err := Build([]byte(source)); err != nil || !strings.HasPrefix(m.Describe().Outputs[0].Name, output) {
			t.Errorf("%s: %v", source, err)
		}
	}
}

func TestBuildChecksSourcesAgain(t *testing.T) {
	with := func(files map[string][]byte) string {
		data, _ := json.Marshal(source{Definition: "command: [x]\noutputs: [y]", Files: files})
		return string(data)
	}
	cases := map[string]string{
		`{"name":`:                                             "damaged",
		`{"name":"unheard"}`:                                   `no model "unheard"`,
		`{"definition":"other.yaml"}`:                          "stored model",
		with(map[string][]byte{"a": nil, "A": nil}):            "one file on Windows",
		with(map[string][]byte{"big": make([]byte, 16<<20+1)}): "limit of 16 MiB",
	}
	for _, name := range []string{"../x", "a/../../x", "/x", `..\x`, "C:x", "", "."} {
		cases[with(map[string][]byte{name: nil})] = fmt.Sprintf("%q", name)
	}
	for source, want := range cases {
		if m, err := Build([]byte(source)); m != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.100s: got %v, want an error with %q", source, err, want)
		}
	}
}

// Whatever Read accepts, Build must turn into the same model.
func FuzzRead(f *testing.F) {
	dir := filepath.Join(writeFolder(f), "models")
	for _, seed := range []string{equations, program, program + "files: [lib]\ntimeout: 1m", "{state: {X: 1}, rates: {X: -X}, noise: {X: 1}, time: 1}"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		r := &yamlread.Reader{File: filepath.Join(dir, "spec.yaml"), Errs: new(diag.List)}
		root := r.Parse(text)
		if root == nil || len(root.Content) == 0 { // A scalar could name any file.
			return
		}
		m, source := Read(r, root)
		if m == nil {
			if r.Errs.Err() == nil {
				t.Fatal("refused without a reason")
			}
			return
		}
		built, err := Build(source)
		if err != nil {
			t.Fatalf("%s: %v", source, err)
		}
		if got, want := built.Describe(), m.Describe(); !reflect.DeepEqual(got, want) {
			t.Fatalf("%s built %+v, want %+v", source, got, want)
		}
	})
}
