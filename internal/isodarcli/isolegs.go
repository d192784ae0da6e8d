package isodarcli

import (
	"fmt"
	"math"

	"github.com/ecosweep/ecosweep/analysis/isodar"
)

// isolegReport is in terms of N1 and N2, the densities over both habitats.
type isolegReport struct {
	ShareA float64  `json:"share_a"`
	Legs   []isoleg `json:"legs"`
	// Ghost says whether any densities on the map are in the ghost region.
	Ghost bool `json:"ghost"`
	// GhostRows counts the censuses of both species whose densities are.
	GhostRows int `json:"ghost_rows"`

	pair     isodar.Pair
	censuses [][2]float64
	limits   [2]float64 // of the map
	habitats [2]string  // the one that each species prefers
}

// An isoleg is own density = Intercept + Slope × the rival's, while the rival
// keeps to the habitat that it prefers. Curve is all of it, as points (N1, N2)
// with null where it is off the map.
type isoleg struct {
	Species   int         `json:"species"`
	Intercept number      `json:"intercept"`
	Slope     number      `json:"slope"`
	Curve     [][2]number `json:"curve"`
}

func newIsolegReport(isodars []*isodarReport, shareA float64, shared bool) *isolegReport {
	r := &isolegReport{
		ShareA: shareA, habitats: [2]string{isodars[0].habitats[0], isodars[1].habitats[0]},
		pair: isodar.Pair{Isodars: [2]*isodar.Isodar{isodars[0].fitted, isodars[1].fitted}, Share: shareA, Shared: shared},
	}
	for _, row := range isodars[0].census {
		n := [2]float64{shareA*row[isodar.Here] + (1-shareA)*row[isodar.There], shareA*row[isodar.RivalHere] + (1-shareA)*row[isodar.RivalThere]}
		r.censuses, r.limits = append(r.censuses, n), [2]float64{max(r.limits[0], 1.08*n[0]), max(r.limits[1], 1.08*n[1])}
		if min(n[0], n[1]) > 0 && r.pair.Ghost(n[0], n[1]) {
			r.GhostRows++
		}
	}
	for species := range 2 {
		intercept, slope := r.pair.IsolegLine(species)
		r.Legs = append(r.Legs, isoleg{species + 1, number(intercept), number(slope), r.curve(species, 40)})
	}
	n1, _, _ := r.ghostRegion()
	r.Ghost = r.GhostRows > 0 || n1 != nil
	return r
}

// curve samples a species' isoleg at even steps of its rival's density.
func (r *isolegReport) curve(species, steps int) (points [][2]number) {
	for i := range steps + 1 {
		var point [2]number
		rival := r.limits[1-species] * float64(i) / float64(steps)
		point[species], point[1-species] = number(r.pair.Isoleg(species, rival, r.limits[species])), number(rival)
		points = append(points, point)
	}
	return points
}

// ghostRegion returns the values of N1 at which the map crosses the ghost
// region, and the least and greatest N2 in it at each.
func (r *isolegReport) ghostRegion() (n1, low, high []float64) {
	const steps = 600
	for i := range steps + 1 {
		x, least, most := r.limits[0]*float64(i)/steps, math.Inf(1), math.Inf(-1)
		for j := range steps + 1 {
			if y := r.limits[1] * float64(j) / steps; r.pair.Ghost(x, y) {
				least, most = min(least, y), y
			}
		}
		if least <= most {
			n1, low, high = append(n1, x), append(low, least), append(high, most)
		}
	}
	return n1, low, high
}

func (r *isolegReport) write(p *page) {
	p.blank()
	p.sayf("ISOLEGS, for densities N1 and N2 over both habitats, with %.4g%% of the area in A", 100*r.ShareA)
	p.blank()
	for i, leg := range r.Legs {
		if !leg.Intercept.defined() {
			p.sayf("  - Species %d's isoleg is not a straight line, because of its interaction terms; --plot draws it.", leg.Species)
			continue
		}
		if leg.Intercept <= 0 && leg.Slope <= 1e-12 {
			p.sayf("  - While species %d keeps to habitat %s, species %d uses %s even when rare.", 2-i, r.habitats[1-i], leg.Species, map[string]string{"A": "B", "B": "A"}[r.habitats[i]])
			continue
		}
		bound := leg.Intercept.String()
		if math.Abs(float64(leg.Slope)) > 1e-12 {
			bound += fmt.Sprintf(" %s %v N%d", map[bool]string{true: "+", false: "-"}[leg.Slope > 0], max(leg.Slope, -leg.Slope), 2-i)
		}
		p.sayf("  - While species %d keeps to habitat %s, species %d keeps to %s if N%[3]d < %[5]s.", 2-i, r.habitats[1-i], leg.Species, r.habitats[i], bound)
	}
	switch {
	case r.pair.Shared:
		p.sayf("  - Species that prefer the same habitat have no ghost region.")
	case r.Ghost:
		p.sayf("  - Where both keep to their own habitats their competition cannot be seen. This ghost region holds %d of the %d censuses.", r.GhostRows, len(r.censuses))
	default:
		p.sayf("  - There is no ghost region: at none of the densities seen do both keep to their own habitats.")
	}
	p.sayf("  - Isolegs extend the isodars to an empty habitat, beyond the data: treat them as a sketch.")
}
