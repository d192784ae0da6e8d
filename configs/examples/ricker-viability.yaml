# Example, discrete time: the viability of a Ricker population
#
# How large must a reserve be to keep the risk of extinction in 100 years below
# 5%? Good and bad years change the growth rate (environmental stochasticity),
# and the number of young is a Poisson count (demographic stochasticity).
model:
  name: ricker-viability
  params:
    r: 0.3       # growth rate when rare, per year
    K: 50        # carrying capacity
    sigma: 0.3   # standard deviation of the growth rate between years
  state: {N: round(K)}
  update:
    N: poisson(N * exp(r * (1 - N / K) + normal(0, sigma)))
  time: 100

replicates: 2000

grid:
  sigma: [0.1, 0.3, 0.5]
  K: [5, 10, 20, 40, 80, 160, 320]

# Replicate 7, say, meets the same good and bad years at every point.
common_random_numbers: true

series: {every: 1, replicates: 5}

expect:
  - name: Large reserves are safe in a steady environment
    where: K >= 80 and sigma == 0.1
    output: N_extinct
    mean: {below: 0.05}
  - name: A variable environment raises the risk
    where: K >= 20 and K <= 80
    output: N_extinct
    contrast: {group: sigma == 0.5, versus: sigma == 0.1, above: 0}

plots:
  - title: Risk of extinction within 100 years
    output: N_extinct
    x: K
    color: sigma
    log: x
    overlays:
      - {label: 5% risk, y: 0.05}
  - {title: Five populations at K = 40, states: [N], where: K == 40, facet: sigma, x_label: Year}
