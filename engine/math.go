package engine

import "github.com/ecosweep/ecosweep/internal/fmath"

// Exp is math.Exp with the same bits on every processor.
func Exp(x float64) float64 { return fmath.Exp(x) }

// Log is math.Log with the same bits on every processor.
func Log(x float64) float64 { return fmath.Log(x) }

// Pow is math.Pow with the same bits on every processor.
func Pow(x, y float64) float64 { return fmath.Pow(x, y) }

// Sin is math.Sin with the same bits on every processor.
func Sin(x float64) float64 { return fmath.Sin(x) }

// Cos is math.Cos with the same bits on every processor.
func Cos(x float64) float64 { return fmath.Cos(x) }
