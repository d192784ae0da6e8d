// Package verdict holds the outcomes of checks, and writes them for people and
// for CI systems.
package verdict

import (
	"fmt"
	"strings"
)

// An Outcome is how a check ended.
type Outcome string

// The outcomes.
const (
	Pass      Outcome = "pass"
	Fail      Outcome = "fail"
	Undecided Outcome = "undecided" // the replicates cannot tell
)

// A Verdict is one check's outcome, with the reason.
type Verdict struct {
	Name     string  `json:"name"`
	Outcome  Outcome `json:"verdict"`
	Evidence string  `json:"evidence"`
	// Tally counts the outcomes at the points, pairs or lines that were judged.
	Tally Tally `json:"tally"`
	// Details has the figures behind the evidence, for JSON.
	Details any `json:"details,omitempty"`
}

// A Tally counts outcomes.
type Tally struct {
	Pass      int `json:"pass"`
	Fail      int `json:"fail"`
	Undecided int `json:"undecided"`
}

// Add counts one more.
func (t *Tally) Add(o Outcome) {
	switch o {
	case Pass:
		t.Pass++
	case Fail:
		t.Fail++
	default:
		t.Undecided++
	}
}

// Total counts all outcomes.
func (t Tally) Total() int { return t.Pass + t.Fail + t.Undecided }

func (t Tally) String() string {
	parts := []string{fmt.Sprintf("%d pass", t.Pass), fmt.Sprintf("%d fail", t.Fail)}
	if t.Undecided > 0 {
		parts = append(parts, fmt.Sprintf("%d undecided", t.Undecided))
	}
	return strings.Join(parts, ", ")
}

// A Suite is the verdicts on one run.
type Suite struct {
	Name     string    `json:"name"`
	Verdicts []Verdict `json:"verdicts"`
	Notes    []string  `json:"notes,omitempty"`
}

// Count tallies the verdicts of the suites.
func Count(suites ...Suite) (t Tally) {
	for _, s := range suites {
		for _, v := range s.Verdicts {
			t.Add(v.Outcome)
		}
	}
	return t
}
