# Whelan, Brown & Maina (2003): apparent competition and apparent exploitation, by nest density
#
# Where one kind of nest is rare, more of it distracts the predator and so helps
# the common kind, which harms it in return: apparent exploitation. Elsewhere
# both feed the predator: apparent competition.
model: search-bias
# With time 0 nothing is simulated: the map needs only the initial densities.
params: {time: 0}
grid:
  G0: {from: 0.5, to: 30, step: 0.5}
  S0: {from: 0.5, to: 40, step: 0.5}

expect:
  - name: Directly, each kind of nest shelters the other and the predator harms both
    each: S_on_G_initial > 0 and G_on_S_initial > 0 and P_on_G_initial < 0 and P_on_S_initial < 0
  - name: Rare ground nests are exploited
    where: G0 <= 4 and S0 >= 30
    each: interaction_initial == "shrub exploits ground" and slope_initial > 0
  - name: Rare shrub nests are exploited
    where: S0 <= 8 and G0 >= 20
    each: interaction_initial == "ground exploits shrub" and slope_initial > 0
  - name: At intermediate frequencies the nests are apparent competitors
    where: G0 >= 15 and S0 >= 25
    each: interaction_initial == "apparent competition" and slope_initial < 0

plots:
  - title: Indirect interaction between the nests
    output: interaction_initial
    x: G0
    y: S0
    x_label: Ground nests, G
    y_label: Shrub nests, S
    overlays:
      - {label: Predator's zero-growth isocline, contour: P_growth_initial}
      - {label: Other equal-harvest isoclines, contour: P_growth_initial, at: [-0.005, 0.005, 0.01]}
      - {label: Ǧ/2, x: G_intercept / 2}
      - {label: Š/2, y: S_intercept / 2}
