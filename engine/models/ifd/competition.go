package ifd

import (
	"context"
	"math"
	"slices"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/engine/models/internal/continuous"
	"github.com/ecosweep/ecosweep/engine/models/internal/declare"
)

// competitionModel is ifd-competition: equation 9, with the animals always at an IFD.
type competitionModel struct{}

const defaultTime, defaultVolume = 200, 10

var system = continuous.New(defaultTime, defaultVolume,
	continuous.State{Name: "N", Doc: "species N", Start: 5},
	continuous.State{Name: "P", Doc: "species P", Start: 5},
)

// A contest is one replicate of ifd-competition.
type contest struct {
	community
	first float64

	ruleN, ruleP chooser
	started      bool
	last         game   // at the last accepted state
	branch       branch // meaningful only while last has two IFDs

	final    distribution // NaN for a species that is extinct
	observed outcome
	theory   prediction
}

var contestParams = declare.Params[contest]{
	declare.Choice("first", arrivals, "the species that arrived first; matters only if the start has two IFDs", func(c *contest) *float64 { return &c.first }),
}

var contestOutputs = declare.Outputs[contest]{
	declare.Label("outcome", outcomeLabels[:dependsOnStart], "how the species share the habitats at the end", func(c *contest) outcome { return c.observed }).AsMain(),
	declare.Bool("ghost", "both species survive, each in a habitat of its own: the ghost of competition", func(c *contest) bool { return c.observed.segregated() }).AsMain(),
	declare.Real("share_N_final", "", "share of N in habitat 1 at the end; null if N is extinct", func(c *contest) float64 { return c.final.n }),
	declare.Real("share_P_final", "", "share of P in habitat 1 at the end; null if P is extinct", func(c *contest) float64 { return c.final.p }),
	declare.Label("predicted_outcome", outcomeLabels, "outcome at the stable equilibrium (appendix C)", func(c *contest) outcome { return c.theory.outcome }),
	declare.Real("N_equilibrium", "density", "N at the stable equilibrium; null if there are several", func(c *contest) float64 { return c.theory.n }),
	declare.Real("P_equilibrium", "density", "P at the stable equilibrium; null if there are several", func(c *contest) float64 { return c.theory.p }),
	declare.Bool("stable_N1_P2", "N in habitat 1 and P in habitat 2 is a stable equilibrium (appendix C)", func(c *contest) bool { return c.canSegregate(0, 1) }),
	declare.Bool("stable_N2_P1", "N in habitat 2 and P in habitat 1 is a stable equilibrium (appendix C)", func(c *contest) bool { return c.canSegregate(1, 0) }),
}

func (competitionModel) Describe() engine.Description {
	return system.Describe(engine.Description{
		Name:    "ifd-competition",
		Version: "1",
		Doc:     "Population dynamics of two competitors that keep to an ideal free distribution (Křivan & Sirot 2002)",
		Params:  slices.Concat(contestParams.Describe(), communityParams.Describe()),
		Outputs: contestOutputs.Describe(),
	})
}

func (competitionModel) Check(params []engine.Value) error { return system.Check(params) }

func (competitionModel) Run(ctx context.Context, r *engine.Replicate) error {
	c := new(contest)
	c.configure(r.Params)
	path, own, err := system.Run(ctx, r, c)
	if err != nil {
		return err
	}
	c.final = c.distribution(path.End)
	if !path.Present[0] {
		c.final.n = math.NaN()
	}
	if !path.Present[1] {
		c.final.p = math.NaN()
	}
	c.observed, c.theory = outcomeOf(c.final), c.predict()
	contestOutputs.Write(c, own)
	return nil
}

func (c *contest) configure(params []engine.Value) {
	communityParams.Read(&c.community, contestParams.Read(c, params))
	c.ruleN, c.ruleP = c.n.chooser(), c.p.chooser()
}

// Flows is equation 9.
func (c *contest) Flows(x, gain, loss []float64) {
	d := c.distribution(x)
	birthN, deathN := c.n.vitalRates(x[0], d.n, x[1], d.p)
	birthP, deathP := c.p.vitalRates(x[1], d.p, x[0], d.n)
	gain[0], loss[0] = birthN*x[0], deathN*x[0]
	gain[1], loss[1] = birthP*x[1], deathP*x[1]
}

// distribution returns the IFD that the animals would reach at densities x. It
// changes nothing, because integrators try states that they then reject.
func (c *contest) distribution(x []float64) distribution {
	g := newGame(c.ruleN, c.ruleP, x[0], x[1])
	ifds := g.solve()
	if ifds[nHolds1] == ifds[pHolds1] {
		return ifds[nHolds1]
	}
	return ifds[follow(&c.last, &g, c.branch)]
}

// Remember keeps the branch. The IFD that replaces a vanished one also exists on
// the near side of the boundary, so the animals never flip straight back.
func (c *contest) Remember(x []float64) {
	g := newGame(c.ruleN, c.ruleP, x[0], x[1])
	switch {
	case !c.started:
		c.started, c.branch = true, g.settle(branch(c.first))
	case g.rivalry() > 1:
		c.branch = follow(&c.last, &g, c.branch)
	}
	c.last = g
}
