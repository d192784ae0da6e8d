//go:build unix

package clustertest

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/ecosweep/ecosweep"
	_ "github.com/ecosweep/ecosweep/internal/cluster/probe"
)

const roleVariable = "CLUSTERTEST_ROLE"

// patience bounds every wait. It is reached only when a test fails.
const patience = 3 * time.Minute

func TestMain(m *testing.M) {
	switch os.Getenv(roleVariable) {
	case "coordinator":
		os.Exit(ecosweep.Coordinator())
	case "worker":
		os.Exit(ecosweep.Worker())
	case "nats-server":
		if err := runServer(); err != nil {
			server.PrintAndDie(err.Error())
		}
	default:
		// The tests mostly wait, so all can run at once.
		_ = flag.Set("test.parallel", "6")
		os.Exit(m.Run())
	}
}

func runServer() error {
	o, err := server.ConfigureOptions(flag.NewFlagSet("nats-server", flag.ExitOnError), os.Args[1:], nil, nil, nil)
	if err != nil {
		return err
	}
	s, err := server.NewServer(o)
	if err != nil {
		return err
	}
	s.ConfigureLogger()
	s.Start()
	s.WaitForShutdown()
	return nil
}

// A process is the test binary in a role, with a process group of its own.
type process struct {
	t      *testing.T
	cmd    *exec.Cmd
	output string // a file with its stdout and stderr
	ended  chan struct{}
}

// spawn takes arguments, among which NAME=value sets a variable.
func spawn(t *testing.T, dir, role string, args ...string) *process {
	t.Helper()
	self, err := os.Executable()
	must(t, err)
	out, err := os.CreateTemp(dir, role+"-*.log")
	must(t, err)
	defer out.Close()
	cmd := exec.Command(self)
	cmd.Env = []string{roleVariable + "=" + role, "HOME=" + dir, "TMPDIR=" + dir, "PATH=" + os.Getenv("PATH")}
	for _, arg := range args {
		if name, _, ok := strings.Cut(arg, "="); ok && name == strings.ToUpper(name) {
			cmd.Env = append(cmd.Env, arg)
		} else {
			cmd.Args = append(cmd.Args, arg)
		}
	}
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = dir, out, out, &syscall.SysProcAttr{Setpgid: true}
	must(t, cmd.Start())
	p := &process{t, cmd, out.Name(), make(chan struct{})}
	go func() {
		_ = cmd.Wait() // ProcessState holds the outcome.
		close(p.ended)
	}()
	t.Cleanup(func() {
		if p.kill(); t.Failed() && !slices.Contains(args, "export") {
			log := p.log()
			t.Logf("%s %v:\n%s", filepath.Base(p.output), cmd.Args[1:], log[max(0, len(log)-2000):])
		}
	})
	return p
}

func (p *process) alive() bool {
	select {
	case <-p.ended:
		return false
	default:
		return true
	}
}

// signal reaches the process and its children, as a scheduler's would.
func (p *process) signal(s syscall.Signal) {
	if p.alive() {
		_ = syscall.Kill(-p.cmd.Process.Pid, s)
	}
}

func (p *process) kill() {
	p.signal(syscall.SIGKILL)
	<-p.ended
}

func (p *process) log() string {
	data, _ := os.ReadFile(p.output)
	return string(data)
}

// exits requires the exit code, and the phrases in the output, which it returns.
func (p *process) exits(code int, phrases ...string) string {
	p.t.Helper()
	eventually(p.t, filepath.Base(p.output)+" exits", func() bool { return !p.alive() })
	log := p.log()
	if got := p.cmd.ProcessState.ExitCode(); got != code {
		p.t.Fatalf("%s exited with %d, want %d", filepath.Base(p.output), got, code)
	}
	for _, phrase := range phrases {
		if !strings.Contains(log, phrase) {
			p.t.Fatalf("%s did not say %q", filepath.Base(p.output), phrase)
		}
	}
	return log
}

func (p *process) says(phrase string) {
	p.t.Helper()
	eventually(p.t, filepath.Base(p.output)+" says "+phrase, func() bool {
		alive, said := p.alive(), strings.Contains(p.log(), phrase)
		if !alive && !said {
			p.t.Fatalf("%s ended without saying %q", filepath.Base(p.output), phrase)
		}
		return said
	})
}

// freePort avoids the range of outgoing connections, which could take the port
// while its server is down.
func freePort(t *testing.T) string {
	for range 100 {
		port := fmt.Sprint(10_000 + rand.IntN(20_000))
		if l, err := net.Listen("tcp", "127.0.0.1:"+port); err == nil {
			must(t, l.Close())
			return port
		}
	}
	t.Fatal("no port is free")
	return ""
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t *testing.T, what string, ok func() bool) {
	t.Helper()
	for start := time.Now(); !ok(); time.Sleep(25 * time.Millisecond) {
		if time.Since(start) > patience {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}
