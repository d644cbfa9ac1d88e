/* Warnings about the columns of a regression. */
#include <inttypes.h>
#include <stdio.h>

#include "solver/select/dependence.h"
#include "solver/select/warnings/review.h"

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

riata_error review_twins(const struct review *review, struct watch *watch)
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

void review_columns(const struct review *review)
{
    warn_of_scales(review);
    warn_of_constants(review);
    warn_of_leaks(review);
}
