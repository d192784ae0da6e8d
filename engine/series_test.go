package engine

import (
	"context"
	"math"
	"slices"
	"testing"
)

// clock records the state 2t until the time given by its parameter.
var clock = funcModel{Description{Params: []Param{{Name: "end"}}, States: []string{"X"}}, func(r *Replicate) error {
	end := r.Param("end")
	r.Series.Default(end / 2)
	for t := r.Series.Due(); t < end; t = r.Series.Due() {
		r.Series.Record(t, 2*t)
	}
	r.Series.Record(end, 2*end)
	r.Series.Record(end, -1) // ignored
	return nil
}}

func TestSeriesTimes(t *testing.T) {
	for _, tc := range []struct {
		every float64
		times []float64
	}{
		{3, []float64{0, 3, 6, 9, 10}},
		{5, []float64{0, 5, 10}},
		{20, []float64{0, 10}},
		{1, []float64{0}},
		{0.1, []float64{0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7}},
		{1. / 3, []float64{0, 1. / 3, 2. / 3, 1}},
	} {
		r, err := Simulate(t.Context(), clock, map[string]Value{"end": {Num: tc.times[len(tc.times)-1]}}, 1, 1, tc.every)
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(r.Series.Times, tc.times) || !slices.EqualFunc(r.Series.States, tc.times, func(x, t float64) bool { return x == 2*t }) {
			t.Errorf("every %v: got %v at %v, want the times %v", tc.every, r.Series.States, r.Series.Times, tc.times)
		}
	}
}

func TestAReusedSeriesForgetsTheModelsInterval(t *testing.T) {
	runner, batch := mustOpen(t, clock), []Replicate{{Series: new(Series)}}
	for _, end := range []float64{10, 4} {
		batch[0].Params = []Value{{Num: end}}
		if err := runner.Run(context.Background(), batch); err != nil {
			t.Fatal(err)
		}
		if got, want := batch[0].Series.Times, []float64{0, end / 2, end}; !slices.Equal(got, want) {
			t.Errorf("got the times %v, want %v", got, want)
		}
	}
}

func TestANilSeriesIsNeverDue(t *testing.T) {
	r, err := Simulate(t.Context(), clock, map[string]Value{"end": {Num: 1e300}}, 1, 1, 0)
	if err != nil || !math.IsInf(r.Series.Due(), 1) {
		t.Errorf("got %v, %v", r, err)
	}
}

func TestBadSeriesFailTheReplicate(t *testing.T) {
	_, err := Simulate(t.Context(), clock, map[string]Value{"end": {Num: 1e12}}, 1, 1, 1)
	wantError(t, err, "raise series.every")
	twoStates := clock
	twoStates.States = []string{"X", "Y"}
	_, err = Simulate(t.Context(), twoStates, nil, 1, 1, 1)
	wantError(t, err, "declares 2 states")
}
