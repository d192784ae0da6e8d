# Morris (2003), Results: more rounds of dispersal settle more generations
#
# Simulation 2. The paper compares 250 rounds with 500.
model: habitat-selection
replicates: 300
common_random_numbers: true
params: {competition: false, regulating: 0}
grid:
  max_rounds: [60, 125, 250, 500, 1000]

expect:
  - name: The limit on rounds is conservative
    output: settled
    trend: {along: max_rounds, direction: increasing}
  - name: With 500 rounds, predators still keep some generations from settling
    where: max_rounds == 500
    output: settled
    mean: {below: 199}
  - name: Densities hardly depend on the limit
    output: mean_1A
    contrast: {group: max_rounds == 500, versus: max_rounds == 250, near: 0, tolerance: 0.5}

plots:
  - title: Generations that end ideal free or settled, out of 200
    output: [ifd, settled]
    x: max_rounds
    log: x
    overlays:
      - {label: Published IFD counts, points: [[250, 135], [500, 162]]}
