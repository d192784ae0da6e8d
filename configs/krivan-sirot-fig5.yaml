# Křivan & Sirot (2002), Fig. 5A–F: habitat selection maps when N is dominant
#
# N ignores P (alpha = 0), so its isoleg is vertical. P's isolegs depend on
# whether beta exceeds beta_star, and on inequality 8: whether crowding pushes N
# towards habitat 1 more than it does P. P prefers habitat 1 at low density in
# A–D, and habitat 2 in E and F.
model: ifd-map
params: {alpha: 0, r_N1: 4, r_N2: 1.5}
cases:
  - {case: A, beta: 1, K_N1: 7, K_N2: 2, K_P1: 5, K_P2: 3, r_P1: 4, r_P2: 2}
  - {case: B, beta: 0.4, K_N1: 7, K_N2: 2, K_P1: 5, K_P2: 3, r_P1: 4, r_P2: 2}
  - {case: C, beta: 1, K_N1: 5, K_N2: 3, K_P1: 4, K_P2: 2, r_P1: 4, r_P2: 2}
  - {case: D, beta: 0.4, K_N1: 5, K_N2: 3, K_P1: 4, K_P2: 2, r_P1: 4, r_P2: 2}
  - {case: E, beta: 1, K_N1: 7, K_N2: 2, K_P1: 5, K_P2: 10, r_P1: 3, r_P2: 4}
  - {case: F, beta: 1, K_N1: 5, K_N2: 3, K_P1: 4, K_P2: 2, r_P1: 3, r_P2: 4}
grid:
  N: {from: 0, to: 20, step: 0.2}
  P: {from: 0, to: 16, step: 0.2}
derive:
  beta_star: K_P1 * r_N1 * (r_P1 - r_P2) / (K_N1 * r_P1 * (r_N1 - r_N2))

expect:
  - name: The IFD is unique, and the dominant isoleg is vertical
    each: ifd_count == 1 and abs(isoleg_N1 - K_N1 * (r_N1 - r_N2) / r_N1) < 1e-9
  - name: Left of the dominant isoleg, the subordinate 0% isoleg falls
    where: N < K_N1 * (r_N1 - r_N2) / r_N1 and P == 1
    output: isoleg_P1
    trend: {along: N, direction: decreasing}
  - name: Weak competition never segregates the species
    where: beta < beta_star
    each: region != "(1, 0)"
  - name: Strong competition can
    where: beta > beta_star and N == 3 and P == 0.2
    each: region == "(1, 0)"
  - name: Crowds of N drive P into habitat 2 just when inequality 8 holds
    where: N == 20 and P == 0.2
    each: (share_P == 0) == ((K_P1 / r_P1) / (K_P2 / r_P2) < (K_N1 / r_N1) / (K_N2 / r_N2))

plots:
  - title: Fig. 5. Habitat selection maps with a dominant species
    output: region
    x: N
    y: P
    facet: case
    overlays:
      - {label: "N, 0% isoleg", contour: N - isoleg_N1}
      - {label: "N, 100% isoleg", contour: N - isoleg_N2}
      - {label: "P, 0% isoleg", contour: P - isoleg_P1}
      - {label: "P, 100% isoleg", contour: P - isoleg_P2}
      - {label: Isocline of N, contour: growth_N}
      - {label: Isocline of P, contour: growth_P}
      - {label: Stable equilibrium, x: N_equilibrium, y: P_equilibrium}
