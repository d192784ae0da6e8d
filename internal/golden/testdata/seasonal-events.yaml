model:
  state: {N: 20}
  events:
    - {rate: 10 * (1 + sin(2 * pi * t)), change: {N: 1}}
    - {rate: 0.5 * N^0.9, change: {N: -1}}
  time: 3
replicates: 9
