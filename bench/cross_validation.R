# Times cv.glmnet for cross_validation.py, which writes the file of doubles that is read below.
# Usage: Rscript cross_validation.R FILE LOSS TYPE. Prints "THRESH SECONDS ERROR" for each run.

suppressPackageStartupMessages(library(glmnet))
glmnet.control(fdev = 0, devmax = 1) # never stop a path early

arguments <- commandArgs(trailingOnly = TRUE)
problem <- file(arguments[1], "rb")
take <- function(count) readBin(problem, "double", count)
header <- setNames(as.list(take(5)), c("rows", "cols", "points", "runs", "target"))
thresholds <- take(header$runs)
lambda <- take(header$points)
reference <- take(header$points)
labels <- take(header$rows)
y <- take(header$rows)
x <- matrix(take(header$rows * header$cols), header$rows)
close(problem)

logistic <- arguments[2] == "logistic"
validate <- function(x, thresh, lambda) {
    cv.glmnet(x, y, family = if (logistic) "binomial" else "gaussian", foldid = labels,
              lambda = lambda, thresh = thresh, maxit = 1e9,
              type.gaussian = if (logistic) "naive" else arguments[3],
              type.logistic = if (logistic) arguments[3] else "Newton")
}

invisible(validate(x[, 1:2], 1e-7, lambda[1:2])) # loads what glmnet loads on first use
for (thresh in thresholds) {
    taken <- system.time(fit <- validate(x, thresh, lambda))
    error <- max(abs(fit$cvm / 2 / reference - 1)) # a deviance is twice the loss
    cat(thresh, taken[["user.self"]] + taken[["sys.self"]], error, "\n")
    if (error <= header$target)
        break
}
