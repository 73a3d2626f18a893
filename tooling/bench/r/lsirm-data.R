source(Sys.getenv("BENCH_COMMON"))

# TDRI or BFPT, from the installed peer. Rows are labelled by their number.
data(list = settings$name, package = "lsirm12pl")
y <- as.matrix(get(settings$name))
rownames(y) <- paste0("r", seq_len(nrow(y)))
# BFPT is scored 1 to 5, so its zeros are missing.
if (settings$name == "BFPT") y[which(y == 0)] <- NA
report_responses(y)
