# The rating scale model by conditional maximum likelihood. Both peers want codes from 0.
source(Sys.getenv("BENCH_COMMON"))
y <- read_responses() - 1
fit <- switch(settings$peer, eRm = eRm::RSM(y), psychotools = psychotools::rsmodel(y))
report(cpuSeconds = cpu_seconds())
