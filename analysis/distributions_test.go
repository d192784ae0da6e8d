package analysis

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/internal/property"
)

func nearly(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*math.Abs(want) || got == want
}

// With 1 and 2 degrees of freedom, t's quantiles have closed forms.
func TestTQuantileMatchesClosedForms(t *testing.T) {
	for _, p := range []float64{1e-100, 1e-12, 0.001, 0.025, 0.3, 0.4999, 0.6, 0.975} {
		if got, want := TQuantile(p, 1), -1/math.Tan(math.Pi*p); !nearly(got, want, 1e-11) {
			t.Errorf("TQuantile(%v, 1) = %v, want %v", p, got, want)
		}
		if got, want := TQuantile(p, 2), (2*p-1)/math.Sqrt(2*p*(1-p)); !nearly(got, want, 1e-11) {
			t.Errorf("TQuantile(%v, 2) = %v, want %v", p, got, want)
		}
	}
	if got := TQuantile(0.975, math.Inf(1)); !nearly(got, 1.959963984540054, 1e-14) {
		t.Errorf("the normal limit is %v", got)
	}
}

func TestFTailMatchesGonum(t *testing.T) {
	for _, df1 := range []float64{0.5, 1, 2, 7, 300} {
		for _, df2 := range []float64{1, 3.5, 10, 199, 5000} {
			for _, f := range []float64{1e-6, 0.4, 1, 3.9, 12} {
				want := mathext.RegIncBeta(df2/2, df1/2, df2/(df2+df1*f))
				if got := FTail(f, df1, df2); !nearly(got, want, 1e-8) {
					t.Errorf("FTail(%v, %v, %v) = %v, want %v", f, df1, df2, got, want)
				}
			}
		}
	}
}

func TestQuantilesInvertTails(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		p := math.Pow(10, rapid.Float64Range(-12, -0.001).Draw(t, "log p"))
		df := math.Pow(10, rapid.Float64Range(-0.3, 10).Draw(t, "log df"))
		if got := TCDF(TQuantile(p, df), df); !nearly(got, p, 1e-7) {
			t.Errorf("TCDF(TQuantile(%v, %v)) = %v", p, df, got)
		}
		df1, df2 := float64(rapid.IntRange(1, 500).Draw(t, "df1")), min(df, 1e5)
		if got := FTail(FQuantile(1-p, df1, df2), df1, df2); !nearly(got, 1-(1-p), 1e-8) {
			t.Errorf("FTail(FQuantile(1-%v, %v, %v)) = %v", p, df1, df2, got)
		}
	})
}

func TestDistributionsRefuseNonsense(t *testing.T) {
	nan := math.NaN()
	for i, x := range []float64{TQuantile(1.1, 3), TQuantile(0.9, 0), TQuantile(nan, 3), TCDF(nan, 3), TCDF(1, -1), FTail(1, 0, 2), FQuantile(0.5, 1, nan)} {
		if !math.IsNaN(x) {
			t.Errorf("case %d gives %v", i, x)
		}
	}
}

// Table 2 of Morris, Davidson and Krebs (2000) prints P = 0.018 and P < 0.001.
func TestFTailMatchesAPublishedANOVA(t *testing.T) {
	if collared, brown := FTail(2.47/2/(1.72/9), 2, 9), FTail(1.55/(0.45/10), 1, 10); math.Abs(collared-0.018) > 0.0005 || !(brown < 0.001) {
		t.Errorf("P = %v and %v", collared, brown)
	}
}
