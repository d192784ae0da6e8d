# Östman & Chase (2007): immigration of the superior prey (equation 3)
#
# Immigrants of the superior prey raise its density and the predator's, and do
# nothing for coexistence. The overlays are equation 3, corrected.
model: apparent-competition
grid:
  I_s: {from: 0, to: 0.02, step: 0.001}

expect:
  - name: Only the superior prey remains
    each: outcome == "superior only"
  - name: The densities reach equation 3
    each: abs(N_s_final - N_s_equilibrium) < 1e-4 and abs(P_final - P_equilibrium) < 1e-4
  - name: The superior prey increases
    output: N_s_final
    trend: {along: I_s, direction: increasing}
  - name: So does the predator
    output: P_final
    trend: {along: I_s, direction: increasing}

plots:
  - title: Densities against immigration of the superior prey
    output: [N_s_final, N_i_final, P_final]
    x: I_s
    overlays:
      - {label: N_s by equation 3, y: N_s_equilibrium}
      - {label: P by equation 3, y: P_equilibrium}
