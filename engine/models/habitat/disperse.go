package habitat

import "math"

// patience is how often every species must decline to move before dispersal
// counts as settled.
const patience = 10

// A kernel runs one round of dispersal in each busy lane, and returns the lanes
// whose dispersal is over. It may change idle lanes and report them too.
type kernel func(p *pack, busy uint32) (over uint32)

// startDispersal readies lane i for a generation's first round.
func (p *pack) startDispersal(i int) {
	p.moves[prey1][i], p.moves[prey2][i], p.moves[predator][i] = 0, 0, 0
	p.earlier[i], p.rounds[i] = 0, 0
	p.cut[0][i], p.cut[1][i] = 0, math.MaxInt64
	if p.hunted(i) {
		p.cut[0][i], p.cut[1][i] = math.MinInt64/3, math.MaxInt64/3
	}
}

// ideal reports whether the last round moved nobody.
func (p *pack) ideal(i int) bool { return p.movers[i] == 0 }

// settled reports whether dispersal has ended of its own accord. A species
// declines to move in every round in which it does not move.
func (p *pack) settled(i int) bool {
	latest := p.rounds[i] - patience
	return p.ideal(i) || p.moves[prey1][i] <= latest && p.moves[prey2][i] <= latest && p.moves[predator][i] <= latest
}

// roundPortable is the kernel for any processor, and the definition of the
// others. Lanes start at different species, so it offers five turns, of which
// each lane takes three:
//
//	turn             prey 1  prey 2  predator  prey 1  prey 2
//	prey 1 starts      x       x        x
//	prey 2 starts              x        x        x
//	predator starts                     x        x       x
func roundPortable(p *pack, busy uint32) (over uint32) {
	var late1, late2, hunted uint32
	for i := range each(busy) {
		draw := p.nextOrder(i)
		late1 |= bit(draw > p.cut[prey1][i]) << i
		late2 |= bit(draw > p.cut[prey2][i]) << i
		hunted |= bit(p.hunted(i)) << i
	}
	p.movePrey(prey1, busy&^late1)
	p.movePrey(prey2, busy&^late2)
	p.movePredators(hunted)
	p.movePrey(prey1, late1)
	p.movePrey(prey2, late2)
	for i := range each(busy) {
		total := p.moves[prey1][i] + p.moves[prey2][i] + p.moves[predator][i]
		p.movers[i], p.earlier[i] = total-p.earlier[i], total
		p.rounds[i]++
		over |= bit(p.settled(i) || p.rounds[i] >= p.maxRounds[i]) << i
	}
	return over
}

func (p *pack) hunted(i int) bool {
	return p.density[predator][habitatA][i]+p.density[predator][habitatB][i] > 0
}

// nextOrder steps lane i's generator (Marsaglia 2003), which suits vector
// registers because it does not multiply.
func (p *pack) nextOrder(i int) int64 {
	x := p.order[i]
	x ^= x << 13
	x ^= x >> 7
	x ^= x << 17
	p.order[i] = x
	return int64(x)
}

// movePrey lets one individual of prey s leave the worse habitat in each of the
// given lanes, if it would be fitter after the move than before. The first loop
// is separate so that the processor can overlap the lanes' arithmetic.
func (p *pack) movePrey(s int, turn uint32) {
	n, fitness := &p.density[s], &p.fitness
	for i := range each(turn) {
		fitness[habitatA][i] = p.preyFitness(i, s, habitatA, n[habitatA][i])
		fitness[habitatB][i] = p.preyFitness(i, s, habitatB, n[habitatB][i])
	}
	for i := range each(turn) {
		from, to, mover := p.emigrant(i, s)
		p.move(i, s, from, mover, p.preyFitness(i, s, to, n[to][i]+mover))
	}
}

// movePredators is movePrey for the predator.
func (p *pack) movePredators(turn uint32) {
	n := &p.density[predator]
	for i := range each(turn) {
		for h := range 2 {
			p.food[h][i] = p.larder(i, h)
			p.fitness[h][i] = p.food[h][i].fitness(n[h][i])
		}
	}
	for i := range each(turn) {
		from, to, mover := p.emigrant(i, predator)
		p.move(i, predator, from, mover, p.food[to][i].fitness(n[to][i]+mover))
	}
}

// emigrant returns the worse habitat, the better one, and who would move: one
// individual, or the fraction that is left.
func (p *pack) emigrant(i, s int) (from, to int, mover float64) {
	from = int(bit(p.fitness[habitatB][i] < p.fitness[habitatA][i])) & 1
	return from, from ^ 1, min(p.density[s][from][i], 1)
}

// move completes a move that pays. It does not branch on that, which would be
// mispredicted often.
func (p *pack) move(i, s, from int, mover, after float64) {
	before := p.fitness[from][i]
	stays := float64(bit(after > before) & bit(mover > 0) & bit(before != p.fitness[from^1][i]))
	mover = float64(mover * stays)
	p.density[s][from][i] -= mover
	p.density[s][from^1][i] += mover
	p.moves[s][i] += stays
}
