model:
  params: {k: 0.04}
  state: {A: 1, B: 0, C: 0}
  rates: {A: -k * A + 1e4 * B * C, B: k * A - 1e4 * B * C - 3e7 * B^2, C: 3e7 * B^2}
  time: 40
sample: {method: lhs, count: 3, params: {k: {spread: 0.2}}}
