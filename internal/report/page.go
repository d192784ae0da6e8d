package report

import (
	"cmp"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"path/filepath"
	"strconv"

	"github.com/ecosweep/ecosweep/internal/verdict"
	"github.com/ecosweep/ecosweep/internal/wording"
	"github.com/ecosweep/ecosweep/results"
)

var (
	//go:embed page.html
	pageTemplate string
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string
)

// A Page is what a report shows besides the run's own tables.
type Page struct {
	Figures  []Figure
	Verdicts []verdict.Verdict
	// Problems says which parts could not be made, and why.
	Problems []string
}

// content is what the template reads.
type content struct {
	Page
	*results.Manifest
	Style                             template.CSS
	Script                            template.JS
	ScriptHash                        string
	Tally                             verdict.Tally
	Methods, Path                     string
	Estimates, Parameters, Provenance *table
	Errors                            []failure
	OtherErrors                       int
}

// Write writes the report as one HTML file that refers to no other.
func (p Page) Write(w io.Writer, run *results.Run) (err error) {
	defer recoverTo(&err)
	d, err := newDesign(run)
	if err != nil {
		return err
	}
	hash := sha256.Sum256([]byte(pageScript))
	c := content{
		Page: p, Manifest: &run.Manifest, Style: template.CSS(pageStyle), Script: template.JS(pageScript),
		ScriptHash: base64.StdEncoding.EncodeToString(hash[:]), Methods: methods(run, d),
		Path:       strconv.Quote(filepath.ToSlash(filepath.Join(run.Dir, "summary.parquet"))),
		Parameters: parameters(d), Provenance: provenance(run), Tally: verdict.Count(verdict.Suite{Verdicts: p.Verdicts}),
	}
	var failed error
	c.Estimates, err = estimates(run)
	c.Errors, c.OtherErrors, failed = failures(run)
	if err := cmp.Or(err, failed); err != nil {
		return err
	}
	t, err := template.New("page").Funcs(template.FuncMap{
		"plural": func(n any, thing string) string {
			count, _ := strconv.ParseInt(fmt.Sprint(n), 10, 64)
			return wording.Plural(count, thing)
		},
		"svg":  func(f Figure) template.HTML { return template.HTML(f.svg) }, // chart escapes all text.
		"next": func(i int) int { return i + 1 },
	}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, c)
}
