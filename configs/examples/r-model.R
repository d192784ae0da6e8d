# One replicate of a harvested population. Do not call set.seed(): ecosweep
# seeds each replicate. Return NA for an output that has no value.
simulate <- function(params) {
  juveniles <- 0
  adults <- params$territories
  taken <- numeric(params$years)
  for (year in seq_len(params$years)) {
    taken[year] <- rbinom(1, adults, params$harvest)
    adults <- adults - taken[year]
    breeders <- adults / (1 + adults / params$territories)
    recruits <- rbinom(1, juveniles, params$juvenile_survival)
    juveniles <- rpois(1, params$fecundity * breeders)
    adults <- rbinom(1, adults, params$adult_survival) + recruits
  }
  list(yield = mean(tail(taken, 50)), adults = adults, extinct = adults + juveniles == 0)
}
