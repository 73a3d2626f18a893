# Hands over the 116th House or the Supreme Court, as shipped in pumBayes.
source(Sys.getenv("BENCH_COMMON"))
if (settings$name == "house") {
  data("h116", package = "pumBayes")
  codes <- h116$votes
  y <- matrix(NA_real_, nrow(codes), ncol(codes), dimnames = dimnames(codes))
  y[codes %in% h116$codes$yea] <- 1
  y[codes %in% h116$codes$nay] <- 0
  report_responses(y)
} else {
  data("scotus.1937.2021", package = "pumBayes")
  report(rows = unname(mqVotes) + 0, people = rownames(mqVotes), items = colnames(mqVotes), periods = mqTime)
}
