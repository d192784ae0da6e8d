package sweep

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/ecosweep/ecosweep/engine"
)

func TestPoints(t *testing.T) {
	for _, tc := range []struct{ name, spec, want string }{
		{"no grid is one point", "params: {r: 1e-3}", "r; 0.001"},
		{"empty sections", "params:\ngrid:\ncases:\nwhere:\nexpect:", "; "},
		{"names that YAML 1.1 takes for booleans", "params: {N: 1, n: 2, y: 3, on: 4, no: 5}", "N n y on no; 1 2 3 4 5"},
		{"first key slowest", "grid: {r: [1, 2], fish: [yes, no]}", "r fish; 1 true; 1 false; 2 true; 2 false"},
		{"decimal steps", "grid: {r: {from: 0.2, to: 0.3, step: 0.025}}", "r; 0.2; 0.225; 0.25; 0.275; 0.3"},
		{"downwards, short of the end", "grid: {r: {from: 0.2, to: -0.15, step: -0.1}}", "r; 0.2; 0.1; 0; -0.1"},
		{"count", "grid: {r: {from: 0, to: 1, count: 4}}", "r; 0; 0.3333333333333333; 0.6666666666666666; 1"},
		{"tiny steps", "grid: {r: {from: 1e-30, to: 3e-30, step: 1e-30}}", "r; 1e-30; 2e-30; 3e-30"},
		{"log", "grid: {r: {from: 1e-4, to: 1e-1, count: 4, scale: log}}", "r; 0.0001; 0.001; 0.01; 0.1"},
		{"whole log", "grid: {founders: {from: 1, to: 4, count: 7, scale: log}}", "founders; 1; 2; 3; 4"},
		{"cases slowest", "grid: {r: [1, 2]}\ncases: [{case: 1.10, K: 5}, {case: b, K: 6}]", "case K r; 1.10 5 1; 1.10 5 2; b 6 1; b 6 2"},
		{"omitted values", "params: {r: 9}\ncases: [{r: 1, method: ode, site: s}, {K: 2}]", "r method site K; 1 ode s 100; 9 sde north 2"},
		{"derive in any order", "derive: {K: 2 * half, half: r + step}\ngrid: {step: [1, 2]}", "step K half; 1 3 1.5; 2 5 2.5"},
		{"derive text", "grid: {r: [1, 2]}\nderive:\n  method: ifelse(r > 1, 'ode', 'ssa')\n  site: method", "r method site; 1 ssa ssa; 2 ode ode"},
		{"derive a whole number", "derive: {founders: 1.1 * K}", "founders; 110"},
		{"where", "grid: {r: [1, 2, 3], kind: [a, b]}\nwhere: r > 2 or kind == 'b' and r == 1", "r kind; 1 b; 3 a; 3 b"},
		{"where drops invalid points", "grid: {r: [-1, 1]}\nderive: {K: sqrt(r)}\nwhere: r > 0", "r K; 1 1"},
		{"missing helper", "cases: [{r: 1, seen: 4}, {r: 2}]\nwhere: is_missing(seen)", "r seen; 2 NaN"},
	} {
		t.Run(tc.name, func(t *testing.T) {
			if got := rows(load(t, tc.spec)); got != tc.want {
				t.Errorf("got  %s\nwant %s", got, tc.want)
			}
		})
	}
}

func TestParamsFollowTheModel(t *testing.T) {
	p := load(t, "params: {site: south}\ngrid: {x: [3]}\nderive: {K: x, method: '\"ssa\"'}")
	want := p.Description.Defaults()
	want[1], want[5], want[6] = engine.Value{Num: 3}, engine.Value{Num: 2, Text: "ssa"}, engine.Value{Text: "south"}
	for i, v := range p.Point(1).Params {
		if v != want[i] {
			t.Errorf("%s is %v, want %v", p.Description.Params[i].Name, v, want[i])
		}
	}
}

func TestSettings(t *testing.T) {
	p := load(t, "")
	if p.Seed != 1 || p.Replicates != (Replicates{Min: 1, Max: 1}) || p.Series != (Series{}) || p.CommonRandomNumbers || p.Name != "s" {
		t.Errorf("the defaults are %+v", p)
	}
	p = load(t, "seed: 9007199254740993\nreplicates: 1e4\nseries: {every: 0.5, replicates: all}\ncommon_random_numbers: true")
	if p.Seed != 1<<53+1 || p.Replicates.Min != 10_000 || p.Series != (Series{0.5, math.MaxInt32}) || !p.CommonRandomNumbers {
		t.Errorf("got %+v", p)
	}
	p = load(t, "replicates: {max: 5000, output: extinct, half_width: 0.01}")
	if p.Replicates != (Replicates{100, 5000, "extinct", 0.01}) {
		t.Errorf("got %+v", p.Replicates)
	}
	p, err := Load(p.File, Overrides{Seed: new(int64(0)), Replicates: 7})
	if err != nil || p.Seed != 0 || p.Replicates != (Replicates{Min: 7, Max: 7}) {
		t.Errorf("got %+v, %v", p, err)
	}
}

