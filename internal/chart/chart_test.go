package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"pgregory.net/rapid"

	"github.com/ecosweep/ecosweep/internal/property"
	"github.com/ecosweep/ecosweep/internal/testenv"
)

func labels(ticks []tick) string {
	var all []string
	for _, t := range ticks {
		all = append(all, t.lines...)
	}
	return strings.Join(all, " ")
}

func TestTicks(t *testing.T) {
	for _, tc := range []struct{ got, want string }{
		{labels(linearTicks(-0.04, 1.04, 6, false)), "0 0.2 0.4 0.6 0.8 1.0"},
		{labels(linearTicks(-12, 12, 5, false)), "−10 −5 0 5 10"},
		{labels(linearTicks(0.9, 3.1, 10, true)), "1 2 3"},
		{labels(linearTicks(0, 3e-7, 3, false)), "0 1e-7 2e-7 3e-7"},
		{labels(logTicks(-4, -1, 6)), "0.0001 0.001 0.01 0.1"},
		{labels(logTicks(0, 1.5, 9)), "1 2 5 10 20"},
		{labels(logTicks(0, 12, 4)), "1e0 1e3 1e6 1e9 1e12"},
	} {
		if plain := strings.NewReplacer("−", "-"); plain.Replace(tc.got) != plain.Replace(tc.want) {
			t.Errorf("ticks are %s, want %s", tc.got, tc.want)
		}
	}
}

func TestContourOfACircle(t *testing.T) {
	var axis, z []float64
	for i := range 41 {
		axis = append(axis, float64(i-20)/10)
	}
	for _, y := range axis {
		for _, x := range axis {
			z = append(z, math.Hypot(x, y))
		}
	}
	l := Contour(axis, axis, z, 1.25, Pen{})
	end := slices.IndexFunc(l.X, math.IsNaN)
	if end != len(l.X)-1 || l.X[0] != l.X[end-1] || l.Y[0] != l.Y[end-1] {
		t.Fatalf("the contour is not one closed loop: %v", l.X)
	}
	length := 0.0
	for i := range end - 1 {
		// Linear interpolation over a step h errs by at most h²/8r.
		if r := math.Hypot(l.X[i], l.Y[i]); math.Abs(r-1.25) > 0.0011 {
			t.Errorf("a vertex lies at radius %v", r)
		}
		length += math.Hypot(l.X[i+1]-l.X[i], l.Y[i+1]-l.Y[i])
	}
	if want := 2 * math.Pi * 1.25; math.Abs(length-want) > 0.01 {
		t.Errorf("length %v, want %v", length, want)
	}
}

// A bounded surface fails a test if anything is drawn off the page.
type bounded struct {
	t    *rapid.T
	size vg.Point
}

func (b bounded) check(what string, lines ...[]vg.Point) {
	for _, p := range slices.Concat(lines...) {
		if !(p.X >= 0 && p.X <= b.size.X && p.Y >= 0 && p.Y <= b.size.Y) {
			b.t.Fatalf("%s at %v is outside the page of %v", what, p, b.size)
		}
	}
}

func (b bounded) stroke(_ Pen, lines ...[]vg.Point)              { b.check("a line", lines...) }
func (b bounded) fill(_ color.NRGBA, shapes ...[]vg.Point)       { b.check("a shape", shapes...) }
func (b bounded) dots(_ color.NRGBA, _ vg.Length, at []vg.Point) { b.check("a dot", at) }
func (b bounded) cells(r vg.Rectangle, _ *paletted)              { b.check("an image", corners(r.Min, r.Max)) }
func (b bounded) text(l label) {
	b.check(strconv.Quote(l.text), []vg.Point{l.at.Add(l.along(0, -l.size*0.2)), l.at.Add(l.along(width(l.text, l.size), l.size*0.7))})
}

