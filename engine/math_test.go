package engine

import (
	"math"
	"testing"
)

func TestPortableFunctionsAgreeWithMath(t *testing.T) {
	const x = 0.7
	for name, pair := range map[string][2]float64{
		"Exp": {Exp(x), math.Exp(x)}, "Log": {Log(x), math.Log(x)}, "Pow": {Pow(x, 2.5), math.Pow(x, 2.5)},
		"Sin": {Sin(x), math.Sin(x)}, "Cos": {Cos(x), math.Cos(x)},
	} {
		if !(math.Abs(pair[0]-pair[1]) < 1e-15) {
			t.Errorf("%s = %v, want %v", name, pair[0], pair[1])
		}
	}
}
