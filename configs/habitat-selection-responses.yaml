# Morris (2003), Discussion: the results hold for three functional responses
#
# Simulation 2, in which the prey do not compete, with a predator that handles
# each prey independently, follows the two-prey disk equation, or never handles.
model: habitat-selection
replicates: 500
params: {competition: false, regulating: 0}
grid:
  response: [independent, disk, linear]

expect:
  - name: There is no apparent competition
    output: min(slope_12, slope_21, slope_12_lagged, slope_21_lagged)
    mean: {above: 0}
  - name: Predators drive prey 2 from its secondary habitat
    output: mean_2A / mean_2B
    mean: {below: 0.2}
  - name: Prey 2 goes locally extinct more often than prey 1
    output: extinct_2 - extinct_1
    mean: {above: 0}

plots:
  - title: Slope between the prey's totals; apparent competition would make it negative
    output: [slope_12, slope_12_lagged]
    x: response
    overlays:
      - {y: 0}
  - {title: Local extinctions of prey 2, output: extinct_2, x: response}
