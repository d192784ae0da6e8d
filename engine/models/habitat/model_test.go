package habitat

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/ecosweep/ecosweep/engine"
)

func TestBurnInMustLeaveSomething(t *testing.T) {
	m, _ := engine.Lookup("habitat-selection")
	_, err := engine.Simulate(t.Context(), m, map[string]engine.Value{"generations": {Num: 50}}, 1, 1, 0)
	if err == nil || !strings.Contains(err.Error(), "lower burn_in or raise generations") {
		t.Errorf("got %v", err)
	}
}

func TestSeriesEndsAtTheLastGeneration(t *testing.T) {
	r := run(t, fastest(), batch(t, settings{"generations": 10, "burn_in": 0}, 1).withSeries(3))[0]
	if want := []float64{0, 3, 6, 9, 10}; !slices.Equal(r.Series.Times, want) {
		t.Errorf("recorded at %v, want %v", r.Series.Times, want)
	}
	if got, want := r.Series.States[:len(states)], []float64{200, 150, 175, 200, 12, 15, 0, 0, 0}; !slices.Equal(got, want) {
		t.Errorf("started at %v, want %v", got, want)
	}
}

func TestRunAloneEqualsTheRunner(t *testing.T) {
	r := run(t, fastest(), batch(t, simulation(8), 1))[0]
	want := slices.Clone(r.Outputs)
	clear(r.Outputs)
	if err := fastest().Run(t.Context(), &r); err != nil || !sameBits(r.Outputs, want) {
		t.Errorf("got %v, %v; want %v", r.Outputs, err, want)
	}
}

func TestCancellingInterruptsDispersal(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	rounds := 0
	m := model{func(p *pack, busy uint32) uint32 {
		if rounds++; rounds == 10 {
			cancel()
		}
		return roundPortable(p, busy)
	}}
	// The first generation alone would take a million rounds.
	err := m.Run(ctx, &batch(t, settings{"K_1A": 1e12, "K_1B": 1e12, "max_rounds": 1e6}, 1)[0])
	if !errors.Is(err, context.Canceled) || rounds > 1000 {
		t.Errorf("got %v after %d rounds", err, rounds)
	}
}

func TestAWarmRunnerDoesNotAllocate(t *testing.T) {
	b, r := run(t, fastest(), batch(t, simulation(8), 40)), &runner{round: fastest().round}
	allocations := testing.AllocsPerRun(1, func() {
		if err := r.Run(t.Context(), b); err != nil {
			t.Fatal(err)
		}
	})
	if allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}
