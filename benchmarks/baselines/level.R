# The level model, with JAGS's default samplers.
source("jags.R")
values <- read.csv("values.csv")

run_jags("model {
  for (j in 1:n) { y[j] ~ dnorm(nu[year[j]] + chi[index[j]], 1 / (pow(sigma[index[j]], 2) + variance[j])) }
  for (i in 1:indices) { chi[i] ~ dnorm(0, 1); sigma[i] ~ dunif(0, 5) }
  for (t in 1:years) { nu[t] ~ dnorm(0, 1) }
}",
  c(as.list(values), n = nrow(values), indices = max(values$index), years = max(values$year)),
  list(sigma = rep(0.3, max(values$index))), c("chi", "nu", "sigma"), 10000)
