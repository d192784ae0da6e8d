# Křivan & Sirot (2002), Fig. 4A–E: habitat selection maps when the species prefer different habitats
#
# As Fig. 3, but P grows faster in habitat 2. sigma weighs competition within
# species against that between them; below 0.3956 some densities have two ideal
# free distributions (IFDs).
model: ifd-map
params: {r_N1: 3, r_N2: 2, r_P1: 1, r_P2: 4}
cases:
  - {case: "A, σ = 1", sigma: 1}
  - {case: "B, σ = 0.8", sigma: 0.8}
  - {case: "C, σ = 0.44", sigma: 0.44}
  - {case: "D, σ = 0.396", sigma: 0.396}
  - {case: "E, σ = 0.33", sigma: 0.33}
grid:
  N: {from: 0, to: 25, step: 0.25}
  P: {from: 0, to: 25, step: 0.25}
derive:
  alpha: 3 / 4 * (1 - sigma) / sigma
  beta: 4 / 7 * (1 - sigma) / sigma
  K_N1: 5 / sigma
  K_N2: 3 / sigma
  K_P1: 4 / sigma
  K_P2: 3 / sigma

expect:
  - name: At low density each species keeps to its own habitat
    where: N <= 1 and P <= 1
    each: region == "(1, 0)"
  - name: The IFD is unique while alpha × beta is below 1
    where: alpha * beta < 1
    each: ifd_count == 1
  - name: Above 1 the species never both use both habitats
    where: alpha * beta > 1
    each: region != "(n, p)"
  - name: Strong competition allows two IFDs
    where: sigma == 0.33 and N == 15 and P == 11
    each: ifd_count == 2

plots:
  - title: Fig. 4. Habitat selection maps, distinct preferences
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
      - {label: Isocline of N, contour: growth_N_alt}
      - {label: Isocline of P, contour: growth_P_alt}
      - label: Stable equilibrium
        x: ifelse(alpha * beta > 1, K_N1, N_equilibrium)
        y: ifelse(alpha * beta > 1, K_P2, P_equilibrium)
      - label: Stable equilibrium
        x: ifelse(alpha * beta > 1, K_N2, N_equilibrium)
        y: ifelse(alpha * beta > 1, K_P1, P_equilibrium)
