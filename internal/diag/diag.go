// Package diag reports mistakes that a user can correct: where, what, and how
// to fix it. Commands exit with status 2 on them.
package diag

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A Pos is a place in a file. Line and Column count from 1; 0 means unknown.
type Pos struct {
	File         string
	Line, Column int
}

func (p Pos) String() string {
	switch {
	case p.Line == 0:
		return p.File
	case p.Column == 0:
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// An Error is one mistake. Its Message reads "cause; fix".
type Error struct {
	Pos     Pos
	Message string
}

// Errorf returns an *Error.
func Errorf(pos Pos, format string, args ...any) error {
	return &Error{pos, fmt.Sprintf(format, args...)}
}

func (e *Error) Error() string {
	if e.Pos.File == "" {
		return e.Message
	}
	return e.Pos.String() + ": " + e.Message
}

// shown is how many of a List's mistakes are printed.
const shown = 30

// A List gathers mistakes so that they are reported together.
type List []*Error

// Addf records a mistake.
func (l *List) Addf(pos Pos, format string, args ...any) {
	*l = append(*l, &Error{pos, fmt.Sprintf(format, args...)})
}

// Err returns the mistakes in order of place, or nil if there are none.
func (l List) Err() error {
	if len(l) == 0 {
		return nil
	}
	sorted := slices.Clone(l)
	slices.SortStableFunc(sorted, func(a, b *Error) int {
		return cmp.Or(cmp.Compare(a.Pos.File, b.Pos.File), a.Pos.Line-b.Pos.Line, a.Pos.Column-b.Pos.Column)
	})
	return slices.CompactFunc(sorted, func(a, b *Error) bool { return *a == *b })
}

func (l List) Error() string {
	var lines []string
	for _, e := range l[:min(len(l), shown)] {
		lines = append(lines, e.Error())
	}
	if len(l) > shown {
		lines = append(lines, fmt.Sprintf("and %d more mistakes", len(l)-shown))
	}
	return strings.Join(lines, "\n")
}

// Unwrap lets errors.As find an *Error in a List.
func (l List) Unwrap() []error {
	errs := make([]error, len(l))
	for i, e := range l {
		errs[i] = e
	}
	return errs
}
