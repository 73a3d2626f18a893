# Reference fits for formulas on data with blanks. Run from the repository's root.
suppressMessages(library(pscl))
set.seed(1)
n <- 80
blank <- function(values, count) replace(values, sample(n, count), NA)
data <- data.frame(
  y = blank(rpois(n, 3) * rbinom(n, 1, 0.7), 3), b = round(rnorm(n), 2), m = blank(round(rnorm(n), 2), 16),
  g = blank(sample(c("a", "b", "c"), n, TRUE), 10), k = blank(sample(c(1, 2, 10), n, TRUE), 8),
  l = blank(runif(n) > 0.5, 12), w = blank(sample(3, n, TRUE), 6), t = blank(round(runif(n, 1, 3), 1), 7)
)
data$g[which(is.na(data$y))[1]] <- "rare"
fresh <- data.frame(
  b = c(-1, 1, 0.5, -0.2), m = c(NA, NA, 1, -1), g = c("b", NA, "c", "b"), k = c(2, 10, NA, 1),
  l = c(NA, TRUE, FALSE, NA), t = c(1, 2, NA, 3)
)
cases <- list(
  list(formula = "y ~ I(b > 0 & m > 0)"),
  list(formula = "y ~ I(b > 0 | m > 0) + I(!l & b < 1)"),
  list(formula = "y ~ ifelse(is.na(m), 0, m) + is.na(m)"),
  list(formula = "y ~ ifelse(is.na(m), mean(m, na.rm = TRUE), m)"),
  list(formula = "y ~ ifelse(b > 0, m, b)"),
  list(formula = "y ~ ifelse(m > 0, 1, b)"),
  list(formula = "y ~ ifelse(k == 10, NA, k)"),
  list(formula = "y ~ ifelse(is.na(g), \"none\", g) * b"),
  list(formula = "y ~ ifelse(b > 0, g, \"a\")"),
  list(formula = "y ~ factor(ifelse(is.na(k), 0, k))"),
  list(formula = "y ~ I(g %in% c(\"a\", \"b\")) + I(k %in% c(1, NA))"),
  list(formula = "y ~ I(g == \"a\" | l)"),
  list(formula = "y ~ scale(b) + m"),
  list(formula = "y ~ scale(m) + g"),
  list(formula = "y ~ poly(b, 2) + m", subset = "k < 10"),
  list(formula = "y ~ poly(ifelse(is.na(m), 0, m), 2)"),
  list(formula = "y ~ as.numeric(factor(k)) + b", subset = "k != 2"),
  list(formula = "y ~ relevel(factor(g), \"c\") + ordered(k)"),
  list(formula = "y ~ factor(g, levels = c(\"c\", \"b\"))", subset = "g != \"a\""),
  list(formula = "y ~ b + offset(log(ifelse(is.na(t), 1, t)))", weights = "w"),
  list(formula = "y ~ b", offset = "log(t)", weights = "ifelse(is.na(w), 1, w)"),
  list(formula = "y ~ pmax(b, m) + I(1^k * b)", subset = "b < 1 | l"),
  list(formula = "ifelse(is.na(y), 0, y) ~ b"),
  list(model = "hurdle", formula = "y ~ is.na(m) + b | I(b > 0 | m > 0)"),
  list(model = "zeroinfl", formula = "y ~ ifelse(is.na(m), 0, m) | is.na(k) + t")
)
fits <- lapply(cases, function(case) {
  given <- lapply(case[names(case) != "model"], str2lang)
  given$formula <- eval(given$formula)
  fit <- if (is.null(case$model)) {
    do.call("glm", c(given, list(data = quote(data), family = "poisson", control = list(epsilon = 1e-13))))
  } else {
    do.call(case$model, c(given, list(data = quote(data), reltol = 1e-15)))
  }
  # R computes these anew from the new rows, where thetakit keeps what the fit learnt.
  relearns <- grepl("mean\\(|as.numeric\\(", case$formula)
  predicted <- if (!relearns) unname(predict(fit, fresh, type = "response", na.action = na.pass))
  c(case, list(rows = as.integer(rownames(fit$model)), coefficients = I(unname(coef(fit))), predicted = predicted))
})
jsonlite::write_json(
  list(data = as.list(data), fresh = as.list(fresh), fits = fits),
  "packages/models/counts/test/fixtures/blanks.json",
  auto_unbox = TRUE, digits = 10, na = "null", null = "null"
)
