package sweep

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"slices"

	"github.com/ecosweep/ecosweep/engine"
)

// A design computes any row of a sample on its own. Its rows are a stored
// format: run directories hold only the seed.
type design interface {
	// fill gives each parameter a number from 0 to 1. scratch is as long as unit.
	fill(row int, unit []float64, scratch []int)
}

func newDesign(s *Sample) design {
	switch s.Method {
	case Random:
		return newIndependent(s)
	case LHS:
		return newHypercube(s)
	case Halton:
		return newHalton(s.Seed, len(s.Params))
	case Saltelli:
		return saltelli{newHalton(s.Seed, 2*len(s.Params))}
	}
	return &morris{newSource(s.Seed, Morris), s}
}

// A source is a family of generators, apart from every replicate's.
type source struct {
	seed int64
	key  engine.Key
}

func newSource(seed int64, purpose string) source {
	sum := sha256.Sum256([]byte("sample " + purpose))
	return source{seed, engine.Key{binary.LittleEndian.Uint64(sum[:]), binary.LittleEndian.Uint64(sum[8:])}}
}

func (s source) at(i int) (r engine.Rand) {
	r.Seed(engine.NewStream(s.seed, s.key, i), 0)
	return r
}

// shuffle fills order with a random permutation (Fisher and Yates).
func shuffle(r *engine.Rand, order []int) {
	for i := range order {
		j := r.IntN(i + 1)
		order[i], order[j] = order[j], i
	}
}

// independent draws each parameter from a source keyed by its name, so that the
// others keep their values when one is added or moved.
type independent []source

func newIndependent(s *Sample) independent {
	var d independent
	for _, p := range s.Params {
		d = append(d, newSource(s.Seed, "draw "+p.Name))
	}
	return d
}

func (d independent) fill(row int, unit []float64, _ []int) {
	for i, s := range d {
		r := s.at(row)
		unit[i] = (float64(r.Uint64()>>24) + 0.5) / (1 << 40)
	}
}

// A hypercube is a Latin hypercube (McKay, Beckman and Conover 1979).
type hypercube struct {
	jitter independent
	slices []permutation
}

func newHypercube(s *Sample) *hypercube {
	d := &hypercube{jitter: newIndependent(s)}
	for _, p := range s.Params {
		r := newSource(s.Seed, "slices "+p.Name).at(0)
		d.slices = append(d.slices, newPermutation(&r, s.Count))
	}
	return d
}

func (d *hypercube) fill(row int, unit []float64, _ []int) {
	d.jitter.fill(row, unit, nil)
	for i := range d.slices {
		p := &d.slices[i]
		unit[i] = min((float64(p.at(row))+unit[i])/float64(p.size), 1-0x1p-53)
	}
}

// A permutation shuffles 0 … size−1 in memory that grows as √size. It is a
// Feistel network on a square, applied again until the result is in range
// (Black and Rogaway 2002).
type permutation struct {
	size, side int
	rounds     [8][]int32
}

func newPermutation(r *engine.Rand, size int) permutation {
	// On a very small square, the rounds would not mix well.
	p := permutation{size: size, side: max(8, int(math.Ceil(math.Sqrt(float64(size)))))}
	for i := range p.rounds {
		p.rounds[i] = make([]int32, p.side)
		for j := range p.rounds[i] {
			p.rounds[i][j] = int32(r.IntN(p.side))
		}
	}
	return p
}

func (p *permutation) at(i int) int {
	left, right := i/p.side, i%p.side
	for {
		for _, shift := range &p.rounds {
			sum := left + int(shift[right])
			if sum >= p.side {
				sum -= p.side
			}
			left, right = right, sum
		}
		if i = left*p.side + right; i < p.size {
			return i
		}
	}
}

// halton is Halton's sequence, with each digit's values permuted at random
// (Owen 2017). It has one entry for each dimension.
type halton []radicalInverse

type radicalInverse struct {
	base  uint32
	cells float64 // the base to the power of the number of digits
	// digits gives what each value of each digit adds, in cells. zeros gives
	// what all the digits from one on add when they are 0.
	digits [][]int64
	zeros  []int64
}

func newHalton(seed int64, dimensions int) halton {
	var d halton
	src := newSource(seed, Halton)
	for base := uint32(2); len(d) < dimensions; base++ {
		if !slices.ContainsFunc(d, func(v radicalInverse) bool { return base%v.base == 0 }) {
			r := src.at(len(d))
			d = append(d, newRadicalInverse(&r, int64(base)))
		}
	}
	return d
}

func newRadicalInverse(r *engine.Rand, base int64) radicalInverse {
	cells := base
	for cells*base <= 1<<50 {
		cells *= base
	}
	v := radicalInverse{base: uint32(base), cells: float64(cells)}
	order := make([]int, base)
	for weight := cells / base; weight > 0; weight /= base {
		shuffle(r, order)
		digit := make([]int64, base)
		for i, x := range order {
			digit[i] = int64(x) * weight
		}
		v.digits = append(v.digits, digit)
	}
	v.zeros = make([]int64, len(v.digits)+1)
	for i, digit := range slices.Backward(v.digits) {
		v.zeros[i] = v.zeros[i+1] + digit[0]
	}
	return v
}

func (v *radicalInverse) at(row int) float64 {
	var cell int64
	place := 0
	for rest := uint32(row); rest > 0; rest /= v.base {
		cell += v.digits[place][rest%v.base]
		place++
	}
	return (float64(cell+v.zeros[place]) + 0.5) / v.cells
}

func (d halton) fill(row int, unit []float64, _ []int) {
	for i := range d {
		unit[i] = d[i].at(row)
	}
}

// saltelli takes the matrices A and B from the even and the odd dimensions.
type saltelli struct{ base halton }

func (d saltelli) fill(row int, unit []float64, _ []int) {
	block, position := row/(len(unit)+2), row%(len(unit)+2)
	for i := range unit {
		dimension := 2 * i
		if position == 1 || position == 2+i {
			dimension++
		}
		unit[i] = d.base[dimension].at(block)
	}
}

// morris is the design of Morris (1991): from a random corner of the lattice,
// each parameter in random order jumps half the levels, up or down.
type morris struct {
	source source
	sample *Sample
}

// trajectory fills in the levels at a row, and the order of the block's jumps.
func (d *morris) trajectory(row int, levels []float64, order []int) {
	size, count := len(order)+1, d.sample.Levels
	r := d.source.at(row / size)
	shuffle(&r, order)
	for jump, param := range order {
		level := r.IntN(count)
		if jump < row%size {
			level = (level + count/2) % count
		}
		levels[param] = float64(level)
	}
}

func (d *morris) fill(row int, unit []float64, scratch []int) {
	d.trajectory(row, unit, scratch)
	count := float64(d.sample.Levels)
	for i := range unit {
		if d.sample.Params[i].isNormal() { // it has no ends to visit
			unit[i] = (unit[i] + 0.5) / count
		} else {
			unit[i] /= count - 1
		}
	}
}

func (d *morris) step(row int) (param int, delta float64) {
	k, count := len(d.sample.Params), float64(d.sample.Levels)
	levels, order := make([]float64, k), make([]int, k)
	d.trajectory(row, levels, order)
	param, delta = order[row%(k+1)-1], count/(2*(count-1))
	if 2*levels[param] < count {
		delta = -delta
	}
	return param, delta
}
