# pumBayes under the prior of its examples. With one chain it reports time alone.
source(Sys.getenv("BENCH_COMMON"))
library(pumBayes)
y <- read_responses()
prior <- list(
  beta_mean = 0, beta_var = 1, alpha_mean = c(0, 0), alpha_scale = 5,
  delta_mean = c(-2, 10), delta_scale = sqrt(10), rho_mean = 0.9, rho_sigma = 0.04
)
run <- list(num_iter = settings$iterations, burn_in = settings$warmup, keep_iter = 1, flip_rate = 0.1, sd_prop_rho = 0.1)
who <- settings$positive + 1
period <- settings$periods

one_chain <- function(chain) {
  if (is.null(period)) return(as.matrix(sample_pum_static(y, prior, run, pos_leg = who)$beta))
  span <- seq_len(diff(range(period[!is.na(y[who, ])])) + 1)
  as.matrix(sample_pum_dynamic(y, period, prior, run, list(pos_inds = who, pos_year_inds = list(span)))$beta)
}

before <- cpu_seconds()
chains <- lapply(seq_len(settings$chains), one_chain)
seconds <- cpu_seconds()
if (settings$chains == 1) {
  report(secondsPerIteration = (seconds - before) / settings$iterations)
} else {
  report_draws(aperm(simplify2array(chains), c(1, 3, 2)), seconds)
}
