// Package fmath gives the same bits on every processor for the functions whose
// results in package math depend on the processor and the compiler.
//
// Each function has the signature and special cases of its namesake in math,
// and returns math.NaN() for every NaN. The code uses only correctly rounded
// operations, and rounds each product with float64() so that the compiler
// cannot fuse it into an addition. Sqrt, Floor, Abs and the like are exact: take
// them from math.
//
// Result tables depend on these bits. Changing one means raising the version of
// every model.
package fmath

//go:generate go test -run TestTables -update
