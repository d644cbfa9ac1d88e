/* riata_predict. */
#include "solver/base/fault.h"
#include "solver/entry/entry.h"
#include "solver/matrices/column.h"
#include "solver/smooth/loss.h"

static riata_error check_model(const riata_matrix *matrix, const double *u, double intercept,
                               const double *offset, riata_fault *fault)
{
    riata_error error = check_shape(matrix, fault);
    if (!error)
        error = matrix->kind->check(matrix, true, fault);
    if (!error)
        error = check_range("u", u, matrix->cols, &FINITE, fault);
    if (!error)
        error = check_range("intercept", &intercept, -1, &FINITE, fault);
    return error ? error : check_range("offset", offset, matrix->rows, &FINITE, fault);
}

static riata_error add_operator_product(const riata_matrix *matrix, const double *u, double *out)
{
    struct pool pool = {0};
    struct watch watch = {.limit = NAN, .threads = 1};
    struct design_request request = {.weight = 1,
                                     .as_posed = true,
                                     .d = out,
                                     .slopes = pool_doubles(&pool, matrix->cols),
                                     .watch = &watch};
    struct design *design = NULL;
    riata_error error =
        pool.failed ? RIATA_ERROR_MEMORY : matrix->kind->open(matrix, &request, &pool, &design);
    if (!error)
        design->ops->apply(design, u, out);
    pool_release(&pool);
    return error;
}

/* out += the matrix times u */
static riata_error add_product(const riata_matrix *matrix, const double *u, double *out)
{
    if (matrix->is_operator)
        return add_operator_product(matrix, u, out);
    for (int64_t k = 0; k < matrix->cols; k++)
        if (u[k] != 0)
            column_axpy(matrix_column(matrix, k), u[k], out);
    return RIATA_OK;
}

riata_error riata_predict(const riata_matrix *matrix, const double *u, double intercept,
                          const double *offset, riata_loss loss, double *out, riata_fault *fault)
{
    if (!u || !out)
        return fault_in(fault, u ? "out" : "u", "the array is NULL; give one");
    if (!loss_of(loss))
        return fault_in(fault, "loss", "%d is no loss; give a riata_loss", (int)loss);
    riata_error error = check_model(matrix, u, intercept, offset, fault);
    if (error)
        return error;
    for (int64_t i = 0; i < matrix->rows; i++)
        out[i] = offset ? intercept + offset[i] : intercept;
    error = add_product(matrix, u, out);
    double (*mean)(double) = loss_of(loss)->mean;
    for (int64_t i = 0; mean && i < matrix->rows; i++)
        out[i] = mean(out[i]);
    return describe_shortage(error, &(struct account){0}, fault);
}
