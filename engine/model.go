package engine

import (
	"context"
	"fmt"
	"math"
)

// A Model simulates one replicate at a time.
type Model interface {
	// Describe declares the parameters and outputs. It is cheap, and always
	// returns the same.
	Describe() Description

	// Run fills r.Outputs, drawing only from r.Stream. An error fails this
	// replicate alone. Run is called from many goroutines, and returns
	// ctx.Err() promptly when cancelled.
	Run(ctx context.Context, r *Replicate) error
}

// A Checker is a Model with rules that span several parameters. Every point of
// a sweep is checked before any work starts, so Check must be quick. Its error
// reads "cause; fix".
type Checker interface {
	Check(params []Value) error
}

// A Replicate is one simulation's inputs and results.
type Replicate struct {
	// Number counts from 1 at each point.
	Number int
	// Params follows Description.Params. It is shared: do not change it.
	Params []Value
	Stream Stream
	// Outputs follows Description.Outputs and starts as NaN, which means
	// missing. Booleans are 0 or 1, and text is the index of its label.
	Outputs []float64
	// Series is nil unless a time series is wanted. Recording one must not
	// change the outputs.
	Series *Series
	// Err is why the replicate failed, set by a Runner.
	Err error

	model *Description
}

// Param returns the named numeric parameter. It panics if there is none.
func (r *Replicate) Param(name string) float64 {
	i := r.model.ParamIndex(name)
	if i < 0 {
		panic(fmt.Sprintf("the model declares no parameter %q", name))
	}
	return r.Params[i].Num
}

// Set reports the named output. It panics if there is none.
func (r *Replicate) Set(name string, x float64) {
	i := r.model.OutputIndex(name)
	if i < 0 {
		panic(fmt.Sprintf("the model declares no output %q", name))
	}
	r.Outputs[i] = x
}

// reset clears the results, reusing their memory.
func (r *Replicate) reset(d *Description) {
	r.model, r.Err = d, nil
	if cap(r.Outputs) < len(d.Outputs) {
		r.Outputs = make([]float64, len(d.Outputs))
	}
	r.Outputs = r.Outputs[:len(d.Outputs)]
	for i := range r.Outputs {
		r.Outputs[i] = math.NaN()
	}
	if r.Series != nil {
		r.Series.reset()
	}
}
