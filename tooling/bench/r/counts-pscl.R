# CPU seconds of one pscl fit with its defaults, without starting R or reading the data.
source(Sys.getenv("BENCH_COMMON"))
suppressMessages(library(pscl))

data <- if (is.null(settings$file)) bioChemists else {
  values <- readBin(settings$file, "double", settings$rows * length(settings$names))
  as.data.frame(matrix(values, settings$rows, dimnames = list(NULL, settings$names)))
}
fit_once <- function() match.fun(settings$model)(as.formula(settings$formula), data, dist = settings$dist)

for (round in seq_len(settings$warmups)) fit_once()
before <- cpu_seconds()
for (round in seq_len(settings$repeats)) fit <- fit_once()
report(seconds = (cpu_seconds() - before) / settings$repeats, logLikelihood = as.numeric(logLik(fit)))
