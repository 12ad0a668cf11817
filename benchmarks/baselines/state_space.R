# The state-space year-class curves, by sparse mixed-model equations with a column for each term of the formula.
# Reads rows.csv (fleet, year, age, x, cpue, full_age).
# Writes result.csv (year, Z, se) and seconds.txt.
suppressMessages(library(Matrix))
rows <- read.csv("rows.csv")
years <- min(rows$year):max(rows$year)

columns <- function(row, key, n) {
  key <- factor(key)
  sparseMatrix(row, as.integer(key), x = 1, dims = c(n, nlevels(key)))
}

# One line for each row and each whole number from `from` to `to`.
spread <- function(from, to) {
  times <- pmax(to - from + 1, 0)
  data.frame(row = rep(seq_along(times), times), at = sequence(times, from))
}

# q, R, luck, L and D, with each column's prior SD.
linear_terms <- function(d) {
  n <- nrow(d)
  born <- d$year - d$age
  luck <- spread(pmax(min(d$age), years[1] - born), d$age - 1)
  drift <- spread(ave(d$year, d$fleet, FUN = min) + 1, d$year)
  parts <- list(columns(1:n, paste(d$fleet, pmin(d$age, d$full_age)), n),
                columns(1:n, born, n),
                columns(luck$row, paste(born[luck$row], luck$at), n),
                columns(1:n, paste(d$fleet, d$year), n),
                columns(1:n, paste(d$fleet, d$age), n),
                columns(drift$row, paste(d$fleet[drift$row], d$age[drift$row], drift$at), n))
  list(X = do.call(cbind, parts), sd = rep(c(Inf, 1, 0.12, 0.2, 0.1, 0.04), sapply(parts, ncol)))
}

# The last columns of X are each year's Z, whose prior is a walk with an estimated step.
fit <- function(d, terms, X) {
  own <- ncol(terms$X) + seq_along(years)
  v <- rep(0.2, nrow(d))
  sd <- terms$sd
  sizes <- which(sd == 1)
  total <- function(x, ...) ave(x, ..., FUN = sum)
  step_sd <- 0.08
  for (pass in 1:5) {
    J <- X / sqrt(v)
    factor <- Cholesky(forceSymmetric(crossprod(J) + bdiag(Diagonal(x = sd^-2), walk(step_sd))), LDL = FALSE)
    beta <- as.vector(solve(factor, crossprod(J, log(d$cpue) / sqrt(v))))
    variances <- function(A) colSums(solve(factor, solve(factor, t(A), system = "P"), system = "L")^2)
    picked <- function(which) sparseMatrix(seq_along(which), which, x = 1, dims = c(length(which), length(beta)))
    if (pass == 5) return(list(beta = beta[own], se = sqrt(variances(picked(own)))))
    squares <- (log(d$cpue) - as.vector(X %*% beta))^2
    df <- 1 - variances(J)
    of_fleet <- total(squares, d$fleet) / total(df, d$fleet)
    v <- pmax((total(squares, d$fleet, d$age) + 5 * of_fleet) / (total(df, d$fleet, d$age) + 5), 0.01)
    sd[sizes] <- sqrt((sum(beta[sizes]^2) + 5) / (sum(1 - variances(picked(sizes)) / sd[sizes]^2) + 5))
    steps <- picked(own[-1]) - picked(head(own, -1))
    step_sd <- sqrt((sum(diff(beta[own])^2) + 5 * 0.08^2) / (sum(1 - variances(steps) / step_sd^2) + 5))
  }
}

walk <- function(sd) crossprod(diff(diag(length(years)))) / sd^2

surveys_alone <- function(d) {
  terms <- linear_terms(d)
  lived <- spread(d$year - d$age + min(d$full_age), d$year - 1)
  X <- cbind(terms$X, sparseMatrix(lived$row, pmax(lived$at - years[1], 0) + 1, x = -1, dims = c(nrow(d), length(years))))
  found <- fit(d, terms, X)
  data.frame(year = years, Z = found$beta, se = found$se)
}

work <- function() surveys_alone(rows)
result <- work()
write.csv(head(result, -1), "result.csv", row.names = FALSE)
cat(median(replicate(3, system.time(work())[["elapsed"]])), file = "seconds.txt")
