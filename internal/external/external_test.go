package external

import (
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/testenv"
	"github.com/ecosweep/ecosweep/internal/yamlread"
)

type texts = map[string]string

// load writes a definition and its files to a folder, and reads them.
func load(t testing.TB, definition string, files texts) (engine.Model, error) {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "my modèl")
	for name, text := range files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	r := &yamlread.Reader{File: filepath.Join(dir, "m.yaml"), Errs: new(diag.List)}
	root := r.Parse(definition)
	if root == nil {
		t.Fatal(r.Errs)
	}
	m := Read(r, root, Collect(r, root))
	return m, r.Errs.Err()
}

var foundPython atomic.Value

func python(t testing.TB) string {
	if foundPython.Load() == nil {
		foundPython.Store(testenv.Python(t, "numpy"))
	}
	return foundPython.Load().(string)
}

// A session is a runner of a test's model.
type session struct {
	testing.TB
	engine.Runner
	desc engine.Description
}

// open loads a model, with PYTHON in its definition standing for an interpreter.
func open(t testing.TB, definition string, files texts) *session {
	t.Helper()
	if strings.Contains(definition, "PYTHON") {
		definition = strings.ReplaceAll(definition, "PYTHON", python(t))
	}
	testenv.Tool(t, "sh")
	if strings.Contains(definition, "Rscript") {
		testenv.R(t)
	}
	m, err := load(t, definition, files)
	if err != nil {
		t.Fatal(err)
	}
	runner, err := engine.Open(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { runner.Close() })
	return &session{t, runner, m.Describe()}
}

// batch returns the replicates from first to last, at the default point.
func (s *session) batch(first, last int) (batch []engine.Replicate) {
	for n := first; n <= last; n++ {
		batch = append(batch, engine.Replicate{Number: n, Params: s.desc.Defaults(), Stream: engine.NewStream(1, engine.Key{}, n)})
	}
	return batch
}

func (s *session) run(first, last int) []engine.Replicate {
	s.Helper()
	batch := s.batch(first, last)
	if err := s.Run(s.Context(), batch); err != nil {
		s.Fatal(err)
	}
	return batch
}

func wantError(t testing.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}

// wantFirstOutputs checks each replicate's first output (a float64), or part of
// its error (a string).
func wantFirstOutputs(t testing.TB, batch []engine.Replicate, want ...any) {
	t.Helper()
	for i, r := range batch {
		switch want := want[i].(type) {
		case string:
			wantError(t, r.Err, want)
		case float64:
			if got := r.Outputs[0]; r.Err != nil || got != want && (got == got || want == want) {
				t.Errorf("replicate %d gave %v (%v), want %v", r.Number, got, r.Err, want)
			}
		default:
			t.Fatalf("cannot expect a %T", want)
		}
	}
}

// raw is a Python program that speaks the protocol itself, and runs body for
// each request, with n as its replicate.
func raw(body string) texts {
	return texts{"m.py": "import json, os, subprocess, sys, time\nfor line in sys.stdin:\n    request = json.loads(line)\n" +
		"    n = request['replicate']\n    " + strings.ReplaceAll(body, "\n", "\n    ") + "\n"}
}

const (
	rawModel    = "command: [PYTHON, m.py]\noutputs: [y]\n"
	pythonModel = "command: [PYTHON, ecosweep.py, m.py]\n"
	rModel      = "command: [Rscript, ecosweep.R, m.R]\n"
)

// The time per replicate is the whole cost of a model that does nothing.
func BenchmarkOverhead(b *testing.B) {
	for name, command := range map[string]string{"Python": pythonModel, "numpy": strings.ReplaceAll(pythonModel, "m.py", "np.py"), "R": rModel} {
		b.Run(name, func(b *testing.B) {
			const python = "def simulate(params): return {'y': params['a']}"
			s := open(b, command+"params: {a: 1.5, b: 2, c: 0.1}\noutputs: [y]", texts{
				"m.py": python, "np.py": "import numpy.random\n" + python, "m.R": "simulate <- function(params) list(y = params$a)",
			})
			batch := s.run(1, 10)[:1]
			for b.Loop() {
				if err := s.Run(b.Context(), batch); err != nil || batch[0].Err != nil {
					b.Fatal(err, batch[0].Err)
				}
			}
		})
	}
}
