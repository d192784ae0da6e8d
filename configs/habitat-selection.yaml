# Morris (2003), Table 1: habitat-selecting predators hide competition between prey
#
# Two prey and their shared predator choose between two habitats, in the paper's
# eight simulations. Other parameters keep the values of its Table 1; list them
# with `coordinator models habitat-selection`.
model: habitat-selection
replicates: 500

cases:
  - {case: 1 prey alone, competition: false, regulating: 0, predators: false}
  - {case: 2 predators, competition: false, regulating: 0, predators: true}
  - {case: 3 variable K, competition: false, regulating: 0.1, predators: false}
  - {case: 4 variable K + predators, competition: false, regulating: 0.1, predators: true}
  - {case: 5 competition, competition: true, regulating: 0, predators: false}
  - {case: 6 competition + predators, competition: true, regulating: 0, predators: true}
  - {case: 7 competition + variable K, competition: true, regulating: 0.1, predators: false}
  - {case: 8 all three, competition: true, regulating: 0.1, predators: true}

series: {every: 1, replicates: 1}

# The paper's conclusions; every run checks them.
expect:
  - name: Without predators every generation is ideal free
    where: not predators
    output: ifd / (generations - burn_in)
    mean: {above: 0.999}
  - name: With predators dispersal usually settles
    where: predators
    output: settled / (generations - burn_in)
    mean: {above: 0.75}
  - name: Predators cause local extinctions of prey
    output: (extinct_1 + extinct_2) / (generations - burn_in)
    contrast: {group: predators, above: 0.15}
  - name: Competition adds to local extinctions
    where: predators
    output: extinct_2
    contrast: {group: competition, above: 0}
  - name: Predators drive prey 2 from its secondary habitat
    output: mean_2A / mean_2B
    contrast: {group: predators, below: -0.3}
  - name: Competition lowers prey numbers
    where: not predators
    output: mean_1A + mean_1B + mean_2A + mean_2B
    contrast: {group: competition, below: 0}
  - name: There is no apparent competition
    where: predators and not competition and regulating == 0
    output: min(slope_12, slope_12_lagged)
    mean: {above: 0}
  - name: Donor and receiver habitats are common
    output: directional_1 or directional_2
    mean: {above: 0.5}
  - name: Isodars measure competition in a constant world without predators
    where: not predators and regulating == 0
    output: alpha_12A_est
    mean: {near: alpha_12A * competition, tolerance: 0.02}
  - name: A variable K blurs the isodar
    where: not predators
    output: isodar_1_r2
    contrast: {group: regulating > 0, below: -0.5}
  - name: Knowing K restores the estimate
    where: not predators and regulating > 0
    output: alpha_12A_full_est
    mean: {near: alpha_12A * competition, tolerance: 0.02}
  - name: Predators spoil the estimate
    where: predators and competition
    output: abs(alpha_12B_est - alpha_12B)
    mean: {above: alpha_12B}
  - name: The predator has an isodar of its own
    where: predators
    output: isodar_p_slope
    mean: {above: 0.5}
  - name: The published extinctions of simulation 2 are typical
    where: case == "2 predators"
    output: 200 * extinct_2 / (generations - burn_in)
    covers: 52
  - name: The published predator isodar of simulation 8 is typical
    where: case == "8 all three"
    output: isodar_p_slope
    covers: 0.64

plots:
  - title: Mean densities (Fig. 6)
    output: [mean_1A, mean_1B, mean_2A, mean_2B]
    x: case
  - title: Local extinctions of prey 2 (Table 1)
    output: extinct_2
    x: case
  - title: Total dispersal (Fig. 5)
    output: [dispersal_1, dispersal_2, dispersal_p]
    x: case
  - title: Competition as the isodar estimates it (Table 3)
    output: alpha_12A_est
    x: case
    overlays:
      - {label: True value where prey compete, y: 0.2}
  - title: The isodar of prey 1 in simulation 1
    kind: phase
    x: N_1B
    y: N_1A
    where: not (predators or competition or regulating > 0)
