package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// An Axis takes its range from the layers drawn against it.
type Axis struct {
	Label string
	Log   bool
	// Categories, if set, name the positions 0, 1, 2, ….
	Categories []string
	// Abreast is how many marks stand side by side in a category, if several.
	Abreast int
	// Whole keeps the ticks at whole numbers.
	Whole bool
	// Include lists values that the range must cover.
	Include []float64
	// Tight leaves no margin round the data.
	Tight bool

	data, guides extent // on the axis's scale
	low, high    float64
	ticks        []tick
	labels       []string // Label, wrapped
	slanted      bool
	horizontal   bool
}

type extent struct{ low, high float64 }

func (e *extent) add(v float64) {
	if v < e.low {
		e.low = v
	}
	if v > e.high {
		e.high = v
	}
}

// scaled returns v on the axis's scale, or NaN if it has no place there.
func (a *Axis) scaled(v float64) float64 {
	if a.Log {
		v = math.Log10(v)
	}
	if math.Abs(v) > 1e300 { // Ranges of such values would overflow.
		return math.NaN()
	}
	return v
}

// share returns how far along the axis v lies, from 0 to 1.
func (a *Axis) share(v float64) float64 { return (a.scaled(v) - a.low) / (a.high - a.low) }

func (a *Axis) reset() {
	a.data = extent{math.Inf(1), math.Inf(-1)}
	a.guides = a.data
	a.cover(a.Include...)
}

func (a *Axis) cover(values ...float64) {
	for _, v := range values {
		a.data.add(a.scaled(v))
	}
}

// reach extends the range to the values that lie within some multiple of it from
// the data, so that a threshold shows, but an asymptote does not flatten the figure.
func (a *Axis) reach(multiple float64, values ...float64) {
	near := multiple * (a.data.high - a.data.low)
	for _, v := range values {
		v = a.scaled(v)
		if !a.Tight && (near <= 0 || v >= a.data.low-near && v <= a.data.high+near) {
			a.guides.add(v)
		}
	}
}

// fit sets the range, ticks and label for an axis of the given length.
func (a *Axis) fit(length vg.Length, horizontal bool) {
	a.horizontal, a.slanted = horizontal, false
	a.labels = wrap(a.Label, labelSize, length, 3)
	a.low, a.high = min(a.data.low, a.guides.low), max(a.data.high, a.guides.high)
	size := max(math.Abs(a.low), math.Abs(a.high))
	switch {
	case a.Categories != nil:
		a.low, a.high = -0.5, float64(max(len(a.Categories), 1))-0.5
		a.fitCategories(length)
		return
	case a.low > a.high:
		a.low, a.high, a.ticks = 0, 1, nil
		return
	case a.high-a.low <= size*1e-9 || size < 1e-300: // Constant, but for rounding.
		margin := size / 10
		if a.Log || size < 1e-300 || a.Whole && size < 10 {
			margin = 1
		}
		a.low, a.high = a.low-margin, a.high+margin
	case !a.Tight:
		margin := (a.high - a.low) * 0.04
		a.low, a.high = a.low-margin, a.high+margin
	}
	for count := max(int(length/32)+1, 5); ; count-- {
		if a.Log {
			a.ticks = logTicks(a.low, a.high, count)
		} else {
			a.ticks = linearTicks(a.low, a.high, count, a.Whole)
		}
		if !horizontal || count <= 2 || (a.widest()+gap)*vg.Length(len(a.ticks)-1) < length*0.85 {
			return
		}
	}
}

// wants returns the length, up to a limit, at which a horizontal axis has room for
// its categories' marks and, if that is within reach, for level labels.
func (a *Axis) wants(limit vg.Length) vg.Length {
	n, marks := vg.Length(len(a.Categories)), vg.Length(max(12*a.Abreast+8, 14))
	for room := marks; room*n <= limit && n > 0; room += 4 {
		if a.level(room) {
			return room * n
		}
	}
	return min(marks*n, limit)
}

