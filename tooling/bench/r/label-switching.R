source(Sys.getenv("BENCH_COMMON"))
suppressMessages(library(label.switching))

# The files run through their last index fastest.
read_array <- function(file, sizes) aperm(array(readBin(file, "double", prod(sizes)), rev(sizes)))
m <- settings$draws
K <- settings$components
x <- settings$values
z <- read_array(settings$allocations, c(m, length(x))) + 1
p <- read_array(settings$probabilities, c(m, length(x), K))
mcmc <- read_array(settings$parameters, c(m, K, 3))
few <- seq_len(settings$sjwDraws)

complete <- function(x, z, pars) {
  constants <- log(pars[, 3]) - 0.5 * log(pars[, 2])
  sum(constants[z] - (x - pars[z, 1])^2 / (2 * pars[z, 2]))
}
time <- function(call) {
  before <- cpu_seconds()
  invisible(capture.output(force(call)))
  cpu_seconds() - before
}
report(
  "ecr" = time(ecr(z[1, ], z, K)),
  "ecr-iterative-1" = time(ecr.iterative.1(z, K)),
  "ecr-iterative-2" = time(ecr.iterative.2(z, K, p)),
  "stephens" = time(stephens(p)),
  "pra" = time(pra(mcmc, mcmc[1, , ])),
  "aic" = time(aic(mcmc, 1)),
  "data-based" = time(dataBased(x, K, z)),
  "sjw" = time(sjw(mcmc[few, , ], z[few, ], complete, x, init = 1, maxiter = 1))
)
