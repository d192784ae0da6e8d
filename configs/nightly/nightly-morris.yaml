# Nightly: do Morris's (2003) conclusions survive errors of ±20% in his parameters?
#
# Each of 40 parameter sets runs with and without competition and predators.
# at_least is the share of the sets in which a conclusion is expected to hold.
model: habitat-selection
replicates: 100
common_random_numbers: true
params: {regulating: 0}
grid:
  predators: [false, true]
  competition: [false, true]
sample:
  method: lhs
  count: 40
  params:
    nonregulating: &perturbed {spread: 0.2}
    K_1A: *perturbed
    K_1B: *perturbed
    K_2A: *perturbed
    K_2B: *perturbed
    lambda_1A: *perturbed
    lambda_2B: *perturbed
    # These two are 1.2. The rate ln λ is perturbed, as λ must stay above 1.
    lambda_1B: &secondary {loguniform: [1.157, 1.2446]}
    lambda_2A: *secondary
    alpha_12A: *perturbed
    alpha_12B: *perturbed
    alpha_21A: *perturbed
    alpha_21B: *perturbed
    attack_A: *perturbed
    attack_B: *perturbed
    handling_1A: *perturbed
    handling_1B: *perturbed
    handling_2A: *perturbed
    handling_2B: *perturbed
    conversion_1A: *perturbed
    conversion_1B: *perturbed
    conversion_2A: *perturbed
    conversion_2B: *perturbed

expect:
  - name: Without predators nearly every generation is ideal free
    where: not predators
    output: ifd
    mean: {above: 195}
  - name: Predators add local extinctions of prey
    output: extinct_1 + extinct_2
    contrast: {group: predators, above: 0}
    at_least: 80%
  - name: Predators push prey 2 into its preferred habitat
    output: mean_2A / mean_2B
    contrast: {group: predators, below: 0}
    at_least: 80%
  - name: There is no apparent competition
    where: predators and not competition
    output: slope_12
    mean: {above: 0}
    at_least: 80%
  - name: Without predators, isodars measure competition
    where: not predators
    output: alpha_12A_est
    mean: {near: alpha_12A * competition, tolerance: 0.04}
    at_least: 80%
  - name: Predators spoil the estimate
    where: competition
    output: abs(alpha_12B_est - alpha_12B)
    contrast: {group: predators, above: 0}
    at_least: 70%

plots:
  - {title: Local extinctions of prey 2, output: extinct_2, x: attack_A, color: competition, where: predators}
  - {title: Estimated against true competition, output: alpha_12A_est, x: alpha_12A, facet: predators, where: competition}
