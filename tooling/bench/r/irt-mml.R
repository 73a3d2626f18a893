# Marginal maximum likelihood by TAM or mirt at their defaults, timed in a warm process.
source(Sys.getenv("BENCH_COMMON"))
y <- read_responses()
y <- y - min(y, na.rm = TRUE)

by_tam <- function(fit) function(y) -fit(y)$deviance / 2
by_mirt <- function(type) function(y) mirt::extract.mirt(mirt::mirt(y, 1, type, SE = TRUE, verbose = FALSE), "logLik")
log_likelihood <- list(
  tamGpcm = by_tam(function(y) TAM::tam.mml.2pl(y, irtmodel = "GPCM", verbose = FALSE)),
  tamTwoPl = by_tam(function(y) TAM::tam.mml.2pl(y, verbose = FALSE)),
  tamRegression = by_tam(function(y) {
    people <- as.data.frame(settings$details)[seq_len(nrow(y)), ]
    TAM::tam.mml.2pl(y, irtmodel = "GPCM", formulaY = as.formula(settings$formula), dataY = people, verbose = FALSE)
  }),
  # Guessing is estimated only for items that are named and start above zero.
  tamThreePl = by_tam(function(y) {
    TAM::tam.mml.3pl(y, est.guess = seq_len(ncol(y)), guess = rep(0.2, ncol(y)), verbose = FALSE)
  }),
  mirtGraded = by_mirt("graded"),
  mirtThreePl = by_mirt("3PL"),
  mirtGpcm = by_mirt("gpcm")
)[[settings$fit]]

# R's packages come compiled, so a small fit is enough to load all that the timed ones use.
invisible(suppressWarnings(log_likelihood(y[1:1000, 1:5])))

warnings <- character()
repeats <- 0
before <- cpu_seconds()
while (cpu_seconds() - before < settings$window) {
  value <- withCallingHandlers(log_likelihood(y), warning = function(raised) {
    warnings <<- union(warnings, conditionMessage(raised))
  })
  repeats <- repeats + 1
}
report(seconds = (cpu_seconds() - before) / repeats, logLikelihood = value, warnings = I(warnings))
