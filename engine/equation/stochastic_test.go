package equation

import (
	"math"
	"slices"
	"testing"
)

const (
	birthDeath = `
params: {birth: 0.5, death: 0.6, n: 20}
state: {X: n}
events:
  - {rate: birth * X, change: {X: 1}}
  - {rate: death * X, change: {X: -1}}
time: 3`

	immigrationDeath = `
params: {arrive: 10, n: 0}
state: {X: n}
events:
  - {rate: arrive, change: {X: 1}}
  - {rate: 0.5 * X, change: {X: -1}}
time: 4`

	brownian = `{state: {X: 2}, rates: {X: 0.1 * X}, noise: {X: 0.3 * X}, time: 2, dt: 0.01}`

	seasonal = `
state: {X: 0, Y: 5}
events:
  - {rate: 3 * (1 + sin(t)), change: {X: 1}}
  - {rate: 't > 2 ? 0.4 * Y : 0', change: {Y: -1}}
time: 4
dt: 0.5`
)

// The moments and the chance of extinction are Kendall's (1948).
func TestBirthDeathMoments(t *testing.T) {
	growth := math.Exp(-0.3)
	for _, c := range []struct {
		method string
		n      float64
	}{{"ssa", 20}, {"tau-leap", 20}, {"tau-leap", 4400}, {"tau-leap", 20000}, {"sde", 2000}} {
		t.Run(c.method, func(t *testing.T) {
			r := simulate(t, birthDeath, set{"method": c.method, "n": c.n}, 2000, 0)
			expectMoments(t, r.column("X_final"), c.n*growth, c.n*11*growth*(1-growth))
			expectMean(t, "X_mean", r.column("X_mean"), c.n*(1-growth)/0.3)
		})
	}
	simulate(t, birthDeath, set{"method": "ode"}, 1, 0).expect(t, 1e-8, map[string]float64{"X_final": 20 * growth})
	alone := 0.6 * (growth - 1) / (0.5*growth - 0.6)
	expectMean(t, "extinct", simulate(t, birthDeath, set{"n": 2}, 20000, 0).column("X_extinct"), alone*alone)
}

// From empty, the count is Poisson.
func TestImmigrationDeathMoments(t *testing.T) {
	mean := 20 * (1 - math.Exp(-2))
	expectMoments(t, simulate(t, immigrationDeath, nil, 20000, 0).column("X_final"), mean, mean)
	r := simulate(t, immigrationDeath, set{"burn_in": 2}, 20000, 0)
	expectMean(t, "X_mean", r.column("X_mean"), 20*(1-(math.Exp(-1)-math.Exp(-2))))
}

// The last of n individuals dies after the largest of n exponential lifetimes.
func TestTimeToExtinction(t *testing.T) {
	r := simulate(t, birthDeath, set{"birth": 0, "death": 1, "n": 3, "time": 1000}, 20000, 0)
	expectMoments(t, r.column("X_extinct_time"), 1+1./2+1./3, 1+1./4+1./9)
}

func TestLeapsNeverGoNegative(t *testing.T) {
	for _, method := range []string{"tau-leap", "sde"} {
		r := simulate(t, birthDeath, set{"method": method, "death": 5, "dt": 1, "n": 50}, 2000, 0)
		if least := slices.Min(r.column("X_min")); least != 0 {
			t.Errorf("%s: the least count is %v, want 0", method, least)
		}
	}
}

func TestGeometricBrownianMotion(t *testing.T) {
	xs := simulate(t, brownian, nil, 20000, 0).column("X_final")
	expectMoments(t, xs, 2*math.Exp(0.2), 4*math.Exp(0.4)*math.Expm1(0.18))
	for i := range xs {
		xs[i] = math.Log(xs[i] / 2)
	}
	expectMoments(t, xs, (0.1-0.045)*2, 0.18) // Itô's, not Stratonovich's 0.2
}

