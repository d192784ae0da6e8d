package external

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/ecosweep/ecosweep/engine"
)

func TestDeclarations(t *testing.T) {
	m, err := load(t, `
name: voles
command: python3 m.py
params:
  r: 1e-3
  K: {default: 100, type: integer, min: 1, unit: voles, doc: carrying capacity}
  harvest: no
  day: 2024-03-01
  rule: {default: b, choices: [a, b]}
outputs: [N, extinct: boolean, fate: [lost, kept], {size: {type: integer, unit: voles}}, last]`, nil)
	if err != nil {
		t.Fatal(err)
	}
	got := m.Describe()
	want := engine.Description{Name: "voles", Version: got.Version,
		Params: []engine.Param{
			{Name: "r", Default: engine.Value{Num: 0.001}},
			{Name: "K", Kind: engine.Integer, Default: engine.Value{Num: 100}, Range: engine.AtLeast(1), Unit: "voles", Doc: "carrying capacity"},
			{Name: "harvest", Kind: engine.Bool},
			{Name: "day", Kind: engine.Text, Default: engine.Value{Text: "2024-03-01"}},
			{Name: "rule", Kind: engine.Text, Default: engine.Value{Text: "b"}, Choices: []string{"a", "b"}},
		},
		Outputs: []engine.Output{
			{Name: "N", Main: true},
			{Name: "extinct", Kind: engine.Bool, Main: true},
			{Name: "fate", Kind: engine.Text, Choices: []string{"lost", "kept"}, Main: true},
			{Name: "size", Kind: engine.Integer, Unit: "voles", Main: true},
			{Name: "last"},
		},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestMistakes(t *testing.T) {
	for line, want := range map[string]string{
		"command: []":                             "names no program",
		"command: [Rscript model.R]":              "put commas between",
		"command: Rscript model.R | tee log":      "no shell runs it",
		"command: [Rscript, ecosweep.R, modl.R]":  `there is no file "modl.R"; did you mean "model.R"?`,
		"command: [Rscript, ../outside]":          "not inside the model's folder",
		"command: [Rscript, ecosweep.R, wide.R]":  "save it as UTF-8",
		"files: [../outside]":                     "not inside the model's folder",
		`files: ['data\..\..\outside']`:           "not inside the model's folder",
		"files: [/data/counts.csv]":               "not inside the model's folder",
		`files: ['C:\data\counts.csv']`:           "not inside the model's folder",
		"files: [.]":                              "cannot be the whole folder",
		"files: ['*.R']":                          "patterns are not expanded",
		"files: [big]":                            "limit of 16 MiB",
		"timeout: 0":                              "such as 30s",
		"timeout: soon":                           "such as 30s",
		"timout: 3s":                              `did you mean "timeout"?`,
		"params: {a: [1, 2]}":                     "sweep others under grid",
		"params: {a: 5%}":                         "percentage",
		"params: {a: .nan}":                       "quotes round it if it is text",
		"params: {a b: 1}":                        "cannot be a name",
		"params: {a: {default: -1, min: 0}}":      "out of range",
		"params: {a: {default: x, min: 0}}":       "is not a number",
		"params: {a: {default: x, choices: [y]}}": "use one of y",
		"outputs: [y, y]":                         "listed twice",
		"outputs: [error]":                        "cannot be called error",
		"outputs: {y: text}":                      "lists its labels",
		"outputs: {y: bool}":                      "boolean",
		"outputs: []":                             "has no outputs",
	} {
		definition := line
		for _, rest := range []string{"command: [Rscript]", "outputs: [y]"} {
			if !strings.HasPrefix(line, rest[:8]) {
				definition += "\n" + rest
			}
		}
		files := texts{"model.R": "", "../outside": "", "wide.R": "\xff\xfex\x00"}
		if strings.Contains(line, "big") {
			files["big"] = strings.Repeat("x", maxFileBytes+1)
		}
		_, err := load(t, definition, files)
		wantError(t, err, "m.yaml:1:", want)
	}
}

func TestTooManyFiles(t *testing.T) {
	files := texts{}
	for i := range maxFiles + 1 {
		files[fmt.Sprint("data/", i)] = ""
	}
	_, err := load(t, "command: [x]\nfiles: [data]\noutputs: [y]", files)
	wantError(t, err, "1000 files")
}

func TestVersionFollowsMeaning(t *testing.T) {
	version := func(definition, script string) string {
		m, err := load(t, definition, texts{"m.py": script})
		if err != nil {
			t.Fatal(err)
		}
		return m.Describe().Version
	}
	const definition, script = "command: [python3, m.py]\nparams: {a: 1.0}\noutputs: [y]\n", "a\nb\n"
	base := version(definition, script)
	for _, tc := range []struct {
		definition, script string
		same               bool
	}{
		{"# note\noutputs: y\ncommand: python3 m.py\nparams:\n  a: {default: 1.00, unit: m}\nfiles: [./m.py]\ntimeout: 5 min", script, true},
		{definition, "\ufeffa\r\nb\r\n", true},
		{definition, "a\nc\n", false},
		{strings.Replace(definition, "1.0", "1.5", 1), script, false},
		{strings.Replace(definition, "[y]", "[z]", 1), script, false},
		{strings.Replace(definition, "m.py", "m.py, --fast", 1), script, false},
	} {
		if same := version(tc.definition, tc.script) == base; same != tc.same {
			t.Errorf("%q with %q: same version is %v", tc.definition, tc.script, same)
		}
	}
}
