package habitat

import (
	"math"

	"github.com/ecosweep/ecosweep/analysis"
)

// A tally sums up the censuses after burn-in, in constant memory.
type tally struct {
	generations, ideal, settled, ghost float64

	extinct [3]float64
	density [3][2]float64
	flow    [3]flows

	totals    sums // each prey's total, now and a generation earlier
	prey      sums // while both prey occupy both habitats
	predators sums // while the predator does
}

// flows sums up one species' net emigration from habitat A.
type flows struct {
	net, either, generations float64
	mostOut, mostIn          float64 // in one generation; mostIn is 0 or less
}

// The columns of tally.prey: densities as in census, then carrying capacities.
const (
	n1A = iota
	n1B
	n2A
	n2B
	nPA
	nPB
	k1A
	k1B
	k2A
	k2B
	columns
)

// The columns of tally.totals.
const (
	total1 = iota
	total2
	lagged1
	lagged2
)

// add counts a census, given the prey's totals a generation earlier.
func (t *tally) add(c *census, lagged [2]float64) {
	n, k := &c.density, &c.capacity
	var both [3]bool
	for s := range n {
		both[s] = n[s][habitatA] > 0 && n[s][habitatB] > 0
		t.extinct[s] += count(!both[s])
		t.density[s][habitatA] += n[s][habitatA]
		t.density[s][habitatB] += n[s][habitatB]
		t.flow[s].add(c.flow[s])
	}
	t.generations++
	t.ideal += count(c.ideal)
	t.settled += count(c.settled)
	t.ghost += count(segregated(n[prey1], n[prey2]) || segregated(n[prey2], n[prey1]))

	now := c.totals()
	t.totals.add(now[prey1], now[prey2], lagged[prey1], lagged[prey2])
	if both[prey1] && both[prey2] {
		t.prey.add(n[0][0], n[0][1], n[1][0], n[1][1], n[2][0], n[2][1], k[0][0], k[0][1], k[1][0], k[1][1])
	}
	if both[predator] {
		t.predators.add(n[predator][habitatA], n[predator][habitatB])
	}
}

// segregated reports whether x lives only in habitat A, and y only in B.
func segregated(x, y [2]float64) bool {
	return x[habitatB] == 0 && y[habitatA] == 0 && x[habitatA] > 0 && y[habitatB] > 0
}

func count(yes bool) float64 { return float64(bit(yes)) }

func (f *flows) add(out float64) {
	f.net += out
	f.either += math.Abs(out)
	f.generations += count(out != 0)
	if out > f.mostOut {
		f.mostOut = out
	}
	if out < f.mostIn {
		f.mostIn = out
	}
}

// sums accumulates what a regression needs to know of its rows. It works with
// differences from the first row, which keeps precision and leaves a constant
// column at exactly zero.
type sums struct {
	rows, width int
	first, sum  [columns]float64
	cross       [columns][columns]float64 // the lower triangle
}

// add counts a row, which it overwrites.
func (s *sums) add(row ...float64) {
	if s.rows == 0 {
		s.width = copy(s.first[:], row)
	}
	s.rows++
	for i := range row {
		row[i] -= s.first[i]
		if d := row[i]; d != 0 {
			s.sum[i] += d
			cross := s.cross[i][:i+1]
			for j, e := range row[:len(cross)] {
				cross[j] += float64(d * e)
			}
		}
	}
}

// moments fills m, reusing its memory.
func (s *sums) moments(m *analysis.Moments) {
	m.N, m.Mean, m.Cross = s.rows, m.Mean[:0], m.Cross[:0]
	for i := range s.width {
		shift := s.sum[i] / float64(s.rows)
		m.Mean = append(m.Mean, s.first[i]+shift)
		for j := range s.width {
			m.Cross = append(m.Cross, s.cross[i][j]-float64(shift*s.sum[j]))
		}
	}
}
