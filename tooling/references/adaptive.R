# Writes packages/items/test/fixtures/adaptive.json: adaptive tests as catR gives them, step by step. See README.md.
library(catR)

METHOD <- paste(
  "catR's nextItem (MFI, or MPWI with Fisher information), thetaEst and semTheta under a standard normal prior, on 81",
  "nodes from -7 to 7. Items and answers are drawn at random. `items` are rows of catR's bank, and `item` counts from 1."
)
NODES <- c(-7, 7, 81)
LENGTH <- 8
set.seed(1)

slopes <- function(count) round(exp(rnorm(count, 0.3, 0.3)), 3)
banks <- list(
  `3pl` = list(model = NULL, items = cbind(slopes(40), round(rnorm(40), 3), round(runif(40, 0.05, 0.25), 3), 1)),
  grm = list(model = "GRM", items = cbind(slopes(20), round(t(replicate(20, sort(rnorm(3)) + c(-0.2, 0, 0.2))), 3))),
  gpcm = list(model = "GPCM", items = cbind(slopes(20), round(matrix(rnorm(40), 20), 3)))
)

take_test <- function(bank, trait, criterion, method) {
  answers <- genPattern(trait, bank$items, model = bank$model)
  asked <- NULL
  estimates <- errors <- NULL
  estimate <- 0
  for (step in seq_len(LENGTH)) {
    # catR weighs by the posterior only once there is an answer, so the first item is chosen here.
    item <- if (step == 1 && criterion == "MPWI") {
      nodes <- seq(NODES[1], NODES[2], length.out = NODES[3])
      which.max(sapply(nodes, function(node) Ii(node, bank$items, model = bank$model)$Ii) %*% dnorm(nodes))
    } else {
      nextItem(bank$items, bank$model, estimate, asked, answers[asked], criterion, parInt = NODES, infoType = "Fisher")$item
    }
    asked <- c(asked, item)
    items <- bank$items[asked, , drop = FALSE]
    estimate <- thetaEst(items, answers[asked], bank$model, method = method, range = NODES[1:2], parInt = NODES)
    estimates <- c(estimates, estimate)
    errors <- c(errors, semTheta(estimate, items, answers[asked], bank$model, method = method, parInt = NODES))
  }
  list(criterion = criterion, method = method, item = asked, answer = answers[asked], estimate = estimates, error = errors)
}

cases <- lapply(banks, function(bank) {
  tests <- lapply(c(-1.2, 0.8), function(trait) {
    list(take_test(bank, trait, "MFI", "EAP"), take_test(bank, trait, "MPWI", "EAP"), take_test(bank, trait, "MFI", "BM"))
  })
  list(items = bank$items, tests = do.call(c, tests))
})

writeLines(jsonlite::toJSON(
  list(method = METHOD, versions = list(R = format(getRversion()), catR = format(packageVersion("catR"))), cases = cases),
  auto_unbox = TRUE, digits = I(8)
), "packages/items/test/fixtures/adaptive.json")
