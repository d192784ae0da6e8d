// Isodar analyses censuses of habitat use from the field.
package main

import (
	"os"

	"github.com/ecosweep/ecosweep/internal/isodarcli"
)

func main() { os.Exit(isodarcli.Main(os.Args[1:], os.Stdout, os.Stderr)) }
