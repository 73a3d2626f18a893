# Prints psych's classical statistics and eigenvalues for a CSV file of answers. quality.R calls it.
answers <- read.csv(commandArgs(TRUE)[1])
invisible(capture.output(suppressWarnings(suppressMessages({
  classical <- psych::alpha(answers)
  parallel <- psych::fa.parallel(answers, fa = "pc", n.iter = 2, plot = FALSE)
}))))
cat(jsonlite::toJSON(list(
  version = format(packageVersion("psych")), alpha = classical$total$raw_alpha,
  mean = classical$item.stats$mean, sd = classical$item.stats$sd, itemRest = classical$item.stats$r.drop,
  alphaWithout = classical$alpha.drop$raw_alpha, eigenvalues = parallel$pc.values
), auto_unbox = TRUE, digits = I(10)))
