# R's solvers as peers. Each is run with ever tighter tolerances until its objective
# reaches the target, and that run's seconds are printed. Reading is not timed.
arguments <- commandArgs(trailingOnly = TRUE)

first_to_reach <- function(target, tolerances, solve, objective) {
  for (tolerance in tolerances) {
    seconds <- system.time(answer <- solve(tolerance))[["elapsed"]]
    if (objective(answer) <= target) return(cat("seconds", seconds, "\n"))
  }
  cat("seconds NaN\n")
}

doubles <- function(file) readBin(file, "double", file.size(file) / 8, endian = "big")
square <- function(file) {
  values <- doubles(file)
  matrix(values, sqrt(length(values)))
}

# The features are stored by rows: all their values, or else their row, column and value.
features <- function(file, rows, columns) {
  if (file.exists(paste0(file, ".rows"))) {
    Matrix::sparseMatrix(doubles(paste0(file, ".rows")) + 1, doubles(paste0(file, ".columns")) + 1,
                         x = doubles(file), dims = c(rows, columns))
  } else {
    matrix(doubles(file), rows, columns, byrow = TRUE)
  }
}

peers <- list(
  glasso = function(file, lambda, target) {
    covariance <- square(file)
    lambda <- as.numeric(lambda)
    first_to_reach(as.numeric(target), 10^-(1:8),
      function(tolerance) glasso::glasso(covariance, lambda, thr = tolerance, penalize.diagonal = FALSE)$wi,
      function(x) {
        x <- (x + t(x)) / 2
        sum(x * covariance) - determinant(x)$modulus + lambda * (sum(abs(x)) - sum(diag(x)))
      })
  },
  nearPD = function(file, target) {
    given <- square(file)
    first_to_reach(as.numeric(target), 10^-(3:9),
      function(tolerance) Matrix::nearPD(given, corr = TRUE, conv.tol = tolerance, maxit = 5000, base.matrix = TRUE)$mat,
      function(x) sum((x - given)^2) / 2)
  },
  glmnet = function(file, rows, columns, loss, lambda, target) {
    x <- features(file, as.integer(rows), as.integer(columns))
    y <- doubles(paste0(file, ".labels"))
    lambda <- as.numeric(lambda)
    deviations <- sqrt(pmax(0, Matrix::colMeans(x^2) - Matrix::colMeans(x)^2))
    loadNamespace("glmnet")
    first_to_reach(as.numeric(target), 10^-c(7, 9, 11, 13),
      function(tolerance) glmnet::glmnet(x, y, if (loss == "logistic") "binomial" else "gaussian", lambda = lambda, thresh = tolerance),
      function(fit) {
        eta <- as.vector(x %*% fit$beta) + fit$a0
        mean(if (loss == "logistic") log1p(exp(eta)) - y * eta else (y - eta)^2 / 2) + lambda * sum(deviations * abs(fit$beta))
      })
  })

invisible(do.call(peers[[arguments[1]]], as.list(arguments[-1])))
