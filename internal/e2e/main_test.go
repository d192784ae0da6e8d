package e2e

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/ecosweep/ecosweep"
	_ "github.com/ecosweep/ecosweep/internal/testmodel"
)

// TestMain puts this binary on the PATH as the commands.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"coordinator": func() { os.Exit(ecosweep.Coordinator()) },
		"worker":      func() { os.Exit(ecosweep.Worker()) },
	})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

// exits runs a command and checks its exit code: `exits 2 coordinator run`.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	if got := strconv.Itoa(exitCode(ts.Exec(args[1], args[2:]...))); got != args[0] {
		ts.Fatalf("exit code %s, want %s", got, args[0])
	}
}

func exitCode(err error) int {
	if exit := (*exec.ExitError)(nil); errors.As(err, &exit) {
		return exit.ExitCode()
	} else if err != nil {
		return -1
	}
	return 0
}

// A folder is where a user works.
type folder struct {
	*testing.T
	dir string
}

func newFolder(t *testing.T, files map[string]string) folder {
	f := folder{t, t.TempDir()}
	for name, text := range files {
		f.write(name, text)
	}
	return f
}

func (f folder) write(name, text string) {
	f.Helper()
	if err := os.WriteFile(filepath.Join(f.dir, name), []byte(text), 0o666); err != nil {
		f.Fatal(err)
	}
}

// A process is a command with its output.
type process struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
}

func (f folder) command(env []string, name string, args ...string) *process {
	p := &process{Cmd: exec.CommandContext(f.Context(), name, args...)}
	p.Dir, p.Env, p.Stdout, p.Stderr = f.dir, append(os.Environ(), env...), &p.stdout, &p.stderr
	return p
}

// coordinator runs a command that must succeed, and returns its stdout.
func (f folder) coordinator(args ...string) string {
	f.Helper()
	p := f.command(nil, "coordinator", args...)
	if err := p.Run(); err != nil {
		f.Fatalf("coordinator %s: %v\n%s", strings.Join(args, " "), err, &p.stderr)
	}
	return p.stdout.String()
}

// tables exports a run's replicates, summary and series.
func (f folder) tables(run string) (csv string) {
	f.Helper()
	for _, table := range []string{"replicates", "summary", "series"} {
		csv += f.coordinator("export", run, "--table", table, "--format", "csv")
	}
	return csv
}

type status struct {
	State               string
	Done, Failed, Total int
}

// status is zero until the run has a manifest.
func (f folder) status(run string) (s status) {
	if p := f.command(nil, "coordinator", "status", run, "--json"); p.Run() == nil {
		if err := json.Unmarshal(p.stdout.Bytes(), &s); err != nil {
			f.Fatal(err)
		}
	}
	return s
}

// await polls until the condition holds.
func (f folder) await(what string, holds func() bool) {
	f.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			f.Fatalf("gave up waiting for %s", what)
		}
	}
}
