# emIRT::binIRT with the same priors as ours and its own default tolerance. It gives no standard errors.
source(Sys.getenv("BENCH_COMMON"))
y <- read_responses()
votes <- list(votes = ifelse(is.na(y), 0, 2 * y - 1), n = nrow(y), m = ncol(y))
fit <- emIRT::binIRT(
  .rc = votes,
  .starts = emIRT::getStarts(votes$n, votes$m, 1),
  .priors = emIRT::makePriors(votes$n, votes$m, 1),
  .control = list(threads = 1, verbose = FALSE, thresh = 1e-6, maxit = 5000)
)
report(cpuSeconds = cpu_seconds(), positions = drop(fit$means$x))
