# The same model and priors in Stan. Compiling is not counted.
source(Sys.getenv("BENCH_COMMON"))

# Yeas and nays each take one vectorised statement, which leaves one product per vote on the autodiff stack. The
# parameters come divided by their posterior SDs: that is the metric which a long warm-up would learn.
program <- "
data {
  int people; int items; int yeas; int nays;
  int yeaPerson[yeas]; int yeaItem[yeas]; int nayPerson[nays]; int nayItem[nays];
  vector[people] positionSd; vector[items] discriminationSd; vector[items] difficultySd;
}
parameters {
  vector[people] scaledPosition; vector[items] scaledDiscrimination; vector[items] scaledDifficulty;
}
transformed parameters { vector[people] position = positionSd .* scaledPosition; }
model {
  vector[items] discrimination = discriminationSd .* scaledDiscrimination;
  vector[items] difficulty = difficultySd .* scaledDifficulty;
  target += -0.5 * (dot_self(position) + (dot_self(discrimination) + dot_self(difficulty)) / 25);
  target += normal_lcdf(discrimination[yeaItem] .* position[yeaPerson] | difficulty[yeaItem], 1);
  target += normal_lcdf(difficulty[nayItem] | discrimination[nayItem] .* position[nayPerson], 1);
}"

if (!file.exists(settings$compiled)) {
  boost <- if (nzchar(system.file("include", "boost", package = "BH"))) NULL else "/usr/include"
  saveRDS(rstan::stan_model(model_code = program, boost_lib = boost), settings$compiled)
  report(cpuSeconds = cpu_seconds())
  quit()
}

y <- read_responses()
yeas <- unname(which(y == 1, arr.ind = TRUE))
nays <- unname(which(y == 0, arr.ind = TRUE))
start <- settings$start
sd <- settings$sd
data <- list(
  people = nrow(y), items = ncol(y), yeas = nrow(yeas), nays = nrow(nays),
  yeaPerson = yeas[, 1], yeaItem = yeas[, 2], nayPerson = nays[, 1], nayItem = nays[, 2],
  positionSd = sd$position, discriminationSd = sd$discrimination, difficultySd = sd$difficulty
)
init <- list(
  scaledPosition = start$position / sd$position,
  scaledDiscrimination = start$discrimination / sd$discrimination,
  scaledDifficulty = start$difficulty / sd$difficulty
)
fit <- rstan::sampling(
  readRDS(settings$compiled), data,
  pars = "position", chains = 1, seed = 1, refresh = 0, init = list(init),
  warmup = settings$warmup, iter = settings$warmup + settings$draws, control = list(metric = "unit_e")
)
seconds <- cpu_seconds()
steps <- rstan::get_sampler_params(fit)[[1]][, "n_leapfrog__"]
report_draws(
  t(scale(t(as.matrix(fit, pars = "position")))), seconds,
  warmupShare = sum(steps[seq_len(settings$warmup)]) / sum(steps)
)
