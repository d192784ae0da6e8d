//go:build unix

package external

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

// hanging answers until replicate 2, when it and a grandchild hold the pipe
// $WITNESS open and sleep. The pipe's end shows that both are dead.
var hanging = texts{"m.sh": `while read -r line; do
	case $line in *'"replicate":2,'*) exec 3>"$WITNESS"; (sleep 600 &); echo stuck; printf x >&3; sleep 600; esac
	echo '{"y": 1}'
done`}

// witness returns channels that close when the model hangs, and when it is dead.
func witness(t *testing.T) (hung, dead chan struct{}) {
	path := filepath.Join(t.TempDir(), "witness")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	t.Setenv("WITNESS", path)
	hung, dead = make(chan struct{}), make(chan struct{})
	go func() {
		if f, err := os.Open(path); err == nil {
			defer f.Close()
			_, _ = f.Read(make([]byte, 1))
			close(hung)
			_, _ = io.Copy(io.Discard, f)
			close(dead)
		}
	}()
	return hung, dead
}

func await(t *testing.T, event chan struct{}, what string) {
	t.Helper()
	select {
	case <-event:
	case <-time.After(time.Minute):
		t.Fatalf("gave up waiting until %s", what)
	}
}

func TestATimeoutEndsTheWholeGroup(t *testing.T) {
	_, dead := witness(t)
	s := open(t, "command: [sh, m.sh]\noutputs: [y]\ntimeout: 2s", hanging)
	batch := s.run(1, 3)
	wantFirstOutputs(t, batch, 1.0, "no answer within the timeout of 2s", 1.0)
	wantError(t, batch[1].Err, "its log ends: stuck")
	await(t, dead, "the model's processes end")
}

func TestNothingOutlivesAKilledWorker(t *testing.T) {
	if os.Getenv("BE_THE_WORKER") != "" {
		open(t, "command: [sh, m.sh]\noutputs: [y]", hanging).run(1, 2)
		return
	}
	hung, dead := witness(t)
	scratch := t.TempDir()
	worker := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	worker.Env = append(os.Environ(), "BE_THE_WORKER=1", "TMPDIR="+scratch)
	if err := worker.Start(); err != nil {
		t.Fatal(err)
	}
	await(t, hung, "the model hangs")
	if err := worker.Process.Kill(); err != nil || worker.Wait() == nil {
		t.Fatal("the worker was not killed:", err)
	}
	await(t, dead, "the model's processes end")
	if left, _ := filepath.Glob(filepath.Join(scratch, "ecosweep-model-*")); len(left) > 0 {
		t.Errorf("%s was left behind", left)
	}
}
