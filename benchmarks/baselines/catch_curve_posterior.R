# Case 4 with Dirichlet errors. Like fishidx, it sums the oldest ages as a geometric series.
source("jags.R")
groups <- read.csv("groups.csv")
design <- read.csv("design.csv")
k <- design$youngest_age[1]; b0 <- design$full_selection_age[1]
ages <- k:(max(design$anomaly) + 25)
first <- groups$first_age - k + 1

run_jags("model {
  for (a in 1:A) {
    for (h in 1:m) { bump[a, h] <- exp(-gaps[a, h] / (2 * tau * tau)) }
    amount[a] <- exp(-Z * (a - 1)) * (1 - (1 - beta) * pow(distance[a], alpha)) * (1 + inprod(rho, bump[a, ]))
  }
  amount[A + 1] <- (exp(-Z * A) - exp(-Z * all_ages)) / (1 - exp(-Z))
  total <- sum(amount)
  for (i in 1:g) { shape[i] <- n * sum(amount[first[i]:last[i]]) / total }
  y ~ ddirch(shape)
  Z ~ dunif(0, 5); beta ~ dunif(0, 1); alpha ~ dunif(2, 25); tau ~ dunif(0, 5); n ~ dunif(10, 1000)
  for (h in 1:m) { rho[h] ~ dunif(0, 20) }
}",
  list(y = groups$observed, g = nrow(groups), A = length(ages), m = nrow(design), all_ages = 200 - k + 1,
       first = first, last = c(first[-1] - 1, length(ages) + 1),
       distance = pmax(b0 - ages, 0) / (b0 - k), gaps = outer(ages, design$anomaly, "-")^2),
  list(Z = 0.1, n = 100), c("Z", "alpha", "beta", "n", "rho", "tau"), 10000)
