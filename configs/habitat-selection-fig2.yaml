# Morris (2003), Fig. 2: two competing prey fluctuate without predators
#
# The carrying capacities are constant; only the densities are perturbed.
model: habitat-selection
replicates: 100
series: {every: 1, replicates: 1}

params:
  predators: false
  regulating: 0
  generations: 1050
  K_1B: 100
  K_2A: 100
  alpha_12A: 0.6
  alpha_12B: 0.4
  alpha_21A: 0.4
  alpha_21B: 0.6

expect:
  - name: Every generation is ideal free
    each: ifd == generations - burn_in
  - name: Each prey lives mainly in its preferred habitat
    each: mean_1A > mean_1B and mean_2B > mean_2A
  - name: The two prey mirror each other
    output: mean_1A - mean_2B
    mean: {near: 0, tolerance: 1}

plots:
  - title: Prey in their preferred habitats (Fig. 2)
    states: [N_1A, N_2B]
    x_label: Generation
