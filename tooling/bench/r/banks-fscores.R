# mirt's fscores at its defaults, for graded items with given parameters. Only that call is timed.
source(Sys.getenv("BENCH_COMMON"))
suppressMessages(library(mirt))

answers <- read_responses()
rownames(answers) <- NULL
values <- mirt(answers[1:2000, ], 1, "graded", pars = "values")
for (item in seq_len(ncol(answers))) {
  given <- settings$parameters[item, ]
  values$value[values$item == colnames(answers)[item]] <- given[1] * c(1, -given[-1])
}
values$est <- FALSE
model <- mirt(answers, 1, "graded", pars = values, verbose = FALSE)

before <- cpu_seconds()
scores <- fscores(model, method = "EAP", full.scores.SE = TRUE)
report(seconds = cpu_seconds() - before, estimates = scores[1:1000, 1])
