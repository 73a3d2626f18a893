#!/usr/bin/env bash
# Installs the R packages that the benchmarks call. Needs Debian or Ubuntu, and root.
# Debian's builds come first because they need no compiling; CRAN supplies the rest.
set -euo pipefail

wanted=(pscl mcmcpack posterior loo coda jsonlite rcpp rcpparmadillo rcppprogress mvtnorm erm psychotools
  psych abind viridis rdpack lpsolve combinat foreach doparallel ggplot2 gparotation dplyr rlang proc
  spatstat spatstat.geom spatstat.random plotly gridextra tidyr fpc kernlab plyr purrr mlbench rstan bh rjava polycor)
apt-get update
available=()
for name in "${wanted[@]}"; do
  if apt-cache show "r-cran-$name" >/dev/null 2>&1; then available+=("r-cran-$name"); fi
done
DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends r-base-dev "${available[@]}"

Rscript -e '
peers <- c("bggum", "GGUM", "pumBayes", "label.switching", "BayesBinMix", "lsirm12pl", "emIRT", "TAM")
for (peer in peers) if (!requireNamespace(peer, quietly = TRUE)) try(install.packages(peer))
absent <- peers[!vapply(peers, requireNamespace, logical(1), quietly = TRUE)]
if (length(absent)) message("Not installed, so recorded figures stand in for: ", toString(absent))
'
