# Runs a model in four chains. The time counts adaptation, burn-in and sampling, but not compiling.
# Writes the draws to result.csv, chain after chain, and the time to seconds.txt.
suppressMessages(library(rjags))

run_jags <- function(model, data, start, monitor, iterations) {
  inits <- lapply(1:4, function(chain) c(start, .RNG.name = "base::Mersenne-Twister", .RNG.seed = chain))
  sampler <- jags.model(textConnection(model), data, inits, n.chains = 4, n.adapt = 0, quiet = TRUE)
  seconds <- system.time({
    adapt(sampler, 500, end.adaptation = TRUE, progress.bar = "none")
    update(sampler, 500, progress.bar = "none")
    draws <- coda.samples(sampler, monitor, iterations, progress.bar = "none")
  })[["elapsed"]]
  write.csv(as.matrix(draws), "result.csv", row.names = FALSE)
  cat(seconds, file = "seconds.txt")
}
