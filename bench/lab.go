package main

import (
	"bytes"
	"context"
	"embed"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

//go:embed c python/*.py r specs
var sources embed.FS

// A lab is a temporary folder with fresh builds, in which programs are timed.
type lab struct {
	options
	ctx context.Context
	dir string
	log io.Writer
}

func newLab(ctx context.Context, o options, log io.Writer) (*lab, error) {
	dir, err := os.MkdirTemp("", "ecosweep-bench-")
	if err != nil {
		return nil, err
	}
	l := &lab{o, ctx, dir, log}
	fmt.Fprintln(log, "building")
	const cmd = "github.com/ecosweep/ecosweep/cmd/"
	build := l.command("go", "build", "-o", dir, cmd+"coordinator")
	if slices.Contains(o.sections, "slots") {
		build.Args = append(build.Args, cmd+"worker")
	}
	build.Dir = "" // the checkout
	if _, err = measure(build); err == nil {
		err = os.CopyFS(dir, sources)
	}
	if err != nil {
		_ = os.RemoveAll(dir) // The first error is the one to report.
		return nil, err
	}
	return l, nil
}

func (l *lab) path(name string) string { return filepath.Join(l.dir, name) }

// scaled shrinks a size by -scale, to no less than 2.
func (l *lab) scaled(size int) int { return max(2, int(math.Round(float64(size)*l.scale))) }

func (l *lab) command(program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(l.ctx, program, args...)
	cmd.Dir, cmd.WaitDelay = l.dir, 5*time.Second
	return cmd
}

func (l *lab) coordinator(args ...string) *exec.Cmd { return l.command(l.path("coordinator"), args...) }

// runDir is where every sweep is written.
const runDir = "run"

// fresh returns a `coordinator run` command, after removing the last one's results.
func (l *lab) fresh(spec string, flags ...string) (*exec.Cmd, error) {
	if err := os.RemoveAll(l.path(runDir)); err != nil {
		return nil, err
	}
	return l.again(flags...), os.WriteFile(l.path("spec.yaml"), []byte(spec), 0o644)
}

// again returns a command that runs the last spec.
func (l *lab) again(flags ...string) *exec.Cmd {
	return l.coordinator(append([]string{"run", "spec.yaml", "--out", runDir}, flags...)...)
}

// sweep times a whole `coordinator run` from nothing.
func (l *lab) sweep(spec string, flags ...string) (cost, error) {
	cmd, err := l.fresh(spec, flags...)
	if err != nil {
		return cost{}, err
	}
	return measure(cmd)
}

// A cost is a program's wall time and peak resident memory.
type cost struct{ seconds, megabytes float64 }

// measure runs a program to its end. Its error includes what the program said.
func measure(cmd *exec.Cmd) (cost, error) {
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return cost{}, fmt.Errorf("%s: %w\n%s", strings.Join(cmd.Args, " "), err, bytes.TrimSpace(stderr.Bytes()))
	}
	return cost{time.Since(start).Seconds(), peakMegabytes(cmd.ProcessState)}, nil
}
