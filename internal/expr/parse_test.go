package expr_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/expr"
	"github.com/ecosweep/ecosweep/internal/property"
)

var (
	sampleScope = expr.Scope{Missing: true, Vars: []expr.Var{
		{Name: "x"}, {Name: "max"}, {Name: "α"}, {Name: "r.max"}, {Name: "T"}, {Name: "gap"},
		{Name: "seen", Type: expr.Textual, Labels: []string{"a", "b"}},
		{Name: "due", Type: expr.Textual, Labels: []string{"c", "a", "b"}},
		{Name: "lost", Type: expr.Textual, Labels: []string{"a"}},
	}}
	sampleSlots = []float64{3, 10, 0.5, 2, 7, math.NaN(), 1, 2, math.NaN()}
)

// Each want is what R or Python gives for the same text.
func TestSpellingsOfRAndPython(t *testing.T) {
	na := math.NaN()
	for source, want := range map[string]float64{
		"1 + 2 * 3": 7, "10 - 4 - 3": 3, "12 / 2 / 3": 2, "1 / 2": 0.5, "2 * -x": -6, "+x": 3,
		"-2^2": -4, "2^3^2": 512, "2**-1": 0.5, "2^-1 * 4": 2, "pow(2, 10)": 1024,
		"-7 %% 3": 2, "7 % -3": -2, "1e3 + .5 + 1. + 1_000 + 010": 2011.5, "6 − 2 × 2": 2,
		"!x == 2": 1, "not x > 5 and x > 4": 0, "x > 1 | x > 5 & x > 6": 1, "TRUE + True + false": 2,
		"1 < x < 2": 0, "5 > x >= 3": 1, "x == 3 == 3": 1, "(x == 3) == 3": 0,
		"x in [1, 3]": 1, "x not in (1, 3)": 0, "x + 1 %in% c(4)": 1,
		"x > 5 ? 1 : x > 2 ? 2 : 3": 2, "1 if x > 5 else 2": 2, "if (x > 1) 4 else 5": 4, "ifelse(x, 1, 2)": 1,
		"max(max, x, 11)": 11, "min(4, x)": 3, "α * r.max * T": 7, "round(2.5) + round(3.5)": 6,
		"cos(pi)": -1, "log10(1000)": 3, "logistic(0)": 0.5, "logit(0.5)": 0, "sign(-x)": -1,
		"gap > 1": na, "!gap": na, "gap > 1 & x > 5": 0, "gap > 1 | x > 1": 1, "gap > 1 | x > 5": na,
		"ifelse(gap > 1, 1, 2)": na, "min(gap, 1)": na, "is_missing(gap)": 1, "is_missing(lost)": 1,
		`seen == "b"`: 1, `'a' == seen`: 0, "seen == due": 1, "due != seen": 0, `due in ["a", "c"]`: 0,
		`ifelse(x > 1, due, "z") == "b"`: 1, "seen == lost": na, `lost == "a"`: na,
	} {
		p, err := expr.Compile(source, sampleScope)
		if err != nil {
			t.Errorf("%s: %v", source, err)
		} else if got := p.Eval(sampleSlots, nil); fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%s = %v, want %v", source, got, want)
		}
	}
}

func TestMistakesArePlacedAndExplained(t *testing.T) {
	for _, tc := range []struct {
		source string
		offset int
		want   string
	}{
		{"", 0, "ends too soon"},
		{"α * 2x", 5, "write * for a product"},
		{"(x + 1", 6, `missing ")"`},
		{"x + 1)", 5, "out of place"},
		{"x * 0,5", 5, "decimal comma"},
		{"x = 1", 2, "write =="},
		{"x // 2", 2, "floor(a / b)"},
		{"1e999", 0, "too large"},
		{"1 + r_max", 4, `did you mean "r.max"?`},
		{"ln(x)", 0, `did you mean "log"?`},
		{"np.exp(x)", 0, `did you mean "exp"?`},
		{"x(1 - T)", 0, "not a function"},
		{"log(x, 2)", 0, "write log(x)"},
		{"poisson(x)", 0, "not allowed here"},
		{"0 < poisson(x) < 2", 4, "several times"},
		{"seen + 1", 0, "text is used as a number"},
		{"seen == b", 8, "needs quotes"},
		{`seen == "B"`, 8, `did you mean "b"?`},
		{`seen == “b”`, 8, "typographic"},
		{"x in 3", 2, "needs a list"},
		{strings.Repeat("(", 5000), 100, "nests too deeply"},
		{strings.Repeat("x+", 30_000) + "x", 0, "limit"},
		{strings.Repeat("(", 40) + "x" + strings.Repeat(" in [1,2,3,4])", 40), 70, "too long"},
	} {
		_, err := expr.Compile(tc.source, sampleScope)
		if e, ok := errors.AsType[*expr.Error](err); !ok || e.Offset != tc.offset || !strings.Contains(e.Message, tc.want) {
			t.Errorf("%.30s: got %#v, want %q at %d", tc.source, err, tc.want, tc.offset)
		}
	}
}

