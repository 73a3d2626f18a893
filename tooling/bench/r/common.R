# What every peer script shares. A script starts with source(Sys.getenv("BENCH_COMMON")).
arguments <- commandArgs(trailingOnly = TRUE)
settings <- jsonlite::fromJSON(arguments[1])
set.seed(1)

read_responses <- function() {
  given <- settings$responses
  values <- readBin(given$file, "double", length(given$people) * length(given$items))
  values[is.nan(values)] <- NA
  matrix(values, length(given$people), byrow = TRUE, dimnames = list(given$people, given$items))
}

# The whole process so far, with any children that it forked.
cpu_seconds <- function() sum(proc.time()[c(1, 2, 4, 5)])

report <- function(...) {
  jsonlite::write_json(list(...), arguments[2], auto_unbox = TRUE, digits = NA, na = "null", null = "null")
}

report_responses <- function(y) report(rows = unname(y), people = rownames(y), items = colnames(y))

# The first run of a script compiles the program and ends, so that the next one's time leaves compiling out.
compiled_stan <- function(program) {
  if (file.exists(settings$compiled)) return(readRDS(settings$compiled))
  boost <- if (nzchar(system.file("include", "boost", package = "BH"))) NULL else "/usr/include"
  saveRDS(rstan::stan_model(model_code = program, boost_lib = boost), settings$compiled)
  report(cpuSeconds = cpu_seconds())
  quit()
}

# `draws` is [iteration, variable] or [iteration, chain, variable], identified. Constants are left out.
mixing <- function(draws) {
  if (length(dim(draws)) == 2) draws <- array(draws, c(nrow(draws), 1, ncol(draws)))
  ess <- apply(draws, 3, function(chains) suppressWarnings(posterior::ess_bulk(chains)))
  list(
    essMedian = median(ess, na.rm = TRUE),
    essTailMedian = median(apply(draws, 3, function(chains) suppressWarnings(posterior::ess_tail(chains))), na.rm = TRUE),
    essMinimum = min(ess, na.rm = TRUE),
    rhat = max(apply(draws, 3, posterior::rhat), na.rm = TRUE)
  )
}

# Take `seconds` from cpu_seconds() as soon as the peer's fit returns.
report_draws <- function(draws, seconds, ...) do.call(report, c(mixing(draws), list(cpuSeconds = seconds, ...)))
