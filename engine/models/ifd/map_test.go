package ifd

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/engine/models/internal/modeltest"
	"github.com/ecosweep/ecosweep/internal/property"
)

func checkIFDs(t modeltest.T, r modeltest.Result, want [][2]float64) {
	t.Helper()
	if r.Num("ifd_count") != float64(len(want)) {
		t.Fatalf("ifd_count = %v, want the IFDs %v", r.Num("ifd_count"), want)
	}
	r.Near("share_N", want[0][0], 1e-8)
	r.Near("share_P", want[0][1], 1e-8)
	if len(want) == 1 {
		r.Missing("share_N_alt", "share_P_alt")
		return
	}
	r.Near("share_N_alt", want[1][0], 1e-8)
	r.Near("share_P_alt", want[1][1], 1e-8)
}

func randomSetting(rng *rand.Rand) setting {
	spread := func(low, high float64) float64 { return low * math.Pow(high/low, rng.Float64()) }
	return setting{
		spread(0.5, 5), spread(0.5, 5), spread(0.5, 5), spread(0.5, 5),
		spread(1, 15), spread(1, 15), spread(1, 15), spread(1, 15),
		spread(0.2, 6), spread(0.2, 6), spread(0.5, 40), spread(0.5, 40),
	}
}

func TestMapMatchesBruteForceInAllCases(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	seen := map[string]int{}
	for range 20_000 {
		s := randomSetting(rng)
		r := s.runMap(t)
		checkIFDs(t, r, s.search(s.isStable))
		if s.rN1 > s.rN2 {
			r.Is("ifd_case", s.appendixA())
			seen[r.Text("ifd_case")]++
		}
		if t.Failed() {
			t.Fatalf("at %+v", s)
		}
	}
	for _, c := range strings.Split("abcdefghijklmnopq", "") {
		if seen[c] < 10 {
			t.Errorf("case %s came up only %d times", c, seen[c])
		}
	}
}

// Round numbers make ties common: α = 0, β = 0, αβ = 1, equal rates, points on isolegs.
func TestMapMatchesBruteForceOnDegenerateInputs(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	whole := func(most int) float64 { return float64(1 + rng.IntN(most)) }
	rivalry := func() float64 { return []float64{0, 0.5, 1, 2}[rng.IntN(4)] }
	neutral := 0
	for range 20_000 {
		s := setting{whole(3), whole(3), whole(3), whole(3), whole(3), whole(3), whole(3), whole(3), rivalry(), rivalry(), whole(6), whole(6)}
		want := s.search(s.isStable)
		if len(want) == 0 { // The replies coincide along a segment, whose ends are reported.
			neutral++
			all := s.search(func([2]float64) bool { return true })
			want = [][2]float64{all[0], all[len(all)-1]}
			if s.alpha*s.beta != 1 {
				t.Errorf("no stable equilibrium, though αβ is not 1")
			}
		}
		r := s.runMap(t)
		if checkIFDs(t, r, want); t.Failed() || r.Text("ifd_case") == "" {
			t.Fatalf("at %+v, in case %q", s, r.Text("ifd_case"))
		}
	}
	if neutral == 0 {
		t.Error("no neutral segment came up")
	}
}

func TestAbsentSpeciesTakesTheLimitAtLowDensity(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 1000 {
		s := randomSetting(rng)
		for _, absent := range []setting{s.at(0, s.p), s.at(s.n, 0), s.at(0, 0)} {
			rare := s.at(max(absent.n, 1e-11), max(absent.p, 1e-11))
			checkIFDs(t, absent.runMap(t), rare.search(rare.isStable))
		}
	}
	indifferent := setting{2, 2, 1, 1, 6, 2, 1, 3, 0.5, 0.5, 0, 0}
	checkIFDs(t, indifferent.runMap(t), [][2]float64{{0.75, 0.25}})
}

