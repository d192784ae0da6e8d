# Morris (2003), Fig. 4: dispersal comes in pulses
#
# The run of Fig. 3. A positive flow leaves habitat A, and a negative one enters it.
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
  - name: Prey 1 and the predator disperse in most generations
    output: min(dispersing_1, dispersing_p) / (generations - burn_in)
    mean: {above: 0.8}
  - name: Prey 2 disperses far less often
    output: dispersing_2 / dispersing_1
    mean: {below: 0.5}
  - name: Pulses in the two directions nearly cancel
    output: abs(net_flow_1) / dispersal_1
    mean: {below: 0.25}

plots:
  - {title: Prey 1 (Fig. 4), states: [flow_1], x_label: Generation, y_label: Net emigration from habitat A}
  - {title: Prey 2 (Fig. 4), states: [flow_2], x_label: Generation, y_label: Net emigration from habitat A}
  - {title: The predator (Fig. 4), states: [flow_p], x_label: Generation, y_label: Net emigration from habitat A}
