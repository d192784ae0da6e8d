# Coexistence of finite populations against immigration of the inferior prey (Östman & Chase 2007)
#
# The superior prey and the predator start at their equilibrium, and the inferior
# prey starts to arrive. In the paper both prey persist between I_invade and
# I_exclude. The finite populations are ours: with `volume` individuals per unit
# of density, both edges blur, and chance can remove the superior prey early.
model: apparent-competition
replicates: 100
params: {method: ssa, time: 400, N_s0: 0.3056, N_i0: 0, P0: 0.8333}
grid:
  volume: [200, 1000]
  I_i: {from: 1e-4, to: 1e-1, count: 13, scale: log}

expect:
  - name: Too few immigrants fail to establish
    where: I_i < 0.0002
    output: coexist
    mean: {below: 0.2}
  - name: Between the thresholds, large populations coexist
    where: volume == 1000 and 0.003 < I_i < 0.007
    output: coexist
    mean: {above: 0.85}
  - name: Many immigrants exclude the superior prey
    where: I_i > 0.05
    output: N_s_extinct
    mean: {above: 0.9}
  - name: There, small populations coexist less often
    where: 0.003 < I_i < 0.011
    output: coexist
    contrast: {group: volume == 200, below: 0}

plots:
  - title: Probability of coexistence
    output: coexist
    x: I_i
    color: volume
    overlays:
      - {label: Invasion (equation 6), x: I_invade}
      - {label: Exclusion (equation 5), x: I_exclude}
  - title: Prey densities
    output: [N_s_final, N_i_final]
    x: I_i
    facet: volume
    overlays:
      - {label: N_s at equilibrium, y: N_s_equilibrium}
      - {label: N_i at equilibrium, y: N_i_equilibrium}
