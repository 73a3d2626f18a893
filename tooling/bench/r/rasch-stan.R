# The rating scale model in Stan, for complete data. Compiling is not counted.
source(Sys.getenv("BENCH_COMMON"))

# The numerators come from sufficient statistics, and all normalisers from one matrix product. The parameters are a
# linear change of difficulty and threshold that puts the direction which only the prior holds on an axis of its own.
program <- "
data {
  int people; int items; int steps;
  vector[people] personTotal; vector[items] itemTotal; vector[steps] atLeast;
}
transformed data {
  row_vector[steps] score;
  for (step in 1:steps) score[step] = step;
}
parameters {
  vector[people] ability; vector[items] location; vector[steps - 1] contrast; real level;
}
model {
  vector[steps] centred = append_row(contrast, -sum(contrast));
  matrix[steps, items] weight = exp(-(location * score)' - rep_matrix(cumulative_sum(centred), items));
  target += dot_product(personTotal, ability) - dot_product(itemTotal, location) - dot_product(atLeast, centred);
  target += -sum(log1p(exp(ability * score) * weight));
  target += -0.5 * (dot_self(ability) + dot_self(location - level) + dot_self(centred + level));
}"

model <- compiled_stan(program)

y <- read_responses() - 1
steps <- max(y)
data <- list(
  people = nrow(y), items = ncol(y), steps = steps,
  personTotal = rowSums(y), itemTotal = colSums(y), atLeast = sapply(seq_len(steps), function(step) sum(y >= step))
)
fit <- rstan::sampling(
  model, data,
  pars = "ability", chains = settings$chains, cores = 1, seed = 1, refresh = 0,
  warmup = settings$warmup, iter = settings$warmup + settings$draws
)
seconds <- cpu_seconds()
report_draws(as.array(fit)[, , seq_len(nrow(y)), drop = FALSE], seconds)
