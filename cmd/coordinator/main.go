// Coordinator plans, runs and reads parameter sweeps.
package main

import (
	"os"

	"github.com/ecosweep/ecosweep"
)

func main() { os.Exit(ecosweep.Coordinator()) }