func anyFigure(t *rapid.T) *Figure {
	text := rapid.OneOf(rapid.String(), rapid.StringMatching(`[a-zW<&"σ ]{0,200}`))
	number := rapid.OneOf(rapid.Float64(), rapid.Float64Range(-3, 3), rapid.SampledFrom([]float64{0, 1, math.NaN(), math.Inf(1)}))
	axis := func() *Axis {
		a := &Axis{Label: text.Draw(t, "label"), Log: rapid.Bool().Draw(t, "log"), Tight: rapid.Bool().Draw(t, "tight")}
		if !a.Log && rapid.Bool().Draw(t, "named") {
			a.Categories = rapid.SliceOfN(text, 1, 40).Draw(t, "categories")
		}
		return a
	}
	n := rapid.IntRange(0, 5).Draw(t, "points")
	numbers := func() []float64 { return rapid.SliceOfN(number, n, n).Draw(t, "values") }
	f := &Figure{Title: text.Draw(t, "title"), LegendTitle: text.Draw(t, "heading"), Shape: Shape(rapid.IntRange(0, 2).Draw(t, "shape"))}
	x, y := axis(), axis()
	for range rapid.IntRange(1, 5).Draw(t, "panels") {
		xs, ys := numbers(), numbers()
		f.Panels = append(f.Panels, &Panel{Title: text.Draw(t, "panel"), X: x, Y: y, Layers: []Layer{
			Line{X: xs, Y: ys}, Dots{X: xs, Y: ys}, Band{X: xs, Low: ys, High: numbers()},
			Guide{Line{X: numbers(), Y: numbers()}}, Guide{Rule{At: number.Draw(t, "rule")}},
		}})
	}
	for _, label := range rapid.SliceOfN(text, 0, 30).Draw(t, "keys") {
		f.Legend = append(f.Legend, Key{label, Line{}})
	}
	if rapid.Bool().Draw(t, "bar") {
		f.Bar = NewGradient(text.Draw(t, "bar label"), false, numbers())
	}
	return f
}

func TestNothingIsClippedOrMalformed(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		f := anyFigure(t)
		l := f.layOut()
		l.draw(bounded{t, l.size})
		for d := xml.NewDecoder(bytes.NewReader(f.SVG())); ; {
			token, err := d.Token()
			if errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				t.Fatal(err)
			}
			if e, ok := token.(xml.StartElement); ok && !slices.Contains([]string{"svg", "path", "text", "image"}, e.Name.Local) {
				t.Fatalf("text became the element %s", e.Name.Local)
			}
		}
	})
}

// Each format must put each cell's colour where its coordinates say.
func TestCellsKeepTheirPlaces(t *testing.T) {
	palette := []color.NRGBA{Fill(0), Fill(1), Fill(2)}
	f := &Figure{Title: "σ and N", Panels: []*Panel{{X: &Axis{Label: "density", Tight: true}, Y: &Axis{Tight: true, Log: true}, Layers: []Layer{
		Raster{X: []float64{0, 1, 4}, Y: []float64{1, 10, 100}, Cells: []uint8{0, 1, 2, NoValue}, Palette: palette},
	}}}}
	for _, format := range Formats {
		t.Run(format, func(t *testing.T) {
			img, l := render(t, f, format), f.layOut()
			a, scale := &area{Rectangle: l.area(0), x: f.Panels[0].X, y: f.Panels[0].Y}, float64(img.Bounds().Dx())/float64(l.size.X)
			for at, want := range map[[2]float64]color.NRGBA{{0.9, 9}: palette[0], {1.1, 9}: palette[1], {0.9, 11}: palette[2], {1.1, 11}: Missing} {
				p, _ := a.at(at[0], at[1])
				got := color.NRGBAModel.Convert(img.At(int(float64(p.X)*scale), int(float64(l.size.Y-p.Y)*scale))).(color.NRGBA)
				if max(want.R-got.R, want.G-got.G, want.B-got.B) > 1 { // Resampling may round down.
					t.Errorf("the colour at %v is %v, want %v", at, got, want)
				}
			}
		})
	}
}

// render returns the figure as another program sees it.
func render(t *testing.T, f *Figure, format string) image.Image {
	var data bytes.Buffer
	if err := f.Write(&data, format); err != nil {
		t.Fatal(err)
	}
	if format != "png" {
		path := filepath.Join(t.TempDir(), "figure."+format)
		if err := os.WriteFile(path, data.Bytes(), 0o666); err != nil {
			t.Fatal(err)
		}
		command := map[string][]string{"pdf": {"pdftoppm", "-png", "-r", "144", path}, "svg": {"rsvg-convert", "--zoom", "2", path}}[format]
		out, err := exec.Command(testenv.Tool(t, command[0]), command[1:]...).Output()
		if err != nil {
			t.Fatal(err)
		}
		data = *bytes.NewBuffer(out)
	}
	img, err := png.Decode(&data)
	if err != nil {
		t.Fatal(err)
	}
	return img
}
