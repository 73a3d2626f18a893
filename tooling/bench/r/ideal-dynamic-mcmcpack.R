# MCMCdynamicIRT1d with a step variance of 0.1 and standard normal items.
source(Sys.getenv("BENCH_COMMON"))
suppressMessages(library(MCMCpack))
y <- read_responses()

one_chain <- function(chain, warmup, iterations) {
  MCMCdynamicIRT1d(
    y, settings$periods, list(CThomas = "+"),
    burnin = warmup, mcmc = iterations, tau2.start = 0.1, A0 = 1, B0 = 1, store.item = FALSE, seed = chain,
    theta.start = if (settings$timeOnly) ifelse(rownames(y) == "CThomas", 1, rnorm(nrow(y))) else NA,
    alpha.start = if (settings$timeOnly) 0 else NA, beta.start = if (settings$timeOnly) 1 else NA
  )
}

if (settings$timeOnly) {
  # The difference between two runs leaves out the set-up.
  seconds <- sapply(c(2, 2 + settings$iterations), function(count) sum(system.time(one_chain(1, 0, count))[1:2]))
  report(secondsPerIteration = diff(seconds) / settings$iterations)
} else {
  chains <- lapply(seq_len(settings$chains), one_chain, settings$warmup, settings$iterations)
  seconds <- cpu_seconds()
  chains <- lapply(chains, function(draws) as.matrix(draws)[, startsWith(colnames(draws), "theta")])
  report_draws(aperm(simplify2array(chains), c(1, 3, 2)), seconds)
}
