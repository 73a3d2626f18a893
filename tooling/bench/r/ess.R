# Judges our draws with the same code as the peers'.
source(Sys.getenv("BENCH_COMMON"))
values <- readBin(settings$file, "double", file.size(settings$file) / 8)
draws <- array(values, c(settings$length, settings$chains, length(values) / settings$length / settings$chains))
do.call(report, mixing(draws))
