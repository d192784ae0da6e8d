package external

import (
	"io"
	"slices"
	"strings"
	"sync"
)

// The two streams of a log.
const (
	stdout = iota
	stderr
)

// A logTail keeps the end of what a program printed. It keeps the streams
// apart, so that a message does not depend on which of them was read first.
type logTail struct {
	mu      sync.Mutex
	streams [2][]byte
	echo    io.Writer // may be nil
}

func (l *logTail) add(stream int, text []byte) {
	const kept = 4096
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.echo != nil {
		_, _ = l.echo.Write(text) // A log that cannot be shown fails nothing.
	}
	s := append(l.streams[stream], text[max(0, len(text)-kept):]...)
	l.streams[stream] = append(s[:0], s[max(0, len(s)-kept):]...)
}

// Write adds to the standard error.
func (l *logTail) Write(text []byte) (int, error) {
	l.add(stderr, text)
	return len(text), nil
}

func (l *logTail) clear() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.streams = [2][]byte{l.streams[stdout][:0], l.streams[stderr][:0]}
}

// lines returns up to n last lines of each stream.
func (l *logTail) lines(n int) (lines []string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, s := range l.streams {
		all := slices.DeleteFunc(strings.Split(string(s), "\n"), func(line string) bool { return strings.TrimSpace(line) == "" })
		lines = append(lines, all[max(0, len(all)-n):]...)
	}
	return lines
}
