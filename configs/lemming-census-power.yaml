# Morris, Davidson & Krebs (2000): how many grids does it take to see competition?
#
# Virtual trapping studies of two lemmings whose true isodars are near the
# paper's estimates: a brown lemming in the hummocks costs a collared lemming as
# much as a_1 = 1.59 of its own kind. The paper had 12 grids, and kept those with
# an empty habitat. This use of its method is ours.
model: lemming-census
replicates: 1000

grid:
  keep_empty: [true, false]
  a_1: [0.8, 1.59]
  grids: [6, 12, 18, 24, 36, 48, 72, 96]

# One census at each point, for `isodar fit`.
series: {every: 1, replicates: 1}

expect:
  - name: Power rises with the number of grids
    output: a_1_detected
    trend: {along: grids, direction: increasing}
  - name: Twelve grids usually miss competition of the published strength
    where: grids == 12 and a_1 == 1.59
    output: a_1_detected
    mean: {below: 0.5}
  - name: With empty habitats kept, 36 grids find it four times in five
    where: keep_empty and grids >= 36 and a_1 == 1.59
    output: a_1_detected
    mean: {above: 0.8}
  - name: Stronger competition is easier to see
    where: grids >= 12
    output: a_1_detected
    contrast: {group: a_1 == 1.59, above: 0}

plots:
  - title: Power to detect competition in the preferred habitat
    output: a_1_detected
    x: grids
    color: a_1
    facet: keep_empty
    y_label: share of studies that detect it
    overlays:
      - {label: 80% power, y: 0.8}
      - {label: The paper's study, x: 12}
  - title: The estimate, in the studies that chose the term
    output: a_1_est
    statistic: median
    x: grids
    color: a_1
    facet: keep_empty
