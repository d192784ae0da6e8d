package equation

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ecosweep/ecosweep/engine"
)

const oneState = "time: 5\nstate: {X: 1}\n"

// mistakes pairs a model with the start of its error.
var mistakes = [][2]string{
	{"params: {birth: 1}\n" + oneState + "rates:\n  X: 2 * brith * X", `m.yaml:5:10: rates.X: unknown name "brith"; did you mean "birth"?`},
	{oneState + "let:\n  a: 1 + b\n  b: 2 * c\n  c: X - a\nrates: {X: a}", "m.yaml:6:10: let has a cycle, a → b → c → a;"},
	{oneState + "let: {a: a}\nrates: {X: a}", "m.yaml:3:10: let has a cycle, a → a;"},
	{"time: 5\nstate: {X: 2.5}\nevents: [{rate: X, change: {X: 1}}]", "m.yaml:2:12: state.X is 2.5, but ssa counts individuals;"},
	{oneState + "events: [{rate: X, change: {X: 0.5}}]", "m.yaml:3:32: the change of X in event 1 is 0.5, but ssa counts"},
	{"time: 5\nstate: {X: -1}\nevents: [{rate: X, change: {X: 1}}]", "m.yaml:2:12: state.X is -1, but events change amounts that cannot be negative"},
	{"time: 5\nstate: {X: 1/0}\nrates: {X: 1}", "m.yaml:2:12: state.X is +Inf;"},
	{"time: 5\nstate: {X: 1, Y: 2 * X}\nrates: {X: 1, Y: 1}", "m.yaml:2:22: state.Y: X changes during a run;"},
	{oneState + "events: [{rate: X, change: {X: -X}}]", "m.yaml:3:33: the change of X in event 1: X changes during a run;"},
	{oneState + "events: [{rate: X, change: {x: 1}}]", `m.yaml:3:29: "x" in the change of event 1 is not a state; did you mean "X"?`},
	{oneState + "events: [{rate: X}]", "m.yaml:3:10: event 1 needs a rate and a change;"},
	{oneState + "events: []", "m.yaml:3:9: events is empty;"},
	{"time: 5\nstate: {X: 1, Y: 1}\nrates: {X: 1}", "m.yaml:3:8: rates has nothing for the state Y; add `Y: 0`"},
	{oneState + "rates: {X: 1}\nupdate: {X: 1}", "m.yaml:4:9: the model has both rates and update;"},
	{oneState + "update: {X: 1}\nnoise: {X: 1}", "m.yaml:4:8: noise goes with rates"},
	{oneState + "rates: {X: 1}\nmethod: ssa", `m.yaml:4:9: the method of a model with rates is "ssa";`},
	{oneState + "rates:\n  X: normal(0, 1)", "m.yaml:4:6: rates.X: normal draws a random number"},
	{oneState + "let: {z: poisson(1)}\nupdate: {X: z}\nstop: z > 1", "m.yaml:5:7: stop: z is drawn afresh in each update;"},
	{oneState + "rates: {X: 1}\nstop: 100", "m.yaml:4:7: stop is a number, not a condition;"},
	{oneState + "rates: {X: sin(time)}", "m.yaml:3:16: rates.X: time is a setting, which expressions cannot use; write t"},
	{"params: {t: 1}\n" + oneState + "rates: {X: 1}", "m.yaml:1:10: t is the time, so it cannot be a parameter;"},
	{"params: {dt: 1}\n" + oneState + "rates: {X: 1}", "m.yaml:1:10: dt is a setting"},
	{"params: {X: 1}\n" + oneState + "rates: {X: 1}", "m.yaml:3:9: X is already a parameter;"},
	{"params: {in: 1}\n" + oneState + "rates: {X: 1}", `m.yaml:1:10: "in" is a word of the expression language`},
	{"params: {a: 1/3}\n" + oneState + "rates: {X: 1}", `m.yaml:1:13: params.a is the expression "1/3"; give a number, or move it to let`},
	{"params: {a: [1, 2]}\n" + oneState + "rates: {X: 1}", "m.yaml:1:13: params.a is a list; give one default here"},
	{oneState + "rates: {X: 1}\noutputs: {X_final: X}", "m.yaml:4:11: X_final is already an output"},
	{oneState + "rates: {X: 1}\nrtol: 0", "m.yaml:4:7: rtol is 0, which is out of range;"},
	{oneState + "rates: {X: 1}\nburn_in: 6", "burn_in is 6, after the end at time 5;"},
	{"time: 2.5\nstate: {X: 1}\nupdate: {X: 1}", "time is 2.5 and burn_in is 0, but updates come at whole times;"},
	{oneState + "rates: {X: 1}\nnoise: {X: 1}\ndt: 1e-12", "reaching time 5 by steps of 1e-12 takes more than"},
	{"state: {X: 1}\nrates: {X: 1}", "m.yaml:1:1: the model does not say when it ends;"},
	{"time: 1\nrates: {X: 1}", "m.yaml:1:1: the model has no states;"},
	{oneState, "m.yaml:1:1: the model does not say how its states change;"},
}

