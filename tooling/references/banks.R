# Writes packages/items/test/fixtures/fscores.json, and mirt's tables of parameters beside it. See README.md.
suppressMessages(library(mirt))
source("tooling/references/definitions.R")

FOLDER <- "packages/items/test/fixtures"
PEOPLE <- 40
METHOD <- paste(
  "mirt's fscores at mirt's own estimates: EAP on 401 nodes from -10 to 10, MAP and WLE. `rows` are the first people",
  "of the data set who answered at all, then the lowest and the highest pattern, with a digit per answer from 0 and a",
  "dot for none. `items` is coef(IRTpars = TRUE). iqitems is marked by its key."
)

load_rows <- function(name) from_rows(jsonlite::fromJSON(sprintf("packages/datasets/data/%s.json", name))$rows)
key <- c(4, 4, 4, 6, 6, 3, 4, 4, 5, 2, 2, 4, 3, 2, 6, 7)
marked <- 1 * sweep(load_rows("iqitems"), 2, key, "==")
science <- load_rows("science")[, c(1, 3, 4, 7)] - 1
cases <- list(
  grm = list(answers = load_rows("conspiracist-beliefs") - 1, type = "graded"),
  gpcm = list(answers = science, type = "gpcm"),
  pcm = list(answers = load_rows("verbal-aggression") - 1, type = "Rasch"),
  `2pl` = list(answers = load_rows("lsat"), type = "2PL"),
  `3pl` = list(answers = marked, type = "3PL"),
  nominal = list(answers = science, type = "nominal")
)

results <- Map(function(name, case) {
  answers <- case$answers[rowSums(!is.na(case$answers)) > 0, ]
  fit <- mirt(answers, 1, case$type, verbose = FALSE)
  scored <- rbind(answers[seq_len(PEOPLE), ], 0, apply(answers, 2, max, na.rm = TRUE))
  score <- function(method, ...) unname(fscores(fit, method = method, response.pattern = scored, ...)[, c("F1", "SE_F1")])
  slopes <- coef(fit, simplify = TRUE)
  usual <- coef(fit, simplify = TRUE, IRTpars = TRUE)
  write.csv(slopes$items, sprintf("%s/mirt/%s-slopes.csv", FOLDER, name))
  write.csv(usual$items, sprintf("%s/mirt/%s-usual.csv", FOLDER, name))
  list(
    sd = sqrt(slopes$cov[1]), items = unname(usual$items),
    rows = apply(scored, 1, function(row) paste(ifelse(is.na(row), ".", row), collapse = "")),
    eap = score("EAP", quadpts = 401, theta_lim = c(-10, 10)), map = score("MAP"), wle = score("WLE")
  )
}, names(cases), cases)

writeLines(jsonlite::toJSON(
  list(method = METHOD, versions = list(R = format(getRversion()), mirt = format(packageVersion("mirt"))), cases = results),
  auto_unbox = TRUE, digits = I(10)
), file.path(FOLDER, "fscores.json"))
