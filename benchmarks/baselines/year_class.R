# All 48 candidates with ten years of forward validation, by a plain lm.wfit loop.
# Reads rows.csv (fleet, year, age, x, log_cpue); writes result.csv and seconds.txt.
rows <- read.csv("rows.csv")
rows$year_class <- rows$year - rows$age

dummies <- function(values, levels) outer(values, levels, "==") * 1

design <- function(at, fitted, candidate) {
  fleets <- sort(unique(fitted$fleet))
  own <- dummies(at$fleet, fleets)
  class_of <- function(d) if (candidate$year_classes == "shared") d$year_class else paste(d$fleet, d$year_class)
  X <- dummies(class_of(at), unique(class_of(fitted)))
  X[rowSums(X) == 0, 1] <- NA
  if (candidate$year_classes == "shared") X <- cbind(X, own[, -which.max(table(fitted$fleet)), drop = FALSE])
  X <- cbind(X, if (candidate$slope == "common") at$x else own * at$x,
             switch(candidate$selectivity, common = log(at$x + 1), fleet = own * log(at$x + 1)))
  centre <- mean(fitted$year)
  ahead <- pmax(at$year - max(fitted$year), 0)
  y <- at$year - ahead - centre
  for (power in seq_len(candidate$degree)) {
    X <- cbind(X, at$x * (y^power + power * y^(power - 1) * ahead - mean((fitted$year - centre)^power)))
  }
  X
}

fit <- function(d, candidate) {
  X <- design(d, d, candidate)
  fleet <- as.integer(factor(d$fleet))
  n <- tabulate(fleet)
  non_zero <- rowsum((X != 0) * 1, fleet)
  w <- rep(1, length(n))
  for (iteration in 1:300) {
    model <- lm.wfit(X, d$log_cpue, w[fleet])
    squares <- as.vector(rowsum(model$residuals^2, fleet))
    df <- n - as.vector((w * non_zero) %*% (1 / colSums(w * non_zero)))
    before <- w
    w <- min(squares / df) / (squares / df)
    if (max(abs(w / before - 1)) < 1e-7) break
  }
  K <- model$rank + length(n)
  list(beta = model$coefficients,
       AICc = sum(n * (log(2 * pi * squares / n) + 1)) + 2 * K * sum(n) / (sum(n) - K - 1))
}

validate <- function(candidate) {
  errors <- do.call(rbind, lapply(max(rows$year) - 9:0, function(target) {
    past <- rows[rows$year < target, ]
    joined <- names(which(tapply(past$year, past$fleet, function(y) length(unique(y))) >= 3))
    past <- past[past$fleet %in% joined, ]
    at <- rows[rows$year == target & rows$fleet %in% joined, ]
    at$error <- as.vector(design(at, past, candidate) %*% fit(past, candidate)$beta) - at$log_cpue
    at$years <- length(unique(past$year))
    at[!is.na(at$error), ]
  }))
  cells <- errors[c("fleet", "age")]
  rowMeans(tapply(errors$years * errors$error^2, cells, sum) / tapply(errors$years, cells, sum), na.rm = TRUE)
}

candidates <- expand.grid(year_classes = c("shared", "fleet"), slope = c("common", "fleet"),
                          selectivity = c("none", "common", "fleet"), degree = 0:3, stringsAsFactors = FALSE)
seconds <- system.time(result <- do.call(rbind, lapply(seq_len(nrow(candidates)), function(i) {
  MSPE <- validate(candidates[i, ])
  data.frame(candidates[i, ], fleet = names(MSPE), AICc = fit(rows, candidates[i, ])$AICc, MSPE, row.names = NULL)
})))[["elapsed"]]
write.csv(result, "result.csv", row.names = FALSE)
cat(seconds, file = "seconds.txt")
