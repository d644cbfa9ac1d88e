# Writes a data set of an R package as doubles: rows, columns, X by columns, then y.
# Usage: Rscript datasets.R NAME FILE

shipped <- function(name, package) {
    found <- new.env()
    data(list = name, package = package, envir = found)
    found
}

datasets <- list(
    gasoline = function() with(shipped("gasoline", "pls")$gasoline, list(unclass(NIR), octane)),
    golub = function() with(shipped("golub", "multtest"), list(t(golub), golub.cl)),
    spam = function() with(shipped("spam", "kernlab"), list(spam[1:57], spam$type == "spam")),
    shuttle = function() with(shipped("Shuttle", "mlbench"),
                              list(Shuttle[1:9], Shuttle$Class == "Rad.Flow")),
    dna = function() with(shipped("DNA", "mlbench"), list(DNA[1:180] == "1", DNA$Class == "n")),
    knex = function() with(shipped("KNex", "Matrix")$KNex, list(Matrix::as.matrix(mm), y))
)

arguments <- commandArgs(trailingOnly = TRUE)
parts <- datasets[[arguments[1]]]()
x <- as.matrix(parts[[1]])
writeBin(as.double(c(dim(x), x, parts[[2]])), arguments[2])
