package fmath

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

type draw func(*rand.Rand) float64

func uniform(low, high float64) draw {
	return func(r *rand.Rand) float64 { return low + r.Float64()*(high-low) }
}

// binades draws evenly over the powers of two from low to high.
func binades(low, high int) draw {
	return func(r *rand.Rand) float64 { return math.Ldexp(1+r.Float64(), low+r.IntN(high-low)) }
}

// around draws on both sides of a point, at every scale.
func around(centre float64) draw {
	return func(r *rand.Rand) float64 { return centre + binades(-52, -1)(r)*float64(2*r.IntN(2)-1) }
}

// ulps measures got's error in units of the last place of want.
func ulps(got float64, want number) float64 {
	if got != got || math.IsInf(got, 0) {
		return math.Inf(1)
	}
	diff := sub(num(got), want)
	return math.Abs(round(diff.SetMantExp(diff, -max(want.MantExp(nil)-53, -1074))))
}

func lgamma(x float64) float64 {
	y, _ := Lgamma(x)
	return y
}

func bigCDF(x number) number {
	return quo(bigErfc(quo(mul(x, num(-1)), new(big.Float).Sqrt(num(2)))), num(2))
}

func TestAccuracy(t *testing.T) {
	const draws = 300
	one := num(1)
	positives := []draw{binades(-1074, 1023), uniform(0.5, 2), uniform(0.98, 1.02), around(1)}
	rightAngles := func(r *rand.Rand) float64 { return float64(1+r.IntN(1e6)) * (math.Pi / 2) }
	hardestAngle := func(*rand.Rand) float64 { return math.Ldexp(6381956970095103, 797) }
	angles := []draw{uniform(-7, 7), uniform(-2e6, 2e6), binades(-40, 1023), around(math.Pi), rightAngles, hardestAngle}
	for _, tc := range []struct {
		name   string
		f      func(float64) float64
		exact  func(number) number
		limit  float64
		inputs []draw
	}{
		{"Exp", Exp, bigExp, 0.6, []draw{uniform(-708, 709.7), uniform(-2, 2), uniform(699, 709.78), around(0)}},
		{"Exp, subnormal", Exp, bigExp, 1, []draw{uniform(-746, -708)}},
		{"Expm1", Expm1, func(x number) number { return sub(bigExp(x), one) }, 1, []draw{uniform(-50, 709), uniform(-1, 1), around(0)}},
		{"Log", Log, bigLog, 0.6, positives},
		{"Log2", Log2, func(x number) number { return quo(bigLog(x), bigLn2) }, 0.51, positives},
		{"Log10", Log10, func(x number) number { return quo(bigLog(x), bigLog(num(10))) }, 0.51, positives},
		{"Log1p", Log1p, func(x number) number { return bigLog(add(x, one)) }, 1, []draw{uniform(-1, 2), binades(-60, 1023), around(0)}},
		{"Sin", Sin, bigSin, 1, angles},
		{"Cos", Cos, bigCos, 1, angles},
		{"Tan", Tan, func(x number) number { return quo(bigSin(x), bigCos(x)) }, 3, angles},
		{"Atan", Atan, bigAtan, 2, []draw{uniform(-1, 1), uniform(-8, 8), binades(-60, 100)}},
		{"Tanh", Tanh, func(x number) number {
			e := bigExp(add(x, x))
			return quo(sub(e, one), add(e, one))
		}, 3, []draw{uniform(-25, 25), uniform(-1, 1), around(0)}},
		{"Lgamma", lgamma, bigLgamma, 8, []draw{uniform(0, 3), uniform(3, 20), binades(-1000, 1000), around(1), around(2)}},
		{"Erfc", Erfc, bigErfc, 8, []draw{uniform(-6, 27), uniform(-1, 7), around(0), around(0.5)}},
		{"NormalCDF", NormalCDF, bigCDF, 8, []draw{uniform(-38, 9), uniform(-3, 3)}},
	} {
		t.Run(tc.name, func(t *testing.T) {
			r, worst := rand.New(rand.NewPCG(1, 2)), 0.0
			for _, input := range tc.inputs {
				for range draws {
					x := input(r)
					err := ulps(tc.f(x), tc.exact(num(x)))
					if worst = max(worst, err); !(err <= tc.limit) {
						t.Fatalf("at %v: got %v, which is %.3g ulp off", x, tc.f(x), err)
					}
				}
			}
			t.Logf("worst error %.3f ulp", worst)
		})
	}
}

func TestPowAccuracy(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, base := range []draw{binades(-1074, 1023), uniform(0, 4), uniform(0.98, 1.02), around(1)} {
		for range 500 {
			x := base(r)
			y := uniform(-700, 700)(r) / Log(x)
			if err := ulps(Pow(x, y), bigExp(mul(num(y), bigLog(num(x))))); !(err <= 0.7) {
				t.Fatalf("Pow(%v, %v) is %.3g ulp off", x, y, err)
			}
		}
	}
}

