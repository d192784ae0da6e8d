model:
  params: {s: 0.2}
  state: {X: 1}
  rates: {X: X * (1 - X)}
  noise: {X: s * X}
  time: 2
replicates: 9
sample: {method: random, count: 3, params: {s: {uniform: [0.1, 0.5]}}}
