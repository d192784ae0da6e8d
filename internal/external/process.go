package external

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/ecosweep/ecosweep/internal/wording"
)

// maxLine bounds an answer. Longer lines are log.
const maxLine = 1 << 20

// A process is one life of a model's program, with everything that it started.
type process struct {
	scratch string
	group   *group
	log     logTail
	served  int // answers taken from it

	// Holding both ends of the program's input shows whether it has read a
	// request, which tells a failure to start from a failed replicate.
	input, unread *os.File
	started       time.Time

	requests chan []byte
	writing  sync.WaitGroup
	sent     atomic.Bool // a whole request has entered the pipe

	// replies carries the lines that look like answers, with nil for one that
	// is not. It is closed once the program has ended and its log is complete.
	replies chan answer
	state   *os.ProcessState // set by then
}

// start runs the command in a fresh scratch folder.
func start(proto *protocol, echo io.Writer) (_ *process, err error) {
	p := &process{log: logTail{echo: echo}, requests: make(chan []byte, 1), replies: make(chan answer, 1)}
	if p.scratch, err = makeScratch(); err != nil {
		return nil, fmt.Errorf("no scratch folder: %w; set TMPDIR (TEMP on Windows) to a folder that can be written", err)
	}
	defer func() {
		if err != nil {
			p.release()
		}
	}()
	if err := proto.files.unpack(p.workDir()); err != nil {
		return nil, err
	}
	if p.group, err = newGroup(p.scratch); err != nil {
		return nil, err
	}
	if p.unread, p.input, err = os.Pipe(); err != nil {
		return nil, err
	}
	output, outputEnd, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer outputEnd.Close()
	cmd, err := p.launch(proto.model, outputEnd)
	if err != nil {
		output.Close()
		return nil, err
	}
	p.started = time.Now()
	p.writing.Go(p.writeInput)
	go p.supervise(cmd, output, proto)
	return p, nil
}

func (p *process) writeInput() {
	for request := range p.requests {
		if _, err := p.input.Write(request); err == nil {
			p.sent.Store(true)
		}
	}
}

// supervise reads the program's output until it has ended.
func (p *process) supervise(cmd *exec.Cmd, output *os.File, proto *protocol) {
	var waiting sync.WaitGroup
	waiting.Go(func() {
		_ = cmd.Wait() // The state tells how it ended.
		p.state = cmd.ProcessState
		p.group.kill()
		// A child that left the group may still hold the pipe.
		_ = output.SetReadDeadline(time.Now().Add(5 * time.Second))
	})
	p.readOutput(output, proto)
	waiting.Wait()
	output.Close()
	close(p.replies)
}

// makeScratch returns a new folder by the path that programs will see.
func makeScratch() (string, error) {
	parent, err := filepath.Abs(os.TempDir())
	if err != nil {
		return "", err
	}
	if resolved, err := filepath.EvalSymlinks(parent); err == nil {
		parent = resolved
	}
	return os.MkdirTemp(parent, "ecosweep-model-")
}

func (p *process) workDir() string { return filepath.Join(p.scratch, "model") }

func (p *process) launch(m *model, output io.Writer) (*exec.Cmd, error) {
	program := m.command[0]
	_, shipped := m.files[slashed(program)]
	if shipped {
		program = filepath.Join(p.workDir(), filepath.FromSlash(slashed(program)))
	} else if !filepath.IsAbs(program) && strings.ContainsAny(program, `/\`) {
		return nil, errors.New("the program is not among the model's files; put it beside the spec, or give its absolute path")
	}
	for attempt := 0; ; attempt++ {
		cmd := exec.Command(program, m.command[1:]...)
		cmd.Dir, cmd.Env = p.workDir(), environment(m, p.scratch, p.workDir())
		cmd.Stdin, cmd.Stdout, cmd.Stderr = p.unread, output, &p.log
		cmd.WaitDelay = 2 * time.Second // for children that keep its log open
		switch err := p.group.start(cmd); {
		case errors.Is(err, syscall.ETXTBSY) && attempt < 100:
			// Another slot forked while this file was being written.
			time.Sleep(10 * time.Millisecond)
		case err == nil:
			return cmd, nil
		case shipped:
			return nil, fmt.Errorf("%w; put an interpreter first in command, or check the #! line, or build the program for this system", cmp.Or(errors.Unwrap(err), err))
		case errors.Is(err, exec.ErrNotFound) || errors.Is(err, fs.ErrNotExist):
			return nil, fmt.Errorf("%s was not found; install it on every worker and put it on the PATH, or give its absolute path", m.command[0])
		default:
			return nil, err
		}
	}
}

// environment is the worker's, without its settings, which may hold passwords.
func environment(m *model, scratch, work string) []string {
	// Defaults come first, so that the user's own values win. There is already
	// a process for each core.
	env := []string{"OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "MKL_NUM_THREADS=1", "PYTHONUTF8=1"}
	env = append(env, slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "ECOSWEEP_") })...)
	return append(env, "PYTHONUNBUFFERED=1", "PYTHONHASHSEED=0", "TMPDIR="+scratch, "PWD="+work,
		"ECOSWEEP_OUTPUTS="+m.outputNames())
}

// readOutput sorts the standard output into answers and log.
func (p *process) readOutput(output io.Reader, proto *protocol) {
	lines := bufio.NewReaderSize(output, maxLine)
	for whole := true; ; {
		line, err := lines.ReadSlice('\n')
		text := bytes.TrimLeft(line, " \t\r\n\ufeff")
		switch {
		case len(text) == 0:
		case !whole || text[0] != '{':
			p.log.add(stdout, line)
		default:
			a := proto.parse(text)
			if a == nil {
				p.log.add(stdout, line)
			}
			p.replies <- a
		}
		if whole = err == nil; !whole && !errors.Is(err, bufio.ErrBufferFull) {
			return
		}
	}
}

// stop gives the program time to end by itself, then ends it and its children.
// It reports whether its first request, or part of a later one, was left unread.
func (p *process) stop(grace time.Duration) (unread bool) {
	p.input.Close()
	close(p.requests)
	kill := time.AfterFunc(grace, p.group.kill)
	for range p.replies {
	}
	kill.Stop()
	p.group.kill()
	p.writing.Wait()
	unread = !p.sent.Load() || p.leftInput()
	p.release()
	return unread
}

func (p *process) release() {
	if p.group != nil {
		p.group.close()
	}
	p.input.Close()
	p.unread.Close()
	_ = os.RemoveAll(p.scratch) // At worst a temporary folder stays.
}

// logEnd quotes the end of the log after a message, on that line or below it.
func (p *process) logEnd(lines int, separator string) string {
	var text string
	for i, line := range p.log.lines(lines) {
		// Scratch folders differ between runs, and messages should not.
		line = strings.ReplaceAll(line, p.workDir()+string(filepath.Separator), "")
		switch {
		case strings.Contains(separator, "\n"): // Keep the layout of a traceback.
			text += separator + fmt.Sprintf("%.300s", wording.Printable(strings.TrimRight(line, "\r")))
		case i == 0:
			text += " " + shorten(line, 300)
		default:
			text += separator + shorten(line, 300)
		}
	}
	if text == "" {
		return ""
	}
	return "; its log ends:" + text
}
