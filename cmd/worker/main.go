// Worker computes replicates for coordinators on other machines.
package main

import (
	"os"

	"github.com/ecosweep/ecosweep"
)

func main() { os.Exit(ecosweep.Worker()) }