func TestMistakes(t *testing.T) {
	const thousand = "{from: 1, to: 1000, step: 1}"
	for _, tc := range [][2]string{
		{"replicate: 5", `:2:1: unknown key "replicate" in the spec; did you mean "replicates"?`},
		{"K: 5", "indent it under `params:`"},
		{"params: {seed: 5}", "left margin"},
		{"params: {daeth: 0.5}", `:2:10: the model has no parameter "daeth", and no expression uses it; did you mean "death"?`},
		{"derive: {k: 2}", `did you mean "K"?`},
		{"params: {size: 2}", "it is an output"},
		{"params: {death: 2}", ":2:17: death is 2, which is out of range; use 0 to 1"},
		{"params: {founders: 2.5}", "whole number"},
		{"params: {method: SSA}", "use one of ode, sde, ssa"},
		{"params: {fish: maybe}", "true or false"},
		{"params: {r: [1, 2]}", "move it under `grid:`"},
		{"params: {r: 1/3}", "under `derive:`"},
		{"params:\n  r: 0,5", "use a point"},
		{"params:\n  x: 0,5\nwhere: x > 0", "use a point"},
		{"params: {r: 1}\ngrid: {r: [1, 2]}", "set both in params and in grid (line 3)"},
		{"replicates: 2.7", ":2:13: replicates is 2.7; use a whole number"},
		{"replicates: {max: 50, output: outcome, half_width: 1}", "no mean"},
		{"replicates: {min: 60, max: 50, output: size, half_width: 1}", "above the max"},
		{"replicates: {max: 50}", "give max, output and half_width"},
		{"series: {every: 0}", "more than 0"},
		{"grid:\n  r: {from: 0, to: 1, step: 0}", ":3:29: the range of r has a step of 0"},
		{"grid:\n  r: {from: 1, to: 0, step: 0.1}", "use a step of -0.1"},
		{"grid:\n  r: []", ":3:6: r needs from 1 to"},
		{"grid: {r: [1, 1.0]}", "twice"},
		{"grid: {r: {from: 0, to: 1}}", "either step or count"},
		{"grid: {r: {from: 0, to: 1, by: 1}}", "use one of from, to, step"},
		{"grid: {r: '1:10'}", "{from: 1, to: 10, step: 1}"},
		{"grid:\n  r: 1, 2, 3", "square brackets"},
		{"grid: {r: {from: 0, to: 1, count: 3, scale: log}}", "positive ends"},
		{"grid: {r: {from: 0, to: 1, step: 1e-300}}", "limit of 1,000,000 values"},
		{"grid: {r: {from: 1e17, to: 1.00000000000001e17, step: 1}}", "too close"},
		{"grid: {death: {from: 0, to: 2, step: 1}}", "in this range, death is 2"},
		{"grid: {r: &k " + thousand + ", K: *k, N: *k, n: *k}", ":2:7: the sweep has 1,000,000,000,000 points"},
		{"grid: {r: &k " + thousand + ", K: *k}\nreplicates: 1e9", "in all"},
		{"cases: []", "no cases"},
		{"cases: {r: [1, 2]}", "write a list"},
		{"cases: [{x: a}, {r: 1}]\nwhere: x == 'a'", "this case has no x"},
		{"cases: absent.csv\nwhere: case == 'a'", "absent.csv"},
		{"cases: [{case: weak}]\nwhere: case == 'waek'", `did you mean "weak"?`},
		{"cases: [{case: a, x: 1}, {case: b}]\nderive: {K: x}", "at case=b: K is derived from x, which has no value"},
		{"derive: {r: x, x: K + r}", "r → x → r"},
		{"derive: {K: size}", ":2:13: K: size is an output"},
		{"derive: {method: 1}", "method is text"},
		{"derive: {method: \"'sda'\"}", "cannot be"},
		{"grid: {r: [1, 0, -1]}\nderive: {K: r}", ":3:10: at r=0: K is 0"},
		{"grid: {founders: [1, 1e6]}", "at founders=1000000: the founders do not fit"},
		{"where: r > 1", "drops all"},
		{"where: r + 1", "not true or false"},
	} {
		t.Run(tc[0], func(t *testing.T) {
			_, err := try(t, tc[0])
			checkMistakes(t, err, tc[1])
		})
	}
}

func TestMistakesComeTogetherInOrder(t *testing.T) {
	_, err := try(t, "expect: [{name: a, each: sise > 0}]\nseed: one\ngrid: {K: [-1, 1, x]}\nparams: {R: 1}")
	checkMistakes(t, err, ":2:26:", ":3:7:", ":4:12:", ":4:19:", ":5:10:")

	// Without a model, the names are not blamed as well.
	_, err = Load(write(t, filepath.Join(t.TempDir(), "s.yaml"), "model: pnod\nparams: {r: 1}\nwhere: K > (1\nseed: x"), Overrides{})
	checkMistakes(t, err, `did you mean "pond"?`, ":3:", ":4:")
}

