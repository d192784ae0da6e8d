# Example, R: harvesting a population of juveniles and adults
#
# The model is the function simulate(params) in r-model.R. ecosweep supplies
# ecosweep.R, which calls it once for each replicate with a fresh seed.
model:
  name: stage-harvest
  command: [Rscript, ecosweep.R, r-model.R]
  params:                 # the defaults; a sweep may set any of them
    harvest: {default: 0.1, min: 0, max: 1, doc: chance that an adult is taken each year}
    fecundity: 2.0
    juvenile_survival: 0.3
    adult_survival: 0.8
    territories: 200
    years: 100
  outputs:                # what simulate returns
    yield: {unit: adults/year}
    adults: integer
    extinct: boolean

replicates: 100

grid:
  harvest: {from: 0, to: 0.5, step: 0.05}

expect:
  - name: A moderate harvest yields more than a heavy one
    output: yield
    contrast: {group: harvest == 0.15, versus: harvest == 0.4, above: 0}

plots:
  - {title: Yield in the last 50 years, output: yield, x: harvest}
  - {title: Risk of extinction, output: extinct, x: harvest}
