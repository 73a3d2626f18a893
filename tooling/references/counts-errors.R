# Sandwich errors, intervals and marginal effects of the count regressions, on bioChemists with made-up weights and
# clusters. Run from the repository's root. It needs pscl, sandwich, survey, MASS, numDeriv and jsonlite.
suppressMessages({
  library(pscl)
  library(sandwich)
  library(survey)
  library(numDeriv)
})
d <- bioChemists
row <- seq_len(nrow(d))
d$survey <- 400 + 37.5 * (row %% 29)
d$school <- (row * 7) %% 61
d$grade <- factor(pmin(d$art, 2))
tight <- glm.control(epsilon = 1e-14, maxit = 100)
errors <- function(covariance) unname(sqrt(diag(covariance)))

plain <- art ~ fem + kid5 + ment
parts <- art ~ fem + kid5 + ment | ment
fits <- list(
  poisson = glm(plain, poisson, d, control = tight),
  probit = glm(art > 0 ~ fem + kid5 + ment, binomial("probit"), d, control = tight),
  trials = glm(cbind(art, 20 - art) ~ fem + kid5 + ment, binomial, d, control = tight),
  negbin = MASS::glm.nb(plain, d, control = glm.control(epsilon = 1e-12, maxit = 100)),
  ordered = MASS::polr(grade ~ fem + kid5 + ment, d, Hess = TRUE, control = list(reltol = 1e-15)),
  zeroinfl = zeroinfl(parts, d, reltol = 1e-15),
  hurdle = hurdle(parts, d, reltol = 1e-15)
)
robust <- lapply(fits, function(fit) {
  c(
    list(
      hc0 = errors(sandwich(fit)),
      hc1 = errors(sandwich(fit, adjust = TRUE)),
      clustered = errors(vcovCL(fit, cluster = d$school, type = "HC0")),
      clusteredHc1 = errors(vcovCL(fit, cluster = d$school, type = "HC1"))
    ),
    if (inherits(fit, "glm")) list(hc3 = errors(vcovHC(fit, type = "HC3")))
  )
})

surveys <- lapply(list(rows = ~1, clustered = ~school), function(ids) {
  design <- svydesign(ids, weights = ~survey, data = d)
  lapply(list(
    poisson = svyglm(plain, design, family = quasipoisson, control = tight),
    probit = svyglm(I(art > 0) ~ fem + kid5 + ment, design, family = quasibinomial("probit"), control = tight)
  ), function(fit) list(coefficients = unname(coef(fit)), errors = errors(vcov(fit))))
})

# Two-part negative binomials from their definition, with numerical derivatives in all parameters, log theta among them.
countTerms <- ~ fem * kid5 + poly(phd, 2) + log(ment + 1) + mar
zeroTerms <- ~ment
frames <- lapply(list(countTerms, zeroTerms), function(part) terms(model.frame(part, d)))
predictions <- function(model, point, rows) {
  x <- model.matrix(frames[[1]], rows)
  mu <- exp(drop(x %*% point[seq_len(ncol(x))]))
  theta <- exp(point[ncol(x) + 1])
  p <- plogis(drop(model.matrix(frames[[2]], rows) %*% point[-seq_len(ncol(x) + 1)]))
  share <- if (model == "zeroinfl") 1 - p else p / (1 - dnbinom(0, theta, mu = mu))
  list(mean = share * mu, probability = function(y) share * dnbinom(y, theta, mu = mu) + (y == 0) * (1 - share))
}
# numDeriv's own steps are relative, and so too short for a coefficient near 0.
around <- function(derivative, f, point) derivative(function(step) f(point + step), 0 * point, method.args = list(eps = 0.01))
changed <- function(name, values) replace(d, name, list(values))
twoPart <- lapply(c(zeroinfl = "zeroinfl", hurdle = "hurdle"), function(model) {
  w <- d$survey / mean(d$survey)
  formula <- art ~ fem * kid5 + poly(phd, 2) + log(ment + 1) + mar | ment
  first <- do.call(model, list(formula, d, dist = "negbin"))
  point <- unname(c(first$coefficients$count, log(first$theta), first$coefficients$zero))
  byRow <- function(point) w * log(predictions(model, point, d)$probability(d$art))
  total <- function(point) sum(byRow(point))
  curvature <- function(point) around(hessian, total, point)
  point <- optim(point, total, method = "BFGS", control = list(fnscale = -1, reltol = 1e-14, maxit = 1000))$par
  for (step in 1:3) point <- point - solve(curvature(point), grad(total, point))
  influence <- rowsum(around(jacobian, byRow, point), d$school) %*% solve(-curvature(point))
  covariance <- crossprod(influence) * nrow(influence) / (nrow(influence) - 1)
  delta <- function(value) {
    slopes <- around(jacobian, value, point)
    list(estimate = unname(value(point)), standardError = errors(slopes %*% covariance %*% t(slopes)))
  }
  effects <- function(outcome) {
    delta(function(point) {
      average <- function(rows) weighted.mean(outcome(predictions(model, point, rows)), w)
      slope <- function(name) (average(changed(name, d[[name]] + 1e-4)) - average(changed(name, d[[name]] - 1e-4))) / 2e-4
      contrast <- function(name) {
        each <- sapply(levels(d[[name]]), function(level) average(changed(name, factor(level, levels(d[[name]])))))
        each[2] - each[1]
      }
      c(contrast("fem"), slope("kid5"), slope("phd"), slope("ment"), contrast("mar"))
    })
  }
  few <- d[c(1, 500, 915), ]
  list(
    point = point, errors = errors(covariance),
    mean = delta(function(point) predictions(model, point, few)$mean),
    two = delta(function(point) predictions(model, point, few)$probability(2)),
    effects = effects(function(made) made$mean),
    zeroEffects = effects(function(made) made$probability(0))
  )
})

link <- predict(fits$poisson, d[c(1, 500, 915), ], se.fit = TRUE)
jsonlite::write_json(
  list(
    method = "tooling/references/counts-errors.R: sandwich 3.0.2, survey 4.1.1, pscl 1.5.5, numDeriv",
    robust = robust, surveys = surveys, twoPart = twoPart,
    link = list(estimate = unname(link$fit), standardError = unname(link$se.fit))
  ),
  "packages/models/counts/test/fixtures/errors.json",
  auto_unbox = TRUE, digits = I(10)
)
