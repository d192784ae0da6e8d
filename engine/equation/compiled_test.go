package equation

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/cpu"
	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/expr"
	"github.com/ecosweep/ecosweep/internal/property"
)

// expression generates the text of an expression that uses any operator or function.
func expression(t *rapid.T, depth int, draws bool, names ...string) string {
	sub := func() string { return expression(t, depth-1, draws, names...) }
	pick := func(options ...string) string { return rapid.SampledFrom(options).Draw(t, "part") }
	kind := rapid.IntRange(0, 9).Draw(t, "kind")
	switch {
	case depth == 0 && kind < 7:
		return pick(names...)
	case depth == 0:
		return pick("0", "1", "2", "3", "0.5", "(-0)", "(-1.5)", "1e-3", "1e308", "true")
	case kind < 4:
		return "(" + sub() + pick(" + ", " - ", " * ", " / ") + sub() + ")"
	case kind < 6:
		return "(" + sub() + pick(" ^ ", " % ", " < ", " <= ", " > ", " >= ", " == ", " != ", " and ", " or ") + sub() + ")"
	case kind == 6:
		return "(" + pick("-", "not ", "") + sub() + ")"
	}
	f := rapid.SampledFrom(expr.Funcs).Filter(func(f expr.Func) bool { return draws || f.Draw == nil }).Draw(t, "function")
	args := make([]string, len(f.Params))
	for i := range args {
		args[i] = sub()
	}
	return f.Name + "(" + strings.Join(args, ", ") + ")"
}

// fingerprint spells all that a replicate gave, exactly.
func fingerprint(r *engine.Replicate, series bool) string {
	text := fmt.Sprint(r.Outputs, r.Err)
	if series && r.Series != nil && r.Err == nil {
		text += fmt.Sprint(r.Series.Times, r.Series.States)
	}
	return text
}

// agree runs the points, shuffled together, by the kernels and by the interpreter.
func agree(t failer, text string, points []set, every float64) []engine.Replicate {
	t.Helper()
	m := mustRead(t, text)
	batch := func(every float64) (all []engine.Replicate) {
		for _, p := range points {
			all = append(all, replicates(t, m, p, 5, every)...)
		}
		slices.SortStableFunc(all, func(a, b engine.Replicate) int { return a.Number - b.Number })
		return all
	}
	plain, recorded, want := batch(0), batch(every), batch(every)
	runBatch(t, m, plain)
	runBatch(t, m, recorded)
	runBatch(t, interpreted{m}, want)
	for i := range want {
		if got, want := fingerprint(&recorded[i], true), fingerprint(&want[i], true); got != want {
			t.Fatalf("%s\nat %v: compiled gives\n%s\ninterpreted gives\n%s", text, points[i%len(points)], got, want)
		}
		if got, want := fingerprint(&plain[i], false), fingerprint(&want[i], false); got != want {
			t.Fatalf("%s\nat %v: without a series\n%s\nwith one\n%s", text, points[i%len(points)], got, want)
		}
	}
	return recorded
}

func TestCompiledExpressionsMatchInterpreted(t *testing.T) {
	values := rapid.OneOf(rapid.Float64Range(-5, 5), rapid.SampledFrom([]float64{0, 1, -1, 2, 3, 0.5, 2.5, 1e-310, 1e300}))
	property.Check(t, func(t *rapid.T) {
		// Each result passes through several states, so that NaN, infinities and
		// the sign of zero all show without failing the run.
		var lets, states, updates []string
		for i := range 6 {
			lets = append(lets, fmt.Sprintf("e%d: '%s'", i, expression(t, rapid.IntRange(1, 4).Draw(t, "depth"), true, "X", "Y", "a", "t")))
			states = append(states, fmt.Sprintf("V%d: 0, S%[1]d: 0", i))
			updates = append(updates, fmt.Sprintf("V%d: 'abs(e%[1]d) < 1e300 ? e%[1]d : 7', S%[1]d: '(e%[1]d > 0) + 2 * (1 / e%[1]d < 0) + 4 * (e%[1]d != e%[1]d)'", i))
		}
		text := fmt.Sprintf("params: {a: 0, x: 0, y: 0}\nstate: {X: x, Y: y, %s}\nlet: {%s}\nupdate: {X: Y, Y: -X, %s}\ntime: 12",
			strings.Join(states, ", "), strings.Join(lets, ", "), strings.Join(updates, ", "))
		points := make([]set, 4)
		for i := range points {
			points[i] = set{"a": values.Draw(t, "a"), "x": values.Draw(t, "x"), "y": values.Draw(t, "y")}
		}
		agree(t, text, points, 6)
	})
}

