# Benchmark: the eight simulations of Morris (2003), Table 1, with all outputs
model: habitat-selection
replicates: 1000
grid:
  competition: [false, true]
  regulating: [0, 0.1]
  predators: [false, true]
