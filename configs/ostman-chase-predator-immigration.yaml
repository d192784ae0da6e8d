# Östman & Chase (2007): immigration of the predator
#
# Immigrant predators do not help the inferior prey, and do not raise the
# predator's own density. They thin out the superior prey, until at I_p_exclude it
# is gone and the predator lives on immigration alone.
model: apparent-competition
params: {time: 20000}
grid:
  I_p: {from: 0, to: 0.012, step: 0.0005}

expect:
  - name: The inferior prey is lost
    each: N_i_extinct
  - name: While the superior prey lasts, the predator stays at r_s/a_s
    where: I_p < r_s / a_s * (m + q * r_s / a_s)
    each: outcome == "superior only" and abs(P_final - r_s / a_s) < 1e-3
  - name: The superior prey declines
    where: I_p < r_s / a_s * (m + q * r_s / a_s)
    output: N_s_final
    trend: {along: I_p, direction: decreasing}
  - name: Past the threshold no prey remain
    where: I_p > r_s / a_s * (m + q * r_s / a_s)
    each: outcome == "neither"

plots:
  - title: Densities against immigration of the predator
    output: [N_s_final, N_i_final, P_final]
    x: I_p
    overlays:
      - {label: Superior prey eliminated, x: I_p_exclude}
