package cluster

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	ossignal "os/signal"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/ecosweep/ecosweep/internal/modelspec"
)

// childVariable marks a process as a sandbox's child.
const childVariable = "ECOSWEEP_CHILD_PROCESS"

// crashLimit is how many children in a row must die of a job before it is blamed.
const crashLimit = 3

// A crash is the death of a child process while it ran a job. That the parent
// outlives several is the evidence against the job: a time limit kills both.
type crash struct{ cause string }

func (c *crash) Error() string { return c.cause }

// A sandbox executes jobs in a copy of this program, which must call ServeChild.
// They speak gob over the child's standard input and output.
type sandbox struct {
	definition *definition
	version    string

	child   *exec.Cmd // nil until needed
	stdin   io.Closer
	send    *gob.Encoder
	receive *gob.Decoder
	stderr  *lastWords
}

// childGreeting starts the answers, so that anything printed earlier is skipped.
const childGreeting = "\x00ecosweep child\n"

type childJob struct {
	Job    []byte
	Budget time.Duration
}

// A childAnswer follows the definition, with Version, and each job.
type childAnswer struct {
	Version string
	Output  output
	Error   string
}

func (s *sandbox) execute(ctx context.Context, job []byte, budget time.Duration) (output, error) {
	for attempt := 1; ; attempt++ {
		if s.child == nil {
			if err := s.start(ctx); err != nil {
				return output{}, err
			}
		}
		answer, err := s.exchange(ctx, childJob{job, budget})
		if _, crashed := errors.AsType[*crash](err); !crashed || attempt == crashLimit {
			return answer.Output, err
		}
	}
}

func (s *sandbox) start(ctx context.Context) error {
	program, err := os.Executable()
	if err != nil {
		return err
	}
	child := exec.Command(program, os.Args[1:]...)
	s.stderr = &lastWords{}
	child.Env, child.Stderr, child.WaitDelay = append(os.Environ(), childVariable+"=1"), s.stderr, time.Second
	stdin, inErr := child.StdinPipe()
	stdout, outErr := child.StdoutPipe()
	if err = errors.Join(inErr, outErr); err == nil {
		err = child.Start()
	}
	if err != nil {
		return fmt.Errorf("cannot start a child process: %w", err)
	}
	s.child, s.stdin, s.send, s.receive = child, stdin, gob.NewEncoder(stdin), gob.NewDecoder(&afterGreeting{r: stdout})
	answer, err := s.exchange(ctx, s.definition)
	if crashed, ok := errors.AsType[*crash](err); ok { // No replicate is to blame.
		return errors.New("a child process died while it opened the model: " + crashed.cause)
	}
	if err == nil && answer.Version != s.version {
		err = errors.New(program + " was replaced by another version; restart the worker")
	}
	if err != nil {
		s.close()
	}
	return err
}

func (s *sandbox) exchange(ctx context.Context, request any) (answer childAnswer, err error) {
	// The end of its input tells the child to hand in what it has, and exit.
	stdin := s.stdin
	stop := context.AfterFunc(ctx, func() { _ = stdin.Close() })
	if err = s.send.Encode(request); err == nil {
		err = s.receive.Decode(&answer)
	}
	if interrupted := !stop(); interrupted {
		s.close()
		return answer, ctx.Err()
	}
	if err != nil {
		child := s.child
		s.close()
		return answer, &crash{child.ProcessState.String() + s.stderr.String()}
	}
	if answer.Error != "" {
		return answer, errors.New(answer.Error)
	}
	return answer, nil
}

func (s *sandbox) close() {
	if child := s.child; child != nil {
		_ = s.stdin.Close()
		timer := time.AfterFunc(handBackTime, func() { _ = child.Process.Kill() })
		_ = child.Wait() // ProcessState holds the outcome.
		timer.Stop()
		s.child = nil
	}
}

// afterGreeting reads what follows childGreeting.
type afterGreeting struct {
	r       io.Reader
	matched int
}

func (a *afterGreeting) Read(p []byte) (int, error) {
	for b := make([]byte, 1); a.matched < len(childGreeting); {
		if _, err := io.ReadFull(a.r, b); err != nil {
			return 0, err
		}
		if b[0] == childGreeting[a.matched] {
			a.matched++
		} else {
			a.matched = 0
		}
	}
	return a.r.Read(p)
}

// lastWords keeps the line in which Go's runtime says why it stops.
type lastWords struct {
	mu    sync.Mutex
	line  []byte
	fatal string
}

func (w *lastWords) Write(p []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for part := range bytes.Lines(p) {
		if w.line = append(w.line, part[:min(len(part), maxText-len(w.line))]...); part[len(part)-1] != '\n' {
			break
		}
		if bytes.HasPrefix(w.line, []byte("fatal error: ")) || bytes.HasPrefix(w.line, []byte("panic: ")) {
			w.fatal = ", " + strings.TrimSpace(string(w.line))
		}
		w.line = w.line[:0]
	}
	return len(p), nil
}

func (w *lastWords) String() string {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.fatal
}

// ServeChild returns false at once unless a slot started this process to run
// jobs in. Then it runs them, and returns true when the process should exit.
// Every program that has slots calls it first.
func ServeChild() bool {
	if os.Getenv(childVariable) == "" {
		return false
	}
	_ = os.Unsetenv(childVariable)
	// Signals to the whole process group are the parent's to act on.
	ossignal.Notify(make(chan os.Signal, 1), os.Interrupt, syscall.SIGTERM)
	stdout := os.Stdout
	os.Stdout = os.Stderr // A model may print.
	_, _ = stdout.WriteString(childGreeting)
	serveChild(gob.NewDecoder(os.Stdin), gob.NewEncoder(stdout))
	return true
}

func serveChild(receive *gob.Decoder, send *gob.Encoder) {
	answer := func(a childAnswer, err error) {
		if err != nil {
			a.Error = err.Error()
		}
		_ = send.Encode(a) // If the parent is gone, so is the input.
	}
	var def definition
	if receive.Decode(&def) != nil {
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	jobs := make(chan childJob)
	go func() {
		for job := (childJob{}); receive.Decode(&job) == nil; job = (childJob{}) {
			jobs <- job
		}
		cancel()
		close(jobs)
		time.AfterFunc(handBackTime, func() { os.Exit(1) }) // A model may ignore its context.
	}()
	model, err := modelspec.Build(def.Source)
	if err != nil {
		answer(childAnswer{}, err)
		return
	}
	s := newSimulator(model, &def)
	defer s.close()
	answer(childAnswer{Version: s.description.Version}, s.open(ctx))
	for job := range jobs {
		out, err := s.execute(ctx, job.Job, job.Budget)
		answer(childAnswer{Output: out}, err)
	}
}
