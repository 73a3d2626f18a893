# One tight fit by mirt, turned into thetakit's parameters and checked against definitions.R.

SCORED <- 100
GRID <- list(quadpts = 201, theta_lim = c(-10, 10))
ITEM_TYPES <- c(
  grm = "graded", gpcm = "gpcm", pcm = "Rasch", sequential = "sequential", nominal = "nominal", `2pl` = "2PL",
  `3pl` = "3PL", `4pl` = "4PL", `5pl` = "5PL", `1pl-easiness` = "Rasch", `2pl-easiness` = "2PL", rsm = "rsm",
  grsm = "gpcmIRT"
)

convert_item <- function(name, own) {
  numbered <- function(prefix) own[grepl(paste0("^", prefix, "[1-9]?$"), names(own))]
  slope <- own[["a1"]]
  intercepts <- numbered("d")
  switch(name,
    gpcm = ,
    pcm = list(discrimination = slope, difficulty = -diff(c(0, intercepts)) / slope),
    nominal = list(discrimination = slope * numbered("ak"), intercept = intercepts),
    rsm = ,
    grsm = list(discrimination = slope, difficulty = mean(numbered("b")) - own[["c"]] / slope),
    list(
      discrimination = slope, difficulty = -intercepts / slope, easiness = intercepts,
      guessing = plogis(own["g"]), ceiling = plogis(own["u"]), asymmetry = exp(own["logS"])
    )
  )
}

# `table` is mirt's table of parameters, with the asymptotes as logits, as its covariance matrix has them.
convert <- function(case, table) {
  own <- lapply(split(table, factor(table$item, unique(table$item))), function(rows) setNames(rows$value, rows$name))
  values <- list()
  for (place in seq_along(case$families)) {
    family <- FAMILIES[[case$families[place]]]
    item <- convert_item(case$families[place], own[[place]])
    for (name in c(family$once, family$per_step)) values[[name]] <- c(values[[name]], unname(item[[name]]))
  }
  shared <- unname(own[[1]][grepl("^b[1-9]$", names(own[[1]]))])
  if (length(shared) > 0) values$threshold <- shared - mean(shared)
  if (table$est[table$name == "COV_11"]) values$abilitySd <- sqrt(own$GROUP[["COV_11"]])
  values
}

run_mirt <- function(case, answers, table = NULL, tolerance = 1e-10, ...) {
  types <- unname(ITEM_TYPES[case$families])
  if (is.null(table)) table <- mirt(answers, 1, types, pars = "values")
  if (any(types == "Rasch")) table$est[table$name == "COV_11"] <- TRUE
  if (types[1] == "nominal") {
    # With a slope times scores, EM crawls along a ridge. Free scores under a fixed slope give the same model.
    table$est[table$name == "a1"] <- FALSE
    table$est[grepl("^ak[1-9]$", table$name)] <- TRUE
  }
  equal <- NULL
  if (types[1] == "gpcmIRT") {
    thresholds <- grepl("^b[1-9]$", table$name)
    equal <- unname(split(table$parnum[thresholds], table$name[thresholds]))
    table$value[thresholds] <- ave(table$value[thresholds], table$name[thresholds])
    table$est[which(table$name == "c")[-1]] <- TRUE
  }
  mirt(
    answers, 1, types,
    pars = table, constrain = equal, TOL = tolerance, quadpts = GRID$quadpts, verbose = FALSE,
    technical = list(NCYCLES = 5000, theta_lim = GRID$theta_lim), ...
  )
}

on_asymptotes <- function(table, transform) {
  asymptote <- table$name %in% c("g", "u")
  table$value[asymptote] <- transform(table$value[asymptote])
  table
}
logit_table <- function(fit) on_asymptotes(mod2values(fit), qlogis)

# mirt's log-likelihood and scores, which the definitions must give too at the converted values.
evaluate <- function(case, answers, fit) {
  values <- convert(case, logit_table(fit))
  scores <- do.call(fscores, c(list(fit, full.scores.SE = TRUE), GRID))[seq_len(SCORED), ]
  joint <- joint_density(case, answers)(values)
  moments <- posterior_moments(joint[seq_len(SCORED), ], NODES * ability_sd(values))
  log_likelihood <- extract.mirt(fit, "logLik")
  stopifnot(abs(sum(log(rowSums(joint))) - log_likelihood) < 1e-5, abs(unlist(moments) - c(scores)) < 1e-6)
  list(logLikelihood = log_likelihood, eap = scores[, 1], eapSd = scores[, 2])
}

fit_mirt <- function(case, answers, start = NULL) {
  fit <- run_mirt(case, answers, start, SE = TRUE, SE.type = "Oakes")
  table <- logit_table(fit)
  # A name such as b1.2.7 lists the rows of the table that share one free parameter.
  rows <- lapply(strsplit(rownames(vcov(fit)), ".", fixed = TRUE), function(parts) as.integer(parts[-1]))
  at <- table$value[sapply(rows, `[`, 1)]
  values_at <- function(point) {
    table$value[unlist(rows)] <- rep(point, lengths(rows))
    convert(case, table)
  }
  density <- joint_density(case, answers)
  log_likelihood <- function(point) sum(log(rowSums(density(values_at(point)))))
  gradient <- jacobian(log_likelihood, at)
  covariance <- solve(-hessian(log_likelihood, at))
  step <- drop(covariance %*% gradient)
  remaining <- max(abs(unlist(values_at(at + step)) - unlist(values_at(at))))
  if (remaining > 1e-6 && is.null(start)) {
    # EM stalls a little short of the maximum, so mirt runs again from one Newton step further on.
    table$value[unlist(rows)] <- rep(at + step, lengths(rows))
    return(fit_mirt(case, answers, on_asymptotes(table, plogis)))
  }
  errors <- delta_errors(values_at, at, vcov(fit))
  differenced <- delta_errors(values_at, at, covariance)
  checks <- list(
    largestGradient = max(abs(gradient)),
    largestNewtonStep = remaining,
    largestRelativeErrorGap = max(abs(unlist(errors) / unlist(differenced) - 1))
  )
  stopifnot(checks$largestNewtonStep < 1e-5, checks$largestRelativeErrorGap < 1e-3)
  c(
    list(
      parameterCount = length(at), aic = extract.mirt(fit, "AIC"), bic = extract.mirt(fit, "BIC"),
      estimates = values_at(at), standardErrors = errors, checks = lapply(checks, signif, 2)
    ),
    evaluate(case, answers, fit)
  )
}

# mirt's log-likelihood and scores at the values that generated the answers, with nothing estimated.
evaluate_five_pl <- function(case, answers) {
  table <- mirt(answers, 1, "5PL", pars = "values")
  given <- with(case$values, list(
    a1 = discrimination, d = -discrimination * difficulty, g = guessing, u = ceiling, logS = log(asymmetry)
  ))
  for (name in names(given)) table$value[table$name == name] <- given[[name]]
  fit <- run_mirt(case, answers, table, tolerance = NaN)
  stopifnot(all.equal(convert(case, logit_table(fit)), case$values))
  c(list(values = case$values), evaluate(case, answers, fit))
}