func TestCheckName(t *testing.T) {
	for name, valid := range map[string]bool{
		"N": true, "len": true, "max": true, "_a1": true, "α": true, "r.max": true,
		"": false, "in": false, "TRUE": false, "1a": false, "a b": false, "a-b": false,
	} {
		if err := expr.CheckName(name); (err == nil) != valid {
			t.Errorf("%q: %v", name, err)
		}
	}
}

// A term is text with only the brackets that precedence needs, and its value.
type term struct {
	text    string
	binding int
	value   float64
}

func (e term) within(binding int) string {
	if e.binding < binding {
		return "(" + e.text + ")"
	}
	return e.text
}

func drawTerm(t *rapid.T, depth int) term {
	op := rapid.IntRange(0, min(5, 5*depth)).Draw(t, "op")
	if op == 0 {
		x := float64(rapid.IntRange(0, 99).Draw(t, "x")) / 10
		return term{fmt.Sprint(x), 4, x}
	}
	a, b := drawTerm(t, depth-1), drawTerm(t, depth-1)
	return []term{
		{a.within(1) + "+" + b.within(2), 1, a.value + b.value},
		{a.within(1) + "-" + b.within(2), 1, a.value - b.value},
		{a.within(2) + "*" + b.within(3), 2, float64(a.value * b.value)},
		{a.within(2) + "/" + b.within(3), 2, a.value / b.value},
		{"-" + a.within(3), 3, -a.value},
	}[op-1]
}

func TestArithmeticMatchesGo(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		e := drawTerm(t, 5)
		p, err := expr.Compile(e.text, expr.Scope{})
		if err != nil {
			t.Fatal(err)
		}
		if got := p.Eval(nil, nil); fmt.Sprint(got) != fmt.Sprint(e.value) {
			t.Fatalf("%s = %v, want %v", e.text, got, e.value)
		}
	})
}

func TestDrawsHaveTheirMeanAndVariance(t *testing.T) {
	const n = 40_000
	for source, want := range map[string][2]float64{
		"poisson(4)": {4, 4}, "binomial(10, 0.3)": {3, 2.1}, "negbinomial(4, 2)": {4, 12},
		"normal(1, 2)": {1, 4}, "uniform(2, 8)": {5, 3}, "gamma(3, 2)": {6, 12},
	} {
		p, err := expr.Compile(source, expr.Scope{Draws: true})
		if err != nil {
			t.Fatal(err)
		}
		rng := engine.NewStream(1, engine.Key{}, 1).Rand(0)
		var mean, variance float64
		for range n {
			x := p.Eval(nil, rng)
			mean, variance = mean+x/n, variance+(x-want[0])*(x-want[0])/n
		}
		// Four standard errors; no kurtosis here is above 7.
		if !(math.Abs(mean-want[0]) < 4*math.Sqrt(want[1]/n) && math.Abs(variance/want[1]-1) < 4*math.Sqrt(6.0/n)) {
			t.Errorf("%s has mean %.3f and variance %.3f, want %v", source, mean, variance, want)
		}
	}
}

func FuzzCompile(f *testing.F) {
	for _, seed := range []string{`x > 1 ? seen : "z"`, "max(1, 2, x) ^ -2 %% 3", "1 < x <= 3 or due not in ['a']", "if (x) 1 else .5e1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, source string) {
		p, err := expr.Compile(source, sampleScope)
		if e, ok := errors.AsType[*expr.Error](err); err != nil {
			if !ok || e.Offset > len(source) {
				t.Fatalf("%#v", err)
			}
			return
		}
		if x := p.Eval(sampleSlots, nil); p.Type == expr.Textual && x >= float64(len(p.Labels)) || p.Type == expr.Boolean && x > 1 {
			t.Fatalf("%v is no value of type %v with labels %q", x, p.Type, p.Labels)
		}
	})
}
