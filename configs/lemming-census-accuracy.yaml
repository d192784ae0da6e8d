# Morris, Davidson & Krebs (2000): do isodar estimates approach the truth as grids grow?
#
# Counting error biases every method. Here the species are exactly on their
# isodars, so that it is the only error, and more stations shrink it. This use of
# the paper's method is ours.
model: lemming-census
replicates: 500

params: {grids: 48, scatter: 0, keep_slope: true, interactions: false, resamples: 399}

grid:
  method: [ma, sma, ols]
  stations: [25, 100, 400, 1600, 6400]

expect:
  - name: With thorough trapping every method finds the competition coefficient
    where: stations == 6400
    output: a_1_est
    mean: {near: a_1, tolerance: 2%}
  - name: At the paper's effort least squares underestimates it
    where: stations == 25 and method == "ols"
    output: a_1_est
    mean: {below: 0.9 * a_1}
  - name: The major axis's 95% intervals cover it about nine times in ten, or more
    where: method == "ma"
    output: a_1_low <= a_1 and a_1 <= a_1_high
    mean: {above: 0.87}

plots:
  - title: Estimated competition coefficient
    output: a_1_est
    statistic: median
    x: stations
    color: method
    log: x
    overlays:
      - {label: Truth, y: a_1}
  - title: Coverage of its 95% interval
    output: a_1_low <= a_1 and a_1 <= a_1_high
    x: stations
    color: method
    log: x
    y_label: share of intervals that hold the truth
    overlays:
      - {label: Nominal, y: 0.95}