func TestNoiseStopsAtZeroOnlyWhereItVanishes(t *testing.T) {
	r := simulate(t, `{state: {X: 0, Y: 1}, rates: {X: -X, Y: 0}, noise: {X: 1, Y: sqrt(Y)}, time: 2, dt: 0.002}`, nil, 4000, 0)
	expectMoments(t, r.column("X_final"), 0, -math.Expm1(-4)/2)     // Ornstein–Uhlenbeck
	expectMean(t, "Y_extinct", r.column("Y_extinct"), math.Exp(-1)) // Feller (1951)
}

// Rates frozen between events would give other means: Y would hardly fall.
func TestRatesThatChangeWithTime(t *testing.T) {
	r := simulate(t, seasonal, nil, 6000, 0)
	arrivals, survival := 3*(5-math.Cos(4)), math.Exp(-0.8)
	expectMoments(t, r.column("X_final"), arrivals, arrivals)
	expectMoments(t, r.column("Y_final"), 5*survival, 5*survival*(1-survival))

	// A hazard of 2t gives a Rayleigh lifetime, though no other event ever happens.
	r = simulate(t, `{state: {X: 1}, events: [{rate: 2 * t * X, change: {X: -1}}], stop: X == 0, time: 500}`, nil, 6000, 0)
	expectMoments(t, r.column("X_extinct_time"), math.Sqrt(math.Pi)/2, 1-math.Pi/4)
}

func TestStopThatDependsOnTimeComesBetweenEvents(t *testing.T) {
	simulate(t, `{state: {X: 1}, events: [{rate: 1e-9, change: {X: 1}}], stop: t >= 1.2345, time: 9}`, nil, 1, 0).
		expect(t, 1e-15, map[string]float64{"stop_time": 1.2345, "X_mean": 1})
}

// An empty patch has no event to wait for but colonisation, and each recorded
// time must show the state before the next event, not after it.
func TestPatchOccupancy(t *testing.T) {
	r := simulate(t, `
state: {X: 0}
events: [{rate: 0.1 * (1 - X), change: {X: 1}}, {rate: X, change: {X: -1}}]
time: 10`, nil, 40000, 3)
	if times := r.rows[0].Series.Times; !slices.Equal(times, []float64{0, 3, 6, 9, 10}) {
		t.Fatalf("times = %v", times)
	}
	for i, at := range r.rows[0].Series.Times {
		expectMean(t, "occupancy", r.at(i, 0), -math.Expm1(-1.1*at)/11)
	}
}

func TestDrawsHaveTheirDistributions(t *testing.T) {
	for draw, want := range map[string][2]float64{
		"poisson(10)": {10, 10}, "poisson(1e10)": {1e10, 1e10}, "poisson(10) == 0": {math.Exp(-10), math.Exp(-10)},
		"binomial(0, 0.5)": {0, 0}, "binomial(1, 0)": {0, 0}, "binomial(1, 1)": {1, 0}, "binomial(1, 0.5)": {0.5, 0.25},
		"binomial(50, 0.3)": {15, 10.5}, "normal(3, 2)": {3, 4}, "uniform(1, 4)": {2.5, 0.75},
		"gamma(2, 3)": {6, 18}, "negbinomial(4, 2)": {4, 12},
	} {
		t.Run(draw, func(t *testing.T) {
			// X_mean averages 20 draws.
			r := simulate(t, "{state: {X: 0}, update: {X: '"+draw+"'}, burn_in: 1, time: 21}", nil, 20000, 0)
			expectMoments(t, r.column("X_mean"), want[0], want[1]/20)
		})
	}
}

func TestEnvironmentLinesUpWhenOtherDrawsDiffer(t *testing.T) {
	const text = `
params: {size: 1}
state: {N: 0, weather: 0}
update: {N: 'size > 2 ? poisson(size) + normal(0, 1) : 0', weather: 'weather + normal(0, 1)'}
time: 30`
	few, many := simulate(t, text, nil, 20, 0), simulate(t, text, set{"size": 500}, 20, 0)
	if a, b := few.column("weather_final"), many.column("weather_final"); !slices.Equal(a, b) || a[0] == a[1] {
		t.Errorf("the weather differs between points, or not between replicates:\n%v\n%v", a, b)
	}
}
