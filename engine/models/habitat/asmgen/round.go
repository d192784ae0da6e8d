package main

import (
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	prey1, prey2, predator = 0, 1, 2
	habitatA, habitatB     = 0, 1
)

// round writes a kernel, with the five turns of roundPortable.
func (e *emitter) round(name string) {
	e.Function(name)
	e.Attributes(attr.NOSPLIT)
	e.SignatureExpr("func(p *struct{}, busy uint32) (over uint32)")
	// A lane is past a cut if that prey's turn comes after the predator's.
	late := func(s int) mask { return e.greaterInt(e.field("order"), e.field("cut", s)) }
	early := func(s int) mask { return e.not(late(s)) }

	e.eachGroup("order", func(reg.Register) { e.nextOrder() })
	e.eachGroup("early1", func(reg.Register) { e.movePrey(prey1, early(prey1)) })
	e.eachGroup("early2", func(reg.Register) { e.movePrey(prey2, early(prey2)) })
	e.eachGroup("predator", func(reg.Register) {
		e.skipWithoutPredators("predator")
		e.movePredator()
	})
	e.eachGroup("late1", func(reg.Register) { e.movePrey(prey1, late(prey1)) })
	e.eachGroup("late2", func(reg.Register) {
		e.skipWithoutPredators("late2")
		e.movePrey(prey2, late(prey2))
	})
	over := e.GP32()
	e.XORL(over, over)
	e.eachGroup("finish", func(firstBit reg.Register) {
		bits := e.finishRound()
		e.IMULL(firstBit, bits)
		e.ORL(bits, over)
	})
	e.Store(over, e.Return("over"))
	e.VZEROUPPER()
	e.RET()
}

// eachGroup loops over the registers' worth of lanes in which any is busy. They
// are independent, so the processor overlaps them. firstBit marks a group's
// first lane.
func (e *emitter) eachGroup(name string, body func(firstBit reg.Register)) {
	e.group = e.Load(e.Param("p"), e.GP64())
	busy, firstBit := e.Load(e.Param("busy"), e.GP32()), e.GP32()
	e.MOVL(operand.U32(1), firstBit)
	e.Label(name)
	e.TESTL(operand.U32(1<<e.width-1), busy)
	e.JZ(operand.LabelRef(name + "_next"))
	body(firstBit)
	e.Label(name + "_next")
	e.ADDQ(operand.U8(8*e.width), e.group)
	e.SHLL(operand.U8(e.width), firstBit)
	e.SHRL(operand.U8(e.width), busy)
	e.JNZ(operand.LabelRef(name))
}

func (e *emitter) skipWithoutPredators(loop string) {
	total := e.add(e.field("density", predator, habitatA), e.field("density", predator, habitatB))
	present := e.either(e.compare(total, greater, e.constant(0)))
	e.TESTL(present, present)
	e.JZ(operand.LabelRef(loop + "_next"))
}

func (e *emitter) nextOrder() {
	x := e.load(e.field("order"))
	x = e.xor(x, e.shiftLeft(x, 13))
	x = e.xor(x, e.shiftRight(x, 7))
	x = e.xor(x, e.shiftLeft(x, 17))
	e.store(e.field("order"), x)
}

// finishRound returns the lanes whose dispersal is over.
func (e *emitter) finishRound() reg.Register {
	const patience = 10
	m1, m2, mp := e.load(e.field("moves", prey1)), e.field("moves", prey2), e.field("moves", predator)
	total := e.add(e.add(m1, m2), mp)
	movers, rounds := e.sub(total, e.field("earlier")), e.add(e.field("rounds"), e.constant(1))
	e.store(e.field("movers"), movers)
	e.store(e.field("earlier"), total)
	e.store(e.field("rounds"), rounds)
	return e.either(
		e.compare(movers, equal, e.constant(0)),
		e.compare(e.max(e.max(m1, m2), mp), atMost, e.sub(rounds, e.constant(patience))),
		e.compare(rounds, atLeast, e.field("maxRounds")),
	)
}

// A place holds the terms of a prey's fitness that its own move leaves unchanged.
type place struct{ growth, crowding, competitors, delay, ownDelay, search, predators value }

func (e *emitter) place(s, h int) place {
	other := e.load(e.field("density", 1-s, h))
	return place{
		growth: e.field("growth", s, h), crowding: e.field("crowding", s, h), ownDelay: e.field("ownDelay", s, h),
		search: e.field("search", h), predators: e.field("density", predator, h),
		competitors: e.mul(e.field("alpha", s, h), other), delay: e.delay(s, h, other),
	}
}

func (e *emitter) delay(s, h int, other value) value {
	return e.add(e.constant(1), e.mul(e.field("otherDelay", s, h), other))
}

