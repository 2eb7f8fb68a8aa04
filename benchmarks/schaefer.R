# The peer in benchmarks/estimators.py: the shrimp paper's model in JAGS. Arguments: catches, then the index (NA allowed).
# Prints the lower of r's and K's effective samples a second, over adaptation, burn-in and sampling; then their medians.
suppressMessages(library(rjags))
given <- matrix(suppressWarnings(as.numeric(commandArgs(trailingOnly = TRUE))), ncol = 2)
given[is.nan(given)] <- NA
text <- "model {
  r ~ dnorm(0.85, 1 / 0.13^2) T(0, )
  K ~ dlnorm(log_k, precision_k)
  q ~ dunif(0.005, 0.4)
  process ~ dunif(0.02, 400)
  observation ~ dunif(0.02, 400)
  P[1] ~ dlnorm(0, process)
  for (t in 2:n) { P[t] ~ dlnorm(log(max(P[t - 1] + r * P[t - 1] * (1 - P[t - 1]) - C[t - 1] / K, 0.001)), process) }
  for (t in 1:n) { I[t] ~ dlnorm(log(q * K * P[t]), observation) }
}"
top <- max(given[, 2], na.rm = TRUE)
data <- list(C = given[, 1], I = given[, 2], n = nrow(given), log_k = log(top * sqrt(6)), precision_k = (2 * qnorm(0.95) / log(6))^2)
start <- list(K = 20000, r = 0.9, q = top / 20000, P = rep(0.7, nrow(given)), .RNG.name = "base::Mersenne-Twister", .RNG.seed = 1)
seconds <- system.time({
  model <- jags.model(textConnection(text), data, start, quiet = TRUE)
  update(model, 2000, progress.bar = "none")
  draws <- coda.samples(model, c("r", "K"), 100000, progress.bar = "none")
})[["elapsed"]]
cat(min(effectiveSize(draws)) / seconds, median(as.matrix(draws)[, "r"]), median(as.matrix(draws)[, "K"]))
