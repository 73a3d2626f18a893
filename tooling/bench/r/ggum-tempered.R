# The time of bggum's tempered iterations alone, with nothing to tune.
source(Sys.getenv("BENCH_COMMON"))
y <- read_responses()
library(bggum)
sds <- list(rep(0.8, nrow(y)), rep(0.2, ncol(y)), rep(0.1, ncol(y)), rep(0.1, ncol(y)))
before <- cpu_seconds()
draws <- ggumMC3(y, settings$iterations, 0, temps = settings$ladder, proposal_sds = sds)
report(cpuSeconds = cpu_seconds() - before)
