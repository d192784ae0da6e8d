# Östman & Chase's equation 2 as events among individuals, simulated exactly
model:
  params: {r: 0.25, a_s: 0.3, a_i: 0.4, b: 0.1, m: 0.005, q: 0.005, I_i: 0.005, volume: 1000}
  state: {N_s: 200, N_i: 50, P: 800}
  let:
    eaten_s: a_s / volume * N_s * P
    eaten_i: a_i / volume * N_i * P
  events:
    - {rate: r * N_s, change: {N_s: 1}}
    - {rate: eaten_s, change: {N_s: -1}}
    - {rate: r * N_i, change: {N_i: 1}}
    - {rate: eaten_i, change: {N_i: -1}}
    - {rate: I_i * volume, change: {N_i: 1}}
    - {rate: b * (eaten_s + eaten_i), change: {P: 1}}
    - {rate: (m + q / volume * P) * P, change: {P: -1}}
  method: ssa
  time: 500
replicates: 4000
