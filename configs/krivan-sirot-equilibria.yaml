# Křivan & Sirot (2002), appendix C: where the populations of Figs. 3 and 4 end up
#
# Equation 9 from many starts. With weak competition every start leads to one
# equilibrium. At sigma = 0.33 there are four: the two segregations, and either
# species alone. The start, and who arrived first, then decide.
model: ifd-competition
params: {r_N1: 3, r_N2: 2, time: 300}
cases:
  - {case: Fig. 3B, sigma: 0.8, r_P1: 4, r_P2: 1}
  - {case: Fig. 3D, sigma: 0.396, r_P1: 4, r_P2: 1}
  - {case: Fig. 3E, sigma: 0.33, r_P1: 4, r_P2: 1}
  - {case: Fig. 4E, sigma: 0.33, r_P1: 1, r_P2: 4}
grid:
  first: [N, P]
  N0: {from: 1, to: 25, step: 1}
  P0: {from: 1, to: 25, step: 1}
derive:
  alpha: 3 / 4 * (1 - sigma) / sigma
  beta: 4 / 7 * (1 - sigma) / sigma
  K_N1: 5 / sigma
  K_N2: 3 / sigma
  K_P1: 4 / sigma
  K_P2: 3 / sigma

expect:
  - name: With one stable equilibrium, every start reaches it
    where: sigma > 0.375
    each: abs(N_final - N_equilibrium) < 1e-4 and abs(P_final - P_equilibrium) < 1e-4
  - name: Weak competition leaves both species in both habitats
    where: sigma == 0.8
    each: outcome == "overlap"
  - name: Strong competition leaves only its ghost
    where: sigma == 0.396
    each: ghost and outcome == "N in 1, P in 2"
  - name: Who arrived first can decide who gets habitat 1
    where: case == "Fig. 3E" and N0 == 10 and P0 == 10
    each: ghost and (share_N_final == 1) == (first == "N")

plots:
  - title: Outcome by initial densities and order of arrival
    caption: Both equilibria have two IFDs, so a start at the densities of one can lead to the other.
    where: sigma == 0.33
    output: outcome
    x: N0
    y: P0
    facet: [case, first]
    overlays:
      - {label: Segregated equilibria, points: [[15.15, 9.09], [9.09, 12.12]]}
