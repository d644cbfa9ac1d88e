# Records glmnet's answers for test_glmnet.py, which poses the same problems.
# Run it from the project's root, with r-cran-glmnet: Rscript tests/daemon/glmnet/record.R
#
# ships.csv counts wave damage to cargo ships by type, year built and period of service, with the
# months of service. It is the table of Lloyd's Register in McCullagh and Nelder, "Generalized Linear
# Models", less the rows without service; the types B to E are indicators.

suppressPackageStartupMessages(library(glmnet))
glmnet.control(fdev = 0, devmax = 1, epsnr = 1e-12, mxitnr = 1000, mxit = 1000)
here <- "tests/daemon/glmnet"
folds <- 5

# The rows are cut to a multiple of the folds, and the weights repeat in each fold. glmnet weighs a
# fold by its rows' weight, and riata counts all folds alike.
load <- function(path, family, limit) {
    cells <- as.matrix(read.csv(path))
    cells <- cells[seq_len(nrow(cells) %/% folds * folds), ]
    row <- seq_len(nrow(cells)) - 1
    data <- list(x = cells[, -ncol(cells)], y = cells[, ncol(cells)], family = family,
                 labels = row %% folds + 1, weights = 1 + row %/% folds %% 3, limit = limit)
    data$offset <- sd(data$y) * (row %% 7 - 3) / 10
    if (family == "poisson") {
        data$offset <- log(data$x[, "months"])
        data$x <- data$x[, colnames(data$x) != "months"]
    }
    data
}

variants <- function(data) {
    count <- ncol(data$x)
    rows <- list(weights = data$weights, offset = data$offset)
    bounds <- list(lower.limits = -data$limit, upper.limits = rep(c(Inf, data$limit), length = count))
    factors <- list(penalty.factor = c(0, 2, rep(c(1, 0.5), length = count - 2)))
    list(plain = list(), rows = rows, bounds = bounds, all = c(rows, bounds, factors),
         raw = list(standardize = FALSE), origin = list(intercept = FALSE),
         net = list(alpha = 0.4, weights = data$weights))
}

record <- function(data, options) {
    common <- c(list(data$x, data$y, family = data$family, thresh = 1e-22, maxit = 1e9), options)
    largest <- do.call(glmnet, c(common, nlambda = 3, lambda.min.ratio = 0.5))$lambda[1]
    lambda <- signif(largest * c(0.7, 0.4, 0.2, 0.1, 0.05), 3)
    curve <- do.call(cv.glmnet, c(common, list(lambda = lambda, foldid = data$labels)))
    cbind(lambda, cvm = curve$cvm, cvsd = curve$cvsd, t(as.matrix(coef(curve$glmnet.fit))))
}

sets <- list(squared = load("examples/data/diabetes.csv", "gaussian", 3),
             logistic = load("examples/data/breast_cancer.csv", "binomial", 0.05),
             poisson = load(file.path(here, "ships.csv"), "poisson", 0.02))
for (loss in names(sets)) {
    options <- variants(sets[[loss]])
    tables <- lapply(names(options), function(variant) {
        data.frame(variant, signif(record(sets[[loss]], options[[variant]]), 10), check.names = FALSE)
    })
    write.csv(do.call(rbind, tables), file.path(here, paste0(loss, ".csv")), row.names = FALSE,
              quote = FALSE)
}
