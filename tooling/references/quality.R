# Writes packages/models/irt/test/fixtures/quality.json. See README.md beside this file.
suppressMessages(library(mirt))

METHOD <- paste(
  "mirt's EM on 121 nodes with TOL 1e-9, then marginal_rxx, empirical_rxx, testinfo, residuals (Q3) and personfit at",
  "EAP scores, M2, fscores (EAPsum) and itemfit (S_X2, with mincell 0 and 1). psych's alpha and fa.parallel.",
  "Pairs run along the rows of the lower triangle, and lz is of the first 100 people. A case with missing cells lacks",
  "what mirt computes from complete data only."
)
CASES <- list(
  list(dataset = "lsat", family = "2pl", itemtype = "2PL", items = 5),
  list(dataset = "verbal-aggression", family = "pcm", itemtype = "Rasch", items = 12),
  list(dataset = "science", family = "grm", itemtype = "graded", items = c(1, 3, 4, 7)),
  list(dataset = "conspiracist-beliefs", family = "grm", itemtype = "graded", items = 15)
)

read_answers <- function(case) {
  data <- jsonlite::fromJSON(file.path("packages/datasets/data", paste0(case$dataset, ".json")))
  answers <- suppressWarnings(t(sapply(strsplit(data$rows, ""), as.integer)))
  colnames(answers) <- data$items
  answers[, if (length(case$items) == 1) seq_len(case$items) else case$items]
}

# psych may live in another R, which would take this one's home and libraries from the environment.
from_psych <- function(answers) {
  file <- tempfile()
  write.csv(answers, file, row.names = FALSE)
  unset <- paste("-u", c("R_HOME", "R_LIBS_SITE", "R_LIBS_USER", "LD_LIBRARY_PATH"))
  script <- c(Sys.getenv("PSYCH_RSCRIPT", "Rscript"), "tooling/references/quality-psych.R", file)
  jsonlite::fromJSON(system2("env", c(unset, script), stdout = TRUE))
}

judge <- function(case) {
  answers <- read_answers(case)
  fit <- mirt(answers, 1, case$itemtype, quadpts = 121, TOL = 1e-9, verbose = FALSE,
              technical = list(NCYCLES = 20000, theta_lim = c(-9, 9)))
  variance <- coef(fit, simplify = TRUE)$cov[1, 1]
  grid <- list(quadpts = 121, theta_lim = c(-9, 9))
  on_grid <- function(f, ...) do.call(f, c(list(fit, ...), grid))
  scores <- on_grid(fscores, full.scores.SE = TRUE)
  ability <- scores[, 1, drop = FALSE]
  q3 <- residuals(fit, type = "Q3", Theta = ability, verbose = FALSE)
  found <- list(
    dataset = case$dataset, family = case$family, items = colnames(answers), psych = from_psych(answers),
    marginal = marginal_rxx(fit, density = function(x, ...) dnorm(x, sd = sqrt(variance)), var_theta = variance),
    empirical = unname(empirical_rxx(scores)), information = testinfo(fit, cbind(-2:2)),
    q3 = q3[upper.tri(q3)], lz = head(personfit(fit, Theta = ability)$Zh, 100)
  )
  if (anyNA(answers)) return(found)
  sums <- on_grid(fscores, method = "EAPsum", full.scores = FALSE, verbose = FALSE)
  tests <- lapply(c(unmerged = 0, merged = 1), function(least) {
    table <- itemfit(fit, "S_X2", mincell = least)
    list(statistic = table$S_X2, df = table$df.S_X2)
  })
  c(found, list(
    srmsr = on_grid(M2, type = "C2")$SRMSR, sX2 = tests,
    sums = list(sum = sums[[1]], estimate = sums[[2]], sd = sums[[3]], observed = sums$observed, expected = sums$expected)
  ))
}

writeLines(jsonlite::toJSON(list(
  method = METHOD, versions = list(R = format(getRversion()), mirt = format(packageVersion("mirt"))),
  cases = lapply(CASES, judge)
), auto_unbox = TRUE, digits = I(8)), "packages/models/irt/test/fixtures/quality.json")
