# Östman & Chase (2007), Fig. 2: the immigration that lets the inferior prey establish (equation 6)
#
# The inferior prey is established above the density E. In panel a the predator
# attacks it more than the superior prey, and in panel b less. Along each marked
# line the predator grows more efficient but no more selective.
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
  - name: Invasion takes more immigrants as a_i rises, and fewer as a_s does
    each: dI_invade_da_i > 0 and dI_invade_da_s < 0
  - name: In panel a, an efficient predator makes invasion easier
    where: case == "a"
    each: dI_invade_da_s + dI_invade_da_i < 0
  - name: In panel b it makes invasion harder
    where: case == "b"
    each: dI_invade_da_s + dI_invade_da_i > 0

plots:
  - title: Fig. 2a. Immigration needed to invade
    where: case == "a"
    output: I_invade
    x: a_s
    y: a_i
    overlays:
      - {label: Generalist, contour: a_i - a_s, at: [0.15]}
      - {label: Specialist, contour: a_i - a_s, at: [0.6]}
  - title: Fig. 2b. The same when the superior prey is attacked more
    where: case == "b"
    output: I_invade
    x: a_s
    y: a_i
    overlays:
      - {label: Generalist, contour: a_s - a_i, at: [0.1]}
      - {label: Specialist, contour: a_s - a_i, at: [0.4]}
