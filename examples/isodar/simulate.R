# Writes the three example tables beside this script: Rscript simulate.R
# They are simulated, and describe no real animals or places.
set.seed(2000)

save <- function(table, file, title) {
  out <- file(file, "w")
  writeLines(paste("# SIMULATED DATA:", title), out)
  write.csv(table, out, row.names = FALSE, quote = FALSE, na = "")
  close(out)
}

# Animals per hectare. Voles prefer dry ground, where lemmings compete with them.
# Lemmings prefer wet ground and ignore the voles.
grids <- 40
lemming_dry <- pmax(0, runif(grids, -1, 20))
lemming_wet <- 12 + 0.6 * lemming_dry + rnorm(grids, 0, 3)
vole_wet <- pmax(0, runif(grids, -1, 25))
vole_dry <- 22 + 1.4 * vole_wet - 0.8 * lemming_dry
measured <- function(x) ifelse(x > 0, round(pmax(0, x + rnorm(grids, 0, 1.5)), 1), 0)
census <- data.frame(
  grid = seq_len(grids),
  vole_dry = measured(vole_dry), vole_wet = measured(vole_wet),
  lemming_dry = measured(lemming_dry), lemming_wet = measured(lemming_wet)
)
save(census, "census.csv", "animals per hectare on 40 grids")

# Stations lie on gradients of moisture and of shrubbiness.
n <- 100
dry <- sample(c(-1, 1), n, replace = TRUE) + rnorm(n, 0, 0.7)
shrubby <- rnorm(n)
cover <- function(x) round(plogis(x + rnorm(n, 0, 0.5)), 2)
stations <- data.frame(
  grid = rep(1:4, each = 25), station = seq_len(n),
  habitat = ifelse(dry > 0.9, "dry", ifelse(dry < -0.9, "wet", NA)),
  sedge = cover(-dry), water = cover(-2 - 0.6 * dry), lichen = cover(-1.5 + 0.5 * dry),
  hummocks = rpois(n, exp(1.2 + 0.4 * dry)),
  shrub_cover = cover(-1 + shrubby), shrub_height = round(exp(3 + 0.4 * shrubby + rnorm(n, 0, 0.2)))
)
save(stations, "stations.csv", "habitat measurements at 100 trap stations")

# Juveniles keep more strictly than adults to their species' habitat.
captures <- data.frame(
  species = rep(c("vole", "lemming"), each = 2), age = c("juvenile", "adult"),
  dry = rpois(4, c(70, 130, 25, 50)), wet = rpois(4, c(12, 55, 110, 75))
)
save(captures, "captures.csv", "animals caught in each habitat")
