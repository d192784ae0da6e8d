# Östman & Chase's equation 2 as an ODE, over a grid of attack and immigration rates
model:
  params: {r: 0.25, a_s: 0.3, a_i: 0.4, b: 0.1, m: 0.005, q: 0.005, I_i: 0.005}
  state: {N_s: 0.2, N_i: 0.05, P: 0.8}
  rates:
    N_s: N_s * (r - a_s * P)
    N_i: N_i * (r - a_i * P) + I_i
    P: P * (b * (a_s * N_s + a_i * N_i) - m - q * P)
  time: 2000
  rtol: 1e-8
  atol: 1e-10
grid:
  a_i: {from: 0.35, to: 0.9, count: 300}
  I_i: {from: 0.001, to: 0.03, count: 300}
