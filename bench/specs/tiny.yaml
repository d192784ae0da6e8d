# One step with one draw: all overhead
model:
  params: {r: 1}
  state: {X: 1}
  update:
    X: X * r + normal(0, 1)
  time: 1
replicates: 1000
grid:
  r: {from: 0.5, to: 1.5, count: 1000}
