//go:build deploy && linux

// These tests run the deployment files for real, and take minutes:
//
//	go test -tags deploy -timeout 30m ./deploy
package deploy

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

const patience = 5 * time.Minute

// A shell runs commands in the checkout, with extra variables.
type shell struct {
	*testing.T
	env []string
}

func (s shell) command(name string, args ...string) *exec.Cmd {
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Env = "..", append(os.Environ(), s.env...)
	return cmd
}

// run returns the stdout of a command that must succeed.
func (s shell) run(name string, args ...string) string {
	s.Helper()
	cmd := s.command(name, args...)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		s.Fatalf("%s: %v\n%s%s", cmd, err, out, &stderr)
	}
	return strings.TrimSpace(string(out))
}

func (s shell) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s shell) await(what string, ok func() bool) {
	s.Helper()
	for start := time.Now(); !ok(); time.Sleep(50 * time.Millisecond) {
		if time.Since(start) > patience {
			s.Fatalf("gave up waiting until %s", what)
		}
	}
}

// build compiles packages as the Dockerfile does, and returns their folder.
func (s shell) build(packages ...string) string {
	bin := s.TempDir()
	s.static().run("go", append([]string{"build", "-trimpath", "-ldflags=-s", "-o", bin + "/"}, packages...)...)
	return bin
}

func (s shell) static() shell { return shell{s.T, []string{"CGO_ENABLED=0"}} }

// compare requires the run in dir to equal a clean local run of its spec.
func (s shell) compare(bin, spec, dir string) {
	s.Helper()
	coordinator, clean := filepath.Join(bin, "coordinator"), filepath.Join(s.TempDir(), "clean")
	s.run(coordinator, "run", spec, "--out", clean)
	for _, table := range []string{"replicates", "summary"} {
		if s.run(coordinator, "export", dir, "--table", table, "--format", "csv") != s.run(coordinator, "export", clean, "--table", table, "--format", "csv") {
			s.Errorf("%s differs from a clean local run's", table)
		}
	}
}
