# Five correlated traits by mirt's MH-RM, at its defaults.
source(Sys.getenv("BENCH_COMMON"))
suppressMessages(library(mirt))
y <- read_responses()
y[, settings$reverse] <- 7 - y[, settings$reverse]
model <- mirt.model("A = 1-5\nC = 6-10\nE = 11-15\nN = 16-20\nO = 21-25\nCOV = A*C*E*N*O")
before <- cpu_seconds()
fit <- mirt(y, model, "graded", method = "MHRM", calcLL = FALSE, verbose = FALSE)
seconds <- cpu_seconds() - before
covariance <- coef(fit, simplify = TRUE)$cov
report(seconds = seconds, converged = extract.mirt(fit, "converged"), correlations = covariance[lower.tri(covariance)])
