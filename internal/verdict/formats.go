package verdict

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"regexp"
	"strings"
)

// WriteJSON writes the totals and every verdict with its details.
func WriteJSON(w io.Writer, suites []Suite) error {
	out := json.NewEncoder(w)
	out.SetIndent("", "  ")
	out.SetEscapeHTML(false)
	return out.Encode(struct {
		Tally
		Runs []Suite `json:"runs"`
	}{Count(suites...), suites})
}

type junitCounts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Skipped  int `xml:"skipped,attr"`
}

func countJUnit(suites ...Suite) junitCounts {
	t := Count(suites...)
	return junitCounts{t.Total(), t.Fail, t.Undecided}
}

// WriteJUnit writes a test case for each verdict. Undecided ones are skipped.
func WriteJUnit(w io.Writer, suites []Suite) error {
	type reason struct {
		Message string `xml:"message,attr"`
	}
	type testCase struct {
		Name    string  `xml:"name,attr"`
		Class   string  `xml:"classname,attr"`
		Failure *reason `xml:"failure"`
		Skipped *reason `xml:"skipped"`
		Output  string  `xml:"system-out"`
	}
	type testSuite struct {
		Name string `xml:"name,attr"`
		junitCounts
		Cases  []testCase `xml:"testcase"`
		Output string     `xml:"system-out,omitempty"`
	}
	all := struct {
		XMLName xml.Name `xml:"testsuites"`
		junitCounts
		Suites []testSuite `xml:"testsuite"`
	}{junitCounts: countJUnit(suites...)}
	for _, s := range suites {
		suite := testSuite{Name: s.Name, junitCounts: countJUnit(s), Output: strings.Join(s.Notes, "\n")}
		for _, v := range s.Verdicts {
			why := map[Outcome]*reason{v.Outcome: {v.Evidence}}
			suite.Cases = append(suite.Cases, testCase{v.Name, s.Name, why[Fail], why[Undecided], v.Evidence})
		}
		all.Suites = append(all.Suites, suite)
	}
	data, err := xml.MarshalIndent(all, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, data)
	}
	return err
}

// WriteMarkdown writes a table for each suite.
func WriteMarkdown(w io.Writer, suites []Suite) error {
	markup := regexp.MustCompile("[\\\\`*_\\[\\]<>|&~$#@!:]")
	text := func(s string) string { return markup.ReplaceAllString(strings.Join(strings.Fields(s), " "), `\$0`) }
	var b strings.Builder
	for _, s := range suites {
		fmt.Fprintf(&b, "## %s: %s\n\n", text(s.Name), Count(s))
		if len(s.Verdicts) > 0 {
			b.WriteString("| Verdict | Check | Evidence |\n|---|---|---|\n")
		}
		for _, v := range s.Verdicts {
			outcome := string(v.Outcome)
			if v.Outcome == Fail {
				outcome = "**fail**"
			}
			fmt.Fprintf(&b, "| %s | %s | %s |\n", outcome, text(v.Name), text(v.Evidence))
		}
		for _, note := range s.Notes {
			fmt.Fprintf(&b, "\n- %s", text(note))
		}
		b.WriteString("\n\n")
	}
	_, err := io.WriteString(w, b.String())
	return err
}