// check reads a model and checks its default point.
func check(text string) (engine.Model, error) {
	m, err := read(text)
	if err != nil {
		return nil, err
	}
	d := m.Describe()
	return m, m.(engine.Checker).Check(d.Defaults())
}

func TestMistakesGivePlaceAndCause(t *testing.T) {
	for _, c := range mistakes {
		if _, err := check(c[0]); err == nil || !strings.HasPrefix(err.Error(), c[1]) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s\ngives %v\nwant only %s…", c[0], err, c[1])
		}
	}
}

func TestOversizedModelIsRefused(t *testing.T) {
	text := "time: 1\nrates: {X: 1}\nstate:\n"
	for i := range maxStates + 1 {
		text += fmt.Sprintf("  X%d: 1\n", i)
	}
	if _, err := read(text); err == nil || !strings.Contains(err.Error(), "past the limit of 500") {
		t.Error(err)
	}
}

func TestSimilarNamesCoexist(t *testing.T) {
	simulate(t, `
params: {N: 2, n: 3, y: 5, on: 7, no: 11, T: 13, max: 17, gamma: 19, pi: 23, dt: 29, S_max: 31, β: 37, k.1: 41}
state: {S: 1, Sa: 10, S1: 100, S10: 1000}
update:
  S: S + N * n * y
  Sa: Sa + on * no * T
  S1: S1 + max(max, gamma) * pi
  S10: S10 + dt * S_max * β * k.1
time: 1`, nil, 1, 0).expect(t, 0, map[string]float64{"S_final": 31, "Sa_final": 1011, "S1_final": 537, "S10_final": 1000 + 29*31*37*41})
}

func TestUpdatesOutputsAndLetsInAnyOrder(t *testing.T) {
	r := simulate(t, `
params: {a: 0.1, swap: true}
let: {total: sum, sum: A + B, start: 30 * a}
state: {A: start, B: 1}
update:
  A: B if swap else A
  B: total
stop: B > 20
time: 100
burn_in: 2
outputs:
  total: total
  ended: t
  spread: B_max - B_min
  wide: spread > 10
  kind: 'wide ? "wide" : "narrow"'
  early: A_extinct_time < 5`, nil, 1, 0)
	// B runs 1, 4, 5, 9, 14, 23.
	r.expect(t, 1e-15, map[string]float64{
		"A_final": 14, "B_final": 23, "B_mean": 28. / 3, "stopped": 1, "stop_time": 5,
		"total": 37, "ended": 5, "spread": 18, "wide": 1, "kind": 0, "early": math.NaN(),
	})
	if kind := r.Outputs[r.OutputIndex("kind")]; r.Outputs[r.OutputIndex("wide")].Kind != engine.Bool || !slices.Equal(kind.Choices, []string{"wide", "narrow"}) {
		t.Errorf("outputs have the wrong types: %v", r.Outputs)
	}
}

