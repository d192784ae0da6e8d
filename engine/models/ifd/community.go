package ifd

import (
	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/engine/models/internal/declare"
)

// A species has a growth rate and a carrying capacity in each habitat.
type species struct {
	r, k [2]float64
	// rivalry is the effect of one competitor, in conspecifics: α for N, β for P.
	rivalry float64
}

// A community is the parameters that both models share.
type community struct{ n, p species }

// The defaults are those of Fig. 3B, where σ = 0.8.
var communityParams = declare.Params[community]{
	growthRate("r_N1", 3, "N in habitat 1", func(c *community) *float64 { return &c.n.r[0] }),
	growthRate("r_N2", 2, "N in habitat 2", func(c *community) *float64 { return &c.n.r[1] }),
	growthRate("r_P1", 4, "P in habitat 1", func(c *community) *float64 { return &c.p.r[0] }),
	growthRate("r_P2", 1, "P in habitat 2", func(c *community) *float64 { return &c.p.r[1] }),
	capacity("K_N1", 6.25, "N in habitat 1", func(c *community) *float64 { return &c.n.k[0] }),
	capacity("K_N2", 3.75, "N in habitat 2", func(c *community) *float64 { return &c.n.k[1] }),
	capacity("K_P1", 5, "P in habitat 1", func(c *community) *float64 { return &c.p.k[0] }),
	capacity("K_P2", 3.75, "P in habitat 2", func(c *community) *float64 { return &c.p.k[1] }),
	declare.Number("alpha", 3.0/16, engine.AtLeast(0), "", "competitive effect of one P on N, relative to that of one N",
		func(c *community) *float64 { return &c.n.rivalry }),
	declare.Number("beta", 1.0/7, engine.AtLeast(0), "", "competitive effect of one N on P, relative to that of one P",
		func(c *community) *float64 { return &c.p.rivalry }),
}

func growthRate(name string, value float64, of string, field func(*community) *float64) declare.Param[community] {
	return declare.Number(name, value, engine.Above(0), "1/time", "intrinsic growth rate of "+of, field)
}

func capacity(name string, value float64, of string, field func(*community) *float64) declare.Param[community] {
	return declare.Number(name, value, engine.Above(0), "density", "carrying capacity of "+of, field)
}

// vitalRates splits equation 9's per-capita growth into births, at rate r, and
// deaths from crowding. The shares are those in habitat 1.
func (s *species) vitalRates(density, share, rivals, rivalShare float64) (birth, death float64) {
	shares, rivalShares := [2]float64{share, 1 - share}, [2]float64{rivalShare, 1 - rivalShare}
	for h := range shares {
		crowd := float64(shares[h]*density) + float64(s.rivalry*rivalShares[h]*rivals)
		born := float64(shares[h] * s.r[h])
		birth += born
		death += born * crowd / s.k[h]
	}
	return birth, death
}

// growth is the per-capita growth rate, which is zero on the species' isocline.
func (s *species) growth(density, share, rivals, rivalShare float64) float64 {
	birth, death := s.vitalRates(density, share, rivals, rivalShare)
	return birth - death
}
