source(Sys.getenv("BENCH_COMMON"))
suppressMessages(library(BayesBinMix))

# One chain is the peer's best setting per CPU second: only its cold chain makes all four moves.
x <- read_responses()
before <- cpu_seconds()
invisible(capture.output(fit <- coupledMetropolis(
  Kmax = 20, nChains = 1, heats = 1, binaryData = x, outPrefix = tempfile(), ClusterPrior = "poisson",
  m = settings$cycles, burn = settings$burn, alpha = settings$prior, beta = settings$prior
)))
seconds <- cpu_seconds()
report_draws(matrix(as.numeric(fit$K.mcmc)), seconds, secondsPerIteration = (seconds - before) / (10 * settings$cycles))
