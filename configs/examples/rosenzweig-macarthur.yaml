# Example, differential equations: enrichment destabilises a predator and its prey
#
# Rosenzweig and MacArthur's (1963) model: logistic prey N, and a predator P with
# a type II functional response. Cycles start at K = 2 N* + 1 / (a h), where N*
# is the prey's equilibrium.
model:
  name: rosenzweig-macarthur
  params:
    r: 1      # prey growth rate
    K: 2      # prey carrying capacity
    a: 1      # attack rate
    h: 1      # handling time
    e: 0.5    # predators made per prey eaten
    m: 0.2    # predator death rate
  state: {N: 1, P: 0.5}
  let:
    eaten: a * N * P / (1 + a * h * N)
  rates:
    N: r * N * (1 - N / K) - eaten
    P: e * eaten - m * P
  time: 1500
  burn_in: 1000   # means, minima and maxima leave out the transient
  outputs:
    amplitude: N_max - N_min

grid:
  K: {from: 1, to: 4, step: 0.1}

derive:
  N_star: m / (a * (e - m * h))
  K_cycles: 2 * N_star + 1 / (a * h)

series: {every: 1}

# `coordinator run` checks these claims.
expect:
  - name: Below the threshold, the prey settles at N*
    where: K < 0.9 * K_cycles
    output: N_final
    mean: {near: N_star, tolerance: 0.1%}
  - name: Above it, the prey cycles
    where: K > 1.1 * K_cycles
    each: amplitude > 1

plots:
  - title: The paradox of enrichment
    output: [N_max, N_min]
    x: K
    y_label: Prey density
    overlays:
      - {label: Cycles start, x: K_cycles}
  - {title: A stable point and a limit cycle, kind: phase, x: N, y: P, where: K == 1.5 or K == 3, color: K}
