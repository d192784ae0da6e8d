// Package ecosweep is a distributed parameter-sweep system for stochastic
// ecology. Most users need only its commands: see the README.
//
// To sweep a model written in Go, register it with engine.Register and call
// [Coordinator] or [Worker] from your own main. To read results from Go, see
// package results.
package ecosweep

import (
	"embed"
	"io/fs"
	"os"

	"github.com/ecosweep/ecosweep/internal/cli"
)

//go:embed configs
var bundled embed.FS

// Coordinator runs the coordinator command on the process's arguments, and
// returns its exit code.
func Coordinator() int {
	configs, _ := fs.Sub(bundled, "configs") // The name is valid.
	return cli.Coordinator(os.Args[1:], configs)
}

// Worker runs the worker command on the process's arguments, and returns its
// exit code.
func Worker() int { return cli.Worker(os.Args[1:]) }
