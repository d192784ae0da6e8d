package ifd

import (
	"context"
	"math"
	"slices"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/engine/models/internal/declare"
)

// mapModel is ifd-map: one point of a habitat selection map.
type mapModel struct{}

// A mapPoint is ifd-map's parameters and results.
type mapPoint struct {
	community
	densityN, densityP, first float64

	ifds               [2]distribution
	transect           distribution
	isolegsN, isolegsP [2]float64
	theory             prediction
}

var missing = distribution{math.NaN(), math.NaN()}

var mapParams = declare.Params[mapPoint]{
	declare.Number("N", 5, engine.AtLeast(0), "density", "density of N over both habitats", func(m *mapPoint) *float64 { return &m.densityN }),
	declare.Number("P", 5, engine.AtLeast(0), "density", "density of P over both habitats", func(m *mapPoint) *float64 { return &m.densityP }),
	declare.Choice("first", arrivals, "for the transect outputs: the species held at its density while the other rises from 0",
		func(m *mapPoint) *float64 { return &m.first }),
}

var mapOutputs = declare.Outputs[mapPoint]{
	declare.Integer("ifd_count", "number of stable ideal free distributions (IFDs): 1 or 2", (*mapPoint).count).AsMain(),
	declare.Label("ifd_case", caseLabels, "case of appendix A and Fig. 2", func(m *mapPoint) int { return caseOf(m.ifds) }).AsMain(),
	declare.Label("region", append(slices.Clone(patternLabels), twoIFDs), "region of the map, as (share of N, share of P) in habitat 1", (*mapPoint).region),
	declare.Real("share_N", "", "share of N in habitat 1; of two IFDs, the one with the larger share_N", func(m *mapPoint) float64 { return m.ifds[nHolds1].n }).AsMain(),
	declare.Real("share_P", "", "share of P in habitat 1 at that IFD", func(m *mapPoint) float64 { return m.ifds[nHolds1].p }).AsMain(),
	declare.Real("share_N_alt", "", "share of N in habitat 1 at the second IFD; null if there is none", func(m *mapPoint) float64 { return m.second().n }),
	declare.Real("share_P_alt", "", "share of P in habitat 1 at the second IFD; null if there is none", func(m *mapPoint) float64 { return m.second().p }),
	declare.Real("share_N_transect", "", "share of N in habitat 1 under the priority effect (Fig. 6)", func(m *mapPoint) float64 { return m.transect.n }),
	declare.Real("share_P_transect", "", "share of P in habitat 1 under the priority effect (Fig. 6)", func(m *mapPoint) float64 { return m.transect.p }),
	declare.Real("isoleg_N1", "density", "0% isoleg: N keeps to habitat 1 below this density, with P as it is; null with two IFDs", func(m *mapPoint) float64 { return m.isolegsN[0] }),
	declare.Real("isoleg_N2", "density", "100% isoleg: N keeps to habitat 2 below this density, with P as it is; null with two IFDs", func(m *mapPoint) float64 { return m.isolegsN[1] }),
	declare.Real("isoleg_P1", "density", "0% isoleg: P keeps to habitat 1 below this density, with N as it is; null with two IFDs", func(m *mapPoint) float64 { return m.isolegsP[0] }),
	declare.Real("isoleg_P2", "density", "100% isoleg: P keeps to habitat 2 below this density, with N as it is; null with two IFDs", func(m *mapPoint) float64 { return m.isolegsP[1] }),
	declare.Real("growth_N", "1/time", "per-capita growth of N (equation 9); 0 on its isocline", func(m *mapPoint) float64 { return m.growthN(m.ifds[nHolds1]) }),
	declare.Real("growth_P", "1/time", "per-capita growth of P (equation 9); 0 on its isocline", func(m *mapPoint) float64 { return m.growthP(m.ifds[nHolds1]) }),
	declare.Real("growth_N_alt", "1/time", "growth_N at the second IFD; null if there is none", func(m *mapPoint) float64 { return m.growthN(m.second()) }),
	declare.Real("growth_P_alt", "1/time", "growth_P at the second IFD; null if there is none", func(m *mapPoint) float64 { return m.growthP(m.second()) }),
	declare.Real("N_equilibrium", "density", "N at the stable equilibrium (appendix C); null if there are several", func(m *mapPoint) float64 { return m.theory.n }),
	declare.Real("P_equilibrium", "density", "P at the stable equilibrium; null if there are several", func(m *mapPoint) float64 { return m.theory.p }),
}

func (mapModel) Describe() engine.Description {
	return engine.Description{
		Name:       "ifd-map",
		Version:    "1",
		Doc:        "Ideal free distributions of two competitors in two habitats, at given densities (Křivan & Sirot 2002)",
		Params:     slices.Concat(mapParams.Describe(), communityParams.Describe()),
		Outputs:    mapOutputs.Describe(),
		Stochastic: "false",
	}
}

func (mapModel) Run(_ context.Context, r *engine.Replicate) error {
	var m mapPoint
	communityParams.Read(&m.community, mapParams.Read(&m, r.Params))
	g := m.game(m.densityN, m.densityP)
	m.ifds = g.solve()

	alone := m.game(m.densityN, 0)
	if branch(m.first) == pHolds1 {
		alone = m.game(0, m.densityP)
	}
	m.transect = m.ifds[follow(&alone, &g, branch(m.first))]

	at := m.ifds[nHolds1]
	if m.count() == 2 { // Isolegs are undefined here.
		at = missing
	}
	m.isolegsN[0], m.isolegsN[1] = g.n.isolegs(m.densityP, at.p*m.densityP)
	m.isolegsP[0], m.isolegsP[1] = g.p.isolegs(m.densityN, at.n*m.densityN)
	m.theory = m.predict()
	mapOutputs.Write(&m, r.Outputs)
	return nil
}

func (m *mapPoint) count() int {
	if m.ifds[nHolds1] == m.ifds[pHolds1] {
		return 1
	}
	return 2
}

func (m *mapPoint) region() pattern {
	if m.count() == 2 {
		return pattern(len(patternLabels))
	}
	return m.ifds[nHolds1].pattern()
}

func (m *mapPoint) second() distribution {
	if m.count() == 1 {
		return missing
	}
	return m.ifds[pHolds1]
}

func (m *mapPoint) growthN(d distribution) float64 {
	return m.n.growth(m.densityN, d.n, m.densityP, d.p)
}

func (m *mapPoint) growthP(d distribution) float64 {
	return m.p.growth(m.densityP, d.p, m.densityN, d.n)
}
