# Nightly: do Östman & Chase's (2007) conclusions survive errors of ±20% in their parameters?
#
# Each of 100 parameter sets runs at four rates of immigration, with mild noise.
# Sets in which the "superior" prey is no longer superior are left out.
# at_least is the share of the sets in which a conclusion is expected to hold.
model: apparent-competition
replicates: 30
params: {method: sde, noise: 0.002, time: 1500, dt: 0.25, N_s0: 0.3, N_i0: 0.01, P0: 0.8}
grid:
  I_i: [0.0001, 0.002, 0.005, 0.1]
sample:
  method: lhs
  count: 100
  params:
    r_s: &perturbed {spread: 0.2}
    r_i: *perturbed
    a_s: *perturbed
    a_i: *perturbed
    b_s: *perturbed
    b_i: *perturbed
    m: *perturbed
    q: *perturbed
where: r_s / a_s > r_i / a_i

expect:
  - name: A trickle of immigrants fails to establish
    where: I_i == 0.0001
    output: outcome == "superior only"
    mean: {above: 0.8}
    at_least: 85%
  - name: Moderate immigration brings coexistence
    where: I_i == 0.005
    output: coexist
    mean: {above: 0.8}
    at_least: 70%
  - name: Heavy immigration excludes the superior prey
    where: I_i == 0.1
    output: N_s_final
    mean: {below: 1e-6}
  - name: The simulated predator stays near its equilibrium
    where: I_i >= 0.005
    output: P_final / P_equilibrium
    mean: {near: 1, tolerance: 0.03}
    at_least: 95%
  - name: The immigrant's density rises with its immigration
    output: N_i_mean
    trend: {along: I_i, direction: increasing}
  - name: Selectivity raises both thresholds
    where: I_i == 0.005
    each: dI_invade_da_i > 0 and dI_exclude_da_i > 0

plots:
  - {title: Probability of coexistence, output: coexist, x: a_i, facet: I_i}
