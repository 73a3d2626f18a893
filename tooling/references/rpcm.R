# Prints the reference for the Rasch Poisson counts model as JSON. mirt has no such model, so this one is from lme4.
source("tooling/references/definitions.R")

set.seed(1)
people <- 600
# Low rates keep every count to the one digit that a row has for it.
difficulty <- c(0.2, 0.5, 0.3, 0.4, 0.9, 0.6, 1.2, 0.7)
answers <- matrix(rpois(people * 8, exp(outer(rnorm(people, sd = 0.5), difficulty, "-"))), people)
answers[runif(length(answers)) < 0.1] <- NA
cells <- na.omit(data.frame(count = c(answers), person = factor(row(answers)), item = factor(col(answers))))
fit <- lme4::glmer(
  count ~ 0 + item + (1 | person), cells, poisson,
  nAGQ = 25, control = lme4::glmerControl("bobyqa", tolPwrss = 1e-12, optCtrl = list(rhoend = 1e-10))
)

# With more than one node, glmer leaves out the log-likelihood of the saturated model.
reported <- as.numeric(logLik(fit)) + sum(dpois(cells$count, cells$count, log = TRUE))
at <- unname(c(lme4::getME(fit, "theta"), lme4::fixef(fit)))
values_at <- function(point) list(difficulty = -point[-1], abilitySd = point[1])
density <- function(point) {
  log_means <- outer(point[-1], NODES * point[1], "+")
  counts <- replace(answers, is.na(answers), 0)
  cell_terms <- counts %*% log_means - (!is.na(answers)) %*% exp(log_means) - rowSums(lgamma(counts + 1))
  sweep(exp(cell_terms), 2, dnorm(NODES) / sum(dnorm(NODES)), "*")
}
log_likelihood <- function(point) sum(log(rowSums(density(point))))
gradient <- jacobian(log_likelihood, at)
covariance <- solve(-hessian(log_likelihood, at))
# glmer's Hessian is that of the deviance, in the SD and then the fixed effects.
errors <- delta_errors(values_at, at, 2 * solve(fit@optinfo$derivs$Hessian))
checks <- list(
  largestGradient = max(abs(gradient)), largestNewtonStep = max(abs(covariance %*% gradient)),
  largestRelativeErrorGap = max(abs(unlist(errors) / unlist(delta_errors(values_at, at, covariance)) - 1))
)
stopifnot(abs(log_likelihood(at) - reported) < 1e-5, checks$largestNewtonStep < 1e-5, checks$largestRelativeErrorGap < 1e-3)

cat(jsonlite::toJSON(c(
  list(
    model = "rpcm",
    method = paste0(
      "glmer of lme4 ", packageVersion("lme4"), " with 25 adaptive nodes, ", R.version.string, ". The log-likelihood ",
      "includes the factorials. lme4 gives no EAP, so those are sums over a grid at its estimates."
    ),
    rows = as_rows(answers), parameterCount = length(at), aic = 2 * length(at) - 2 * reported,
    bic = log(people) * length(at) - 2 * reported, estimates = values_at(at), standardErrors = errors,
    checks = lapply(checks, signif, 2), logLikelihood = reported
  ),
  posterior_moments(density(at)[1:100, ], NODES * at[1])
), auto_unbox = TRUE, digits = NA))
