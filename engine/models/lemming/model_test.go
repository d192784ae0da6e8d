package lemming

import (
	"crypto/sha256"
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/analysis/isodar"
	"github.com/ecosweep/ecosweep/engine/models/internal/modeltest"
	"github.com/ecosweep/ecosweep/internal/property"
)

const name = "lemming-census"

// Individuals are ideal free: no habitat in use gives less intake than the other.
// Intake is computed from equation 5, not from the isodar.
func TestPlacementEqualisesBeddingtonIntake(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		draw := func(low, high float64) float64 { return rapid.Float64Range(low, high).Draw(t, "value") }
		pair := func(low, high float64) [2]float64 { return [2]float64{draw(low, high), draw(low, high)} }
		share := draw(0.1, 0.9)
		var f [2]foraging
		var p [2]population
		for i := range p {
			f[i] = foraging{pair(0.5, 3), pair(0, 1), pair(0.1, 1), pair(0, 2), pair(0, 1)}
			p[i] = population{f[i].isodar(), draw(0, 5), []float64{share, 1 - share}[i]}
		}
		var n [2][2]float64
		n[0], n[1] = distribute(&p[0], &p[1])
		for i, own := range n {
			var perItem [2]float64 // the reciprocal of intake
			for j := range perItem {
				rival := n[1-i][1-j]
				perItem[j] = (1 + f[i].omega[j]*f[i].handling[j] + f[i].own[j]*(own[j]-1) + f[i].rival[j]*rival + f[i].joint[j]*own[j]*rival) / f[i].omega[j]
			}
			for j := range own {
				if own[j] < 0 || own[j] > 1e-9 && !(perItem[j] <= perItem[1-j]+1e-7) {
					t.Fatalf("species %d has densities %v and times per item %v", i+1, own, perItem)
				}
			}
			if mean := p[i].share*own[0] + (1-p[i].share)*own[1]; math.Abs(mean-p[i].mean) > 1e-9 {
				t.Fatalf("species %d has mean density %v, want %v", i+1, mean, p[i].mean)
			}
		}
	})
}

func TestBothFormsHaveTheSameDefaultIsodars(t *testing.T) {
	linear, foraging := modeltest.Run(t, name, nil), modeltest.Run(t, name, modeltest.Params{"form": "beddington"})
	for _, coefficient := range []string{"C_1", "b_1", "a_1", "beta_1", "C_2", "b_2", "a_2", "beta_2"} {
		foraging.Near(coefficient+"_true", linear.Num(coefficient+"_true"), 1e-12)
	}
}

// With a billion stations, sampling error in a density is under 1e-4.
func TestAnExactCensusRecoversTheTruth(t *testing.T) {
	r := modeltest.Run(t, name, modeltest.Params{"grids": 300, "stations": 1e9, "capture": 1, "scatter": 0,
		"a_1": 0.6, "beta_1": 0.3, "a_2": 0.2, "beta_2": 0.4, "density_1": 1.5, "density_2": 1.5, "select": "backward", "p_enter": 1e-6, "p_remove": 1e-6})
	// Where both species use both habitats, the two isodars tie the four
	// densities together; the grids on which one does not tell them apart.
	for coefficient, want := range map[string]float64{"C_1": 1.09, "b_1": 0.74, "a_1": 0.6, "beta_1": 0.3, "C_2": 0.54, "b_2": 0.3, "a_2": 0.2, "beta_2": 0.4} {
		r.Near(coefficient+"_est", want, 0.005)
	}
	r.Near("a_1_detected", 1, 0)
}

func TestCapturesFollowEffort(t *testing.T) {
	const grids, density, spread = 20_000, 0.535, 0.7
	r := modeltest.Run(t, name, modeltest.Params{"grids": grids, "checks": 2, "capture": 0.3})
	want := density * (1 - 0.7*0.7)
	se := math.Sqrt((want*want*spread*spread + want/20) / grids) // among grids, and from counting
	if got := (r.Num("mean_1A") + r.Num("mean_1B")) / 2; math.Abs(got-want) > 4*se {
		t.Errorf("mean catch %v, want %v ± %v", got, want, 4*se)
	}
}

func TestAStudyThatCatchesNothingDetectsNothing(t *testing.T) {
	r := modeltest.Run(t, name, modeltest.Params{"capture": 0, "keep_empty": 1})
	r.Near("detected", 0, 0)
	r.Near("analysed_1", 0, 0)
	r.Missing("C_1_est", "a_1_est", "r2_1")
}

func TestTheSeriesIsTheCensusThatWasAnalysed(t *testing.T) {
	r, err := modeltest.Try(t, name, modeltest.Params{"grids": 60}, 1, 1)
	if err != nil {
		t.Fatal(err)
	}
	var rows []isodar.Row
	for row := range slices.Chunk(r.Series.States, 4) {
		rows = append(rows, isodar.Row(row))
	}
	d, err := isodar.Fit(rows, isodar.Options{})
	if err != nil || len(rows) != 60 {
		t.Fatal(len(rows), err)
	}
	r.Near("a_1_est", d.Competition(isodar.CompetitorHere).Value, 0)
}

// If this fails on one processor, it computes other bits. If it fails on all,
// the model's numbers have changed: raise its version.
func TestNumbersAreFrozen(t *testing.T) {
	digest := sha256.New()
	for _, p := range []modeltest.Params{
		{"grids": 40, "resamples": 50},
		{"grids": 30, "form": "beddington", "zeta_1": 0.5, "method": "sma", "correlation": 0.3, "keep_empty": 1},
		{"grids": 30, "method": "ols", "select": "none", "resamples": 20},
	} {
		for _, r := range modeltest.Replicates(t, name, p, 20) {
			fmt.Fprint(digest, r.Outputs)
		}
	}
	if got := fmt.Sprintf("%.8x", digest.Sum(nil)); got != "807cbf59c8d6e47f" {
		t.Errorf("digest %s", got)
	}
}

func BenchmarkStudy(b *testing.B) {
	for b.Loop() {
		modeltest.Run(b, name, nil)
	}
}
