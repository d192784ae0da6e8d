//go:build !amd64 && !arm64

package vector

func available() []isa { return nil }

func run(*byte, *slot, *slot, int, int) { panic("vector: nothing compiles on this processor") }
