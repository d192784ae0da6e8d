model:
  params: {a: 1, b: 0.5}
  state: {N: 1, P: 0.5}
  rates:
    N: N * (1 - N / 3) - a * N * P / (1 + N)
    P: P * (b * N / (1 + N) - 0.2 * exp(-0.01 * t))
  time: 30
sample: {method: saltelli, count: 8, params: {a: {normal: [1, 0.1]}, b: {uniform: [0.4, 0.8]}}}
