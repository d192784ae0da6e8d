package sweep

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/internal/diag"
	"github.com/ecosweep/ecosweep/internal/property"
)

// costly matches the numbers that make a valid sweep too large to fuzz quickly.
var costly = regexp.MustCompile(`(count|to)"?: *([\d_]{3}|[\d.]+[eE])|step"?: *0*\.0`)

var fuzzSpecs = []string{
	"model: pond\n" + ponds + `where: x > 1 or not fish
replicates: {min: 2, max: 9, output: size, half_width: 1}
expect:
  - {name: a, output: outcome == "coexist", mean: {near: r, tolerance: 5%}, at_least: 0.5}
  - {name: b, output: size, trend: {along: x, direction: increasing}}
  - {name: c, output: size, contrast: {group: fish, between: [0, 1], by: [x, death]}}
  - {name: d, output: size, covers: {value: 1, level: 0.9}}
plots:
  - {x: x, y: death, facet: fish, overlays: [{contour: size, at: 1}, {points: [[1, 2]]}]}
  - {states: [X], log: y}`,
	`model: pond
params: &p {site: a, h: true}
grid: {N: {from: 1, to: 9, count: 3, scale: log}, n: {from: 0, to: 1, step: 0.5}}
sample: {method: morris, count: 2, levels: 6, params: {r: {normal: [0, 1], min: 0}, founders: {spread: 0.5}}}
derive:
  method: ifelse(h, "ode", "ssa")`,
	`{"model": "pond", "cases": "cases.csv", "sample": {"method": "saltelli", "count": 2, "params": {"K": {"loguniform": [1, 2]}}}}`,
	`model:
  params: {b: 0.1, d: 0.11}
  state: {X: 100}
  let: {net: b - d}
  events: [{rate: b * X, change: {X: 1}}, {rate: d * X, change: {X: -1}}]
  method: ssa
  time: 50
  outputs: {doubled: X > 200}
grid: {time: [1, 2]}`,
	"model: {params: {r: 1}, state: {X: r}, rates: {X: -r * X}, noise: {X: 0.1}, stop: X < 0, time: 1}",
	"model: {state: {X: 1}, update: {X: poisson(X)}, time: 5}\nseries: {every: 2}",
	"model: {command: [model], params: {a: 1.0, s: {default: u, choices: [u, v]}}, outputs: [y], timeout: 60s}",
}

const fuzzCases = "case;r;fish\na;0,5;true\nb;;false\n"

func FuzzLoad(f *testing.F) {
	for _, spec := range fuzzSpecs {
		f.Add(spec, fuzzCases, "")
	}
	f.Add(fuzzSpecs[0], "", "x=[1, 5]")
	f.Add(fuzzSpecs[0], "", "case=b")
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, spec, cases, set string) {
		write(t, filepath.Join(dir, "cases.csv"), cases)
		checkLoad(t, write(t, filepath.Join(dir, "s.yaml"), spec), spec, set)
	})
}

// checkLoad wants either mistakes that have a place, or a plan that survives
// being stored.
func checkLoad(t failer, path, spec, set string) {
	if costly.MatchString(spec + set) {
		return
	}
	var o Overrides
	if set != "" {
		o.Set = []string{set}
	}
	p, err := Load(path, o)
	if err == nil {
		checkRestores(t, p)
	} else if e, ok := errors.AsType[*diag.Error](err); !ok || e.Pos.File == "" {
		t.Fatalf("a mistake without a place: %v", err)
	}
}

// Changing whole words keeps the YAML valid, and so reaches further than the
// fuzzer's changes to bytes do.
func TestSpecsWithWordsReplaced(t *testing.T) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "cases.csv"), fuzzCases)
	parts := regexp.MustCompile(`[\w.]+`)
	groups := regexp.MustCompile(`\{[^{}]*\}|\[[^\[\]]*\]`)
	words := append(parts.FindAllString(strings.Join(fuzzSpecs, " "), -1), groups.FindAllString(strings.Join(fuzzSpecs, " "), -1)...)
	word := rapid.OneOf(rapid.SampledFrom(words), rapid.SampledFrom([]string{
		"", "~", "''", "' '", "[]", "{}", "[[]]", "0", "-1", "-0", "1e308", "-1e308", "1e-320", "'1'", "0/0", "1/0", "case", "'<<'",
	}))
	property.Check(t, func(r *rapid.T) {
		spec, set := rapid.SampledFrom(fuzzSpecs).Draw(r, "spec"), ""
		for range rapid.IntRange(0, 2).Draw(r, "changes") {
			places := append(parts.FindAllStringIndex(spec, -1), groups.FindAllStringIndex(spec, -1)...)
			at := places[rapid.Uint32().Draw(r, "place")*2654435761%uint32(len(places))] // rapid favours small numbers
			spec = spec[:at[0]] + word.Draw(r, "word") + spec[at[1]:]
		}
		if rapid.Bool().Draw(r, "set") {
			set = rapid.SampledFrom(parts.FindAllString(spec, -1)).Draw(r, "name") + "=" + word.Draw(r, "value")
		}
		checkLoad(r, write(t, filepath.Join(dir, "s.yaml"), spec), spec, set)
	})
}

// FuzzRestore wants a damaged manifest to be refused, or else to make sense.
func FuzzRestore(f *testing.F) {
	stored, err := os.ReadFile("testdata/stored.json")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(stored)
	f.Fuzz(func(t *testing.T, stored []byte) {
		if costly.Match(stored) {
			return
		}
		if p, err := Restore(stored, pond{}.Describe()); err == nil {
			checkRestores(t, p)
		}
	})
}
