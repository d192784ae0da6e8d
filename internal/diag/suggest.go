package diag

import (
	"fmt"
	"strings"
)

// Suggest returns the fix for an unknown name: `did you mean "x"?` if a known
// name is near, and otherwise a list of the known ones.
func Suggest(name string, known []string) string {
	const listed, longest = 12, 100
	best, least := "", 1+(len(name)+1)/3
	for _, k := range known {
		if len(name) > longest || len(k) > longest {
			continue
		}
		if d := distance([]rune(strings.ToLower(name)), []rune(strings.ToLower(k))); d < least {
			best, least = k, d
		}
	}
	switch {
	case best != "":
		return fmt.Sprintf("did you mean %q?", best)
	case len(known) == 0:
		return "none is defined here"
	case len(known) > listed:
		return fmt.Sprintf("use one of %s and %d more", strings.Join(known[:listed], ", "), len(known)-listed)
	}
	return "use one of " + strings.Join(known, ", ")
}

// distance counts the insertions, deletions, substitutions and swaps of
// neighbours that turn a into b.
func distance(a, b []rune) int {
	before, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			cost := 1
			if a[i] == b[j] {
				cost = 0
			}
			row[j+1] = min(last[j+1]+1, row[j]+1, last[j]+cost)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
		before, last, row = last, row, before
	}
	return last[len(b)]
}
