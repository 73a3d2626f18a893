# The models in thetakit's parameters, written from their formulas. They simulate the data and check the peers' results.
# A case names each item's `families` entry and its number of `categories`; `values` are flat lists, item by item.

NODES <- seq(-8, 8, length.out = 161)

# The ability runs down the rows of a result and the categories run across.
steps <- function(ability, item) item$discrimination * outer(ability, item$difficulty, "-")
normalise <- function(logits) {
  weights <- exp(cbind(0, logits))
  weights / rowSums(weights)
}
running <- function(values, combine) {
  for (column in seq_len(ncol(values))[-1]) values[, column] <- combine(values[, column - 1], values[, column])
  values
}
from_at_least <- function(at_least) cbind(1, at_least) - cbind(at_least, 0)
adjacent <- function(ability, item) normalise(running(steps(ability, item), `+`))
rating <- function(ability, item) {
  adjacent(ability, list(discrimination = item$discrimination, difficulty = item$difficulty + item$threshold))
}
asymptotes <- function(ability, item) {
  from_at_least(item$guessing + (item$ceiling - item$guessing) * plogis(steps(ability, item))^item$asymmetry)
}
slope_intercept <- function(ability, item) from_at_least(cbind(plogis(item$discrimination * ability + item$easiness)))

family <- function(probabilities, once, per_step = NULL) {
  list(probabilities = probabilities, once = once, per_step = per_step)
}
FAMILIES <- list(
  grm = family(function(ability, item) from_at_least(plogis(steps(ability, item))), "discrimination", "difficulty"),
  gpcm = family(adjacent, "discrimination", "difficulty"),
  pcm = family(adjacent, NULL, "difficulty"),
  sequential = family(
    function(ability, item) from_at_least(running(plogis(steps(ability, item)), `*`)), "discrimination", "difficulty"
  ),
  nominal = family(
    function(ability, item) normalise(cbind(ability, 1) %*% rbind(item$discrimination, item$intercept)),
    NULL, c("discrimination", "intercept")
  ),
  `2pl` = family(asymptotes, c("discrimination", "difficulty")),
  `3pl` = family(asymptotes, c("discrimination", "difficulty", "guessing")),
  `4pl` = family(asymptotes, c("discrimination", "difficulty", "guessing", "ceiling")),
  `5pl` = family(asymptotes, c("discrimination", "difficulty", "guessing", "ceiling", "asymmetry")),
  `1pl-easiness` = family(slope_intercept, "easiness"),
  `2pl-easiness` = family(slope_intercept, c("discrimination", "easiness")),
  rsm = family(rating, "difficulty"),
  grsm = family(rating, c("discrimination", "difficulty"))
)

ability_sd <- function(values) if (is.null(values$abilitySd)) 1 else values$abilitySd

split_by_item <- function(case, values) {
  items <- list()
  for (place in seq_along(case$families)) {
    family <- FAMILIES[[case$families[place]]]
    item <- list(discrimination = 1, guessing = 0, ceiling = 1, asymmetry = 1, threshold = values$threshold)
    for (name in c(family$once, family$per_step)) {
      taken <- seq_len(if (name %in% family$once) 1 else case$categories[place] - 1)
      item[[name]] <- values[[name]][taken]
      values[[name]] <- values[[name]][-taken]
    }
    items[[place]] <- item
  }
  items
}

item_probabilities <- function(case, values, ability) {
  Map(function(name, item) FAMILIES[[name]]$probabilities(ability, item), case$families, split_by_item(case, values))
}

simulate_answers <- function(case, values, people) {
  ability <- rnorm(people, sd = ability_sd(values))
  answers <- sapply(item_probabilities(case, values, ability), function(probabilities) {
    rowSums(runif(people) > running(probabilities, `+`))
  })
  answers[runif(length(answers)) < 0.1] <- NA
  stopifnot(rowSums(!is.na(answers)) > 0, apply(answers, 2, function(cells) length(table(cells))) == case$categories)
  colnames(answers) <- paste0("item", seq_len(ncol(answers)))
  answers
}

# Returns a function of the values: prior weight times likelihood, people by nodes.
joint_density <- function(case, answers) {
  chosen <- do.call(cbind, lapply(seq_len(ncol(answers)), function(place) {
    outer(answers[, place], seq_len(case$categories[place]) - 1, function(answer, category) !is.na(answer) & answer == category)
  }))
  chosen <- Matrix::Matrix(cbind(chosen, 1), sparse = TRUE)
  function(values) {
    probabilities <- do.call(cbind, item_probabilities(case, values, NODES * ability_sd(values)))
    exp(as.matrix(chosen %*% t(log(pmax(cbind(probabilities, dnorm(NODES) / sum(dnorm(NODES))), 1e-300)))))
  }
}

posterior_moments <- function(joint, ability) {
  weights <- joint / rowSums(joint)
  mean <- drop(weights %*% ability)
  list(eap = mean, eapSd = sqrt(drop(weights %*% ability^2) - mean^2))
}

jacobian <- function(f, at, step = 1e-5) {
  sapply(seq_along(at), function(place) {
    shift <- replace(0 * at, place, step)
    (f(at + shift) - f(at - shift)) / (2 * step)
  })
}

hessian <- function(f, at, step = 3e-4) {
  shifts <- diag(step, length(at))
  centre <- f(at)
  bend <- function(shift) f(at + shift) + f(at - shift) - 2 * centre
  own <- apply(shifts, 1, bend)
  result <- diag(own)
  for (row in seq_along(at)) {
    for (column in seq_len(row - 1)) {
      result[row, column] <- result[column, row] <- (bend(shifts[row, ] + shifts[column, ]) - own[row] - own[column]) / 2
    }
  }
  result / step^2
}

delta_errors <- function(convert, at, covariance) {
  slopes <- jacobian(function(point) unlist(convert(point)), at)
  relist(unname(sqrt(rowSums((slopes %*% covariance) * slopes))), convert(at))
}

as_rows <- function(answers) {
  stopifnot(answers %in% c(0:9, NA))
  unname(apply(ifelse(is.na(answers), ".", answers), 1, paste, collapse = ""))
}
from_rows <- function(rows) {
  answers <- do.call(rbind, lapply(strsplit(rows, ""), match, 0:9)) - 1
  colnames(answers) <- paste0("item", seq_len(ncol(answers)))
  answers
}
