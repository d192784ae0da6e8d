package engine

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"
)

type funcModel struct {
	Description
	run func(*Replicate) error
}

func (m funcModel) Describe() Description                     { return m.Description }
func (m funcModel) Run(_ context.Context, r *Replicate) error { return m.run(r) }

func mustOpen(t *testing.T, m Model) Runner {
	t.Helper()
	runner, err := Open(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	return runner
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got the error %v, want one with %q", err, part)
	}
}

// counted is an Opener that counts its open runners.
type counted struct {
	funcModel
	open int
}

func (c *counted) Open(context.Context) (Runner, error) {
	c.open++
	return countedRunner{oneByOne{c}, c}, nil
}

type countedRunner struct {
	oneByOne
	owner *counted
}

func (r countedRunner) Close() error {
	r.owner.open--
	return nil
}

func TestFailuresStayWithTheirReplicates(t *testing.T) {
	m := &counted{funcModel: funcModel{Description{Outputs: []Output{{Name: "y"}}}, func(r *Replicate) error {
		r.Set("y", float64(r.Number))
		switch r.Number {
		case 1, 6:
			_ = r.Params[3]
		case 7:
			r.Set("z", 1)
		case 10:
			return errors.New("no prey")
		}
		return nil
	}}}
	failures := map[int]string{1: "panicked at runner_test.go:", 6: "index out of range", 7: "runner_test.go:", 10: "no prey"}
	batch := make([]Replicate, 11)
	for i := range batch {
		batch[i].Number = i + 1
	}
	runner := mustOpen(t, m)
	if err := errors.Join(runner.Run(t.Context(), batch), runner.Run(t.Context(), nil), runner.Close()); err != nil || m.open != 0 {
		t.Fatalf("%v, with %d runners left open", err, m.open)
	}
	for _, r := range batch {
		if want, fails := failures[r.Number]; fails {
			wantError(t, r.Err, want)
			if !math.IsNaN(r.Outputs[0]) {
				t.Errorf("replicate %d failed, yet gave %v", r.Number, r.Outputs)
			}
		} else if r.Err != nil || r.Outputs[0] != float64(r.Number) {
			t.Errorf("replicate %d gave %v, %v", r.Number, r.Outputs, r.Err)
		}
	}
}

func TestOutputsMustSuitTheirKind(t *testing.T) {
	for _, tc := range []struct {
		kind      Kind
		good, bad float64
	}{{Bool, 1, 0.5}, {Integer, -3, 1.5}, {Integer, 1 << 53, 1e300}, {Text, 1, 2}, {Text, 0, -1}} {
		simulate := func(x float64) (*Replicate, error) {
			d := Description{Outputs: []Output{{Name: "y", Kind: tc.kind, Choices: []string{"a", "b"}}}}
			return Simulate(t.Context(), funcModel{d, func(r *Replicate) error { r.Set("y", x); return nil }}, nil, 1, 1, 0)
		}
		if r, err := simulate(tc.good); err != nil || r.Outputs[0] != tc.good {
			t.Errorf("%s %v: got %v, %v", tc.kind, tc.good, r.Outputs, err)
		}
		if r, err := simulate(math.Inf(1)); err != nil || !math.IsNaN(r.Outputs[0]) {
			t.Errorf("%s infinity: got %v, %v, want a missing value", tc.kind, r.Outputs, err)
		}
		_, err := simulate(tc.bad)
		wantError(t, err, "declared "+string(tc.kind))
	}
}

func TestCancellingStopsABatch(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	runs := 0
	runner := mustOpen(t, funcModel{run: func(*Replicate) error { runs++; cancel(); return nil }})
	if err := runner.Run(ctx, make([]Replicate, 5)); !errors.Is(err, context.Canceled) || runs != 1 {
		t.Errorf("got %v after %d replicates", err, runs)
	}
}

type checked struct{ funcModel }

func (checked) Check(params []Value) error {
	if params[0].Num == 7 {
		return errors.New("seven is unlucky")
	}
	return nil
}

func TestSimulateChecksItsParameters(t *testing.T) {
	m := checked{funcModel{Description: Description{Params: []Param{
		{Name: "n", Kind: Integer, Range: Between(0, 10)},
		{Name: "r", Default: Value{Num: 1}, Range: Above(0)},
		{Name: "on", Kind: Bool},
		{Name: "method", Kind: Text, Choices: []string{"ode", "ssa"}, Default: Value{Text: "ssa"}},
	}}}}
	for want, set := range map[string]map[string]Value{
		`no parameter "N"`:    {"N": {}},
		"use a whole number":  {"n": {Num: 2.7}},
		"use 0 to 10":         {"n": {Num: 11}},
		"seven is unlucky":    {"n": {Num: 7}},
		"use more than 0":     {"r": {}},
		"use a finite number": {"r": {Num: math.NaN()}},
		"use true or false":   {"on": {Num: 2}},
		"use one of ode, ssa": {"method": {Text: "sde"}},
	} {
		_, err := Simulate(t.Context(), m, set, 1, 1, 0)
		wantError(t, err, want)
	}
}

func TestRegisterRefusesInconsistentModels(t *testing.T) {
	y := []Output{{Name: "y"}}
	register := func(d Description) (err error) {
		defer func() {
			if v := recover(); v != nil {
				err = errors.New(v.(string))
			}
		}()
		Register(funcModel{Description: d})
		return nil
	}
	defer delete(registry.models, "taken")
	if err := register(Description{Name: "taken", Version: "1", Outputs: y}); err != nil {
		t.Fatal(err)
	}
	for want, d := range map[string]Description{
		"registered twice":  {Name: "taken", Version: "1", Outputs: y},
		"a version":         {Name: "m", Outputs: y},
		"output 2":          {Name: "m", Version: "1", Outputs: append(y, y...)},
		"parameter 2":       {Name: "m", Version: "1", Outputs: y, Params: []Param{{Name: "a"}, {Name: "a"}}},
		"the default of a":  {Name: "m", Version: "1", Outputs: y, Params: []Param{{Name: "a", Range: Above(0)}}},
		"needs its choices": {Name: "m", Version: "1", Outputs: []Output{{Name: "y", Kind: Text}}},
	} {
		wantError(t, register(d), want)
	}
	if _, found := Lookup("m"); found {
		t.Error("a refused model was registered")
	}
}
