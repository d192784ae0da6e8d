// Package equation runs the models that users write as equations in a spec:
// events, rates of change, or discrete updates. docs/equations.md describes the
// language.
//
// [Read] checks a definition and returns an engine.Model. An instance
// (instance.go) interprets its expressions for the integrators, and formulas.go
// compiles them. The interpreter is the reference: it takes every unusual step,
// and all of them where nothing can be compiled.
package equation
