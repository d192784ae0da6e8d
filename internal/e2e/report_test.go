package e2e

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// markup is text that would show if the page took it for anything else.
const markup = `</text></svg><img src=missing.png><script>console.error(1)</script>`

// readFigures describes each figure as the browser has laid it out.
const readFigures = `Promise.all([...document.querySelectorAll("figure")].map(async f => {
	const svg = f.querySelector("svg"), frame = svg.getBoundingClientRect(), texts = [...svg.querySelectorAll("text")];
	for (const i of svg.querySelectorAll("image")) await Object.assign(new Image(), {src: i.href.baseVal}).decode();
	const clipped = texts.filter(t => {
		const r = t.getBoundingClientRect();
		return r.left < frame.left || r.right > frame.right || r.top < frame.top || r.bottom > frame.bottom;
	});
	return {
		name: f.dataset.kind + ": " + svg.getAttribute("aria-label"), width: frame.width,
		texts: texts.map(t => t.textContent), clipped: clipped.map(t => t.textContent),
	};
}))`

func TestReportsInABrowser(t *testing.T) {
	b := newBrowser(t)
	f := newFolder(t, map[string]string{
		"stray.html": `<img src="missing.png"><script>undefinedName</script>`,
	})
	if b.open(filepath.Join(f.dir, "stray.html")); len(b.complaints()) < 2 {
		t.Fatalf("a faulty page drew only these complaints: %q", b.complaints())
	}
	for _, tc := range []struct {
		name, spec string
		exit       int
		figures    []string
		// drawn is text in the first figure, and written is text on the page.
		drawn, written []string
	}{
		{
			name: "one axis", spec: "grid: {noise: {from: 0.01, to: 10, count: 7, scale: log}}\nseries: {every: 1, replicates: 2}",
			figures: []string{"line: X_final against noise", "line: positive against noise", "line: side against noise", "series: X against time"},
			drawn:   []string{"noise", "X_final", "0.01", "0.1", "1", "10"},
			written: []string{"95% confidence intervals", "We varied noise", "with seed 1"},
		}, {
			name: "two axes", spec: "grid: {drift: {from: -1, to: 1, count: 12}, noise: {from: 0.1, to: 2, count: 10}}",
			figures: []string{"map: X_final over drift and noise", "map: positive over drift and noise", "map: side over drift and noise"},
			drawn:   []string{"drift", "noise", "X_final"},
		}, {
			name: "sampled", spec: "sample: {method: saltelli, count: 32, params: {drift: {uniform: [-1, 1]}, noise: {uniform: [0, 1]}}}",
			figures: []string{
				"sensitivity: Sensitivity of X_final", "sensitivity: Sensitivity of positive",
				"scatter: X_final against drift and noise", "scatter: positive against drift and noise", "scatter: side against drift and noise",
			},
			drawn: []string{"drift", "noise", "first-order", "total"},
		}, {
			name: "it's partly failed", exit: 1,
			spec: "cases: [{case: '" + markup + "', fail_at: 3}, {case: sound}]\n" +
				"expect: [{name: '" + markup + "', where: case == 'sound', each: ups >= 0}]",
			figures: []string{"distribution: X_final by case", "distribution: positive by case", "distribution: side against case"},
			drawn:   []string{"sound"},
			written: []string{"the walker fell", markup, `coordinator replay 'runs/it'\''s partly failed' --point 1 --replicate 3`},
		},
	} {
		f.write(tc.name+".yaml", "model: test-walk\nreplicates: 20\n"+tc.spec)
		if p := f.command(nil, "coordinator", "run", tc.name+".yaml"); exitCode(p.Run()) != tc.exit {
			t.Fatalf("%s: %v\n%s", tc.name, p.ProcessState, &p.stderr)
		}
		b.open(filepath.Join(f.dir, "runs", tc.name, "report.html"))
		var figures []struct {
			Name           string
			Width          float64
			Texts, Clipped []string
		}
		var names []string
		b.eval(readFigures, &figures)
		for _, figure := range figures {
			if names = append(names, figure.Name); len(figure.Clipped) > 0 || figure.Width < 300 {
				t.Errorf("%s is %v pixels wide, and clips %q", figure.Name, figure.Width, figure.Clipped)
			}
		}
		if !slices.Equal(names, tc.figures) {
			t.Fatalf("%s: the figures are %q, want %q", tc.name, names, tc.figures)
		}
		for _, want := range tc.drawn {
			if !slices.Contains(figures[0].Texts, want) {
				t.Errorf("%s: the first figure lacks %q among %q", tc.name, want, figures[0].Texts)
			}
		}
		var text string
		b.eval("document.body.innerText", &text)
		for _, want := range tc.written {
			if !strings.Contains(text, want) {
				t.Errorf("%s: the page lacks %q:\n%s", tc.name, want, text)
			}
		}
		if complaints := b.complaints(); complaints != nil {
			t.Errorf("%s: %q", tc.name, complaints)
		}
	}
	b.open(filepath.Join(f.dir, "runs", "two axes", "report.html"))
	checkSaving(b, f)
}

// checkSaving presses the first figure's buttons.
func checkSaving(b *browser, f folder) {
	b.call("Browser.setDownloadBehavior", map[string]any{"behavior": "allow", "downloadPath": f.dir}, nil)
	saved := func(format string) (data []byte) {
		b.eval(`document.querySelector("button[data-format=`+format+`]").click()`, nil)
		f.await("the "+format+" file", func() bool {
			data, _ = os.ReadFile(filepath.Join(f.dir, "01-x_final-over-drift-and-noise."+format))
			return len(data) > 0
		})
		return data
	}
	var svg struct {
		Images []struct{} `xml:"image"`
	}
	if err := xml.Unmarshal(saved("svg"), &svg); err != nil || len(svg.Images) != 2 {
		b.Errorf("the SVG file has %d images, want a map and its colour bar; %v", len(svg.Images), err)
	}
	if img, err := png.Decode(bytes.NewReader(saved("png"))); err != nil || img.Bounds().Dx() < 1200 {
		b.Errorf("the PNG file is unreadable or small: %v", err)
	}
	// A headless browser has no print dialogue, so the test does the printing.
	b.eval(`window.print = () => {}; document.querySelector("button[data-format=pdf]").click()`, nil)
	var printed struct{ Data string }
	b.call("Page.printToPDF", map[string]any{"preferCSSPageSize": true}, &printed)
	if pdf, _ := base64.StdEncoding.DecodeString(printed.Data); !bytes.Contains(pdf, []byte("/Count 1\n")) {
		b.Error("the figure does not print on one page")
	}
	if complaints := b.complaints(); complaints != nil {
		b.Errorf("saving: %q", complaints)
	}
}
