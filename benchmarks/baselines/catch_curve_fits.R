# Cases 1-4 under three distributions, by nlminb from 40 random starts each.
# Reads groups.csv (first_age, observed) and design.csv; writes result.csv and seconds.txt.
groups <- read.csv("groups.csv")
design <- read.csv("design.csv")
k <- design$youngest_age[1]; b0 <- design$full_selection_age[1]; fish <- design$fish[1]
anomalies <- design$anomaly
ages <- k:200
y <- groups$observed; g <- length(y)
membership <- outer(seq_len(g), findInterval(ages, groups$first_age), "==") * 1
distance <- pmax(b0 - ages, 0) / (b0 - k)
gaps <- outer(ages, anomalies, "-")^2

proportions <- function(theta, case) {
  p <- exp(-theta[1] * (ages - k))
  if (case %in% c(2, 4)) p <- p * (1 - (1 - theta[2]) * distance^theta[3])
  if (case %in% c(3, 4)) {
    at <- if (case == 4) 4 else 2
    p <- p * (1 + exp(-gaps / (2 * theta[at]^2)) %*% theta[at + seq_along(anomalies)])
  }
  pmax(membership %*% p / sum(p), 1e-300)
}

nll <- function(theta, case, distribution) {
  p <- proportions(theta, case)
  if (distribution == "multinomial") return(sum(lgamma(fish * y + 1)) - lgamma(fish + 1) - fish * sum(y * log(p)))
  if (distribution == "dirichlet") {
    n <- theta[length(theta)]
    return(sum(lgamma(n * p) - (n * p - 1) * log(y)) - lgamma(n))
  }
  r <- log(y / p)
  sigma <- min(3, sqrt(sum((r - mean(r))^2) / (g - 1)))
  (g - 1) * log(sigma * sqrt(2 * pi)) + log(g) / 2 + sum(log(y)) + sum((r - mean(r))^2) / (2 * sigma^2)
}

set.seed(1)
rows <- list()
seconds <- system.time(for (case in 1:4) for (distribution in c("dirichlet", "logistic-normal", "multinomial")) {
  box <- rbind(c(1e-6, 5),
               if (case %in% c(2, 4)) rbind(c(1e-6, 1), c(2, 25)),
               if (case %in% c(3, 4)) rbind(c(1e-6, 5), cbind(rep(0, length(anomalies)), 20)),
               if (distribution == "dirichlet") c(10, 1000))
  fits <- lapply(1:40, function(i) {
    start <- c(runif(1, 0.02, 0.3), runif(nrow(box), box[, 1], box[, 2])[-1])
    nlminb(start, nll, case = case, distribution = distribution,
           lower = box[, 1], upper = box[, 2], scale = 1 / pmax(start, 0.05))
  })
  best <- fits[[which.min(sapply(fits, `[[`, "objective"))]]
  rows[[length(rows) + 1]] <- data.frame(case, distribution, Z = best$par[1], nll = best$objective)
})[["elapsed"]]
write.csv(do.call(rbind, rows), "result.csv", row.names = FALSE)
cat(seconds, file = "seconds.txt")
