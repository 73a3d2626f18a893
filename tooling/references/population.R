# Writes packages/models/irt/test/fixtures/population.json. Needs mirt, TAM and jsonlite; see README.md beside this file.
suppressMessages({ library(mirt); library(TAM) })
source("tooling/references/definitions.R")

TARGET <- "packages/models/irt/test/fixtures/population.json"
METHOD <- paste(
  "Marginal maximum likelihood with no priors, by mirt's EM (TOL 1e-8; 101 nodes on [-8, 8], 61 a side on [-7, 7] for",
  "two traits and 21 on [-5.5, 5.5] for three) or, for weights, by TAM (101 nodes, 1e-8). The data are the first",
  "`people` of bfi with A1, C4 and C5 reversed, or the simulated `rows`: one digit per answer. Age enters centred.",
  "Lists run item by item, and difficulties are on the ability's scale."
)
PEOPLE <- 800

bfi <- jsonlite::fromJSON("packages/datasets/data/bfi.json")
answers <- from_rows(bfi$rows)[seq_len(PEOPLE), ]
colnames(answers) <- bfi$items
answers[, c("A1", "C4", "C5")] <- 7 - answers[, c("A1", "C4", "C5")]
details <- lapply(setNames(bfi$personDetails$columns$values, bfi$personDetails$columns$name), head, PEOPLE)
people <- data.frame(gender = factor(details$gender, c("male", "female")), age = details$age - mean(details$age))
worries <- answers[, paste0("N", 1:5)]

tight <- function(fit, ..., nodes = 101, reach = 8) {
  fit(..., TOL = 1e-8, quadpts = nodes, verbose = FALSE, technical = list(NCYCLES = 5000, theta_lim = c(-reach, reach)))
}
items_of <- function(own) {
  rows <- own[seq_len(match("GroupPars", names(own)) - 1)]
  slopes <- sapply(rows, function(row) sum(row[1, grepl("^a[1-9]$", colnames(row))]))
  steps <- Map(function(row, slope) -row[1, grepl("^d[1-9]?$", colnames(row))] / slope, rows, slopes)
  list(discrimination = unname(slopes), difficulty = unname(unlist(steps)))
}
pairs_of <- function(fit) {
  covariance <- coef(fit, simplify = TRUE)$cov
  covariance[lower.tri(covariance)]
}
result <- function(fit, estimates, ...) list(logLikelihood = extract.mirt(fit, "logLik"), estimates = estimates, ...)

# Short binary scales with high correlations give the least normal posteriors.
binary_scales <- function(scales, nodes, reach) {
  set.seed(scales)
  owner <- rep(seq_len(scales), each = 5)
  traits <- matrix(rnorm(1000 * scales), ncol = scales) %*% chol(0.75 + 0.25 * diag(scales))
  logits <- t(t(traits[, owner]) * runif(length(owner), 0.8, 2.2) + rnorm(length(owner)))
  marks <- 1 * (matrix(runif(length(logits)), nrow(logits)) < plogis(logits))
  colnames(marks) <- paste0("item", seq_along(owner))
  factors <- paste0("F", seq_len(scales))
  model <- c(sprintf("%s = %d-%d", factors, 5 * seq_len(scales) - 4, 5 * seq_len(scales)), paste("COV =", paste(factors, collapse = "*")))
  fit <- tight(mirt, marks, mirt.model(paste(model, collapse = "\n")), "2PL", nodes = nodes, reach = reach)
  result(fit, c(items_of(coef(fit)), list(correlation = I(pairs_of(fit)))), rows = as_rows(marks))
}

groups <- function(shared) {
  fit <- tight(multipleGroup, worries, 1, people$gender, itemtype = "graded", SE = TRUE, invariance = c(shared, "free_means", "free_var"))
  focal <- coef(fit, printSE = TRUE)$female$GroupPars
  spread <- sqrt(focal[1, "COV_11"])
  result(
    fit, c(if (length(shared) == 5) items_of(coef(fit)$male), list(groupMean = c(0, focal[1, "MEAN_1"]), groupSd = c(1, spread))),
    standardErrors = list(groupMean = c(0, focal[2, "MEAN_1"]), groupSd = c(0, focal[2, "COV_11"] / (2 * spread))),
    eap = head(fscores(fit, quadpts = 101, theta_lim = c(-8, 8))[, 1], 20)
  )
}

makers <- list(
  covariates = function() {
    fit <- tight(mirt, worries, 1, "graded", covdata = people, formula = ~ gender + age)
    result(
      fit, c(items_of(coef(fit)), list(effect = unname(coef(fit)$lr.betas[-1, 1]))),
      eap = head(fscores(fit, quadpts = 101, theta_lim = c(-8, 8))[, 1], 20)
    )
  },
  groups = function() groups(colnames(worries)),
  `N5-differs` = function() groups(paste0("N", 1:4)),
  `two-scales` = function() {
    model <- mirt.model("A = 1-5\nC = 6-10\nCOV = A*C")
    fit <- tight(mirt, answers[, 1:10], model, "graded", nodes = 61, reach = 7)
    scores <- fscores(fit, quadpts = 61, theta_lim = c(-7, 7))
    result(fit, c(items_of(coef(fit)), list(correlation = I(pairs_of(fit)))), eap = c(t(head(scores, 20))))
  },
  `two-binary-scales` = function() binary_scales(2, 61, 7),
  `three-binary-scales` = function() binary_scales(3, 21, 5.5),
  weights = function() {
    control <- list(nodes = seq(-8, 8, length.out = 101), conv = 1e-8, convD = 1e-8, convM = 1e-8, maxiter = 5000, progress = FALSE)
    fit <- tam.mml.2pl(worries - 1, irtmodel = "GPCM", pweights = details$age, control = control, verbose = FALSE)
    slopes <- unname(fit$B[, 2, 1])
    list(logLikelihood = fit$ic$loglike, estimates = list(discrimination = slopes, difficulty = unname(fit$xsi$xsi) / rep(slopes, each = 5)))
  }
)

chosen <- if (length(commandArgs(TRUE)) > 0) match.arg(commandArgs(TRUE), names(makers), TRUE) else names(makers)
cases <- if (file.exists(TARGET)) jsonlite::fromJSON(TARGET, simplifyVector = FALSE)$cases else list()
for (name in chosen) {
  message(name)
  cases[[name]] <- makers[[name]]()
  writeLines(jsonlite::toJSON(list(
    method = METHOD, people = PEOPLE, versions = list(mirt = format(packageVersion("mirt")), TAM = format(packageVersion("TAM"))),
    cases = cases[intersect(names(makers), names(cases))]
  ), auto_unbox = TRUE, digits = I(10)), TARGET)
}
