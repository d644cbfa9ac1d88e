#include <inttypes.h>

#include "solver/base/fault.h"
#include "solver/entry/entry.h"
#include "solver/kernels/kernels.h"
#include "solver/smooth/loss.h"

const struct range FINITE = {-DBL_MAX, DBL_MAX, .words = "a finite number"};
const struct range POSITIVE = {0, DBL_MAX, .open_low = true, .words = "a number above 0"};
const struct range NOT_NEGATIVE = {0, DBL_MAX, .words = "0 or more"};

static const struct range SQUARABLE = {
    -1e145, 1e145,
    .words = "a number within +-1e145, in other units if need be, so that J does not overflow"};
static const struct range LOWER = {-INFINITY, 0, .words = "0 or less, as the bounds must hold 0"};
static const struct range UPPER = {0, INFINITY, .words = "0 or more, as the bounds must hold 0"};

riata_error check_range(const char *field, const double *values, int64_t count,
                        const struct range *range, riata_fault *fault)
{
    double low = range->open_low ? nextafter(range->low, INFINITY) : range->low;
    double high = range->open_high ? nextafter(range->high, -INFINITY) : range->high;
    for (int64_t i = 0; values && i < (count < 0 ? 1 : count); i++)
        if (!(values[i] >= low && values[i] <= high))
            return fault_at(fault, field, count < 0 ? -1 : i, "%g is out of range; give %s",
                            values[i], range->words);
    return RIATA_OK;
}

riata_error check_shape(const riata_matrix *matrix, riata_fault *fault)
{
    if (!matrix)
        return fault_in(fault, "matrix", "the matrix is missing; give one");
    if (matrix->rows < 1 || matrix->cols < 1 || matrix->rows >= INT32_MAX ||
        matrix->cols >= INT32_MAX)
        return fault_in(fault, "matrix",
                        "the matrix is %" PRId64 " by %" PRId64
                        "; give it from 1 to %d rows and columns",
                        matrix->rows, matrix->cols, INT32_MAX - 1);
    return RIATA_OK;
}

static riata_error check_matrix(const riata_problem *problem, bool thorough, riata_fault *fault)
{
    const riata_matrix *matrix = problem->matrix;
    bool quadratic = problem->type == RIATA_QUADRATIC;
    riata_error error = check_shape(matrix, fault);
    if (error)
        return error;
    if (matrix->is_operator && problem->type != RIATA_INVERSE)
        return fault_in(fault, "matrix",
                        "an operator serves inverse problems alone; give a dense or sparse matrix");
    if (quadratic && matrix->rows != matrix->cols)
        return fault_in(fault, "matrix", "Q is %" PRId64 " by %" PRId64 "; give a square matrix",
                        matrix->rows, matrix->cols);
    error = matrix->kind->check(matrix, thorough || quadratic, fault);
    return error || !quadratic ? error : check_semidefinite(matrix, fault);
}

static riata_error check_rows(const riata_problem *problem, riata_fault *fault)
{
    int64_t rows = problem->matrix->rows;
    const double *weights = problem->sample_weights;
    riata_error error = check_range("offset", problem->offset, rows, &SQUARABLE, fault);
    if (!error)
        error = check_range("sample_weights", weights, rows, &NOT_NEGATIVE, fault);
    if (error || !weights)
        return error;
    double total = kernels->sum(rows, weights);
    if (total < DBL_MIN || !isfinite(total))
        return fault_in(fault, "sample_weights",
                        "the weights sum to %g; give weights whose sum is above 0 and finite",
                        total);
    return RIATA_OK;
}

static riata_error check_loss(const riata_problem *problem, riata_fault *fault)
{
    const struct loss *loss = loss_of(problem->loss);
    if (!loss)
        return fault_in(fault, "loss", "%d is no loss; give a riata_loss", (int)problem->loss);
    if (problem->loss == RIATA_L1_L2)
        return check_range("rho", &problem->rho, -1, &POSITIVE, fault);
    if (problem->loss == RIATA_HUBER)
        return check_range("delta", &problem->delta, -1, &POSITIVE, fault);
    return loss->check ? loss->check(problem, fault) : RIATA_OK;
}

static riata_error check_data(const riata_problem *problem, bool thorough, riata_fault *fault)
{
    riata_error error = check_matrix(problem, thorough, fault);
    if (error)
        return error;
    if (!problem->target)
        return fault_in(fault, "target", "the target is missing; give one number a row");
    error = check_range("target", problem->target, problem->matrix->rows, &SQUARABLE, fault);
    if (!error && problem->type == RIATA_REGRESSION)
        error = check_rows(problem, fault);
    return error || problem->type == RIATA_QUADRATIC ? error : check_loss(problem, fault);
}

static riata_error check_callbacks(const riata_problem *problem, riata_fault *fault)
{
    if (problem->coefficients < 1 || problem->coefficients >= INT32_MAX)
        return fault_in(fault, "coefficients",
                        "there are %" PRId64 " coefficients; give from 1 to %d",
                        problem->coefficients, INT32_MAX - 1);
    if (!problem->value || !problem->gradient)
        return fault_in(fault, problem->value ? "gradient" : "value",
                        "the callback is missing; give g's value and its gradient");
    if (!problem->hessian_block && !problem->hessian_product)
        return fault_in(fault, "hessian_block",
                        "the Hessian is missing; give hessian_block or hessian_product");
    return RIATA_OK;
}

static riata_error check_penalty(const riata_problem *problem, riata_fault *fault)
{
    int64_t n = coefficients_of(problem);
    const struct {
        const char *field;
        const double *values;
        int64_t count;
        const struct range *range;
    } members[] = {
        {"w", isnan(problem->w) ? NULL : &problem->w, -1, &NOT_NEGATIVE},
        {"w_ratio", isnan(problem->w_ratio) ? NULL : &problem->w_ratio, -1, &NOT_NEGATIVE},
        {"ridge", &problem->ridge, -1, &NOT_NEGATIVE},
        {"factors", problem->factors, n, &NOT_NEGATIVE},
        {"lower", problem->lower, n, &LOWER},
        {"upper", problem->upper, n, &UPPER},
    };
    riata_error error = RIATA_OK;
    for (size_t j = 0; !error && j < sizeof members / sizeof *members; j++)
        error = check_range(members[j].field, members[j].values, members[j].count, members[j].range,
                            fault);
    return error;
}

riata_error check_problem(const riata_problem *problem, bool thorough, riata_fault *fault)
{
    if ((size_t)problem->type > RIATA_CALLBACK)
        return fault_in(fault, "type", "%d is no type; give a riata_type", (int)problem->type);
    riata_error error = problem->type == RIATA_CALLBACK ? check_callbacks(problem, fault)
                                                        : check_data(problem, thorough, fault);
    return error ? error : check_penalty(problem, fault);
}
