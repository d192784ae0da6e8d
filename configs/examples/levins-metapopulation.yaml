# Example, random events: Levins's metapopulation in a finite network
#
# In Levins's (1969) model, a fraction 1 - e / c of the patches stays occupied.
# With few patches, chance extinctions end the metapopulation well above that
# model's threshold, c = e.
model:
  name: levins-metapopulation
  params:
    c: 0.3         # colonisation rate
    e: 0.1         # rate of local extinction
    patches: 100
  state: {occupied: round(patches / 2)}
  events:
    - {name: colonisation, rate: c * occupied * (1 - occupied / patches), change: {occupied: 1}}
    - {name: extinction, rate: e * occupied, change: {occupied: -1}}
  method: ssa      # exact; try --set method=ode for Levins's own equation
  time: 300
  burn_in: 100
  outputs:
    occupancy: occupied_mean / patches

replicates: 200

grid:
  patches: [10, 30, 300]
  c: {from: 0.05, to: 0.5, step: 0.025}

series: {every: 2, replicates: 3}

expect:
  - name: A large network behaves as Levins predicted
    where: patches == 300 and c >= 0.2
    output: occupancy
    mean: {near: 1 - e / c, tolerance: 0.02}
  - name: Below the threshold, the metapopulation is lost
    where: c == 0.05
    output: occupied_extinct
    mean: {above: 0.95}

plots:
  - title: Fraction of patches occupied
    output: occupancy
    x: c
    color: patches
    overlays:
      - label: Levins's equilibrium
        y: max(0, 1 - e / c)
  - {title: Risk of losing the metapopulation, output: occupied_extinct, x: c, color: patches}
