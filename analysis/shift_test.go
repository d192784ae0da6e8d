package analysis

import (
	"math"
	"math/rand/v2"
	"testing"
)

func drawn(n int, draw func() float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = draw()
	}
	return values
}

func chance(rng *rand.Rand, p, yes float64, otherwise func() float64) func() float64 {
	return func() float64 {
		if rng.Float64() < p {
			return yes
		}
		return otherwise()
	}
}

func TestShiftHoldsItsLevelForAnyDistribution(t *testing.T) {
	const trials, level = 2000, 0.05
	rng := rand.New(rand.NewPCG(1, 1))
	for name, draw := range map[string]func() float64{
		"normal":       rng.NormFloat64,
		"heavy-tailed": func() float64 { return math.Exp(3 * rng.NormFloat64()) },
		"rare event":   chance(rng, 0.03, 1, func() float64 { return 0 }),
		"often zero":   chance(rng, 0.6, 0, rng.ExpFloat64),
		"often absent": chance(rng, 0.5, math.NaN(), rng.NormFloat64),
	} {
		alarms := 0
		for range trials {
			if Shift(drawn(20, draw), drawn(150, draw)) <= level {
				alarms++
			}
		}
		if limit := trials*level + 3*math.Sqrt(trials*level*(1-level)); float64(alarms) > limit {
			t.Errorf("%s: %d alarms, want at most %.0f", name, alarms, limit)
		}
	}
}

func TestShiftSeesAFewValuesFarFromMany(t *testing.T) {
	many := drawn(100, rand.New(rand.NewPCG(3, 3)).NormFloat64)
	if p, apart := Shift(many, []float64{50, 51, 52}), Fisher(0, 100, 3, 3); p > 12*apart {
		t.Errorf("p = %v, but no overlap has p = %v", p, apart)
	}
}

func TestShiftSeesMoreThanTheMean(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	zero := func() float64 { return 0 }
	for name, draws := range map[string][2]func() float64{
		"spread":       {rng.NormFloat64, func() float64 { return 2 * rng.NormFloat64() }},
		"missing":      {rng.NormFloat64, chance(rng, 0.1, math.NaN(), rng.NormFloat64)},
		"rare event":   {zero, chance(rng, 0.05, 1, zero)},
		"rare absence": {zero, chance(rng, 0.05, -1, zero)},
		"constant":     {zero, func() float64 { return 1e-300 }},
	} {
		if p := Shift(drawn(1000, draws[0]), drawn(1000, draws[1])); !(p < 1e-7) {
			t.Errorf("%s: p = %v", name, p)
		}
	}
}
