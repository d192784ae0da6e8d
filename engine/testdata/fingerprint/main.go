// Command fingerprint prints the engine's fingerprint, for tests on other processors.
package main

import (
	"fmt"

	"github.com/ecosweep/ecosweep/engine"
)

func main() { fmt.Println(engine.Fingerprint()) }
