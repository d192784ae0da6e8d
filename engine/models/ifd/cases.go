package ifd

import "strings"

// A use is how one species occupies the habitats.
type use int

const (
	only2 use = iota
	both
	only1
)

func useOf(share float64) use {
	switch share {
	case 0:
		return only2
	case 1:
		return only1
	}
	return both
}

// A pattern is how both species occupy the habitats: 3 × N's use + P's use.
type pattern int

func (d distribution) pattern() pattern { return pattern(3*useOf(d.n) + useOf(d.p)) }

// patternLabels follows the labels of Figs. 3–5, where n and p stand for shares between 0 and 1.
var patternLabels = []string{"(0, 0)", "(0, p)", "(0, 1)", "(n, 0)", "(n, p)", "(n, 1)", "(1, 0)", "(1, p)", "(1, 1)"}

// twoIFDs labels the region where isolegs are undefined.
const twoIFDs = "two IFDs"

var caseLabels = strings.Split("abcdefghijklmnopq", "")

// caseOf returns the index in caseLabels of appendix A's case, or -1 if the pair
// has none. The paper assumes r_N1 > r_N2 and so never meets (0, 0); it is case
// a with the habitats' names exchanged.
func caseOf(ifds [2]distribution) int {
	first, second := ifds[nHolds1].pattern(), ifds[pHolds1].pattern()
	if ifds[nHolds1] == ifds[pHolds1] {
		return int("adcghbfea"[first] - 'a')
	}
	for i, pair := range pairs {
		if pair[0] == patternLabels[first] && pair[1] == patternLabels[second] {
			return int('i'-'a') + i
		}
	}
	return -1
}

// pairs lists cases i to q by branch.
var pairs = [...][2]string{
	{"(1, p)", "(n, 1)"}, {"(1, 0)", "(n, 1)"}, {"(n, 0)", "(n, 1)"},
	{"(n, 0)", "(0, 1)"}, {"(n, 0)", "(0, p)"}, {"(1, 0)", "(0, 1)"},
	{"(1, p)", "(0, p)"}, {"(1, 0)", "(0, p)"}, {"(1, p)", "(0, 1)"},
}
