package chart

import (
	"math"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// typeface has Arial's widths, so a layout holds in any browser.
var typeface = sync.OnceValue(func() *opentype.Font {
	f, err := opentype.Parse(liberationsansregular.TTF)
	if err != nil {
		panic(err) // The font is built in.
	}
	return f
})

func face(size vg.Length) font.Face {
	return font.Face{Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Face: typeface()}
}

var advances sync.Map // rune → its width at size 1

func width(s string, size vg.Length) (w vg.Length) {
	for _, r := range s {
		advance, ok := advances.Load(r)
		if !ok {
			advance = vg.Length(1) // Browsers find the glyphs that we lack.
			if glyph, err := typeface().GlyphIndex(nil, r); err == nil && glyph != 0 {
				f := face(1)
				advance = f.Width(string(r))
			}
			advances.Store(r, advance)
		}
		w += advance.(vg.Length)
	}
	return w * size
}

// words splits s at spaces and at whatever cannot be printed. It ignores
// what is beyond the length of any label.
func words(s string) []string {
	s = s[:min(len(s), 2000)]
	return strings.FieldsFunc(strings.ToValidUTF8(s, "\uFFFD"), func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) })
}

// fold breaks s into lines at spaces. A long word gets a line of its own.
func fold(s string, size, room vg.Length) (lines []string) {
	for _, word := range words(s) {
		if last := len(lines) - 1; last >= 0 && width(lines[last]+" "+word, size) <= room {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// wraps reports whether s fits on at most the given lines, uncut.
func wraps(s string, size, room vg.Length, most int) bool {
	lines := fold(s, size, room)
	for _, line := range lines {
		if width(line, size) > room {
			return false
		}
	}
	return len(lines) <= most
}

// wrap fits s on at most the given lines, cutting it short if it must.
func wrap(s string, size, room vg.Length, most int) []string {
	lines := fold(s, size, room)
	if len(lines) > most {
		lines = append(lines[:most-1], strings.Join(lines[most-1:], " "))
	}
	for i, line := range lines {
		if width(line, size) <= room {
			continue
		}
		used := width("…", size)
		for at, r := range line {
			if used += width(string(r), size); used > room {
				lines[i] = line[:at] + "…"
				break
			}
		}
	}
	return lines
}

// A label is one line of text, centred vertically on a position.
type label struct {
	text  string
	size  vg.Length
	at    vg.Point
	align vg.Length // the share of the text that comes before the position
	angle float64   // anticlockwise, in radians
	halo  bool      // on a pale patch, to be read over colours
}

// along returns the offset of a point in the text's own directions.
func (l label) along(forward, up vg.Length) vg.Point {
	sin, cos := math.Sincos(l.angle)
	return vg.Point{X: forward*vg.Length(cos) - up*vg.Length(sin), Y: forward*vg.Length(sin) + up*vg.Length(cos)}
}

func write(s surface, l label) {
	w := width(l.text, l.size)
	l.at = l.at.Add(l.along(-w*l.align, -l.size*0.34))
	if l.halo {
		s.fill(Faded(White, 0.75), corners(l.at.Sub(vg.Point{X: 2, Y: l.size * 0.3}), l.at.Add(vg.Point{X: w + 2, Y: l.size * 0.95})))
	}
	s.text(l)
}

// writeLines writes the first line where l says, and the rest below it.
func writeLines(s surface, lines []string, l label) {
	for _, l.text = range lines {
		write(s, l)
		l.at = l.at.Add(l.along(0, -lineStep))
	}
}
