// Package report turns a run into figures and one self-contained HTML page.
//
// Start with [Figures] and [Page.Write]. The spec's plots, or those that choose.go
// picks from the design, each become a drawing. One pass over the replicates
// table (scan.go) then shows every point to every drawing, which keeps only what
// it can display. So memory and the page's size do not grow with the run.
package report

import (
	"context"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/ecosweep/ecosweep/internal/chart"
	"github.com/ecosweep/ecosweep/results"
	"github.com/ecosweep/ecosweep/sweep"
)

// maxFigures bounds the page. A plot with several outputs may give several.
const maxFigures = 120

// A Figure is one figure of a report.
type Figure struct {
	// Name is unique in the report, and safe as a file's name.
	Name string
	// Kind is that of a sweep.Plot.
	Kind    string
	Caption string
	chart   *chart.Figure
	svg     []byte
}

// Write writes the figure in one of chart.Formats.
func (f Figure) Write(w io.Writer, format string) (err error) {
	defer recoverTo(&err)
	return f.chart.Write(w, format)
}

// A drawing gathers what one figure shows.
type drawing interface {
	// add is called for each point that the view selects and has rows for, in order.
	add(p *sweep.Point, panel, group int)
	// draw fills in the view's figure.
	draw() error
}

// A builder makes the figures of one run.
type builder struct {
	ctx        context.Context
	run        *results.Run
	plan       *sweep.Plan
	design     *design
	selections map[string]*selection
	scan       *scanner
	views      []*view
}

// Figures draws the run's figures. It needs no replicate to have succeeded.
func Figures(ctx context.Context, run *results.Run) (figures []Figure, err error) {
	defer recoverTo(&err)
	b := &builder{ctx: ctx, run: run, plan: run.Plan, selections: map[string]*selection{}, scan: newScanner(run)}
	if b.design, err = newDesign(run); err != nil {
		return nil, err
	}
	plots, err := b.choose()
	if err != nil {
		return nil, err
	}
	shown := plots[:min(len(plots), maxFigures)]
	for _, plot := range shown {
		v, err := b.newView(plot, len(shown))
		if err != nil {
			return nil, err
		}
		b.views = append(b.views, v)
	}
	if len(shown) < len(plots) {
		b.views[len(shown)-1].sayf("A report has at most %d figures, so %d more are left out.", maxFigures, len(plots)-len(shown))
	}
	if err := b.scan.each(ctx, b.show); err != nil {
		return nil, err
	}
	if err := b.readTraces(); err != nil {
		return nil, err
	}
	for i, v := range b.views {
		if err := v.drawing.draw(); err != nil {
			return nil, err
		}
		v.addOverlayKeys()
		figures = append(figures, Figure{fileName(i+1, v.figure.Title), v.Kind, v.caption(), v.figure, v.figure.SVG()})
	}
	return figures, nil
}

// show passes a point to the drawings that have a place for it.
func (b *builder) show(p *sweep.Point) {
	for _, v := range b.views {
		if panel, group, ok := v.place(p); ok {
			v.drawing.add(p, panel, group)
			for _, q := range v.outputs {
				if q.count > 0 && q.count < q.rows {
					v.lacking = max(v.lacking, 1-float64(q.count)/float64(q.rows))
				}
			}
		}
	}
}

func fileName(number int, title string) string {
	name := regexp.MustCompile(`[^a-z0-9_]+`).ReplaceAllString(strings.ToLower(title), "-")
	return strings.TrimRight(fmt.Sprintf("%02d-%.48s", number, strings.Trim(name, "-")), "-")
}

// recoverTo turns a panic into an error: a fault in drawing must not cost a run.
func recoverTo(err *error) {
	if p := recover(); p != nil {
		*err = fmt.Errorf("internal error while drawing: %v", p)
	}
}
