# Example, Python: diversity in a neutral community
#
# The model is the function simulate(params) in python-model.py. ecosweep supplies
# ecosweep.py, which calls it once for each replicate with a fresh seed.
model:
  name: neutral-community
  command: [python3, ecosweep.py, python-model.py]   # on Windows, python or py
  params:                 # the defaults; a sweep may set any of them
    size: {default: 30, type: integer, min: 2, unit: individuals}
    immigration: {default: 0.05, min: 0, max: 1, doc: chance that a recruit is of a new species}
    generations: 60
  outputs:                # what simulate returns
    richness: integer
    similarity: {doc: chance that two individuals are of one species}

replicates: 200

grid:
  immigration: [0.01, 0.02, 0.05, 0.1, 0.2, 0.5]

derive:
  theta: immigration * (size - 1) / (1 - immigration)

expect:
  - name: Similarity is that of neutral theory
    output: similarity
    mean: {near: 1 / (1 + theta), tolerance: 0.1}

plots:
  - {title: Species richness, output: richness, x: immigration, log: x}
  - title: Chance that two individuals are of one species
    output: similarity
    x: immigration
    log: x
    overlays:
      - {label: Theory, y: 1 / (1 + theta)}
