# Whelan, Brown & Maina (2003), Fig. 1: the predator's humped equal-harvest isocline
#
# The isocline is S_isocline_high, and right of G_intercept also S_isocline_low,
# against G0. The caption prints mu_g = 0.12, which squeezes it against an axis
# that runs to 30; 0.012 is probably meant. Both are here.
model: search-bias
# With time 0 nothing is simulated: the figure needs only the closed forms.
params: {time: 0, k: 0, alpha_g: 1.5, alpha_s: 1, mu_s: 0.009, gamma_g: 0.1, gamma_s: 0.2, m: 0.01, e: 0.1}
cases:
  - {case: "μ_g = 0.012", mu_g: 0.012}
  - {case: "μ_g = 0.12, as printed", mu_g: 0.12}
grid:
  G0: {from: 0, to: 30, step: 0.02}

expect:
  - name: The isocline rises until G is half its intercept
    where: G0 < (gamma_g + m / e) / mu_g / 2
    output: S_isocline_high
    trend: {along: G0, direction: increasing}
  - name: It then falls
    where: 0.5 < G0 / ((gamma_g + m / e) / mu_g) < 1.3
    output: S_isocline_high
    trend: {along: G0, direction: decreasing}
  - name: It rises again from the G axis, until S is half its intercept
    where: 1 < G0 / ((gamma_g + m / e) / mu_g) < 1.3
    each: 0 < S_isocline_low < S_intercept / 2

plots:
  - title: Fig. 1. Equal-harvest isocline of the predator
    caption: The slope is negative, and the nests are apparent competitors, only beyond half of both intercepts.
    output: [S_isocline_high, S_isocline_low]
    x: G0
    facet: case
    x_label: Ground nests, G
    y_label: Shrub nests, S
    overlays:
      - {label: Ǧ, x: G_intercept}
      - {label: Š, y: S_intercept}
      - {label: Ǧ/2, x: G_intercept / 2}
      - {label: Š/2, y: S_intercept / 2}
