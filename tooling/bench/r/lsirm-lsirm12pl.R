source(Sys.getenv("BENCH_COMMON"))
suppressMessages(library(lsirm12pl))

y <- read_responses()
sampler <- getExportedValue("lsirm12pl", settings$sampler)
coding <- if (anyNA(y)) list(missing.val = 99)
y[is.na(y)] <- 99
invisible(capture.output(fit <- do.call(sampler, c(list(y), coding, settings$arguments))))
seconds <- cpu_seconds()
report_draws(fit$theta, seconds)