func TestSet(t *testing.T) {
	const spec = "cases: [{case: a, N: 1}, {case: b, N: 2}]\ngrid: {x: [1, 2]}\nderive: {K: 10 * x}\nparams: {r: 3}"
	for set, want := range map[string]string{
		"case=b r=4":                          "case N x K r; b 2 1 10 4; b 2 2 20 4",
		"x=5 N=0":                             "case K r x N; a 50 3 5 0; b 50 3 5 0",
		"case=a K=7 method=ode":               "case N x r K method; a 1 1 3 7 ode; a 1 2 3 7 ode",
		"case=[a] x=[3] r=[1,2]":              "case N x r K; a 1 3 1 30; a 1 3 2 30",
		`case=a x={"from":1,"to":5,"step":4}`: "case N x K r; a 1 1 10 3; a 1 5 50 3",
	} {
		if got := rows(load(t, spec, strings.Fields(set)...)); got != want {
			t.Errorf("%s:\ngot  %s\nwant %s", set, got, want)
		}
	}
	for set, want := range map[string]string{
		"r": "--set r: the name or the value is missing", "r=0,5": "use a point", "r=1 r=2": "twice", "seed=2": "use --seed",
		"X=1": `--set X=1: the model has no parameter "X", and no expression uses it; did you mean "x"?`, "case=c": "case is", "K=-1": "out of range",
	} {
		_, err := try(t, spec, strings.Fields(set)...)
		checkMistakes(t, err, want)
	}
}

func TestCasesFilesAsPeopleSaveThem(t *testing.T) {
	const clean = "case,r,fish,x\nétang,0.5,true,1\n007,1.25,false,2\n"
	wide := []byte{0xff, 0xfe}
	for _, u := range utf16.Encode([]rune(strings.ReplaceAll(clean, ",", "\t"))) {
		wide = append(wide, byte(u), byte(u>>8))
	}
	for name, text := range map[string]string{
		"clean":          clean,
		"BOM and CRLF":   "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"UTF-16 tabs":    string(wide),
		"decimal commas": "case;r;fish;x\nétang;0,5;TRUE;1\n007;1,25;FALSE;2\n",
		"R's write.csv":  "\"\",\"case\",\"r\",\"fish\",\"x\"\n\"1\",\"étang\",NA,T,1\n\"2\",\"007\",1.25,F,2\n",
	} {
		dir := filepath.Join(t.TempDir(), "mes données")
		write(t, filepath.Join(dir, "data", "étangs 1.csv"), text)
		p, err := Load(write(t, filepath.Join(dir, "s.yaml"), "\ufeffmodel: pond\r\ncases: data\\étangs 1.csv\r\nderive: {K: x}\r\n"), Overrides{})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if got, want := rows(p), "case r fish x K; étang 0.5 true 1 1; 007 1.25 false 2 2"; got != want {
			t.Errorf("%s: got %s", name, got)
		}
		if strings.Contains(text, "NA") != strings.Contains(strings.Join(p.Notices, ""), "r is empty on line 2") {
			t.Errorf("%s: the notices are %q", name, p.Notices)
		}
		if err := os.RemoveAll(dir); err != nil {
			t.Fatal(err)
		}
		checkRestores(t, p)
	}
}

func TestCasesFileMistakesNameItsLines(t *testing.T) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "c.csv"), "K,daeth\n1,0\n-1,0\nNA,NA\n2,0\n")
	_, err := Load(write(t, filepath.Join(dir, "s.yaml"), "model: pond\ncases: c.csv"), Overrides{})
	checkMistakes(t, err, "c.csv:1:2: the model has no parameter", "c.csv:3:1: K is -1", "c.csv:4: this row has no values")
}

// The manual's blocks, joined, make specs for the model of its first one.
func TestManualExamplesLoad(t *testing.T) {
	manual, err := os.ReadFile("../docs/spec.md")
	if err != nil {
		t.Fatal(err)
	}
	blocks := map[string]string{}
	for _, m := range regexp.MustCompile("(?s)```yaml\n((\\w+).*?)```").FindAllStringSubmatch(string(manual), -1) {
		blocks[m[2]] = m[1]
	}
	const model = "model: apparent-competition\n"
	design, _, _ := strings.Cut(blocks["model"], "expect:")
	for _, spec := range []string{
		blocks["model"],
		design + "series: true\n" + blocks["cases"] + blocks["expect"] + blocks["plots"],
		model + blocks["sample"] + blocks["replicates"],
		model + "params: {selectivity: 0.1}\n" + blocks["derive"],
	} {
		p, err := Load(write(t, filepath.Join(t.TempDir(), "manual.yaml"), spec), Overrides{})
		if err != nil {
			t.Fatalf("%v\nin\n%s", err, spec)
		}
		checkRestores(t, p)
	}
}

func TestNotices(t *testing.T) {
	for spec, want := range map[string]string{
		"grid: {daeth: [0, 1]}\nplots: [{x: daeth}]": "daeth is varied but never reaches the model",
		"cases:\n- {r: 1}\n- {r: 1.0}":               ":4: this case repeats the one on line 3",
		"grid: {r: [-1, 4]}\nwhere: sqrt(r) > 1":     "undefined at 1 of the points",
	} {
		if got := load(t, spec).Notices; len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("got %q, want %s", got, want)
		}
	}
}
