# Times glmnet on one problem. Usage: Rscript glmnet.R PROBLEM ANSWER, two files of doubles.
#
# PROBLEM holds rows, columns, stored entries (-1 if dense), logistic and intercept as 0 or 1;
# then y; then x by columns, or its column starts, row numbers and values.
# Each line of input is "TYPE THRESH LAMBDA...". It is answered by a line with the seconds taken,
# once ANSWER holds the intercept and coefficients for each lambda that was solved.

suppressPackageStartupMessages(library(glmnet))
glmnet.control(fdev = 0, devmax = 1, pmin = 1e-14, mxitnr = 1e6) # never stop a path early

files <- commandArgs(trailingOnly = TRUE)
problem <- file(files[1], "rb")
take <- function(count) readBin(problem, "double", count)
header <- setNames(as.list(take(5)), c("rows", "cols", "stored", "logistic", "intercept"))
y <- take(header$rows)
x <- with(header, if (stored < 0) matrix(take(rows * cols), rows) else
    new("dgCMatrix", Dim = as.integer(c(rows, cols)), p = as.integer(take(cols + 1)),
        i = as.integer(take(stored)), x = take(stored)))
close(problem)

solve_with <- function(x, y, type, thresh, lambda) {
    glmnet(x, y, family = if (header$logistic) "binomial" else "gaussian", lambda = lambda,
           standardize = FALSE, intercept = header$intercept == 1, thresh = thresh, maxit = 1e9,
           type.gaussian = if (header$logistic) "naive" else type,
           type.logistic = if (header$logistic) type else "Newton")
}

# Loads what glmnet loads on first use.
small <- Matrix(sin(1:200), 40, sparse = header$stored >= 0)
for (i in 1:3)
    solve_with(if (header$stored < 0) as.matrix(small) else small, rep(0:1, 20),
               if (header$logistic) "Newton" else "naive", 1e-7, 0.01)
cat("ready\n")

input <- file("stdin", "r")
while (length(line <- readLines(input, 1))) {
    words <- strsplit(line, " ")[[1]]
    numbers <- as.double(words[-1])
    start <- Sys.time()
    fit <- suppressWarnings(solve_with(x, y, words[1], numbers[1], numbers[-1]))
    seconds <- as.double(Sys.time() - start, units = "secs")
    writeBin(as.double(rbind(fit$a0, as.matrix(fit$beta))), files[2])
    cat(seconds, "\n")
}
