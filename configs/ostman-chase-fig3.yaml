# Östman & Chase (2007), Fig. 3: the range of immigration that allows coexistence (equation 7)
#
# The range lies between the thresholds of Figs. 2 and 1. It is widest for a
# predator of intermediate selectivity. In panel a the predator attacks the
# inferior prey more, and in panel b the superior prey.
model: apparent-competition
# With time 0 nothing is simulated: the figure needs only the closed forms.
params: {time: 0, m: 0.005, q: 0.005, b_i: 0.1, E: 0.01}
cases:
  - {case: a, r_s: 0.25, r_i: 0.25}
  - {case: b, r_s: 0.6, r_i: 0.2}
grid:
  a_s: {from: 0.2, to: 1, step: 0.025}
  a_i: {from: 0.1, to: 4, step: 0.025}
where: r_s / a_s > r_i / a_i and ifelse(case == "a", a_s < a_i, a_s > a_i)

expect:
  - name: The range narrows as the superior prey is attacked more
    each: dI_range_da_s < 0
  - name: It is hump-shaped in a_i, with its peak at 1.658 for a_s = 0.3
    where: case == "a" and a_s == 0.3
    each: (dI_range_da_i > 0) == (a_i < 1.658)
  - name: In panel a, an efficient predator narrows it
    where: case == "a"
    each: dI_range_da_s + dI_range_da_i < 0
  - name: In panel b it widens it if the prey are nearly matched
    where: case == "b" and r_s / a_s < 1.2 * r_i / a_i
    each: dI_range_da_s + dI_range_da_i > 0

plots:
  - title: Fig. 3a. Range of immigration that allows coexistence
    where: case == "a"
    output: I_range
    x: a_s
    y: a_i
    overlays:
      - {label: Generalist, contour: a_i - a_s, at: [0.2]}
      - {label: Intermediate, contour: a_i - a_s, at: [0.6]}
      - {label: Specialist, contour: a_i - a_s, at: [3]}
  - title: Fig. 3b. The same when the superior prey is attacked more
    where: case == "b"
    output: I_range
    x: a_s
    y: a_i
    overlays:
      - {label: Generalist, contour: a_s - a_i, at: [0.1]}
      - {label: Specialist, contour: a_s - a_i, at: [0.45]}
  - title: The hump in a_i
    where: case == "a" and a_s in [0.2, 0.3, 0.5]
    output: I_range
    x: a_i
    color: a_s
