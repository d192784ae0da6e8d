// Package declare keeps each parameter and output of a built-in model next to
// the Go value it stands for, so that the two cannot fall out of step.
package declare

import (
	"math"

	"github.com/ecosweep/ecosweep/engine"
)

// A Param is a numeric parameter stored in a field of T.
type Param[T any] struct {
	engine.Param
	Field func(*T) *float64
}

// Number declares a real parameter.
func Number[T any](name string, value float64, r engine.Range, unit, doc string, field func(*T) *float64) Param[T] {
	return Param[T]{engine.Param{Name: name, Default: engine.Value{Num: value}, Range: r, Unit: unit, Doc: doc}, field}
}

// Choice declares a text parameter whose default is its first choice. The
// field receives the index of the choice made.
func Choice[T any](name string, choices []string, doc string, field func(*T) *float64) Param[T] {
	return Param[T]{engine.Param{Name: name, Kind: engine.Text, Default: engine.Value{Text: choices[0]}, Choices: choices, Doc: doc}, field}
}

// Params lists parameters in the order of a Description.
type Params[T any] []Param[T]

// Describe returns the declarations.
func (ps Params[T]) Describe() []engine.Param {
	all := make([]engine.Param, len(ps))
	for i, p := range ps {
		all[i] = p.Param
	}
	return all
}

// Read stores the leading values in t and returns the others.
func (ps Params[T]) Read(t *T, values []engine.Value) []engine.Value {
	for i := range ps {
		*ps[i].Field(t) = values[i].Num
	}
	return values[len(ps):]
}

// An Output is a result computed from T. NaN means missing.
type Output[T any] struct {
	engine.Output
	Value func(*T) float64
}

// Real declares a numeric output.
func Real[T any](name, unit, doc string, value func(*T) float64) Output[T] {
	return Output[T]{engine.Output{Name: name, Unit: unit, Doc: doc}, value}
}

// Integer declares a whole-number output.
func Integer[T any](name, doc string, value func(*T) int) Output[T] {
	return Output[T]{engine.Output{Name: name, Kind: engine.Integer, Doc: doc}, func(t *T) float64 { return float64(value(t)) }}
}

// Bool declares a boolean output.
func Bool[T any](name, doc string, value func(*T) bool) Output[T] {
	return Output[T]{engine.Output{Name: name, Kind: engine.Bool, Doc: doc}, func(t *T) float64 {
		if value(t) {
			return 1
		}
		return 0
	}}
}

// Label declares a text output by its index in labels. A negative index means missing.
func Label[T any, L ~int](name string, labels []string, doc string, value func(*T) L) Output[T] {
	return Output[T]{engine.Output{Name: name, Kind: engine.Text, Choices: labels, Doc: doc}, func(t *T) float64 {
		if i := value(t); i >= 0 {
			return float64(i)
		}
		return math.NaN()
	}}
}

// AsMain marks the output as one to show first.
func (o Output[T]) AsMain() Output[T] {
	o.Main = true
	return o
}

// Outputs lists outputs in the order of a Description.
type Outputs[T any] []Output[T]

// Describe returns the declarations.
func (os Outputs[T]) Describe() []engine.Output {
	all := make([]engine.Output, len(os))
	for i, o := range os {
		all[i] = o.Output
	}
	return all
}

// Write fills the leading values from t and returns the others.
func (os Outputs[T]) Write(t *T, values []float64) []float64 {
	for i := range os {
		values[i] = os[i].Value(t)
	}
	return values[len(os):]
}