func TestExactResults(t *testing.T) {
	for base := -30.0; base <= 30; base++ {
		for n, want := 0.0, 1.0; math.Abs(want) < 1<<53 && n < 60; n, want = n+1, want*base {
			if got := Pow(base, n); got != want {
				t.Errorf("Pow(%v, %v) = %v, want %v", base, n, got, want)
			}
		}
	}
	for n := -1074; n <= 1023; n++ {
		if x := math.Ldexp(1, n); Log2(x) != float64(n) || Pow(2, float64(n)) != x {
			t.Errorf("2^%d: Log2 gives %v and Pow gives %v", n, Log2(x), Pow(2, float64(n)))
		}
	}
	for n := -22; n <= 22; n++ {
		if x := math.Pow10(n); Log10(x) != float64(n) || n >= 0 && Pow(10, float64(n)) != x {
			t.Errorf("10^%d: Log10 gives %v and Pow gives %v", n, Log10(x), Pow(10, float64(n)))
		}
	}
	if Exp(1) != math.E || Log(math.E) != 1 || Atan(1) != math.Pi/4 {
		t.Errorf("e = %v, log e = %v, atan 1 = %v", Exp(1), Log(math.E), Atan(1))
	}
}

func TestNormalQuantileInvertsTheCDF(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, input := range []draw{uniform(0, 1), binades(-1000, -1), around(0.5), uniform(0.24, 0.26)} {
		for range 200 {
			p := input(r)
			x := NormalQuantile(p)
			margin := 8 * 0x1p-53 * math.Abs(x)
			if bigCDF(num(x-margin)).Cmp(num(p)) > 0 || bigCDF(num(x+margin)).Cmp(num(p)) < 0 {
				t.Fatalf("NormalQuantile(%v) = %v, whose probability is %v", p, x, round(bigCDF(num(x))))
			}
		}
	}
	for p, want := range map[float64]float64{
		0: math.Inf(-1), 0.5: 0, 1: math.Inf(1), -0.1: math.NaN(), 1.1: math.NaN(), math.NaN(): math.NaN(),
	} {
		if got := NormalQuantile(p); !agree(got, want) {
			t.Errorf("NormalQuantile(%v) = %v, want %v", p, got, want)
		}
	}
	if got := NormalQuantile(5e-324); !(math.Abs(got+38.467) < 0.02) {
		t.Errorf("the smallest quantile is %v, want about -38.467", got)
	}
}

var special = func() (values []float64) {
	for _, x := range []float64{0, 1e-300, 0.25, 0.5, 1, 1.5, 2, 3, 4, 7.5, 711, 750, 1 << 53, 1e300, math.MaxFloat64, math.Inf(1), math.NaN()} {
		values = append(values, x, -x)
	}
	return values
}()

// agree wants zeros, infinities and NaN to the bit, and other numbers close.
func agree(got, want float64) bool {
	if want != want {
		want = math.NaN()
	}
	if want == 0 || want-want != 0 {
		return math.Float64bits(got) == math.Float64bits(want)
	}
	return math.Abs(got-want) <= 1e-12*math.Abs(want)
}

func TestSpecialValuesFollowMath(t *testing.T) {
	for name, f := range map[string][2]func(float64) float64{
		"Exp": {Exp, math.Exp}, "Expm1": {Expm1, math.Expm1}, "Log": {Log, math.Log}, "Log1p": {Log1p, math.Log1p},
		"Log2": {Log2, math.Log2}, "Log10": {Log10, math.Log10}, "Sin": {Sin, math.Sin}, "Cos": {Cos, math.Cos},
		"Tan": {Tan, math.Tan}, "Atan": {Atan, math.Atan}, "Tanh": {Tanh, math.Tanh}, "Erfc": {Erfc, math.Erfc},
	} {
		for _, x := range special {
			if got, want := f[0](x), f[1](x); !agree(got, want) {
				t.Errorf("%s(%v) = %v, want %v", name, x, got, want)
			}
		}
	}
	for _, x := range special {
		got, sign := Lgamma(x)
		if want, wantSign := math.Lgamma(x); !agree(got, want) || sign != wantSign {
			t.Errorf("Lgamma(%v) = %v, %d, want %v, %d", x, got, sign, want, wantSign)
		}
		for _, y := range special {
			if got, want := Pow(x, y), math.Pow(x, y); !agree(got, want) {
				t.Errorf("Pow(%v, %v) = %v, want %v", x, y, got, want)
			}
		}
	}
}

var sink float64

func Benchmark(b *testing.B) {
	for _, tc := range []struct {
		name string
		f    func(float64) float64
	}{
		{"Exp", Exp}, {"math.Exp", math.Exp}, {"Log", Log}, {"math.Log", math.Log}, {"Sin", Sin}, {"math.Sin", math.Sin},
		{"Pow", func(x float64) float64 { return Pow(x, 1.7) }}, {"math.Pow", func(x float64) float64 { return math.Pow(x, 1.7) }},
		{"NormalQuantile", func(x float64) float64 { return NormalQuantile(x / 11) }},
	} {
		b.Run(tc.name, func(b *testing.B) {
			for i := range b.N {
				sink = tc.f(float64(i%1024+1) * 0.01)
			}
		})
	}
}
