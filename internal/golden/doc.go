// Package golden freezes the bits of every built-in model and every method.
// .ci/run repeats its test for each kind of processor.
package golden
