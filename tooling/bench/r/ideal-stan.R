# The same model in Stan: one vectorised statement over the observed cells. Compilation is not counted.
source(Sys.getenv("BENCH_COMMON"))
y <- read_responses()
program <- "
data {
  int people; int items; int cells;
  int person[cells]; int item[cells];
  vector[cells] side;
}
parameters { vector[people] position; vector[items] discrimination; vector[items] difficulty; }
model {
  position ~ std_normal();
  discrimination ~ normal(0, 5);
  difficulty ~ normal(0, 5);
  target += normal_lcdf(side .* (discrimination[item] .* position[person] - difficulty[item]) | 0, 1);
}"
before <- cpu_seconds()
model <- rstan::stan_model(model_code = program, boost_lib = if (dir.exists("/usr/include/boost")) "/usr/include")
compiling <- cpu_seconds() - before
cells <- which(!is.na(y), arr.ind = TRUE)
data <- list(
  people = nrow(y), items = ncol(y), cells = nrow(cells),
  person = cells[, 1], item = cells[, 2], side = 2 * y[cells] - 1
)
# Stan starts at the posterior mode, which spares it the search for the typical set.
fit <- rstan::sampling(
  model, data,
  chains = 1, warmup = settings$warmup, iter = settings$warmup + settings$draws,
  init = list(settings$start), pars = "position", seed = 1, refresh = 0
)
seconds <- cpu_seconds() - compiling
report_draws(t(scale(t(as.matrix(fit, pars = "position")))), seconds, compileSeconds = compiling)
