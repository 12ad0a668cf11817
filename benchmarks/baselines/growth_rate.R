# Conn's model as the paper gives it, with latent changes, so that JAGS can draw each precision directly.
source("jags.R")
changes <- read.csv("changes.csv")

run_jags("model {
  for (j in 1:n) {
    change[j] ~ dnorm(latent[j], 1 / variance[j])
    latent[j] ~ dnorm(lambda[step[j]], tau[index[j]])
  }
  for (i in 1:indices) { tau[i] ~ dgamma(0.01, 0.01); sigma[i] <- 1 / sqrt(tau[i]) }
  for (t in 1:steps) { lambda[t] ~ dunif(0.1, 10) }
}",
  c(as.list(changes), n = nrow(changes), indices = max(changes$index), steps = max(changes$step)),
  list(lambda = rep(1, max(changes$step)), tau = rep(25, max(changes$index))), c("lambda", "sigma"), 10000)
