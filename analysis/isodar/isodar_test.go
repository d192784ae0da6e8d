package isodar

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ecosweep/ecosweep/analysis"
)

var censuses = flag.Int("censuses", 0, "measure the bootstrap's coverage on this many censuses of each size")

// The true coefficients of the simulated censuses.
const trueC, trueB, trueA, trueBeta = 22, 1.4, 0.8, 0.5

// simulate puts rows on an isodar, then adds equal normal errors to all four densities.
func simulate(seed uint64, n int, sd float64, here func(Row) float64) []Row {
	rng := rand.New(rand.NewPCG(seed, uint64(n)))
	rows := make([]Row, n)
	for i := range rows {
		r := &rows[i]
		for _, j := range []int{There, RivalHere, RivalThere} {
			r[j] = 10 + 20*rng.Float64()
		}
		r[Here] = here(*r)
		for j := range r {
			r[j] += sd * rng.NormFloat64()
		}
	}
	return rows
}

func linear(r Row) float64 {
	return trueC + trueB*(r[There]+trueBeta*r[RivalThere]) - trueA*r[RivalHere]
}

func mustFit(t *testing.T, rows []Row, o Options) *Isodar {
	t.Helper()
	d, err := Fit(rows, o)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// estimates returns C, b, a and β.
func estimates(d *Isodar) [4]Estimate {
	c := d.Fit.Coefficients[0]
	return [4]Estimate{{c.Estimate, c.Low, c.High}, d.Coefficient(Slope), d.Competition(CompetitorHere), d.Competition(CompetitorThere)}
}

var truth = [4]float64{trueC, trueB, trueA, trueBeta}

func TestEstimatesConverge(t *testing.T) {
	const repeats = 40
	var errs [2][4]float64
	for size, n := range []int{50, 5000} {
		for seed := range uint64(repeats) {
			for i, e := range estimates(mustFit(t, simulate(seed, n, 1.5, linear), Options{})) {
				relative := e.Value/truth[i] - 1
				errs[size][i] += relative * relative / repeats
			}
		}
	}
	for i := range truth {
		// A hundred times the rows give a tenth of the error, unless there is bias.
		// The ratio's sampling error is 16%.
		if ratio := math.Sqrt(errs[1][i] / errs[0][i]); !(ratio < 0.17) {
			t.Errorf("coefficient %d: the error falls only to %.3f of itself", i, ratio)
		}
	}
	// Least squares shrinks the slope by the predictor's reliability instead.
	d := mustFit(t, simulate(1, 20000, 1.5, linear), Options{Regression: analysis.Regression{Method: analysis.LeastSquares}})
	if got, want := d.Coefficient(Slope).Value, trueB/(1+1.5*1.5*12/400); math.Abs(got-want) > 4*d.Fit.Coefficients[1].SE {
		t.Errorf("least squares gives b = %v, want %v", got, want)
	}
}

// coverage returns, for each coefficient, the share of its intervals that hold
// the truth, and the share of the censuses that gave it one.
func coverage(t *testing.T, n, repeats int, o Options) (covered, given [4]float64) {
	for seed := range repeats {
		o.Regression.Seed = int64(seed)
		for i, e := range estimates(mustFit(t, simulate(uint64(seed), n, 1.5, linear), o)) {
			if !math.IsNaN(e.Low) {
				if given[i]++; e.Low <= truth[i] && truth[i] <= e.High {
					covered[i]++
				}
			}
		}
	}
	for i := range covered {
		covered[i], given[i] = covered[i]/given[i], given[i]/float64(repeats)
	}
	return covered, given
}

func TestBootstrapCoverage(t *testing.T) {
	const repeats = 300
	covered, _ := coverage(t, 40, repeats, Options{Selection: AllTerms, NoInteractions: true, Regression: analysis.Regression{Resamples: 299}})
	for i, got := range covered {
		if !(math.Abs(got-0.95) < 4*math.Sqrt(0.95*0.05/repeats)) {
			t.Errorf("coefficient %d is covered in %.3f", i, got)
		}
	}
	if *censuses == 0 {
		return
	}
	for _, selection := range []Selection{AllTerms, Stepwise} {
		for _, n := range []int{12, 30, 100} {
			covered, given := coverage(t, n, *censuses, Options{Selection: selection, NoInteractions: selection == AllTerms, Regression: analysis.Regression{Resamples: 1999}})
			t.Logf("selection %s, %d rows: C, b, a, β covered in %.3f of the %.2f with an interval", selection, n, covered, given)
		}
	}
}

func TestOtherFormsAreRecovered(t *testing.T) {
	for name, tc := range map[string]struct {
		here  func(Row) float64
		o     Options
		terms []Term
		want  []float64
	}{
		"alone":      {func(r Row) float64 { return 5 + 2*r[There] }, Options{Alone: true}, []Term{Slope}, []float64{5, 2}},
		"polynomial": {func(r Row) float64 { return 5 + r[There]*(2+0.1*r[There]) }, Options{Degree: 3}, []Term{Slope, Square}, []float64{5, 2, 0.1}},
		"log": {func(r Row) float64 { return math.E * math.Pow(r[There], 1.5) / math.Sqrt(r[RivalHere]) }, Options{Log: true},
			[]Term{Slope, CompetitorHere}, []float64{1, 1.5, -0.5}},
		"a slope that is kept": {func(r Row) float64 { return 50 - r[RivalHere] }, Options{KeepSlope: true}, []Term{Slope, CompetitorHere}, []float64{50, 0, -1}},
	} {
		d := mustFit(t, simulate(1, 40, 0, tc.here), tc.o)
		near := func(c analysis.Coefficient, want float64) bool { return math.Abs(c.Estimate-want) < 1e-8 }
		if !slices.Equal(d.Terms, tc.terms) || !d.Confirmed() || !slices.EqualFunc(d.Fit.Coefficients, tc.want, near) {
			t.Errorf("%s: terms %v, coefficients %+v", name, d.Terms, d.Fit.Coefficients)
		}
	}
}

// interfering has a product of densities, about their means of 20.
func interfering(r Row) float64 { return linear(r) + 0.05*(r[There]-20)*(r[RivalThere]-20) }

func TestInteractionIsStandardised(t *testing.T) {
	d := mustFit(t, simulate(1, 200, 0, interfering), Options{})
	got, want := d.Coefficient(InteractionThere).Value, 0.05*d.SD[There]*d.SD[RivalThere]
	if !(math.Abs(got-want) < 1e-9) || slices.Contains(d.Terms, InteractionHere) {
		t.Errorf("terms %v; the interaction has %v, want %v", d.Terms, got, want)
	}
}

func TestCompetitionIgnoresTheUnitOfDensity(t *testing.T) {
	rows := simulate(1, 100, 1, interfering)
	scaled := slices.Clone(rows)
	for i := range scaled {
		for j := range scaled[i] {
			scaled[i][j] /= 1000
		}
	}
	one, other := mustFit(t, rows, Options{}), mustFit(t, scaled, Options{})
	if !slices.Contains(one.Terms, InteractionThere) {
		t.Fatalf("terms %v", one.Terms)
	}
	for _, term := range []Term{CompetitorHere, CompetitorThere} {
		if a, b := one.Competition(term).Value, other.Competition(term).Value; !(math.Abs(a-b) < 1e-9) {
			t.Errorf("term %d: %v in one unit, %v in another", term, a, b)
		}
	}
}

func TestRowsWithAnEmptyHabitat(t *testing.T) {
	rows := simulate(1, 8, 1, linear)
	rows[1][Here], rows[3][There], rows[5][RivalHere] = 0, 0, 0
	for want, o := range map[string]Options{"[1 3]": {}, "[]": {KeepEmpty: true}, "[1 3 5]": {Log: true}} {
		if d := mustFit(t, rows, o); fmt.Sprint(d.LeftOut) != want || d.Fit.N != 8-len(d.LeftOut) {
			t.Errorf("%+v leaves out %v", o, d.LeftOut)
		}
	}
	if _, err := Fit(rows[:4], Options{}); !errors.Is(err, ErrTooFewRows) {
		t.Errorf("got %v", err)
	}
}

// The paper's asymmetric case: species 2's isoleg is N2B = C′, and species 1's
// is N1A = C + bβ·N2B − a·N2A, with species 2 on its own isodar.
func TestIsolegsMatchThePapersFormulas(t *testing.T) {
	const share, c2, b2 = 0.4, 12, 0.5
	p := Pair{Share: share, Isodars: [2]*Isodar{
		mustFit(t, simulate(1, 30, 0, linear), Options{}),
		mustFit(t, simulate(2, 30, 0, func(r Row) float64 { return c2 + b2*r[There] }), Options{}),
	}}
	for _, n2A := range []float64{0, 3, 20} {
		n2B := c2 + b2*n2A
		want := share * linear(Row{RivalHere: n2A, RivalThere: n2B})
		if got := p.Isoleg(0, share*n2A+(1-share)*n2B, 100); math.Abs(got-want) > 1e-8 {
			t.Errorf("with N2A = %v the isoleg is at %v, want %v", n2A, got, want)
		}
		if got := p.Isoleg(1, n2A, 100); math.Abs(got-(1-share)*c2) > 1e-8 {
			t.Errorf("species 2's isoleg is at %v", got)
		}
	}
	intercept, slope := p.IsolegLine(0)
	if math.Abs(intercept-share*trueC) > 1e-9 || math.Abs(slope-trueB*trueBeta*share/(1-share)) > 1e-9 {
		t.Errorf("the straight part is %v + %v·N2", intercept, slope)
	}
	edge := intercept + 5*slope
	if !p.Ghost(edge-0.01, 5) || p.Ghost(edge+0.01, 5) || p.Ghost(1, (1-share)*c2+0.01) || !math.IsInf(p.Isoleg(0, 5, edge-1), 1) {
		t.Error("the ghost region does not end at the isolegs")
	}
}
