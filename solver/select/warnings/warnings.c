#include "solver/select/warnings/warnings.h"

#include "solver/select/warnings/review.h"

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

riata_error warnings_add(struct answer *answer, const struct walk *walk, const float *correlations)
{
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
    if (regression) {
        review_columns(&review);
        review_response(&review);
    }
    review_choice(&review);
    return regression ? review_twins(&review, walk->request.watch) : RIATA_OK;
}
