# Morris, Davidson & Krebs (2000): how often do isodars show competition that is not there?
#
# The two species ignore each other here, so every term with the other species
# is a false positive. Selection tries two such terms, or four with the paper's
# interactions, each at the 5% level. This use of its method is ours.
model: lemming-census
replicates: 2000

params: {a_1: 0}

grid:
  keep_empty: [true, false]
  correlation: [0, 0.6]     # 0.6: good grids are good for both species
  interactions: [true, false]
  grids: [12, 24, 48, 96]

expect:
  - name: With interaction terms, more than one isodar in five shows false competition
    where: interactions
    output: detected_2
    mean: {above: 0.2}
  - name: Without them, independent species stay near the 10% of two tests
    where: not interactions and correlation == 0
    output: (detected_1 + detected_2) / 2
    mean: {between: [0.05, 0.13]}
  - name: Interaction terms add false positives
    output: detected
    contrast: {group: interactions, above: 0}
  - name: For independent species, a false direct effect with the sign of competition is rare
    where: correlation == 0
    output: a_1_detected
    mean: {below: 0.05}
  - name: For species that vary together, more grids mean more false positives
    where: correlation > 0
    output: detected
    trend: {along: grids, direction: increasing}

plots:
  - title: Isodars with a false term for the other species
    output: (detected_1 + detected_2) / 2
    x: grids
    color: interactions
    facet: [correlation, keep_empty]
    log: x
    y_label: share of isodars
    overlays:
      - {label: Level of one test, y: 0.05}
