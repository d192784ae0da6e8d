# Plot an output's mean, with its 95% interval, against a swept name.
#
#   Rscript plot_run.R runs/immigration coexist I_i coexistence.pdf

# Reads a table of a run: replicates, summary, series or sensitivity.
read_run <- function(dir, table = "replicates") {
  parquet <- file.path(dir, paste0(table, ".parquet"))
  if (file.exists(parquet) && requireNamespace("arrow", quietly = TRUE)) {
    return(as.data.frame(arrow::read_parquet(parquet)))
  }
  csv <- tempfile(fileext = ".csv")
  on.exit(unlink(csv))
  status <- system2("coordinator", shQuote(c("export", dir, "--table", table, "--out", csv)))
  if (status != 0) stop("coordinator could not export the ", table, " table of ", dir)
  d <- read.csv(csv, na.strings = "", check.names = FALSE, encoding = "UTF-8")
  # read.csv leaves lower-case true and false as text.
  flags <- vapply(d, function(x) is.character(x) && all(x %in% c("true", "false", NA)), TRUE)
  d[flags] <- lapply(d[flags], as.logical)
  d
}

plot_run <- function(dir, output, x) {
  d <- read_run(dir, "summary")
  d <- d[d$output == output, ]
  if (nrow(d) == 0 || !x %in% names(d)) stop("the summary has no output ", output, " or no column ", x)
  named <- !is.numeric(d[[x]])
  labels <- unique(d[[x]])
  at <- if (named) match(d[[x]], labels) else d[[x]]
  if (named) par(mar = c(12, 4, 1, 1))
  plot(at, d$mean, pch = 19, xlab = if (named) "" else x, ylab = output, xaxt = if (named) "n" else "s",
       ylim = range(d$mean, d$ci_low, d$ci_high, na.rm = TRUE),
       log = if (min(at) > 0 && max(at) / min(at) >= 100) "x" else "")
  segments(at, d$ci_low, at, d$ci_high)
  if (named) axis(1, seq_along(labels), labels, las = 2)
  d[c("point", x, "mean", "ci_low", "ci_high")]
}

if (sys.nframe() == 0) { # Run by Rscript, not by source().
  args <- commandArgs(trailingOnly = TRUE)
  if (length(args) != 4) stop("usage: Rscript plot_run.R DIR OUTPUT X FIGURE.pdf")
  pdf(args[4], width = 6, height = 5)
  write.csv(plot_run(args[1], args[2], args[3]), row.names = FALSE, na = "")
  invisible(dev.off())
}
