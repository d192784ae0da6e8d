# Coexistence of nests and predator against search bias (Whelan, Brown & Maina 2003)
#
# The predator neglects whichever nests are rare, so in the paper's equations
# neither kind is ever lost. The finite populations are ours: a strong bias holds
# risky ground nests so low that chance removes them. The paper gives no r or K.
model: search-bias
replicates: 100
params: {time: 200, volume: 3, alpha_s: 1, r_g: 0.5, r_s: 0.5, K_g: 30, K_s: 40}
grid:
  method: [ode, ssa]
  mu_g: [0.012, 0.12]
  alpha_g: {from: 0.01, to: 100, count: 9, scale: log}

expect:
  - name: In the equations all three persist at any bias
    where: method == "ode"
    each: coexist
  - name: A bias for ground nests favours shrub nests
    where: method == "ode" and alpha_g >= 1
    output: S_final
    trend: {along: alpha_g, direction: increasing}
  - name: Finite populations persist while the bias for ground nests is weak
    where: method == "ssa" and alpha_g <= 0.1
    output: coexist
    mean: {above: 0.85}
  - name: A strong bias eliminates risky ground nests
    where: method == "ssa" and mu_g == 0.12 and alpha_g >= 30
    output: G_extinct
    mean: {above: 0.85}

plots:
  - title: Probability that all three persist
    output: coexist
    x: alpha_g
    color: method
    facet: mu_g
  - title: Final densities
    output: [G_final, S_final, P_final]
    x: alpha_g
    facet: [mu_g, method]
