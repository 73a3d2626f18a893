# The graded and three-parameter models in Stan, with thetakit's default priors. Compiling is not counted.
source(Sys.getenv("BENCH_COMMON"))

# Both likelihoods are written as logistic regressions on the ability. Stan has their gradients in closed form, so its
# tape holds a few entries for each item in place of several for each cell.
PROGRAMS <- list(
  # P(k) = logistic(a (ability - b[k])) * logistic(a (b[k + 1] - ability)) * (1 - exp(a (b[k] - b[k + 1])))
  grm = "
data {
  int people; int items; int steps; int cells;
  int person[cells]; int isAbove[cells]; int adjacent[items, steps]; vector[steps - 1] between[items];
}
parameters {
  matrix[people, 1] ability; vector<lower=0>[items] discrimination; ordered[steps] difficulty[items];
}
model {
  int first = 1;
  to_vector(ability) ~ std_normal();
  discrimination ~ lognormal(0, 1);
  for (item in 1:items) {
    vector[steps] intercept = -discrimination[item] * difficulty[item];
    difficulty[item] ~ normal(0, 3);
    target += dot_product(between[item], log1m_exp(tail(intercept, steps - 1) - head(intercept, steps - 1)));
    for (step in 1:steps) {
      int count = adjacent[item, step];
      target += bernoulli_logit_glm_lpmf(
        segment(isAbove, first, count) |
        to_matrix(col(ability, 1)[segment(person, first, count)]), intercept[step], segment(discrimination, item, 1));
      first += count;
    }
  }
}",
  # With z = a (ability - b): P(wrong) = (1 - c) / (1 + exp(z)), and P(right) = c (1 + exp(z - log c)) / (1 + exp(z)).
  # This one needs complete data.
  `3pl` = "
data {
  int people; int items; int cells; int person[cells]; int right[items];
}
transformed data {
  int zeros[people] = rep_array(0, people);
}
parameters {
  matrix[people, 1] ability;
  vector<lower=0>[items] discrimination; vector[items] difficulty; vector<lower=0, upper=1>[items] guessing;
}
model {
  int first = 1;
  vector[people] column = col(ability, 1);
  column ~ std_normal();
  discrimination ~ lognormal(0, 0.5);
  difficulty ~ normal(0, 2);
  guessing ~ beta(5, 17);
  right ~ binomial(people, guessing);
  for (item in 1:items) {
    real intercept = -discrimination[item] * difficulty[item];
    vector[1] slope = segment(discrimination, item, 1);
    target += bernoulli_logit_glm_lpmf(zeros | ability, intercept, slope);
    target += -bernoulli_logit_glm_lpmf(
      head(zeros, right[item]) |
      to_matrix(column[segment(person, first, right[item])]), intercept - log(guessing[item]), slope);
    first += right[item];
  }
}"
)

graded <- function(y) {
  steps <- max(y, na.rm = TRUE)
  pairs <- expand.grid(step = seq_len(steps), item = seq_len(ncol(y)))
  adjacent <- Map(function(step, item) which(y[, item] %in% c(step - 1, step)), pairs$step, pairs$item)
  by_step <- function(count, summary) t(apply(y, 2, function(answers) sapply(seq_len(count), summary, answers)))
  list(
    data = list(
      steps = steps, person = unlist(adjacent), adjacent = matrix(lengths(adjacent), ncol(y), byrow = TRUE),
      isAbove = as.integer(unlist(Map(function(rows, step, item) y[rows, item] == step, adjacent, pairs$step, pairs$item))),
      between = by_step(steps - 1, function(step, answers) sum(answers == step, na.rm = TRUE))
    ),
    start = list(difficulty = by_step(steps, function(step, answers) qlogis(mean(answers < step, na.rm = TRUE))))
  )
}

three_pl <- function(y) {
  stopifnot(!anyNA(y))
  list(
    data = list(person = row(y)[y == 1], right = colSums(y)),
    start = list(difficulty = -qlogis(colMeans(y)), guessing = rep(0.2, ncol(y)))
  )
}

model <- compiled_stan(PROGRAMS[[settings$model]])
y <- read_responses()
y <- y - min(y, na.rm = TRUE)
own <- if (settings$model == "grm") graded(y) else three_pl(y)
data <- c(own$data, list(people = nrow(y), items = ncol(y), cells = length(own$data$person)))
start <- c(own$start, list(discrimination = rep(1, ncol(y))))

# One chain from a rough estimate spends the least on warm-up.
fit <- rstan::sampling(
  model, data,
  init = list(c(start, list(ability = scale(rowMeans(y, na.rm = TRUE))))), pars = names(start),
  chains = 1, seed = 1, refresh = 0, warmup = settings$warmup, iter = settings$warmup + settings$draws
)
seconds <- cpu_seconds()
draws <- as.array(fit)
phases <- rstan::get_elapsed_time(fit)
report_draws(
  draws[, , dimnames(draws)[[3]] != "lp__", drop = FALSE], seconds,
  warmupShare = phases[1] / sum(phases), divergences = rstan::get_num_divergent(fit)
)