// Even at extreme inputs, every IFD is a Nash equilibrium, and stays one when the
// habitats exchange names.
func TestMapIsNashAndSymmetric(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		draw := func(name string, low, high float64) float64 { return rapid.Float64Range(low, high).Draw(t, name) }
		s := setting{
			draw("r_N1", 0.1, 10), draw("r_N2", 0.1, 10), draw("r_P1", 0.1, 10), draw("r_P2", 0.1, 10),
			draw("K_N1", 1, 100), draw("K_N2", 1, 100), draw("K_P1", 1, 100), draw("K_P2", 1, 100),
			draw("alpha", 0, 5), draw("beta", 0, 5), draw("N", 0, 20), draw("P", 0, 20),
		}
		mirror := setting{s.rN2, s.rN1, s.rP2, s.rP1, s.kN2, s.kN1, s.kP2, s.kP1, s.alpha, s.beta, s.n, s.p}
		r, reflected := s.runMap(t), mirror.runMap(t)
		found := [][2]float64{
			{r.Num("share_N"), r.Num("share_P")},
			{r.Num("share_N_transect"), r.Num("share_P_transect")},
			{1 - reflected.Num("share_N"), 1 - reflected.Num("share_P")},
		}
		for _, shares := range found {
			for who, gain := range s.gains(shares) {
				if !(gain < 1e-8 || shares[who] == 1) || !(gain > -1e-8 || shares[who] == 0) {
					t.Fatalf("at shares %v, species %d gains %v from habitat 1", shares, who, gain)
				}
			}
		}
	})
}

func TestOneSpeciesFollowsEquations1And2(t *testing.T) {
	for _, k := range [][2]float64{{6, 3}, {3, 6}} { // Fig. 1A and B
		s := setting{rN1: 3, rN2: 2, rP1: 1, rP2: 1, kN1: k[0], kN2: k[1], kP1: 1, kP2: 1, alpha: 1, beta: 1}
		threshold, d := k[0]*(3-2)/3, 2*k[0]+3*k[1]
		for n := 0.25; n < 20; n += 0.25 {
			r := s.at(n, 0).runMap(t)
			r.Near("isoleg_N1", threshold, 1e-12)
			if n < threshold {
				r.Near("share_N", 1, 0)
				r.Near("growth_N", 3*(1-n/k[0]), 1e-12)
			} else {
				r.Near("share_N", 2*k[0]/d+k[0]*k[1]/(d*n), 1e-12)
				r.Near("growth_N", 3*2*(k[0]+k[1]-n)/d, 1e-12) // equation 5
			}
		}
	}
}

func TestIsolegsMatchAppendixB(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	sides := map[bool]int{}
	for range 2000 {
		s := randomSetting(rng)
		s.alpha, s.rN1, s.rN2 = 0, max(s.rN1, s.rN2), min(s.rN1, s.rN2)
		threshold := s.kN1 * (s.rN1 - s.rN2) / s.rN1
		top := s.kP1*s.kP2*(s.rP1-s.rP2) - s.beta*s.kP2*s.rP1*s.n
		p1, p2 := top/(s.kP2*s.rP1), -top/(s.kP1*s.rP2) // B1
		if s.n > threshold {                            // B2
			dN := s.kN2*s.rN1 + s.kN1*s.rN2
			top = s.beta*s.kN1*s.kN2*(s.rN1-s.rN2)*(s.kP2*s.rP1+s.kP1*s.rP2) + s.beta*(s.kN1*s.kP2*s.rN2*s.rP1-s.kN2*s.kP1*s.rN1*s.rP2)*s.n
			p1 = s.kP1*(s.rP1-s.rP2)/s.rP1 - top/(s.kP2*dN*s.rP1)
			p2 = -s.kP2*(s.rP1-s.rP2)/s.rP2 + top/(s.kP1*dN*s.rP2)
		}
		sides[s.n > threshold]++
		r := s.runMap(t)
		r.Near("isoleg_N1", threshold, 1e-9)
		r.Near("isoleg_P1", p1, 1e-9)
		r.Near("isoleg_P2", p2, 1e-9)
	}
	if min(sides[false], sides[true]) < 100 {
		t.Errorf("too few points on one side of N*: %v", sides)
	}
}

