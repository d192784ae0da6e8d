# Outcome and ghost of competition against σ, with environmental noise (Křivan & Sirot 2002)
#
# sigma weighs competition within species against that between them, as in the
# paper's Fig. 3. Without noise the species overlap down to 3/7, and segregate
# below 5/12: the "ghost of competition". The noise is ours. It blurs that edge,
# so that complete segregation needs stronger competition.
model: ifd-competition
replicates: 100
params: {method: sde, time: 60, dt: 0.02, N0: 10, P0: 10, r_N1: 3, r_N2: 2, r_P1: 4, r_P2: 1}
grid:
  noise: [0, 0.05, 0.15]
  sigma: [0.3, 0.33, 0.36, 0.38, 0.39, 0.396, 0.405, 0.41, 0.415, 0.42, 0.425, 0.43, 0.44, 0.47, 0.5, 0.6, 0.8, 1]
derive:
  alpha: 3 / 4 * (1 - sigma) / sigma
  beta: 4 / 7 * (1 - sigma) / sigma
  K_N1: 5 / sigma
  K_N2: 3 / sigma
  K_P1: 4 / sigma
  K_P2: 3 / sigma

expect:
  - name: Without noise, strong competition segregates the species
    where: noise == 0 and sigma < 5 / 12
    each: ghost
  - name: Without noise, weak competition leaves both in both habitats
    where: noise == 0 and sigma >= 0.44
    each: outcome == "overlap"
  - name: The ghost survives mild noise
    where: noise == 0.05 and 0.36 <= sigma < 0.4
    output: ghost
    mean: {above: 0.8}
  - name: Noise does not raise a ghost under weak competition
    where: sigma >= 0.5
    output: ghost
    mean: {below: 0.1}

plots:
  - title: Probability of complete segregation
    where: sigma <= 0.5
    output: ghost
    x: sigma
    color: noise
    overlays:
      - {label: Appendix C's threshold, x: 5 / 12}
      - {label: "σ*, where αβ = 1", x: 1 / (1 + sqrt(7 / 3))}
  - title: Outcome
    where: sigma <= 0.5
    output: outcome
    x: sigma
    facet: noise
  - title: Final densities
    output: [N_final, P_final]
    x: sigma
    facet: noise
    overlays:
      - {label: N at equilibrium, y: N_equilibrium}
      - {label: P at equilibrium, y: P_equilibrium}