func TestCompiledModelsMatchInterpreted(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		names := []string{"X", "Y", "a"}
		if rapid.IntRange(0, 3).Draw(t, "timed") == 0 {
			names = append(names, "t")
		}
		term := func() string { return expression(t, rapid.IntRange(0, 2).Draw(t, "depth"), false, names...) }
		text := "params: {a: 1, x: 3, n: 1}\nstate: {X: x, Y: 4}\ntime: 3\nmax_steps: 1500\nrtol: 1e-6\n"
		methods := []string{"ode", "sde"}
		if rapid.Bool().Draw(t, "events") {
			methods = append(methods, "ssa", "ssa", "tau-leap")
			text += fmt.Sprintf(`events: [{rate: 'abs(%s)', change: {X: n}}, {rate: 'X * min(abs(%s), 9)', change: {X: -1, Y: 2}},
  {rate: 3 * Y, change: {Y: -1}}, {rate: 'max(%s, 0) / 9', change: {Y: n}}]`, term(), term(), term())
		} else {
			text += fmt.Sprintf("rates: {X: '%s - 3 * Y', Y: '3 * X - Y * %s'}\nnoise: {X: '%s'}", term(), term(), term())
		}
		if rapid.Bool().Draw(t, "stop") {
			text += fmt.Sprintf("\nstop: '%s > 6'", term())
		}
		points := make([]set, 4)
		for i := range points {
			points[i] = set{
				"method": rapid.SampledFrom(methods).Draw(t, "method"), "a": rapid.Float64Range(-2, 4).Draw(t, "a"),
				"x": rapid.IntRange(0, 9).Draw(t, "x"), "n": rapid.IntRange(-1, 3).Draw(t, "n"),
				"burn_in":              rapid.SampledFrom([]float64{0, 0.7, 1, 3}).Draw(t, "burn_in"),
				"extinction_threshold": rapid.SampledFrom([]float64{0, 1, 2.5}).Draw(t, "threshold"),
				"dt":                   rapid.SampledFrom([]float64{0.02, 0.07}).Draw(t, "dt"),
			}
		}
		agree(t, text, points, 0.8)
	})
}

// The digests pin each method's bits on every processor, compiled or not. They
// come from this code: if one changes on purpose, raise the version.
func TestEveryMethodKeepsItsBits(t *testing.T) {
	events := workload(t, "events")
	for _, c := range []struct {
		name, model string
		point       set
		want        string
	}{
		{"ssa", events, set{"time": 20}, "80cfefcd38c0f935"},
		{"tau-leap", events, set{"time": 20, "method": "tau-leap", "dt": 0.5}, "c379c182c76f9c46"},
		{"langevin", events, set{"time": 20, "method": "sde"}, "dfe6a8fd5ccbd53e"},
		{"ode", workload(t, "grid"), set{"burn_in": 100}, "a67f2c9e6a0e31a7"},
		{"stiff", robertson, nil, "8e53273b61542652"},
		{"sliding", harvest, set{"dt": 0.01, "time": 1.01}, "bb792a432f73a800"},
		{"noise", brownian, nil, "0be6d73a64ce22d1"},
		{"seasons", seasonal, nil, "8b4945a8eafe8b17"},
		{"update", "{state: {X: 50}, update: {X: 'poisson(X * exp(1 - X / 100 + normal(0, 0.2)))'}, time: 100}", nil, "5a4b40e2bbe87c75"},
	} {
		h := sha256.New()
		for _, r := range agree(t, c.model, []set{c.point}, 7) {
			if r.Err != nil {
				t.Fatal(c.name, r.Err)
			}
			for _, x := range slices.Concat(r.Outputs, r.Series.States) {
				h.Write(binary.LittleEndian.AppendUint64(nil, math.Float64bits(x)))
			}
		}
		if got := fmt.Sprintf("%.8x", h.Sum(nil)); got != c.want {
			t.Errorf("%s: digest %s, want %s", c.name, got, c.want)
		}
	}
}

// Without this, the comparisons above could be of the interpreter with itself.
func TestKernelsCompileWhereThereAreVectorInstructions(t *testing.T) {
	want := cpu.X86.HasAVX2 || runtime.GOARCH == "arm64" && (cpu.ARM64.HasASIMD || runtime.GOOS != "linux")
	for _, name := range []string{"events", "grid", "tiny"} {
		m := mustRead(t, workload(t, name)).(*model)
		for i, method := range m.desc.Params[m.params].Choices {
			if got := m.kernels[i]() != nil; got != want {
				t.Errorf("%s by %s: compiled = %v", name, method, got)
			}
		}
	}
}
