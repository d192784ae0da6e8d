package external

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"time"

	"github.com/ecosweep/ecosweep/engine"
)

const (
	// startLimit is the least time a program has to read its first request.
	startLimit = time.Minute
	// strayLimit is how long a first answer may follow a line that looks like a
	// mistaken one.
	strayLimit = 3 * time.Second
	// closeGrace is the time a program has to tidy up after its last request.
	closeGrace = time.Second
)

// What can happen instead of an answer.
var (
	errEnded    = errors.New("the program ended")
	errTimeout  = errors.New("the replicate timed out")
	errNotReady = errors.New("the program reads nothing")
	errStray    = errors.New("the program's answer is not understood")
	errSurplus  = errors.New("the program answered twice")
)

// A runner keeps one process alive, and replaces it when it ends.
type runner struct {
	*model
	protocol *protocol
	echo     io.Writer
	process  *process // nil until needed
	fluent   bool     // the program is known to speak the protocol
}

func (r *runner) Run(ctx context.Context, batch []engine.Replicate) error {
	for i := range batch {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := r.replicate(ctx, &batch[i]); err != nil {
			return fmt.Errorf("cannot run `%s`: %w", shorten(strings.Join(r.command, " "), 100), err)
		}
	}
	return nil
}

func (r *runner) Close() error {
	if r.process != nil {
		r.process.stop(closeGrace)
		r.process = nil
	}
	return nil
}

// replicate sets the replicate's outputs or its Err. It returns an error only
// when no other replicate could do better.
func (r *runner) replicate(ctx context.Context, rep *engine.Replicate) error {
	for retried := false; ; retried = true {
		if r.process == nil {
			var err error
			if r.process, err = start(r.protocol, r.echo); err != nil {
				return err
			}
		}
		p := r.process
		a, err := r.ask(ctx, r.protocol.request(rep))
		if err == nil {
			p.served++
			r.fluent = true
			rep.Err = r.protocol.fill(rep.Outputs, a)
			return nil
		}
		unread := p.stop(0)
		r.process = nil
		switch {
		case errors.Is(err, errTimeout):
			rep.Err = fmt.Errorf("no answer within the timeout of %v; raise timeout, or check that the program flushes one line of JSON per request%s",
				r.timeout, p.logEnd(5, " | "))
			return nil
		case !errors.Is(err, errEnded):
			return r.explain(err, p)
		case !retried && (p.served > 0 || !p.state.Exited()):
			// Earlier replicates or a signal may be to blame: judge this one in
			// a fresh process.
		case unread:
			return r.explain(err, p)
		default:
			rep.Err = fmt.Errorf("the program ended without answering (%v)%s", p.state, p.logEnd(5, " | "))
			return nil
		}
	}
}

// ask sends a request and waits for its answer.
func (r *runner) ask(ctx context.Context, request []byte) (answer, error) {
	p := r.process
	for len(p.replies) > 0 {
		if <-p.replies != nil && p.served > 0 {
			return nil, errSurplus
		}
	}
	if p.served > 0 {
		p.log.clear()
	}
	timeout := time.NewTimer(r.timeout)
	defer timeout.Stop()
	var starting, stray <-chan time.Time
	if p.served == 0 { // The clock starts once the program has started.
		timeout.Stop()
		starting = time.Tick(20 * time.Millisecond)
	}
	for send := p.requests; ; {
		select {
		case send <- request:
			send = nil
		case a, running := <-p.replies:
			switch {
			case !running:
				return nil, errEnded
			case a != nil:
				return a, nil
			case !r.fluent && stray == nil:
				stray = time.After(strayLimit)
			}
		case <-starting:
			if p.hasRead() {
				starting = nil
				timeout.Reset(r.timeout)
			} else if time.Since(p.started) > max(startLimit, r.timeout) {
				return nil, errNotReady
			}
		case <-stray:
			return nil, errStray
		case <-timeout.C:
			return nil, errTimeout
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

// explain words the failure of a stopped process that no replicate caused.
func (r *runner) explain(err error, p *process) error {
	var message string
	switch {
	case errors.Is(err, errEnded) && p.state.Success():
		message = "it ended without reading a request; if the script only defines simulate(params), run it as " +
			"[Rscript, ecosweep.R, script.R] or [python3, ecosweep.py, script.py]"
	case errors.Is(err, errEnded):
		message = fmt.Sprintf("it failed while starting (%v)", p.state)
	case errors.Is(err, errNotReady):
		message = fmt.Sprintf("it read no request within %v; if it is slow to start, raise timeout", max(startLimit, r.timeout))
	case errors.Is(err, errStray):
		message = fmt.Sprintf("it printed a line that starts with { but is no answer; answer with one line of JSON that names the outputs (%s), "+
			"and send other such lines to the standard error", shorten(r.outputNames(), 200))
	case errors.Is(err, errSurplus):
		message = "it gave more than one answer to a request; print one line of JSON for each, and send other such lines to the standard error"
	default:
		return err
	}
	log := p.logEnd(12, "\n    ")
	if regexp.MustCompile(`No such file|No module named|cannot open`).MatchString(log) {
		log += "\nIf it needs a file of yours, list it under files: the program runs in a folder of its own."
	}
	return errors.New(message + log)
}
