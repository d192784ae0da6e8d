model: search-bias
replicates: 3
grid: {method: [ode, sde, ssa], time: {from: 1, to: 20, count: 3, scale: log}}
