# Nightly: do Whelan, Brown & Maina's (2003) conclusions survive errors of ±20% in their parameters?
#
# Each of 100 parameter sets starts from three mixes of nests, with mild noise.
# at_least is the share of the sets in which a conclusion is expected to hold.
model: search-bias
replicates: 30
params: {method: sde, noise: 0.02, time: 300, dt: 0.1}
cases:
  - {case: rare ground nests, G0: 3, S0: 35}
  - {case: both common, G0: 18, S0: 28}
  - {case: rare shrub nests, G0: 25, S0: 5}
sample:
  method: lhs
  count: 100
  params:
    r_g: &perturbed {spread: 0.2}
    r_s: *perturbed
    K_g: *perturbed
    K_s: *perturbed
    alpha_g: *perturbed
    mu_g: *perturbed
    mu_s: *perturbed
    gamma_g: *perturbed
    gamma_s: *perturbed
    m: *perturbed
    e: *perturbed

expect:
  - name: A flexible search lets all three persist
    each: coexist
  - name: Directly, each kind of nest shelters the other
    each: S_on_G_initial > 0 and G_on_S_initial > 0
  - name: Rare ground nests are exploited
    where: case == "rare ground nests"
    each: interaction_initial == "shrub exploits ground"
    at_least: 90%
  - name: Rare shrub nests are exploited
    where: case == "rare shrub nests"
    each: interaction_initial == "ground exploits shrub"
    at_least: 90%
  - name: Common nests end as apparent competitors
    where: case == "both common"
    output: interaction_final == "apparent competition"
    mean: {above: 0.8}
    at_least: 80%
  - name: The predator holds ground nests below their carrying capacity
    output: G_final / K_g
    mean: {below: 0.98}
    at_least: 90%

plots:
  - {title: Ground nests against their risk, output: G_final, x: mu_g, where: case == "both common"}
