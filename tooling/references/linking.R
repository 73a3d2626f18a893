# Writes packages/models/irt/test/fixtures/linking.json: fits with held items by mirt, and links by plink. See README.md.
source("tooling/references/definitions.R")

TARGET <- "packages/models/irt/test/fixtures/linking.json"
load_rows <- function(name) from_rows(jsonlite::fromJSON(sprintf("packages/datasets/data/%s.json", name))$rows)

# Holds the first items at `held`, rows of a slope and difficulties, and frees the population.
fit_held <- function(answers, type, held) {
  values <- mirt::mirt(answers, 1, type, pars = "values")
  for (item in seq_len(nrow(held))) {
    rows <- which(values$item == colnames(answers)[item] & grepl("^(a1|d[0-9]*)$", values$name))
    values$value[rows] <- held[item, 1] * c(1, -held[item, -1])
    values$est[rows] <- FALSE
  }
  values$est[values$item == "GROUP"] <- TRUE
  fit <- mirt::mirt(
    answers, 1, type, pars = values, TOL = 1e-8, quadpts = 121, verbose = FALSE,
    technical = list(NCYCLES = 5000, theta_lim = c(-9, 9))
  )
  found <- mirt::coef(fit, simplify = TRUE, IRTpars = TRUE)
  list(
    held = held, logLikelihood = mirt::extract.mirt(fit, "logLik"), mean = unname(found$means), sd = sqrt(found$cov[1]),
    items = unname(found$items[, seq_len(ncol(held))])
  )
}

held_fits <- function() {
  science <- load_rows("science")[, c(1, 3, 4, 7)]
  list(
    mirt = format(packageVersion("mirt")),
    lsat = fit_held(load_rows("lsat"), "2PL", rbind(c(0.7, -3), c(0.6, -0.8), c(0.8, 0.4))),
    science = fit_held(science, "graded", rbind(c(0.8, -4.5, -2, 2.7), c(1, -2, -0.2, 3)))
  )
}

# Five 3PL items and two graded ones, as two calibrations have them. A row is a, b, c or a, b1, b2.
links <- function() {
  from <- rbind(c(0.9, -1.2, 0.2), c(1.4, 0.1, 0.15), c(1.1, 0.8, 0.25), c(0.7, 1.5, 0.1), c(1.8, -0.4, 0.2), c(1.2, -1, 0.5), c(0.8, 0, 1.4))
  to <- rbind(c(0.8, -0.8, 0.22), c(1.0, 0.7, 0.12), c(0.9, 1.3, 0.2), c(0.6, 2.5, 0.14), c(1.3, -0.1, 0.2), c(1.0, -0.6, 1.0), c(0.7, 0.6, 2.1))
  model <- plink::as.poly.mod(7, c("drm", "grm"), list(1:5, 6:7))
  pars <- plink::as.irt.pars(list(to, from), cbind(1:7, 1:7), rep(list(rep(2:3, c(5, 2))), 2), list(model, model))
  nodes <- seq(-4, 4, length.out = 81)
  found <- plink::plink(pars, weights.t = plink::as.weight(theta = nodes, weight = dnorm(nodes)), D = 1, symmetric = FALSE)
  constants <- unname(plink::link.con(found)[c("Mean/Sigma", "Haebara", "Stocking-Lord"), ])
  list(
    plink = format(packageVersion("plink")), from = from, to = to,
    `mean-sigma` = constants[1, ], haebara = constants[2, ], `stocking-lord` = constants[3, ]
  )
}

fixture <- if (file.exists(TARGET)) jsonlite::fromJSON(TARGET) else list()
fixture$method <- paste(
  "`held`: mirt's EM on 121 nodes from -9 to 9, TOL 1e-8, with the first items fixed and the mean and variance free.",
  "`links`: plink's slope and intercept, not symmetric, on 81 nodes from -4 to 4 with normal weights."
)
if (requireNamespace("mirt", quietly = TRUE)) fixture$held <- held_fits()
if (requireNamespace("plink", quietly = TRUE)) fixture$links <- links()
writeLines(jsonlite::toJSON(fixture, auto_unbox = TRUE, digits = I(10)), TARGET)
