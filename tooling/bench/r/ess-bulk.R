# The median bulk ESS of each of several runs, over at most `most` evenly spaced values. Constants are left out.
source(Sys.getenv("BENCH_COMMON"))
median_ess <- function(file) {
  values <- readBin(file, "double", file.size(file) / 8)
  count <- length(values) / settings$length / settings$chains
  chosen <- unique(round(seq(1, count, length.out = settings$most)))
  draws <- array(values, c(settings$length, settings$chains, count))[, , chosen, drop = FALSE]
  median(apply(draws, 3, function(chains) suppressWarnings(posterior::ess_bulk(chains))), na.rm = TRUE)
}
report(essMedians = unname(sapply(settings$files, median_ess)))
