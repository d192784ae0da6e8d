# Morris (2003), Discussion: coexistence needs no trade-off in handling time
#
# Simulation 6. The paper prints two sets of handling times. In the third case
# the better competitor, prey 1, is also the harder to handle in both habitats:
# the paper gives no values, so these are Fig. 6's with the prey exchanged.
model: habitat-selection
replicates: 500
common_random_numbers: true
params: {regulating: 0}
cases:
  - {case: Table 1, handling_1A: 0.055, handling_1B: 0.056, handling_2A: 0.05, handling_2B: 0.06}
  - {case: Fig. 6, handling_1A: 0.055, handling_1B: 0.05, handling_2A: 0.056, handling_2B: 0.06}
  - {case: no trade-off, handling_1A: 0.056, handling_1B: 0.06, handling_2A: 0.055, handling_2B: 0.05}

expect:
  - name: All three species coexist
    each: mean_1A > 100 and mean_2B > 100 and mean_PA > 1
  - name: The two printed sets give much the same densities
    output: mean_2A
    contrast: {group: case == "Fig. 6", versus: case == "Table 1", near: 0, tolerance: 1}
  - name: Isodars miss the competition whatever the handling times
    output: abs(alpha_12B_est - alpha_12B)
    mean: {above: alpha_12B}

plots:
  - title: Mean densities
    output: [mean_1A, mean_1B, mean_2A, mean_2B]
    x: case
