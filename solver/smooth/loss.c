#include "solver/smooth/loss.h"

#include "solver/base/fault.h"
#include "solver/base/scalar.h"
#include "solver/matrices/matrix.h"

const double *loss_weights(const riata_problem *problem)
{
    return problem->type == RIATA_REGRESSION ? problem->sample_weights : NULL;
}

static double logit(double mean)
{
    return log(mean / (1 - mean));
}

static double probability(double p)
{
    return p < 0 ? exp(p) / (1 + exp(p)) : 1 / (1 + exp(-p));
}

static int label_escape(double y)
{
    return y > 0 ? 1 : -1;
}

static riata_error check_labels(const riata_problem *problem, riata_fault *fault)
{
    const double *weights = loss_weights(problem);
    bool seen[2] = {false, false};
    double negative = NAN; /* how the first row of that class spells it */
    for (int64_t i = 0; i < problem->matrix->rows; i++) {
        double y = problem->target[i];
        if (y != 0 && fabs(y) != 1)
            return fault_at(fault, "target", i,
                            "%g is not a label; the logistic loss takes 0 and 1, or -1 and 1", y);
        if (y <= 0 && isnan(negative))
            negative = y;
        if (y <= 0 && y != negative)
            return fault_at(fault, "target", i,
                            "the labels hold both -1 and 0; the logistic loss takes two classes, "
                            "as 0 and 1 or as -1 and 1");
        seen[y > 0] |= !weights || weights[i] > 0;
    }
    if (!seen[0] || !seen[1])
        return fault_in(fault, "target",
                        "the rows are all of one class; the logistic loss needs some of each");
    return RIATA_OK;
}

static int count_escape(double y)
{
    return y > 0 ? 0 : -1;
}

static riata_error check_counts(const riata_problem *problem, riata_fault *fault)
{
    const double *weights = loss_weights(problem);
    bool seen = false;
    for (int64_t i = 0; i < problem->matrix->rows; i++) {
        if (problem->target[i] < 0)
            return fault_at(fault, "target", i,
                            "%g is negative; the poisson loss takes counts or rates of 0 or more",
                            problem->target[i]);
        seen |= problem->target[i] > 0 && (!weights || weights[i] > 0);
    }
    if (!seen)
        return fault_in(fault, "target", "every count is 0; the poisson loss needs a positive one");
    return RIATA_OK;
}

const struct loss *loss_of(riata_loss loss)
{
    static const struct loss losses[] = {
        [RIATA_SQUARED] = {.name = "squared"},
        [RIATA_L1_L2] = {.name = "l1_l2"},
        [RIATA_HUBER] = {.name = "huber"},
        [RIATA_LOGISTIC] = {"logistic", logit, probability, label_escape, check_labels},
        [RIATA_POISSON] = {"poisson", log, exp, count_escape, check_counts},
    };
    return (size_t)loss < sizeof losses / sizeof *losses ? &losses[loss] : NULL;
}

const char *riata_loss_name(riata_loss loss)
{
    return loss_of(loss) ? loss_of(loss)->name : NULL;
}

/* At `low` no row's prediction is above the best constant one, and at `high` none is below. */
struct bracket {
    double low, high, guess;
};

static struct bracket bracket_shift(const struct loss_rows *rows, double best)
{
    double lowest = INFINITY;
    double highest = -INFINITY;
    double mean = 0;
    for (int64_t i = 0; i < rows->n; i++) {
        double s = rows->weights ? rows->weights[i] : rows->weight;
        if (s > 0) {
            lowest = smaller(lowest, rows->p[i]);
            highest = larger(highest, rows->p[i]);
            mean += s * rows->p[i];
        }
    }
    return (struct bracket){best - highest, best - lowest, best - clip(mean, lowest, highest)};
}

/* Newton's method on the slope, and bisection where that leaves the bracket or slows down. */
double loss_best_shift(riata_loss loss, const struct loss_rows *rows, double mean, double *scratch)
{
    enum { MOST_STEPS = 200 };
    struct bracket bracket =
        bracket_shift(rows, loss_of(loss)->link ? loss_of(loss)->link(mean) : 0);
    struct loss_rows shifted = *rows;
    shifted.p = scratch;
    double *out = scratch + rows->n;
    double b = bracket.guess;
    double last_step = INFINITY;
    for (int step = 0; step < MOST_STEPS && bracket.low < bracket.high; step++) {
        kernels->column_copy(rows->n, 1, rows->p, -b, NULL, scratch);
        double size = sqrt(kernels->loss[loss].evaluate(&shifted, out).slope);
        double slope = kernels->sum(rows->n, out);
        if (fabs(slope) <= 1e-14 * size && isfinite(size))
            break;
        *(slope < 0 ? &bracket.low : &bracket.high) = b;
        kernels->loss[loss].curve(&shifted, 0, out);
        double next = b - slope / kernels->sum(rows->n, out);
        if (next == b)
            break;
        if (!(next > bracket.low && next < bracket.high && fabs(next - b) <= last_step / 2))
            next = bracket.low / 2 + bracket.high / 2;
        if (next == bracket.low || next == bracket.high)
            break;
        last_step = fabs(next - b);
        b = next;
    }
    return b;
}
