# How many animals must be released for a population to establish?
model: founders
replicates: 5000
grid:
  R0: [1.2, 1.5, 2]
  released: [1, 2, 4, 8]
expect:
  - name: Each founder's line dies out with probability 1 / R0
    output: established
    mean: {near: 1 - R0 ^ -released, tolerance: 0.04}
