model: habitat-selection
replicates: 9
params: {generations: 40, burn_in: 5}
grid: {response: [independent, disk, linear], predators: [true, false]}
