/* Warnings about the response of a regression, and how well the loss suits it. */
#include <inttypes.h>

#include "solver/select/rules.h"
#include "solver/select/warnings/review.h"

static void warn_of_classes(const struct review *review)
{
    enum { FEWEST = 8 };
    const struct linear *term = review->term;
    if (term->loss != RIATA_LOGISTIC)
        return;
    int64_t positive = 0;
    for (int64_t i = 0; i < term->rows.n; i++)
        positive += term->rows.y[i] > 0 && linear_row_weight(term, i) > 0;
    int64_t rarer = least(positive, term->weighted_rows - positive);
    if (rarer < FEWEST)
        answer_warn(review->answer,
                    "one class has only %" PRId64 " of the %" PRId64
                    " rows, too few to trust the coefficients or a choice of w",
                    rarer, term->weighted_rows);
}

/* Rates with their exposure as weights are sound. */
static void warn_of_fractions(const struct review *review)
{
    const struct loss_rows *rows = &review->term->rows;
    if (review->term->loss != RIATA_POISSON || rows->weights)
        return;
    for (int64_t i = 0; i < rows->n; i++)
        if (rows->y[i] != floor(rows->y[i])) {
            answer_warn(review->answer,
                        "the poisson loss models counts, but the response holds %.15g; for rates, "
                        "give the counts, and the log of the exposure as offset",
                        rows->y[i]);
            return;
        }
}

/* A log is seldom a whole number, and no two exposures differ by a factor of e^WIDEST. */
static void warn_of_exposures(const struct review *review)
{
    enum { WIDEST = 25 };
    const double *offset = review->problem->offset;
    if (review->term->loss != RIATA_POISSON || !offset)
        return;
    double lowest = offset[0];
    double highest = offset[0];
    bool whole = true;
    for (int64_t i = 0; i < review->term->rows.n; i++) {
        lowest = smaller(lowest, offset[i]);
        highest = larger(highest, offset[i]);
        whole &= offset[i] == floor(offset[i]);
    }
    if (lowest >= 0 && highest - lowest > (whole ? 1 : WIDEST))
        answer_warn(review->answer,
                    "the offset runs from %.6g to %.6g, and is added to the log of the mean; if it "
                    "is an exposure, give its log",
                    lowest, highest);
}

static void warn_of_labels(const struct review *review)
{
    const struct linear *term = review->term;
    if (term->loss != RIATA_SQUARED || term->rows.n < 10)
        return;
    const double *y = review->problem->target;
    double other = y[0];
    for (int64_t i = 0; i < term->rows.n; i++) {
        if (other == y[0])
            other = y[i];
        if (y[i] != y[0] && y[i] != other)
            return;
    }
    double low = smaller(y[0], other);
    double high = larger(y[0], other);
    if (low < high)
        answer_warn(review->answer,
                    "the response is always %.15g or %.15g; if it is a class, %sthe logistic loss "
                    "suits it and predicts probabilities",
                    low, high, high == 1 && (low == 0 || low == -1) ? "" : "coded as 0 and 1, ");
}

/* The robust losses estimate no scale, so their defaults suit residuals of about 1 alone. */
static void warn_of_residual_size(const struct review *review)
{
    enum { FAR = 10 };
    const struct linear *term = review->term;
    const bool is_huber = term->loss == RIATA_HUBER;
    if (!is_huber && term->loss != RIATA_L1_L2)
        return;
    double size = review->result->point->residual_norm / sqrt(term->total_weight);
    double bend = is_huber ? review->problem->delta : sqrt(review->problem->rho);
    if (size > 0 && bend > FAR * size)
        answer_warn(review->answer,
                    "the residuals are about %.3g, far below %s, so the loss acts as the squared "
                    "one; to resist outliers, bring that near the size of an ordinary residual",
                    size, is_huber ? "delta" : "the root of rho");
    else if (rule_of(review->settings->rule)->price && (size > FAR || size * FAR < 1))
        answer_warn(review->answer,
                    "the residuals are about %.3g, but under this loss aic and bic take them to be "
                    "about 1; use cv, or rescale the response",
                    size);
}

static void warn_of_constant_response(const struct review *review)
{
    if (review->term->target_spread == 0 && review->problem->intercept && !review->problem->offset)
        answer_warn(review->answer, "the response is constant, so there is nothing to explain");
}

void review_response(const struct review *review)
{
    warn_of_classes(review);
    warn_of_fractions(review);
    warn_of_exposures(review);
    warn_of_labels(review);
    warn_of_residual_size(review);
    warn_of_constant_response(review);
}
