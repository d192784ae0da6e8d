# Runs a workload with future.apply on two forked workers.
#
# Usage: Rscript baseline.R WORKLOAD SIZE STRIDE
#
# Runs every STRIDE-th row of replicates.parquet, counted from 0, then prints the
# seconds taken and each row's answer, one a line. Start-up is not timed. As in
# ecosweep, each stochastic replicate has a stream of its own.
suppressPackageStartupMessages({
  library(deSolve)
  library(future.apply)
})

# Ostman & Chase (2007), equation 2, by Gillespie's direct method. Returns P_final.
events <- function(row, size) {
  r <- 0.25; a_s <- 0.3; a_i <- 0.4; b <- 0.1; m <- 0.005; q <- 0.005
  immigration <- 0.005; volume <- 1000
  resident <- 200; immigrant <- 50; predators <- 800; t <- 0
  repeat {
    density <- predators / volume
    eaten_s <- a_s * resident * density
    eaten_i <- a_i * immigrant * density
    c1 <- r * resident
    c2 <- c1 + eaten_s
    c3 <- c2 + r * immigrant + immigration * volume
    c4 <- c3 + eaten_i
    c5 <- c4 + b * (eaten_s + eaten_i)
    total <- c5 + predators * (m + q * density)
    t <- t + rexp(1, total)
    if (t > 500) return(predators)
    u <- runif(1) * total
    if (u < c1) resident <- resident + 1
    else if (u < c2) resident <- resident - 1
    else if (u < c3) immigrant <- immigrant + 1
    else if (u < c4) immigrant <- immigrant - 1
    else if (u < c5) predators <- predators + 1
    else predators <- predators - 1
  }
}

# The same equations as rates. Returns P_final.
grid <- function(row, size) {
  r <- 0.25; a_s <- 0.3; b <- 0.1; m <- 0.005; q <- 0.005
  a_i <- 0.35 + 0.55 * (row %/% size) / (size - 1)
  immigration <- 0.001 + 0.029 * (row %% size) / (size - 1)
  rates <- function(t, y, parms) {
    list(c(
      y[1] * (r - a_s * y[3]),
      y[2] * (r - a_i * y[3]) + immigration,
      y[3] * (b * (a_s * y[1] + a_i * y[2]) - m - q * y[3])
    ))
  }
  lsoda(c(0.2, 0.05, 0.8), c(0, 2000), rates, NULL, rtol = 1e-8, atol = 1e-10, maxsteps = 1e6)[2, 4]
}

# Returns X_final.
tiny <- function(row, size) 0.5 + (row %/% size) / 999 + rnorm(1)

args <- commandArgs(trailingOnly = TRUE)
size <- as.numeric(args[2])
total <- c(events = size, grid = size^2, tiny = 1000 * size)[[args[1]]]
rows <- seq(0, total - 1, by = as.numeric(args[3]))
model <- compiler::cmpfun(get(args[1]))
seed <- if (args[1] == "grid") FALSE else 1L

plan(multicore, workers = 2)
invisible(future_lapply(1:2, identity))
start <- Sys.time()
answers <- unlist(future_lapply(rows, model, size = size, future.seed = seed))
writeLines(sprintf("%.17g", c(as.numeric(Sys.time() - start, units = "secs"), answers)))
