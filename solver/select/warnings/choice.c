/* Warnings about the path, and the choice of w. */
#include <inttypes.h>

#include "solver/select/rules.h"
#include "solver/select/warnings/review.h"

static void warn_of_w_max(const struct review *review)
{
    if (review->null_fit->rough)
        answer_warn(review->answer,
                    "the fit of the unpenalised coefficients alone did not converge, so w_max, and "
                    "any w made from it, is an estimate; their columns may be nearly dependent: "
                    "drop or penalise one, or add a ridge");
}

static void warn_of_points(const struct review *review)
{
    const riata_result *result = review->result;
    int64_t failed = 0;
    for (int64_t j = 0; j < result->path_length; j++)
        failed += result->path[j]->status != RIATA_CONVERGED;
    if (failed && result->status == RIATA_CONVERGED)
        answer_warn(review->answer,
                    "%" PRId64 " of the path's %" PRId64
                    " points did not converge; see each point's status",
                    failed, result->path_length);
}

static void warn_of_grid(const struct review *review)
{
    const riata_result *result = review->result;
    if (result->status != RIATA_CONVERGED || isnan(result->point->score))
        return;
    double best = result->path[rule_best(review->settings, result)]->w;
    double lowest = best;
    double highest = best;
    for (int64_t j = 0; j < result->path_length; j++) {
        lowest = smaller(lowest, result->path[j]->w);
        highest = larger(highest, result->path[j]->w);
    }
    if (lowest == highest)
        return;
    if (best >= result->w_max)
        answer_warn(review->answer, "no penalised column improves the score, so the best model "
                                    "has none");
    else if (best == highest)
        answer_warn(review->answer, "the score is best at the largest w of the grid, so a larger "
                                    "one may be better; extend the grid towards w_max");
    else if (result->point->w == lowest && lowest > 0)
        answer_warn(review->answer, "the score is best at the smallest w of the grid, so a smaller "
                                    "one may be better; lower min_ratio, or extend the grid");
}

static void warn_of_saturation(const struct review *review)
{
    if (!rule_of(review->settings->rule)->price)
        return;
    int64_t freedom = review->result->point->nonzeros + review->task->g->intercept;
    if (2 * freedom > review->term->weighted_rows)
        answer_warn(review->answer,
                    "the chosen model spends %" PRId64 " degrees of freedom on %" PRId64
                    " rows; aic and bic overrate a model so near to saturation, so use cv",
                    freedom, review->term->weighted_rows);
}

void review_choice(const struct review *review)
{
    warn_of_w_max(review);
    warn_of_points(review);
    warn_of_grid(review);
    warn_of_saturation(review);
}
