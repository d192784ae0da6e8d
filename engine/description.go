package engine

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Description declares a model's inputs and outputs.
type Description struct {
	Name string `json:"name"`
	// Version changes whenever the model's numbers do. Results of different
	// versions are never mixed.
	Version string `json:"version"`
	// Doc is one line on what the model is, with its source.
	Doc     string   `json:"doc,omitempty"`
	Params  []Param  `json:"parameters"`
	Outputs []Output `json:"outputs"`
	// States names the columns of the time series, if the model records one.
	States []string `json:"states,omitempty"`
	// Stochastic says when replicates differ, as a condition on the parameters:
	// "true", "false" or `method != "ode"`. Claims and comparisons use it to
	// tell an exact result from a single draw. Empty means unknown.
	Stochastic string `json:"stochastic,omitempty"`
}

// A Kind is the type of a parameter or an output. The empty Kind means Real.
type Kind string

// The kinds of value.
const (
	Real    Kind = ""
	Integer Kind = "integer"
	Bool    Kind = "boolean"
	Text    Kind = "text"
)

// A Value is a parameter's value. Booleans are 0 or 1 in Num. For text with
// declared choices, Num is the index of Text among them.
type Value struct {
	Num  float64 `json:"number,omitempty"`
	Text string  `json:"text,omitempty"`
}

// Format spells v as a spec would. Numbers read back exactly.
func (k Kind) Format(v Value) string { return string(k.Append(nil, v)) }

// Append adds v's Format to b.
func (k Kind) Append(b []byte, v Value) []byte {
	switch {
	case k == Text:
		return append(b, v.Text...)
	case k == Bool:
		return strconv.AppendBool(b, v.Num != 0)
	case v.Num == math.Trunc(v.Num) && math.Abs(v.Num) <= 1<<53:
		return strconv.AppendInt(b, int64(v.Num), 10)
	}
	return strconv.AppendFloat(b, v.Num, 'g', -1, 64)
}

// A Param is something a sweep may set.
type Param struct {
	Name    string `json:"name"`
	Kind    Kind   `json:"kind,omitempty"`
	Default Value  `json:"default"`
	Range   Range  `json:"range,omitzero"`
	// Choices lists the values allowed for Text; empty allows any.
	Choices []string `json:"choices,omitempty"`
	Unit    string   `json:"unit,omitempty"`
	Doc     string   `json:"doc,omitempty"`
}

// An Output is a result of one replicate.
type Output struct {
	Name string `json:"name"`
	Kind Kind   `json:"kind,omitempty"`
	// Choices lists the labels of a Text output; a model reports the index.
	Choices []string `json:"choices,omitempty"`
	Unit    string   `json:"unit,omitempty"`
	Doc     string   `json:"doc,omitempty"`
	// Main marks the few outputs that terminals and reports show first.
	Main bool `json:"main,omitempty"`
}

// ParamIndex returns the position of the named parameter, or -1.
func (d *Description) ParamIndex(name string) int {
	return slices.IndexFunc(d.Params, func(p Param) bool { return p.Name == name })
}

// OutputIndex returns the position of the named output, or -1.
func (d *Description) OutputIndex(name string) int {
	return slices.IndexFunc(d.Outputs, func(o Output) bool { return o.Name == name })
}

// Defaults returns a fresh slice of every parameter's default.
func (d *Description) Defaults() []Value {
	values := make([]Value, len(d.Params))
	for i, p := range d.Params {
		values[i] = p.Default
		if len(p.Choices) > 0 {
			values[i].Num = float64(slices.Index(p.Choices, p.Default.Text))
		}
	}
	return values
}

// Accept checks v against the declaration and fills in a choice's index. The
// error reads "cause; fix".
func (p *Param) Accept(v Value) (Value, error) {
	switch {
	case p.Kind == Text && len(p.Choices) == 0:
		return Value{Text: v.Text}, nil
	case p.Kind == Text:
		i := slices.Index(p.Choices, v.Text)
		if i < 0 {
			return v, fmt.Errorf("%s is %q; use one of %s", p.Name, v.Text, strings.Join(p.Choices, ", "))
		}
		return Value{Num: float64(i), Text: v.Text}, nil
	case math.IsNaN(v.Num) || math.IsInf(v.Num, 0):
		return v, fmt.Errorf("%s is %v; use a finite number", p.Name, v.Num)
	case p.Kind == Bool && v.Num != 0 && v.Num != 1:
		return v, fmt.Errorf("%s is %v; use true or false", p.Name, v.Num)
	case p.Kind == Integer && (v.Num != math.Trunc(v.Num) || math.Abs(v.Num) > 1<<53):
		return v, fmt.Errorf("%s is %v; use a whole number", p.Name, v.Num)
	case !p.Range.contains(v.Num):
		return v, fmt.Errorf("%s is %s, which is out of range; use %s", p.Name, Real.Format(v), p.Range)
	}
	return Value{Num: v.Num}, nil
}

// A Range bounds a numeric parameter. The zero Range allows any finite number.
type Range struct {
	Min *float64 `json:"min,omitempty"`
	Max *float64 `json:"max,omitempty"`
	// Open excludes Min itself.
	Open bool `json:"open,omitempty"`
}

// AtLeast allows low and above.
func AtLeast(low float64) Range { return Range{Min: &low} }

// Above allows anything greater than low.
func Above(low float64) Range { return Range{Min: &low, Open: true} }

// Between allows low to high, both included.
func Between(low, high float64) Range { return Range{Min: &low, Max: &high} }

func (r Range) contains(x float64) bool {
	if r.Min != nil && (x < *r.Min || r.Open && x == *r.Min) {
		return false
	}
	return r.Max == nil || x <= *r.Max
}

// String describes the range in words.
func (r Range) String() string {
	spell := func(x *float64) string { return Real.Format(Value{Num: *x}) }
	switch {
	case r.Min == nil && r.Max == nil:
		return "any number"
	case r.Min == nil:
		return spell(r.Max) + " or less"
	case r.Max == nil && r.Open:
		return "more than " + spell(r.Min)
	case r.Max == nil:
		return spell(r.Min) + " or more"
	case r.Open:
		return "more than " + spell(r.Min) + ", up to " + spell(r.Max)
	}
	return spell(r.Min) + " to " + spell(r.Max)
}
