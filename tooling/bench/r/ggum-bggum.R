# bggum's plain sampler, with tuned proposals. Each draw is turned so that the last item lies above the first.
source(Sys.getenv("BENCH_COMMON"))
y <- read_responses()
sds <- bggum::tune_proposals(y, settings$tuning)
draws <- bggum::ggumMCMC(y, sample_iterations = settings$iterations, burn_iterations = settings$burn, proposal_sds = sds)
seconds <- cpu_seconds()
draws <- unclass(draws)
signs <- sign(draws[, paste0("delta", ncol(y))] - draws[, "delta1"])
turned <- grepl("^(theta|delta)", colnames(draws))
draws[, turned] <- draws[, turned] * signs
people <- seq_len(nrow(y))
report_draws(draws[, people], seconds, essMinimumItems = min(apply(draws[, -people], 2, posterior::ess_bulk)))
