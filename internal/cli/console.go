package cli

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/pflag"
	"golang.org/x/term"
)

// A console is stderr for people: a log handler that writes plain lines, and
// keeps them clear of the progress bar.
type console struct {
	*screen
	attrs []slog.Attr
}

type screen struct {
	mu    sync.Mutex
	file  *os.File
	level slog.Level
	// terminal says whether a progress bar can be drawn.
	terminal bool
	// erase removes the bar, if one is showing.
	erase func()
}

func newConsole(f *os.File) *console {
	return &console{screen: &screen{file: f, terminal: term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb"}}
}

func (c *console) Enabled(_ context.Context, level slog.Level) bool { return level >= c.level }

func (c *console) WithAttrs(attrs []slog.Attr) slog.Handler {
	return &console{c.screen, slices.Concat(c.attrs, attrs)}
}

func (c *console) WithGroup(string) slog.Handler { return c }

func (c *console) Handle(_ context.Context, r slog.Record) error {
	line := map[slog.Level]string{slog.LevelWarn: "warning: ", slog.LevelError: "error: "}[r.Level] + r.Message
	r.AddAttrs(c.attrs...)
	r.Attrs(func(a slog.Attr) bool {
		if value := a.Value.Resolve().String(); strings.ContainsAny(value, " \n\"") {
			line += fmt.Sprintf(" %s=%q", a.Key, value)
		} else {
			line += " " + a.Key + "=" + value
		}
		return true
	})
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.erase != nil {
		c.erase()
	}
	_, err := fmt.Fprintln(c.file, printable(line))
	return err
}

// A choice is a flag that takes one of a few words; the first is its default.
type choice struct {
	words []string
	index int
}

func (c *choice) String() string { return c.words[c.index] }
func (c *choice) Type() string   { return strings.Join(c.words, "|") }

func (c *choice) Set(word string) error {
	i := slices.Index(c.words, word)
	if i < 0 {
		return fmt.Errorf("use one of %s", strings.Join(c.words, ", "))
	}
	c.index = i
	return nil
}

type logFlags struct{ format, level choice }

func addLogFlags(flags *pflag.FlagSet) *logFlags {
	l := &logFlags{choice{words: []string{"text", "json"}}, choice{words: []string{"info", "debug", "warn", "error"}}}
	flags.Var(&l.format, "log-format", "how to write messages on stderr")
	flags.Var(&l.level, "log-level", "the least important messages to write")
	markSettings(flags, "log-format", "log-level")
	return l
}

func (l *logFlags) logger(c *console) *slog.Logger {
	_ = c.level.UnmarshalText([]byte(l.level.String())) // It is one of slog's names.
	if c.level > slog.LevelInfo || l.format.String() == "json" {
		c.terminal = false
	}
	if l.format.String() == "json" {
		return slog.New(slog.NewJSONHandler(c.file, &slog.HandlerOptions{Level: c.level}))
	}
	return slog.New(c)
}