func TestIsolegsBoundTheRegionsOfSpecialists(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	for range 2000 {
		s := randomSetting(rng)
		r := s.runMap(t)
		if r.Num("ifd_count") == 2 {
			r.Missing("isoleg_N1", "isoleg_N2", "isoleg_P1", "isoleg_P2")
			continue
		}
		for name, density := range map[string]float64{"N": s.n, "P": s.p} {
			share := r.Num("share_" + name)
			if (share == 1) != (density < r.Num("isoleg_"+name+"1")) || (share == 0) != (density < r.Num("isoleg_"+name+"2")) {
				t.Fatalf("at %+v, share_%s = %v is on the wrong side of an isoleg", s, name, share)
			}
		}
	}
}

// At high densities of a dominant N, P is driven into habitat 2 just when
// inequality 8 holds. Ratios decide that; the printed products do not.
func TestInequality8ComparesRatios(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 12))
	productsWrong := 0
	for range 500 {
		s := randomSetting(rng).at(1e9, 1)
		s.alpha = 0
		driven := s.runMap(t).Num("share_P") == 0
		if driven != ((s.kP1/s.rP1)/(s.kP2/s.rP2) < (s.kN1/s.rN1)/(s.kN2/s.rN2)) {
			t.Fatalf("at %+v, driven out is %v", s, driven)
		}
		if driven != ((s.kP1/s.rP1)*(s.kP2/s.rP2) < (s.kN1/s.rN1)*(s.kN2/s.rN2)) {
			productsWrong++
		}
	}
	if productsWrong == 0 {
		t.Error("the sample cannot tell ratios from products")
	}
}

// σ* = 0.395644: where N's isolegs meet, two IFDs appear just below it.
func TestTwoIFDsAppearAtCriticalSigma(t *testing.T) {
	for sigma, want := range map[float64]bool{0.3956445: false, 0.3956435: true} {
		s := fig3(sigma)
		low, high := 1.0, 30.0 // Bisect for the P at which N can take habitat 1.
		for range 50 {
			if middle := (low + high) / 2; s.at(7.5, middle).runMap(t).Num("share_N") < 1 {
				low = middle
			} else {
				high = middle
			}
		}
		if got := s.at(7.5, high+1e-9).runMap(t).Num("ifd_count") == 2; got != want {
			t.Errorf("at σ = %v and P = %v, two IFDs is %v", sigma, high, got)
		}
	}
}

func TestFig6Transect(t *testing.T) {
	var cases, kept []string
	note := func(list []string, s string) []string {
		if len(list) > 0 && list[len(list)-1] == s {
			return list
		}
		return append(list, s)
	}
	jumps, last := 0, distribution{}
	for i := range 2001 {
		r := fig3(0.33).at(7.5, float64(i)/100).runMap(t)
		now := distribution{r.Num("share_N_transect"), r.Num("share_P_transect")}
		cases, kept = note(cases, r.Text("ifd_case")), note(kept, patternLabels[now.pattern()])
		if i > 0 && math.Abs(now.n-last.n)+math.Abs(now.p-last.p) > 0.01 {
			jumps++
		}
		last = now
	}
	if got := strings.Join(cases, ""); got != "biqoe" {
		t.Errorf("the cases run %s, want biqoe", got)
	}
	if got := strings.Join(kept, " "); got != "(n, 1) (0, 1) (0, p) (1, p)" || jumps != 1 {
		t.Errorf("the distributions run %s with %d jumps", got, jumps)
	}
}

// The closed form for the priority effect must agree with animals that adjust
// their shares in small steps while the newcomer's density creeps up.
func TestTransectMatchesGradualInvasion(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 14))
	for tried := 0; tried < 60; {
		s := randomSetting(rng)
		if s.alpha*s.beta < 1.5 || len(s.search(s.isStable)) < 2 {
			continue
		}
		tried++
		first := arrivals[tried%2]
		var shares [2]float64
		for step := 1.0; step <= 1000; step++ {
			now := s.at(s.n, s.p*step/1000)
			if first == "P" {
				now = s.at(s.n*step/1000, s.p)
			}
			for range 20 {
				before := shares
				shares[0] = now.bestShare(0, shares)
				if shares[1] = now.bestShare(1, shares); shares == before {
					break
				}
			}
		}
		r := modeltest.Run(t, "ifd-map", s.community().With(modeltest.Params{"N": s.n, "P": s.p, "first": first}))
		r.Near("share_N_transect", shares[0], 1e-8)
		r.Near("share_P_transect", shares[1], 1e-8)
	}
}
