# Nightly: does the isodar method of Morris, Davidson & Krebs (2000) survive errors of ±20% in their estimates?
#
# Each of 40 parameter sets is studied on few and many grids, with and without
# competition. at_least is the share of the sets in which a conclusion is
# expected to hold.
model: lemming-census
replicates: 200
params: {keep_empty: true}
grid:
  competition: [0, 1]
  grids: [12, 72]
sample:
  method: lhs
  count: 40
  params:
    strength: {uniform: [1.272, 1.908]}
    C_1: &perturbed {spread: 0.2}
    b_1: *perturbed
    C_2: *perturbed
    b_2: *perturbed
    density_1: *perturbed
    density_2: *perturbed
    capture: *perturbed
    spread: *perturbed
derive:
  a_1: competition * strength

expect:
  - name: Enough grids reveal competition of the published strength
    where: competition == 1 and grids == 72
    output: a_1_detected
    mean: {above: 0.8}
    at_least: 80%
  - name: More grids give more power
    where: competition == 1
    output: a_1_detected
    trend: {along: grids, direction: increasing}
  - name: Competition is seldom found where there is none
    where: competition == 0
    output: a_1_detected
    mean: {below: 0.15}
    at_least: 90%

plots:
  - {title: Power against the strength of competition, output: a_1_detected, x: strength, color: grids, where: competition == 1}
