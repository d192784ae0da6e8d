model:
  params: {K: 100}
  state: {N: 10, B: 0, G: 0, F: 0}
  update:
    N: poisson(1 + N * exp(0.5 * (1 - N / K) + normal(0, 0.2)))
    B: binomial(N, uniform(0, 1)) + negbinomial(N + 1, 2)
    G: gamma(0.5, 2) + gamma(K, 1)
    F: log(1 + G) + log10(1 + B) + tanh(G / K) + atan(G) + cos(G) + tan(G) + (1 + G)^0.3 + logistic(G / K) + expm1(G / K) + log1p(G) + G % 3
  time: 20
replicates: 9
grid: {K: [5, 100, 1e5]}
