# Křivan & Sirot (2002), Fig. 3A–E: habitat selection maps when both species prefer habitat 1
#
# sigma weighs competition within species against that between them. As it falls
# the isolegs bend, 100% isolegs appear, and below 0.3956 they cross and leave a
# quadrangle with two ideal free distributions (IFDs).
model: ifd-map
params: {r_N1: 3, r_N2: 2, r_P1: 4, r_P2: 1}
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
  - name: Without interspecific competition nobody keeps to habitat 2
    where: sigma == 1
    each: share_N > 0 and share_P > 0
  - name: The species are never both confined to habitat 2
    each: region != "(0, 0)"
  - name: The IFD is unique while alpha × beta is below 1
    where: alpha * beta < 1
    each: ifd_count == 1
  - name: Above 1 the species never both use both habitats
    where: alpha * beta > 1
    each: region != "(n, p)"
  - name: In panel C either species can be confined to habitat 2
    where: sigma == 0.44 and (N == 0.5 and P == 5 or N == 25 and P == 1)
    each: min(share_N, share_P) == 0
  - name: Strong competition allows two IFDs
    where: sigma == 0.33 and N == 9 and P == 12
    each: ifd_count == 2

plots:
  - title: Fig. 3. Habitat selection maps, shared preference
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
