# Morris (2003), Fig. 3: two prey and their habitat-selecting predator fluctuate
#
# The community of Fig. 2, with the predator and variable carrying capacities.
model: habitat-selection
replicates: 100
series: {every: 1, replicates: 1}

params:
  generations: 1050
  K_1B: 100
  K_2A: 100
  alpha_12A: 0.6
  alpha_12B: 0.4
  alpha_21A: 0.4
  alpha_21B: 0.6
  handling_1A: 0.025
  handling_1B: 0.02
  handling_2A: 0.025
  handling_2B: 0.03

expect:
  - name: All three species persist
    each: mean_1A > 1 and mean_2B > 1 and mean_PA > 1
  - name: The predator favours the habitat where it searches best
    output: mean_PA - mean_PB
    mean: {above: 0}
  - name: Nested niches are commoner than the ghost of competition
    output: ghost / extinct_2
    mean: {below: 0.5}

plots:
  - title: Prey in their preferred habitats (Fig. 3)
    states: [N_1A, N_2B]
    x_label: Generation
  - title: The predator (Fig. 3)
    states: [P_A, P_B]
    x_label: Generation
