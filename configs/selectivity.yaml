# Coexistence of finite populations against predator selectivity and immigration (Östman & Chase 2007)
#
# Selectivity is a_i − a_s: how much more the predator attacks the inferior prey.
# A selective predator raises both the immigration that the inferior prey needs to
# establish and that at which it excludes the superior prey. The finite
# populations are ours; the lines are the paper's thresholds.
model: apparent-competition
replicates: 40
params: {method: ssa, volume: 600, time: 300, a_s: 0.3, N_s0: 0.3056, N_i0: 0, P0: 0.8333}
grid:
  selectivity: {from: 0.05, to: 3.2, count: 7, scale: log}
  I_i: {from: 2e-4, to: 2e-1, count: 13, scale: log}
derive:
  a_i: a_s + selectivity

expect:
  - name: A trickle of immigrants establishes under a generalist, not under a specialist
    where: I_i == 0.002
    output: coexist
    contrast: {group: selectivity == 0.1, versus: selectivity == 3.2, above: 0.3}
  - name: A stream of them excludes the superior prey under a generalist, not under a specialist
    where: I_i == 0.02
    output: N_s_extinct
    contrast: {group: selectivity == 0.05, versus: selectivity == 1.6, above: 0.3}
  - name: Both thresholds rise with selectivity
    each: dI_invade_da_i > 0 and dI_exclude_da_i > 0

plots:
  - title: Probability of coexistence
    output: coexist
    x: I_i
    y: selectivity
    overlays:
      - {label: Invasion (equation 6), x: I_invade}
      - {label: Exclusion (equation 5), x: I_exclude}
  - title: Range of immigration that allows coexistence (equation 7)
    where: I_i == 0.002
    output: I_range
    x: selectivity