func (e *emitter) encounter(search, delay, ownDelay, own value) value {
	return e.div(search, e.add(delay, e.mul(ownDelay, own)))
}

func (e *emitter) preyFitness(p place, own value) value {
	risk := e.mul(e.encounter(p.search, p.delay, p.ownDelay, own), p.predators)
	return e.sub(e.sub(p.growth, e.mul(p.crowding, e.add(own, p.competitors))), risk)
}

func (e *emitter) movePrey(s int, turn mask) {
	a, b := e.place(s, habitatA), e.place(s, habitatB)
	fitnessA := e.preyFitness(a, e.field("density", s, habitatA))
	fitnessB := e.preyFitness(b, e.field("density", s, habitatB))
	e.try(s, e.and(turn, fitnessA, unequal, fitnessB), fitnessA, fitnessB, func(toA mask, arrived value) value {
		pick := func(a, b value) value { return e.choose(toA, a, b) }
		return e.preyFitness(place{
			competitors: pick(a.competitors, b.competitors), delay: pick(a.delay, b.delay),
			growth: pick(a.growth, b.growth), crowding: pick(a.crowding, b.crowding), ownDelay: pick(a.ownDelay, b.ownDelay),
			search: pick(a.search, b.search), predators: pick(a.predators, b.predators),
		}, arrived)
	})
}

// A larder is what one habitat's prey offer to predators.
type larder struct{ encounter, worth [2]value }

func (e *emitter) larder(h int) (l larder) {
	for s := range 2 {
		own := e.load(e.field("density", s, h))
		l.encounter[s] = e.encounter(e.field("search", h), e.delay(s, h, e.field("density", 1-s, h)), e.field("ownDelay", s, h), own)
		l.worth[s] = e.mul(e.field("conversion", s, h), own)
	}
	return l
}

func (e *emitter) predatorFitness(l larder, predators value) value {
	const rare = 1e-100
	predators = e.max(predators, e.constant(rare))
	top1, bottom1 := e.attacked(e.mul(l.encounter[prey1], predators))
	top1 = e.mul(l.worth[prey1], top1)
	top2, bottom2 := e.attacked(e.mul(l.encounter[prey2], predators))
	top2 = e.mul(l.worth[prey2], top2)
	return e.div(e.add(e.mul(top1, bottom2), e.mul(top2, bottom1)), e.mul(e.mul(bottom1, bottom2), predators))
}

func (e *emitter) attacked(x value) (top, bottom value) {
	const certain, shift = 40, 0x3p51 + 1023
	c := e.constant
	x = e.min(x, c(certain))
	biased := e.sub(c(shift), e.mul(x, c(math.Log2E)))
	r := e.sub(e.mul(e.sub(c(shift), biased), c(math.Ln2)), x)
	scale := e.shiftLeft(biased, 52)
	z := e.mul(r, r)
	odd := e.mul(e.add(e.mul(e.add(z, c(420)), z), c(15120)), r)
	even := e.add(e.mul(e.add(e.mul(z, c(30)), c(3360)), z), c(30240))
	return e.sub(e.mul(even, e.sub(c(1), scale)), e.mul(odd, e.add(c(1), scale))), e.sub(even, odd)
}

func (e *emitter) movePredator() {
	a := e.larder(habitatA)
	fitnessA := e.predatorFitness(a, e.field("density", predator, habitatA))
	b := e.larder(habitatB)
	fitnessB := e.predatorFitness(b, e.field("density", predator, habitatB))
	e.try(predator, e.compare(fitnessA, unequal, fitnessB), fitnessA, fitnessB, func(toA mask, arrived value) value {
		var to larder
		for s := range 2 {
			to.encounter[s], to.worth[s] = e.choose(toA, a.encounter[s], b.encounter[s]), e.choose(toA, a.worth[s], b.worth[s])
		}
		return e.predatorFitness(to, arrived)
	})
}

// try moves an individual of species s to the better habitat, in the willing
// lanes where its fitness after arriving exceeds its fitness before.
func (e *emitter) try(s int, willing mask, fitnessA, fitnessB value, after func(toA mask, arrived value) value) {
	inA, inB, moves := e.field("density", s, habitatA), e.field("density", s, habitatB), e.field("moves", s)
	toA, before := e.compare(fitnessB, less, fitnessA), e.min(fitnessA, fitnessB)
	mover := e.min(e.choose(toA, inB, inA), e.constant(1))
	willing = e.and(willing, mover, greater, e.constant(0))
	stays := e.and(willing, after(toA, e.add(e.choose(toA, inA, inB), mover)), greater, before)
	gainA := e.only(stays, e.choose(toA, mover, e.sub(e.constant(0), mover)))
	e.store(inA, e.add(inA, gainA))
	e.store(inB, e.sub(inB, gainA))
	e.store(moves, e.add(moves, e.only(stays, e.constant(1))))
}
