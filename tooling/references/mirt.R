# Writes packages/models/irt/test/fixtures/mirt.json. See README.md beside this file.
suppressMessages(library(mirt))
for (file in c("definitions.R", "fit-mirt.R", "cases.R")) source(file.path("tooling/references", file))

TARGET <- "packages/models/irt/test/fixtures/mirt.json"
METHOD <- paste(
  "Marginal maximum likelihood by mirt's EM: 201 nodes on [-10, 10], TOL 1e-10, no priors. Standard errors are from",
  "the observed information (Oakes), carried to these parameters by the delta method. Lists run item by item.",
  "`rows` has one digit per answer, counted from 0, and a dot for a missing one. `eap` and `eapSd` are of the first",
  "100 people. `checks` are from central differences of a separate likelihood: its gradient, the Newton step that",
  "remains, and the gap between its standard errors and mirt's. Where EM stalled more than 1e-6 from the maximum,",
  "mirt ran again from one such step further on. A case with `values` is evaluated at them, not fitted."
)

from_simulation <- function(case, run) {
  function() {
    set.seed(1)
    answers <- simulate_answers(case, case$values, case$people)
    c(
      list(model = case$model), if (case$model == "irt") list(families = case$families),
      list(categories = case$categories, rows = as_rows(answers)), run(case, answers)
    )
  }
}

makers <- c(lapply(CASES, from_simulation, fit_mirt), list(
  `5pl-given` = from_simulation(FIVE_PL, evaluate_five_pl),
  rpcm = function() {
    # Another R would take this one's home and libraries from the environment.
    Sys.unsetenv(c("R_HOME", "R_LIBS_SITE", "R_LIBS_USER", "LD_LIBRARY_PATH"))
    printed <- system2(Sys.getenv("LME4_RSCRIPT", "Rscript"), "tooling/references/rpcm.R", stdout = TRUE)
    jsonlite::fromJSON(printed)
  },
  `grm-conspiracist-beliefs` = function() {
    answers <- from_rows(jsonlite::fromJSON("packages/datasets/data/conspiracist-beliefs.json")$rows) - 1
    case <- list(families = rep("grm", ncol(answers)), categories = rep(5, ncol(answers)))
    c(list(model = "grm", dataset = "conspiracist-beliefs"), fit_mirt(case, answers))
  }
))

chosen <- if (length(commandArgs(TRUE)) > 0) match.arg(commandArgs(TRUE), names(makers), TRUE) else names(makers)
cases <- if (file.exists(TARGET)) jsonlite::fromJSON(TARGET)$cases else list()
for (name in chosen) {
  cases[[name]] <- makers[[name]]()
  message(name, " ", toString(cases[[name]]$checks))
  writeLines(jsonlite::toJSON(list(
    method = METHOD, versions = list(R = format(getRversion()), mirt = format(packageVersion("mirt"))),
    cases = cases[intersect(names(makers), names(cases))]
  ), auto_unbox = TRUE, digits = I(10)), TARGET)
}
