package sweep

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"
)

const schemaPath = "../schema/spec.schema.json"

func validator(t *testing.T) func(spec string) error {
	schema, err := jsonschema.NewCompiler().Compile(schemaPath)
	if err != nil {
		t.Fatal(err)
	}
	return func(spec string) error {
		var doc any
		if err := yaml.Unmarshal([]byte(spec), &doc); err != nil {
			t.Fatal(err)
		}
		return schema.Validate(doc)
	}
}

func TestSchemaAcceptsValidSpecs(t *testing.T) {
	validate := validator(t)
	for _, path := range bundledSpecs(t) {
		text, err := os.ReadFile(path)
		if err == nil {
			err = validate(string(text))
		}
		if err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
	for _, spec := range fuzzSpecs {
		if err := validate(spec); err != nil {
			t.Errorf("%v\nin\n%s", err, spec)
		}
	}
}

func TestSchemaRefusesWhatTheReaderDoes(t *testing.T) {
	validate := validator(t)
	for _, text := range []string{
		"replicate: 3", "replicates: 2.7", "params: {r: [1]}", "grid: {r: []}", "grid: {r: {from: 0, to: 1}}",
		"sample: {method: sobol, count: 2, params: {r: {spread: 0.1}}}", "expect: [{name: a, mean: {above: 0}}]",
		"expect: [{name: a, output: size, mean: {near: 1}}]", "plots: [{kind: pie}]",
	} {
		if _, err := try(t, text); err == nil || validate("model: pond\n"+text) == nil {
			t.Errorf("%s: the reader and the schema should both refuse it", text)
		}
	}
}

// schemaNode is the part of a schema that names keys and choices.
type schemaNode struct {
	Defs       map[string]schemaNode `json:"$defs"`
	Properties map[string]schemaNode
	Enum       []any
}

func (n schemaNode) keys() []string { return slices.Sorted(maps.Keys(n.Properties)) }

func readSchema(t *testing.T) (root schemaNode) {
	data, err := os.ReadFile(schemaPath)
	if err == nil {
		err = json.Unmarshal(data, &root)
	}
	if err != nil {
		t.Fatal(err)
	}
	return root
}

func TestSchemaHasTheReadersKeys(t *testing.T) {
	root := readSchema(t)
	root.Defs["spec"] = root
	for name, want := range map[string][]string{
		"spec": append([]string{"$schema"}, specKeys...), "range": spanKeys, "target": targetKeys, "series": seriesKeys,
		"sample": sampleKeys, "distribution": distributionKeys, "claim": claimKeys, "bounds": boundsKeys,
		"covers": coversKeys, "trend": trendKeys, "contrast": contrastKeys, "plot": plotKeys, "overlay": overlayKeys,
	} {
		if got := root.Defs[name].keys(); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
			t.Errorf("%s has the keys %v, want %v", name, got, want)
		}
	}
	got := fmt.Sprint(root.Defs["sample"].Properties["method"].Enum, root.Defs["plot"].Properties["kind"].Enum)
	if want := fmt.Sprint(sampleMethods, plotKinds); got != want {
		t.Errorf("the choices are %s, want %s", got, want)
	}
}

// The readers of models show their keys only by refusing one, and saying how
// many there are.
func TestSchemaHasTheModelReadersKeys(t *testing.T) {
	root := readSchema(t)
	for name, marker := range map[string]string{"equations": "state", "program": "command"} {
		keys := root.Defs[name].keys()
		spec := "model:\n  zzzzzzzz: 1\n  " + strings.Join(keys, ": 1\n  ") + ": 1"
		_, err := Load(write(t, filepath.Join(t.TempDir(), "s.yaml"), spec), Overrides{})
		unknown := regexp.MustCompile(`(?m)unknown key "(\w+)".*?(?:use one of (.*?)(?: and (\d+) more)?)?$`).FindAllStringSubmatch(fmt.Sprint(err), -1)
		if len(unknown) != 1 || !slices.Contains(keys, marker) {
			t.Fatalf("%s: want one unknown key, got %v", name, err)
		}
		more, _ := strconv.Atoi(unknown[0][3])
		if count := len(strings.Split(unknown[0][2], ", ")) + more; count != len(keys) {
			t.Errorf("%s has %d keys, but the reader says: %s", name, len(keys), unknown[0][0])
		}
	}
}
