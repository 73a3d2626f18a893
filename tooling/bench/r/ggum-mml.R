# Marginal maximum likelihood with standard errors, by the package GGUM at its defaults.
source(Sys.getenv("BENCH_COMMON"))
y <- read_responses()
fit <- GGUM::GGUM(y, C = apply(y, 2, max, na.rm = TRUE))
report(cpuSeconds = cpu_seconds(), logLikelihood = fit$InformationCrit$log.L)
