model: lemming-census
replicates: 4
params: {grids: 30, resamples: 20}
grid: {method: [ma, sma, ols], form: [linear, beddington]}
