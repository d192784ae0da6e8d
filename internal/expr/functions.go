package expr

import (
	"math"

	"github.com/ecosweep/ecosweep/internal/fmath"
)

// A Generator makes random draws; *engine.Rand is one.
type Generator interface {
	Float64() float64
	Normal() float64
	Gamma(shape float64) float64
	Poisson(mean float64) float64
	Binomial(n, p float64) float64
	NegBinomial(mean, size float64) float64
}

// A Func is a function that expressions may call. One of One, Two and Draw is
// set, except for the forms that Parse turns into operators.
type Func struct {
	Name string
	// Params names the arguments.
	Params []string
	One    func(x float64) float64
	Two    func(x, y float64) float64
	// Draw ignores y if the function has one argument.
	Draw func(g Generator, x, y float64) float64
}

var oneArg, twoArgs = []string{"x"}, []string{"x", "y"}

// Funcs lists every function.
var Funcs = []Func{
	{Name: "exp", Params: oneArg, One: fmath.Exp},
	{Name: "log", Params: oneArg, One: fmath.Log},
	{Name: "sqrt", Params: oneArg, One: math.Sqrt},
	{Name: "abs", Params: oneArg, One: math.Abs},
	{Name: "min", Params: twoArgs, Two: func(x, y float64) float64 { return min(x, y) }},
	{Name: "max", Params: twoArgs, Two: func(x, y float64) float64 { return max(x, y) }},
	{Name: "ifelse", Params: []string{"condition", "yes", "no"}},
	{Name: "floor", Params: oneArg, One: math.Floor},
	{Name: "ceil", Params: oneArg, One: math.Ceil},
	{Name: "round", Params: oneArg, One: math.RoundToEven},
	{Name: "sin", Params: oneArg, One: fmath.Sin},
	{Name: "cos", Params: oneArg, One: fmath.Cos},
	{Name: "tan", Params: oneArg, One: fmath.Tan},
	{Name: "atan", Params: oneArg, One: fmath.Atan},
	{Name: "tanh", Params: oneArg, One: fmath.Tanh},
	{Name: "ceiling", Params: oneArg, One: math.Ceil},
	{Name: "trunc", Params: oneArg, One: math.Trunc},
	{Name: "sign", Params: oneArg, One: sign},
	{Name: "pow", Params: twoArgs},
	{Name: "log10", Params: oneArg, One: fmath.Log10},
	{Name: "log2", Params: oneArg, One: fmath.Log2},
	{Name: "log1p", Params: oneArg, One: fmath.Log1p},
	{Name: "expm1", Params: oneArg, One: fmath.Expm1},
	{Name: "logistic", Params: oneArg, One: func(x float64) float64 { return 1 / (1 + fmath.Exp(-x)) }},
	{Name: "logit", Params: oneArg, One: func(p float64) float64 { return fmath.Log(p / (1 - p)) }},
	{Name: "is_missing", Params: oneArg, One: func(x float64) float64 { return truth(math.IsNaN(x)) }},

	{Name: "poisson", Params: []string{"mean"}, Draw: func(g Generator, mean, _ float64) float64 { return g.Poisson(mean) }},
	{Name: "binomial", Params: []string{"n", "p"}, Draw: Generator.Binomial},
	{Name: "negbinomial", Params: []string{"mean", "size"}, Draw: Generator.NegBinomial},
	{Name: "normal", Params: []string{"mean", "sd"}, Draw: func(g Generator, mean, sd float64) float64 {
		return validIf(sd >= 0, mean+float64(sd*g.Normal()))
	}},
	{Name: "uniform", Params: []string{"low", "high"}, Draw: func(g Generator, low, high float64) float64 {
		return validIf(low <= high, low+float64((high-low)*g.Float64()))
	}},
	{Name: "gamma", Params: []string{"shape", "scale"}, Draw: func(g Generator, shape, scale float64) float64 {
		return validIf(scale >= 0, float64(scale*g.Gamma(shape)))
	}},
}

// Lookup returns the function of that name, or nil.
func Lookup(name string) *Func {
	for i := range Funcs {
		if Funcs[i].Name == name {
			return &Funcs[i]
		}
	}
	return nil
}

func validIf(valid bool, x float64) float64 {
	if !valid {
		return math.NaN()
	}
	return x
}

func sign(x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	return truth(x > 0) - truth(x < 0)
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// Modulo computes Mod. As in R and Python, the result has the sign of y.
func Modulo(x, y float64) float64 {
	m := math.Mod(x, y)
	if m != 0 && (m < 0) != (y < 0) {
		return m + y
	}
	return m
}

// Power computes Pow. Squares and cubes are plain products.
func Power(x, y float64) float64 {
	switch y {
	case 2:
		return float64(x * x)
	case 3:
		return float64(x * x * x)
	}
	return fmath.Pow(x, y)
}
