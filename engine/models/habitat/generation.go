package habitat

import (
	"math"

	"github.com/ecosweep/ecosweep/engine"
	"github.com/ecosweep/ecosweep/internal/fmath"
)

// Each source of noise has its own substream, so that common random numbers
// give every point the same weather.
const (
	orderStream = iota
	densityStream
	capacityStream
)

// leastCapacity is the smallest share of its base to which noise can bring K.
const leastCapacity = 1e-6

// A community is the replicate that occupies one lane of a pack.
type community struct {
	*pack
	lane      int
	replicate *engine.Replicate

	generation                  int
	capacity                    [2][2]float64 // the current K
	bornInA                     [3]float64    // density in habitat A before dispersal
	totals                      [2]float64    // of each prey at the last census
	densityNoise, capacityNoise engine.Rand
	tally                       tally
}

func (c *community) param(index int) float64 { return c.replicate.Params[index].Num }

// colonise starts a replicate, and leaves it ready to disperse.
func (c *community) colonise(p *pack, lane int, r *engine.Replicate) {
	*c = community{pack: p, lane: lane, replicate: r}
	i, response := c.lane, c.param(inResponse)
	for h := range 2 {
		attack := c.param(inAttack + h)
		c.search[h][i] = attack * c.param(inSearchTime)
		c.density[predator][h][i] = c.param(inP0+h) * c.param(inPredators)
		for s := range 2 {
			own, other := 2*s+h, 2*(1-s)+h
			c.growth[s][h][i] = fmath.Log(c.param(inLambda + own))
			c.setCapacity(s, h, c.param(inK+own))
			c.density[s][h][i] = c.capacity[s][h]
			c.alpha[s][h][i] = c.param(inAlpha+own) * c.param(inCompetition)
			c.conversion[s][h][i] = c.param(inConversion + own)
			c.ownDelay[s][h][i], c.otherDelay[s][h][i] = 0, 0
			if response != linear {
				c.ownDelay[s][h][i] = attack * c.param(inHandling+own)
			}
			if response == disk {
				c.otherDelay[s][h][i] = attack * c.param(inHandling+other)
			}
		}
	}
	c.maxRounds[i] = c.param(inMaxRounds)
	c.densityNoise.Seed(r.Stream, densityStream)
	c.capacityNoise.Seed(r.Stream, capacityStream)
	var order engine.Rand
	order.Seed(r.Stream, orderStream)
	c.order[i] = order.Uint64() | 1 // The generator must not start at zero.

	c.awaitDispersal()
	start := c.census()
	c.record(&start, false)
	c.totals = start.totals()
}

// advance takes a community that has just dispersed through the rest of its
// generation. It reports whether another generation follows.
func (c *community) advance() bool {
	c.generation++
	last := float64(c.generation) == c.param(inGenerations)
	now := c.census()
	c.record(&now, last)
	if float64(c.generation) > c.param(inBurnIn) {
		c.tally.add(&now, c.totals)
	}
	c.totals = now.totals()
	if last {
		return false
	}
	c.perturb()
	c.grow()
	c.awaitDispersal()
	return true
}

func (c *community) awaitDispersal() {
	for s := range c.bornInA {
		c.bornInA[s] = c.density[s][habitatA][c.lane]
	}
	c.startDispersal(c.lane)
}

// A census is what a field ecologist could see just after dispersal.
type census struct {
	density        [3][2]float64
	capacity       [2][2]float64
	flow           [3]float64 // net emigration from habitat A
	ideal, settled bool
}

func (c *community) census() census {
	now := census{capacity: c.capacity, ideal: c.ideal(c.lane), settled: c.settled(c.lane)}
	for s := range now.density {
		now.density[s] = [2]float64{c.density[s][habitatA][c.lane], c.density[s][habitatB][c.lane]}
		now.flow[s] = c.bornInA[s] - now.density[s][habitatA]
	}
	return now
}

func (c *census) totals() [2]float64 {
	n := &c.density
	return [2]float64{n[prey1][habitatA] + n[prey1][habitatB], n[prey2][habitatA] + n[prey2][habitatB]}
}

// states names the columns that record writes.
var states = []string{"N_1A", "N_1B", "N_2A", "N_2B", "P_A", "P_B", "flow_1", "flow_2", "flow_p"}

func (c *community) record(now *census, last bool) {
	series, t := c.replicate.Series, float64(c.generation)
	if series != nil && (last || t >= series.Due()) {
		n := &now.density
		series.Record(t, n[0][0], n[0][1], n[1][0], n[1][1], n[2][0], n[2][1], now.flow[0], now.flow[1], now.flow[2])
	}
}

// perturb applies a year's non-regulating and regulating stochasticity.
func (c *community) perturb() {
	for s := range 2 {
		if level := c.param(inNonregulating); level > 0 {
			for h, factor := range weather(&c.densityNoise, level) {
				c.density[s][h][c.lane] *= max(factor, 0)
			}
		}
		if level := c.param(inRegulating); level > 0 {
			for h, factor := range weather(&c.capacityNoise, level) {
				c.setCapacity(s, h, c.param(inK+2*s+h)*max(factor, leastCapacity))
			}
		}
	}
}

// weather draws a factor for each habitat. Both lie on the same side of 1, and
// each is normal with a standard deviation of half the level.
func weather(rng *engine.Rand, level float64) [2]float64 {
	a := float64(rng.Normal() * level * 0.5) // Its sign serves both.
	b := math.Copysign(rng.Normal()*level*0.5, a)
	return [2]float64{1 + a, 1 + b}
}

func (c *community) setCapacity(s, h int, capacity float64) {
	c.capacity[s][h] = capacity
	c.crowding[s][h][c.lane] = c.growth[s][h][c.lane] / capacity
}

// grow applies equations 5 and 6.
func (c *community) grow() {
	i := c.lane
	for h := range 2 {
		n1, n2, predators := &c.density[prey1][h][i], &c.density[prey2][h][i], &c.density[predator][h][i]
		fitness1, fitness2 := c.preyFitness(i, prey1, h, *n1), c.preyFitness(i, prey2, h, *n2)
		if *predators > 0 {
			*predators *= c.larder(i, h).fitness(*predators)
		}
		*n1 *= fmath.Exp(fitness1)
		*n2 *= fmath.Exp(fitness2)
	}
}
