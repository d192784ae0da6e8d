package cli

import (
	"fmt"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/ecosweep/ecosweep/internal/cluster"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/results"
)

// rateWindow is how far back the rate looks, so that it follows workers as they
// come and go.
const rateWindow = time.Minute

// A progress shows how a sweep is going: as a bar on a terminal, as log lines
// elsewhere, and to `status` through the run directory.
type progress struct {
	*app
	store *results.Store
	name  string

	mu       sync.Mutex
	bar      *progressbar.ProgressBar
	history  []sample
	began    time.Time
	reported time.Time
	logged   time.Time
}

type sample struct {
	at       time.Time
	finished int64
}

func newProgress(a *app, name string, store *results.Store) *progress {
	now, c := time.Now(), store.Counts()
	p := &progress{app: a, store: store, name: name, began: now, logged: now, history: []sample{{now, c.Done + c.Failed}}}
	if a.console.terminal {
		p.bar = progressbar.NewOptions64(c.Total,
			progressbar.OptionSetWriter(a.console.file), progressbar.OptionSetWidth(20), progressbar.OptionUseANSICodes(true),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionShowDescriptionAtLineEnd())
	}
	return p
}

func (p *progress) update(status cluster.Status) {
	p.mu.Lock()
	defer p.mu.Unlock()
	now, c := time.Now(), p.store.Counts()
	finished := c.Done + c.Failed
	rate := p.rate(sample{now, finished})
	if now.Sub(p.reported) >= 500*time.Millisecond {
		p.store.Report(rate, status)
		p.reported = now
	}
	text := wording.Count(finished) + " of " + wording.Count(c.Total)
	if c.Failed > 0 {
		text += ", " + wording.Count(c.Failed) + " failed"
	}
	if status.Waiting != "" {
		text += ", waiting"
	} else if rate > 0 {
		text += fmt.Sprintf(", %s, %s left", perSecond(rate), wording.Seconds(max(float64(c.Remaining())/rate, 0.1)))
	}
	if p.bar != nil {
		p.draw(finished, c.Total, text)
	} else if wait := min(max(now.Sub(p.began)/5, 2*time.Second), time.Minute); now.Sub(p.logged) >= wait {
		p.log.Info(p.name + ": " + text)
		p.logged = now
	}
}

// rate returns the replicates per second over the window, which stretches back
// to the last progress if replicates take longer than that.
func (p *progress) rate(now sample) float64 {
	if now.finished != p.history[len(p.history)-1].finished {
		p.history = append(p.history, now)
	}
	for len(p.history) > 10 && now.at.Sub(p.history[1].at) > rateWindow {
		p.history = p.history[1:]
	}
	return float64(now.finished-p.history[0].finished) / max(now.at.Sub(p.history[0].at).Seconds(), 1e-3)
}

func (p *progress) draw(finished, total int64, text string) {
	p.console.mu.Lock()
	defer p.console.mu.Unlock()
	p.console.erase = func() { _ = p.bar.Clear() }
	if total != p.bar.GetMax64() {
		p.bar.ChangeMax64(total)
	}
	p.bar.Describe(text)
	_ = p.bar.Set64(min(finished, total-1)) // A full bar would stop, and a precision target may add work.
}

// close removes the bar.
func (p *progress) close() {
	p.console.mu.Lock()
	defer p.console.mu.Unlock()
	if p.console.erase != nil {
		p.console.erase()
		p.console.erase = nil
	}
}
