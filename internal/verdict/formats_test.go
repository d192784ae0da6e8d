package verdict

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"strings"
	"testing"
)

func TestFormatsKeepUsersText(t *testing.T) {
	const name = `a | b <script> "c" & [d](e)`
	suites := []Suite{{Name: "s", Verdicts: []Verdict{
		{Name: name, Outcome: Fail, Evidence: "x < 1\nand more"}, {Name: "ok", Outcome: Pass}, {Name: "maybe", Outcome: Undecided},
	}}}
	var junit, js, markdown bytes.Buffer
	if err := errors.Join(WriteJUnit(&junit, suites), WriteJSON(&js, suites), WriteMarkdown(&markdown, suites)); err != nil {
		t.Fatal(err)
	}
	var x struct {
		Failures int `xml:"failures,attr"`
		Cases    []struct {
			Name    string    `xml:"name,attr"`
			Failure *struct{} `xml:"failure"`
			Skipped *struct{} `xml:"skipped"`
		} `xml:"testsuite>testcase"`
	}
	if err := xml.Unmarshal(junit.Bytes(), &x); err != nil || x.Failures != 1 || len(x.Cases) != 3 || x.Cases[0].Name != name ||
		x.Cases[0].Failure == nil || x.Cases[1].Failure != nil || x.Cases[2].Skipped == nil {
		t.Errorf("JUnit: %v\n%s", err, &junit)
	}
	var j struct {
		Fail int
		Runs []Suite
	}
	if err := json.Unmarshal(js.Bytes(), &j); err != nil || j.Fail != 1 || j.Runs[0].Verdicts[0].Name != name {
		t.Errorf("JSON: %v\n%s", err, &js)
	}
	if want := `| **fail** | a \| b \<script\> "c" \& \[d\](e) | x \< 1 and more |`; !strings.Contains(markdown.String(), want) {
		t.Errorf("Markdown:\n%s", &markdown)
	}
}
