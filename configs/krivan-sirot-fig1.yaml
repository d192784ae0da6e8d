# Křivan & Sirot (2002), Fig. 1: how one species divides itself between two habitats
#
# Habitat 1 is better at low density (r_N1 > r_N2), so everyone starts there.
# Past N* (equation 1) the animals spill over, and at high density they prefer
# the habitat with the smaller r/K: habitat 1 in panel A, habitat 2 in panel B.
model: ifd-map
params: {P: 0, r_N1: 3, r_N2: 2}
cases:
  - {case: A, K_N1: 6, K_N2: 3}
  - {case: B, K_N1: 3, K_N2: 6}
grid:
  N: {from: 0, to: 15, step: 0.1}

expect:
  - name: Below N* only habitat 1 is used
    where: N < K_N1 * (r_N1 - r_N2) / r_N1
    each: share_N == 1
  - name: Above N* the preference for habitat 1 falls with density
    where: N > K_N1 * (r_N1 - r_N2) / r_N1
    output: share_N
    trend: {along: N, direction: decreasing}
  - name: At equilibrium each habitat holds its carrying capacity
    where: N == K_N1 + K_N2
    each: abs(share_N * N - K_N1) < 1e-9 and abs(growth_N) < 1e-9
  - name: At high density the habitat with the smaller r/K is preferred
    where: N >= 10
    each: (share_N > 0.5) == (r_N1 / K_N1 < r_N2 / K_N2)

plots:
  - title: Fig. 1. Ideal free distribution of one species
    output: share_N
    x: N
    facet: case
    y_label: Preference for habitat 1, n
    overlays:
      - {label: "N*", x: isoleg_N1}
      - {label: Equilibrium, x: K_N1 + K_N2, y: K_N1 / (K_N1 + K_N2)}
