model:
  params: {r: 1, K: 200, a: 0.01}
  state: {N: 100, P: 30}
  events:
    - {rate: r * N, change: {N: 1}}
    - {rate: r * N^2 / K, change: {N: -1}}
    - {rate: a * N * P / (1 + N / 500), change: {N: -1, P: 1}}
    - {rate: 0.6 * P, change: {P: -1}}
  time: 4
replicates: 9
grid: {method: [ssa, tau-leap, sde, ode]}
sample: {method: morris, count: 2, params: {r: {spread: 0.2}}}
