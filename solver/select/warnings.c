#include "solver/select/warnings.h"

#include <inttypes.h>
#include <stdio.h>

#include "solver/select/dependence.h"
#include "solver/select/rules.h"
#include "solver/smooth/linear.h"

struct review {
    struct answer *answer;
    const riata_result *result;
    const riata_problem *problem;
    const riata_settings *settings;
    const struct task *task;
    const struct linear *term;
    const float *correlations;
    const struct null_fit *null_fit;
};

enum { SHOWN_BYTES = 60 }; /* of a name */

struct label {
    char text[SHOWN_BYTES + 20];
};

static struct label label_of(const struct review *review, int64_t k)
{
    struct label label;
    const char *name = review->problem->names ? review->problem->names[k] : NULL;
    if (!name) {
        (void)snprintf(label.text, sizeof label.text, "column %" PRId64 " (from 0)", k);
        return label;
    }
    size_t length = strnlen(name, SHOWN_BYTES);
    while (length > 0 && ((unsigned char)name[length] & 0xC0) == 0x80) /* inside a character */
        length--;
    (void)snprintf(label.text, sizeof label.text, "column \"%.*s%s\"", (int)length, name,
                   name[length] ? "..." : "");
    return label;
}

/* ---- The columns of a regression ---- */

riata_error warnings_correlate(const struct task *task, struct pool *pool,
                               const float **correlations)
{
    if (task->problem->type != RIATA_REGRESSION)
        return RIATA_OK;
    const struct smooth *g = task->g;
    float *found = pool_take(pool, task->coefficients, sizeof *found);
    if (!found)
        return RIATA_ERROR_MEMORY;
    double size = linear_of(g)->null_size;
    for (int64_t k = 0; k < task->coefficients; k++)
        found[k] = (float)(g->gradient[k] / larger(g->norm[k] * size, DBL_MIN));
    *correlations = found;
    return RIATA_OK;
}

static void warn_of_scales(const struct review *review)
{
    const riata_problem *problem = review->problem;
    if (problem->standardize || problem->factors || problem->scales_are_meant ||
        review->result->point->w == 0)
        return;
    const double *deviation = review->task->g->deviation;
    int64_t narrowest = -1;
    int64_t widest = 0;
    for (int64_t k = 0; k < review->task->coefficients; k++) {
        if (deviation[k] > 0 && (narrowest < 0 || deviation[k] < deviation[narrowest]))
            narrowest = k;
        if (deviation[k] > deviation[widest])
            widest = k;
    }
    if (narrowest >= 0 && deviation[widest] >= 100 * deviation[narrowest])
        answer_warn(review->answer,
                    "%s has a standard deviation of %.3g and %s of %.3g, so the penalty favours "
                    "the wider; unless that is meant, set standardize",
                    label_of(review, widest).text, deviation[widest],
                    label_of(review, narrowest).text, deviation[narrowest]);
}

static void warn_of_constants(const struct review *review)
{
    const struct smooth *g = review->task->g;
    int64_t count = 0;
    int64_t first = 0;
    for (int64_t k = 0; !g->all_live && k < review->task->coefficients; k++)
        if (g->norm[k] == 0 && count++ == 0)
            first = k;
    const char *what = g->intercept ? "constant" : "0 throughout";
    if (count == 1)
        answer_warn(review->answer, "%s is %s, so it tells nothing and its coefficient is 0",
                    label_of(review, first).text, what);
    else if (count > 1)
        answer_warn(review->answer,
                    "%" PRId64 " columns are %s, so they tell nothing and their coefficients are "
                    "0; the first is %s",
                    count, what, label_of(review, first).text);
}

/* Among few rows a close match may be chance, and without an intercept it may be a shared mean. */
static void warn_of_leaks(const struct review *review)
{
    if (review->term->weighted_rows < 10 || !review->problem->intercept)
        return;
    for (int64_t k = 0; k < review->task->coefficients; k++)
        if (fabsf(review->correlations[k]) > 0.9999F) {
            answer_warn(review->answer,
                        "%s reproduces the response; if it was derived from it, leave it out",
                        label_of(review, k).text);
            return;
        }
}

static riata_error warn_of_twins(const struct review *review, struct watch *watch)
{
    int64_t pair[2];
    riata_error error =
        find_twins(review->task, review->result->point, review->correlations, watch, pair);
    if (!error && pair[0] >= 0)
        answer_warn(review->answer,
                    "%s duplicates %s, so the data cannot tell which has the effect; leave one out",
                    label_of(review, pair[1]).text, label_of(review, pair[0]).text);
    return error;
}

/* ---- The response of a regression ---- */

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

/* ---- The path and the choice ---- */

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

riata_error warnings_add(struct answer *answer, const struct walk *walk, const float *correlations)
{
    static const struct {
        void (*warn)(const struct review *review);
        bool regression_alone;
    } checks[] = {
        {warn_of_scales, true},
        {warn_of_constants, true},
        {warn_of_leaks, true},
        {warn_of_classes, true},
        {warn_of_fractions, true},
        {warn_of_exposures, true},
        {warn_of_labels, true},
        {warn_of_residual_size, true},
        {warn_of_constant_response, true},
        {warn_of_w_max, false},
        {warn_of_points, false},
        {warn_of_grid, false},
        {warn_of_saturation, false},
    };
    const struct task *task = &walk->data.task;
    const struct review review = {.answer = answer,
                                  .result = &answer->result,
                                  .problem = task->problem,
                                  .settings = walk->settings,
                                  .task = task,
                                  .term = linear_of(task->g),
                                  .correlations = correlations,
                                  .null_fit = &walk->null_fit};
    bool regression = review.term && task->problem->type == RIATA_REGRESSION;
    for (size_t j = 0; j < sizeof checks / sizeof *checks; j++)
        if (regression || !checks[j].regression_alone)
            checks[j].warn(&review);
    return regression ? warn_of_twins(&review, walk->request.watch) : RIATA_OK;
}
