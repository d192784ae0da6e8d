# Östman & Chase (2007), Fig. 1: the immigration that excludes the superior prey (equation 5)
#
# In panel a the predator attacks the inferior prey more, and in panel b the
# superior prey. Along each marked line the attack rates differ by a fixed amount,
# so moving up it makes the predator more efficient but no more selective.
model: apparent-competition
# With time 0 nothing is simulated: the figure needs only the closed forms.
params: {time: 0, m: 0.005, q: 0.005, b_i: 0.1, E: 0.01}
cases:
  - {case: a, r_s: 0.25, r_i: 0.25}
  - {case: b, r_s: 0.6, r_i: 0.2}
grid:
  a_s: {from: 0.2, to: 1, step: 0.025}
  a_i: {from: 0.1, to: 1.2, step: 0.025}
where: r_s / a_s > r_i / a_i and ifelse(case == "a", a_s < a_i, a_s > a_i)

expect:
  - name: Exclusion takes more immigrants as a_i rises, and fewer as a_s does
    each: dI_exclude_da_i > 0 and dI_exclude_da_s < 0
  - name: In panel a, an efficient predator makes exclusion easier
    where: case == "a"
    each: dI_exclude_da_s + dI_exclude_da_i < 0
  - name: In panel b it makes exclusion harder if the prey are nearly matched
    where: case == "b" and r_s / a_s < 1.2 * r_i / a_i
    each: dI_exclude_da_s + dI_exclude_da_i > 0

plots:
  - title: Fig. 1a. Immigration needed to exclude the superior prey
    where: case == "a"
    output: I_exclude
    x: a_s
    y: a_i
    overlays:
      - {label: Generalist, contour: a_i - a_s, at: [0.1]}
      - {label: Specialist, contour: a_i - a_s, at: [0.5]}
  - title: Fig. 1b. The same when the superior prey is attacked more
    where: case == "b"
    output: I_exclude
    x: a_s
    y: a_i
    overlays:
      - {label: Generalist, contour: a_s - a_i, at: [0.1]}
      - {label: Specialist, contour: a_s - a_i, at: [0.45]}
