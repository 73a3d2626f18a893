# pscl::ideal or MCMCpack::MCMCirt1d, with the same priors as ours. Every draw is kept, and standardised.
source(Sys.getenv("BENCH_COMMON"))
y <- read_responses()
if (settings$peer == "pscl") {
  votes <- pscl::rollcall(y, legis.names = rownames(y), vote.names = colnames(y))
  fit <- pscl::ideal(votes, maxiter = settings$warmup + settings$draws, burnin = settings$warmup, thin = 1)
  seconds <- cpu_seconds()
  positions <- fit$x[-1, , 1]
} else {
  positions <- MCMCpack::MCMCirt1d(y, burnin = settings$warmup, mcmc = settings$draws, T0 = 1, AB0 = 0.04)
  seconds <- cpu_seconds()
}
report_draws(t(scale(t(as.matrix(positions)))), seconds)
