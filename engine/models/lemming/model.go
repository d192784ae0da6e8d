// Package lemming is lemming-census: a virtual version of the field study of
// Morris, Davidson and Krebs (2000), Evolutionary Ecology Research 2:41-67.
// It places two species on known isodars (truth.go), traps them on a number of
// grids, and analyses the captures as `isodar fit` would (this file).
package lemming

import (
	"context"
	"math"

	"github.com/ecosweep/ecosweep/analysis"
	"github.com/ecosweep/ecosweep/analysis/isodar"
	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/fmath"
)

func init() { engine.Register(model{}) }

type model struct{}

// A study is one replicate's parameters and results.
type study struct {
	grids, stations, checks, capture, shareA float64
	spread, correlation, scatter, form       float64
	species                                  [2]species

	method, selection, enter, remove              float64
	interactions, keepSlope, keepEmpty, resamples float64

	ghostGrids int
}

// A species holds pairs of values as its preferred habitat, then the other.
type species struct {
	density float64
	truth   coefficients
	foraging

	census []isodar.Row
	fitted *isodar.Isodar // nil if the census could not be analysed
}

// Each source of noise has its own substream.
const (
	landscapeNoise = iota
	layoutNoise
	trappingNoise
	bootstrapNoise
)

func (model) Describe() engine.Description {
	return engine.Description{
		Name:       "lemming-census",
		Version:    "1",
		Doc:        "A virtual trapping study of two competitors, analysed by isodars (after Morris, Davidson & Krebs 2000)",
		Params:     params.Describe(),
		Outputs:    outputs.Describe(),
		States:     []string{"N1A", "N1B", "N2A", "N2B"},
		Stochastic: "true",
	}
}

func (model) Run(ctx context.Context, r *engine.Replicate) error {
	var s study
	params.Read(&s, r.Params)
	for i := range s.species {
		if sp := &s.species[i]; forms[int(s.form)] == "beddington" {
			sp.truth = sp.foraging.isodar()
		}
	}
	s.trap(r)
	for i := range s.species {
		if err := ctx.Err(); err != nil {
			return err
		}
		// A census too thin to analyse is a result: that study detects nothing.
		s.species[i].fitted, _ = isodar.Fit(s.species[i].census, s.options(r.Stream))
	}
	outputs.Write(&s, r.Outputs)
	return nil
}

// trap censuses each grid, which is one time of the series.
func (s *study) trap(r *engine.Replicate) {
	landscape, layout, trapping := r.Stream.Rand(landscapeNoise), r.Stream.Rand(layoutNoise), r.Stream.Rand(trappingNoise)
	caught := 1 - fmath.Pow(1-s.capture, s.checks) // the chance of being caught at least once
	for grid := range int(s.grids) {
		one, two := s.populate(landscape)
		if one[1] == 0 && two[1] == 0 {
			s.ghostGrids++
		}
		inA := 1 + layout.Binomial(s.stations-2, s.shareA) // Both habitats have a station.
		inB := s.stations - inA
		count := func(density, stations float64) float64 { return trapping.Poisson(density*stations*caught) / stations }
		n1A, n1B, n2A, n2B := count(one[0], inA), count(one[1], inB), count(two[1], inA), count(two[0], inB)
		s.species[0].census = append(s.species[0].census, isodar.Row{n1A, n1B, n2A, n2B})
		s.species[1].census = append(s.species[1].census, isodar.Row{n2B, n2A, n1B, n1A})
		if t := float64(grid); t >= r.Series.Due() || t == s.grids-1 {
			r.Series.Record(t, n1A, n1B, n2A, n2B)
		}
	}
}

// populate draws one grid's populations and spreads them over its habitats.
func (s *study) populate(rng *engine.Rand) (one, two [2]float64) {
	sigma := math.Sqrt(fmath.Log1p(s.spread * s.spread))
	z := rng.Normal()
	deviates := [2]float64{z, float64(s.correlation*z) + float64(math.Sqrt(1-float64(s.correlation*s.correlation))*rng.Normal())}
	var p [2]population
	for i, share := range [2]float64{s.shareA, 1 - s.shareA} {
		sp := &s.species[i]
		p[i] = population{sp.truth, sp.density * fmath.Exp(sigma*(deviates[i]-float64(sigma/2))), share}
		p[i].c += float64(s.scatter * rng.Normal())
	}
	return distribute(&p[0], &p[1])
}

func (s *study) options(stream engine.Stream) isodar.Options {
	return isodar.Options{
		Regression: analysis.Regression{
			Method:    analysis.Method(methods[int(s.method)]),
			Resamples: int(s.resamples),
			Seed:      int64(stream.Rand(bootstrapNoise).Uint64() >> 1),
		},
		Selection: isodar.Selection(selections[int(s.selection)]),
		Enter:     s.enter, Remove: s.remove,
		NoInteractions: s.interactions == 0, KeepSlope: s.keepSlope != 0, KeepEmpty: s.keepEmpty != 0,
	}
}
