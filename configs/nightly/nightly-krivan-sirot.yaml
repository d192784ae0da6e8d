# Nightly: do Křivan & Sirot's (2002) conclusions survive errors of ±20% in Fig. 3's parameters?
#
# Each of 100 parameter sets runs at weak and strong competition, with mild noise.
# at_least is the share of the sets in which a conclusion is expected to hold.
model: ifd-competition
replicates: 40
params: {method: sde, noise: 0.02, time: 60, dt: 0.02, N0: 10, P0: 10}
grid:
  sigma: [0.36, 0.8]
sample:
  method: lhs
  count: 100
  params:
    r_N1: {uniform: [2.4, 3.6]}
    r_N2: {uniform: [1.6, 2.4]}
    r_P1: {uniform: [3.2, 4.8]}
    r_P2: {uniform: [0.8, 1.2]}
    capacity_N1: {uniform: [4, 6]}
    capacity_N2: {uniform: [2.4, 3.6]}
    capacity_P1: {uniform: [3.2, 4.8]}
    capacity_P2: {uniform: [2.4, 3.6]}
    error_alpha: {uniform: [0.8, 1.2]}
    error_beta: {uniform: [0.8, 1.2]}
derive:
  alpha: error_alpha * 3 / 4 * (1 - sigma) / sigma
  beta: error_beta * 4 / 7 * (1 - sigma) / sigma
  K_N1: capacity_N1 / sigma
  K_N2: capacity_N2 / sigma
  K_P1: capacity_P1 / sigma
  K_P2: capacity_P2 / sigma

expect:
  - name: Weak competition leaves both species in both habitats
    where: sigma == 0.8
    output: outcome == "overlap"
    mean: {above: 0.8}
  - name: Strong competition ends the overlap
    where: sigma == 0.36
    output: outcome == "overlap"
    mean: {below: 0.2}
    at_least: 90%
  - name: It then leaves only its ghost
    where: sigma == 0.36
    output: ghost
    mean: {above: 0.5}
    at_least: 65%
  - name: Populations stay near appendix C's equilibrium
    where: sigma == 0.8
    output: N_final / N_equilibrium
    mean: {near: 1, tolerance: 0.02}

plots:
  - {title: Probability of the ghost under strong competition, output: ghost, x: error_alpha, where: sigma == 0.36}
