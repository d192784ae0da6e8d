// Command gomodel is ecosweep with one more model. It acts as a worker when its
// file's name starts with "worker", and otherwise as the coordinator.
package main

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/ecosweep/ecosweep"
	"github.com/ecosweep/ecosweep/engine"
)

func main() {
	engine.Register(founders{})
	if strings.HasPrefix(filepath.Base(os.Args[0]), "worker") {
		os.Exit(ecosweep.Worker())
	}
	os.Exit(ecosweep.Coordinator())
}
