package report

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/sweep"
)

// maxListed is how many items a sentence lists.
const maxListed = 40

// list joins items as a sentence would: "a, b and c".
func list(items []string) string {
	if len(items) > maxListed {
		items = append(items[:maxListed:maxListed], fmt.Sprintf("%s more", wording.Count(len(items)-maxListed)))
	}
	if n := len(items); n > 1 {
		return strings.Join(items[:n-1], ", ") + " and " + items[n-1]
	}
	return strings.Join(items, "")
}

// sentence ends text with a full stop, unless it is empty or has its own ending.
func sentence(text string) string {
	if text = strings.TrimSpace(text); text == "" || strings.ContainsAny(text[len(text)-1:], ".?!") {
		return text
	}
	return text + "."
}

// shortened cuts text that is longer than the given number of bytes.
func shortened(text string, most int) string {
	if len(text) <= most {
		return text
	}
	for most > 0 && !utf8.RuneStart(text[most]) {
		most--
	}
	return text[:most] + "…"
}

// replicateCount says how many replicates a point is meant to have.
func replicateCount(plan *sweep.Plan) string {
	if r := plan.Replicates; r.Min < r.Max {
		return wording.Count(r.Min) + " to " + wording.Plural(r.Max, "replicate")
	}
	return wording.Plural(plan.Replicates.Max, "replicate")
}