func TestExtinctionAndBurnIn(t *testing.T) {
	// Back falls and returns, Late arrives, and Never does neither.
	simulate(t, `
state: {Back: 2, Late: 0, Never: 0}
update: {Back: abs(t - 1), Late: t, Never: 0}
stop: t == 4
burn_in: 6
time: 9`, nil, 1, 0).expect(t, 0, map[string]float64{
		"Back_extinct": 1, "Back_extinct_time": 2, "Back_final": 2, "Back_mean": math.NaN(), "Back_max": math.NaN(),
		"Late_extinct": 0, "Late_extinct_time": math.NaN(), "Never_extinct": 1, "Never_extinct_time": 0,
	})
}

func TestChangesMayDependOnParameters(t *testing.T) {
	const text = "params: {litter: 2}\nstate: {X: 0.1 * 3 * 10, Y: 0}\nevents: [{rate: X, change: {X: -1, Y: litter}}]\ntime: 1000"
	simulate(t, text, set{"litter": 4}, 1, 0).expect(t, 0, map[string]float64{"Y_final": 12})
	simulate(t, text, set{"litter": 0.5, "method": "ode"}, 1, 0).expect(t, 1e-9, map[string]float64{"Y_final": 1.5})
}

func TestVersionFollowsMeaning(t *testing.T) {
	version := func(text string) string { return mustRead(t, text).Describe().Version }
	want := version(birthDeath)
	if got := version("name: mine # a comment\n" + strings.NewReplacer("birth * X", "(birth*X)", "0.5", ".50").Replace(birthDeath)); got != want {
		t.Errorf("another spelling changed the version from %s to %s", want, got)
	}
	for _, change := range [][2]string{{"0.5", "0.4"}, {"birth * X", "birth + X"}, {"X: -1", "X: -2"}, {"{X: n}", "{X: 2}"}, {"time: 3", "time: 3\nstop: X > 9"}} {
		if version(strings.Replace(birthDeath, change[0], change[1], 1)) == want {
			t.Errorf("%q kept the version", change)
		}
	}
}

func TestDescriptionSaysWhenResultsAreRandom(t *testing.T) {
	for text, want := range map[string]string{
		robertson: "false", oneState + "update: {X: 2}": "false", oneState + "update: {X: poisson(2)}": "true",
		birthDeath: `method != "ode"`, brownian: `method != "ode"`,
	} {
		if got := mustRead(t, text).Describe().Stochastic; got != want {
			t.Errorf("%s\nis stochastic if %s, want %s", text, got, want)
		}
	}
}

// FuzzRead also runs what it reads, briefly.
func FuzzRead(f *testing.F) {
	for _, text := range []string{birthDeath, brownian, seasonal, robertson, harvest, workload(f, "events"), workload(f, "tiny")} {
		f.Add(text)
	}
	for _, c := range mistakes {
		f.Add(c[0])
	}
	f.Fuzz(func(t *testing.T, text string) {
		m, err := check(text)
		if err != nil {
			return
		}
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		defer cancel()
		// These bypass engine.Open, which would hide a panic.
		batch := replicates(t, m, nil, 2, 0)
		batch[1].Stream = batch[0].Stream
		for i := range batch {
			batch[i].Outputs = make([]float64, len(m.Describe().Outputs))
		}
		runner, _ := m.(engine.Opener).Open(ctx)
		err = runner.Run(ctx, batch[:1])
		if batch[1].Err = m.Run(ctx, &batch[1]); err != nil || errors.Is(batch[1].Err, context.DeadlineExceeded) {
			return
		}
		if got, want := fingerprint(&batch[0], false), fingerprint(&batch[1], false); got != want {
			t.Errorf("compiled gives %s, interpreted %s", got, want)
		}
	})
}