// level reports whether every category's label can be wrapped into the given room.
func (a *Axis) level(room vg.Length) bool {
	return !slices.ContainsFunc(a.Categories, func(s string) bool { return !wraps(s, tickSize, room-gap, 3) })
}

// fitCategories labels as many categories as fit: level if they can be wrapped,
// and otherwise slanted.
func (a *Axis) fitCategories(length vg.Length) {
	room := length / vg.Length(max(len(a.Categories), 1))
	a.ticks = nil
	for i := 0; i < len(a.Categories); i += int(math.Ceil(float64((tickSize + 1) / room))) {
		a.ticks = append(a.ticks, tick{float64(i), wrap(a.Categories[i], tickSize, 130, 1)})
	}
	if !a.horizontal {
		return
	}
	a.slanted = !a.level(room)
	for i := 0; i < len(a.ticks) && !a.slanted; i++ {
		a.ticks[i].lines = wrap(a.Categories[int(a.ticks[i].value)], tickSize, room-gap, 3)
	}
}

func (a *Axis) widest() (w vg.Length) {
	for _, t := range a.ticks {
		for _, line := range t.lines {
			w = max(w, width(line, tickSize))
		}
	}
	return w
}

// slant is steep, so that the first label stays clear of the figure's edge.
const slant = math.Pi / 3

const upright = math.Pi / 2

// depth is the room that the axis takes beside the data area.
func (a *Axis) depth(labelled bool) vg.Length {
	d := a.widest()
	switch {
	case a.slanted:
		d = d*vg.Length(math.Sin(slant)) + tickSize/2
	case a.horizontal:
		d = lineStep
		for _, t := range a.ticks {
			d = max(d, vg.Length(len(t.lines))*lineStep)
		}
	}
	if d += tickMark + 3; labelled {
		d += vg.Length(len(a.labels))*lineStep + 3
	}
	return d
}

func (a *area) grid() {
	var lines [][]vg.Point
	for _, t := range a.x.ticks {
		if u := a.x.share(t.value); a.x.Categories == nil {
			lines = append(lines, []vg.Point{a.place(u, 0), a.place(u, 1)})
		}
	}
	for _, t := range a.y.ticks {
		if v := a.y.share(t.value); a.y.Categories == nil {
			lines = append(lines, []vg.Point{a.place(0, v), a.place(1, v)})
		}
	}
	a.stroke(Pen{Color: rgb(0xececec), Width: 0.5}, lines...)
}

func (a *area) axes(labelX, labelY bool) {
	lines := [][]vg.Point{corners(a.Min, a.Max)}
	for _, t := range a.x.ticks {
		p := a.place(a.x.share(t.value), 0)
		lines = append(lines, []vg.Point{p, p.Sub(vg.Point{Y: tickMark})})
		l := label{size: tickSize, align: 0.5, at: p.Sub(vg.Point{Y: tickMark + 6.5})}
		if a.x.slanted {
			l.align, l.angle, l.at.Y = 1, slant, l.at.Y+3
		}
		writeLines(a, t.lines, l)
	}
	for _, t := range a.y.ticks {
		p := a.place(0, a.y.share(t.value))
		lines = append(lines, []vg.Point{p, p.Sub(vg.Point{X: tickMark})})
		writeLines(a, t.lines, label{size: tickSize, align: 1, at: p.Sub(vg.Point{X: tickMark + 2})})
	}
	a.stroke(Pen{Color: Grey, Width: 0.6}, lines...)
	if labelX {
		writeLines(a, a.x.labels, label{size: labelSize, align: 0.5, at: a.place(0.5, 0).Sub(vg.Point{Y: a.x.depth(false) + 6})})
	}
	if labelY {
		writeLines(a, a.y.labels, label{size: labelSize, align: 0.5, angle: upright, at: a.place(0, 0.5).Sub(vg.Point{X: a.y.depth(true) - 5})})
	}
}
