model: ifd-map
sample:
  method: halton
  count: 200
  params: {N: {uniform: [0, 30]}, P: {uniform: [0, 30]}, alpha: {loguniform: [0.1, 3]}, beta: {lognormal: [0, 0.5]}}
