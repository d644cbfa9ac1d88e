#include "solver/select/answer.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "solver/base/fault.h"
#include "solver/smooth/linear.h"

struct answer *answer_new(void)
{
    struct answer *answer = calloc(1, sizeof *answer);
    if (answer) {
        answer->result.selected = -1;
        answer->result.warnings = answer->warnings;
    }
    return answer;
}

void riata_result_free(riata_result *result)
{
    struct answer *answer = (struct answer *)result;
    if (answer)
        pool_release(&answer->pool);
    free(answer);
}

/* The standard error and R^2 of Hans and Raasch, over the rows that have weight. */
static void add_statistics(riata_point *point, const struct task *task)
{
    const struct linear *term = linear_of(task->g);
    point->residual_norm = point->standard_error = point->adjusted_r2 = NAN;
    if (!term)
        return;
    point->residual_norm = linear_residual_norm(term);
    double freedom = (double)(term->weighted_rows - task->coefficients - 1);
    if (task->problem->type != RIATA_REGRESSION || freedom <= 0)
        return;
    point->standard_error = point->residual_norm / sqrt(freedom);
    double ratio = point->standard_error / term->target_spread;
    if (term->target_spread > 0)
        point->adjusted_r2 = 1 - ratio * ratio * (double)(term->weighted_rows - 1);
}

riata_point *answer_point(struct answer *answer, const struct run *run, double w)
{
    const struct task *task = run->task;
    size_t entry = sizeof(int64_t) + sizeof(double);
    riata_point *point = pool_take(&answer->pool, 1, sizeof *point + (size_t)run->nonzeros * entry);
    if (!point)
        return NULL;
    int64_t *indices = (int64_t *)(point + 1);
    double *values = (double *)(indices + run->nonzeros);
    *point = (riata_point){.w = w,
                           .status = run->status,
                           .iterations = run->iteration,
                           .objective = run->objective * task->g->unit * task->g->unit,
                           .kkt = run->kkt,
                           .intercept = task_intercept(task),
                           .indices = indices,
                           .values = values,
                           .score = NAN,
                           .score_error = NAN};
    for (int64_t k = 0; k < task->coefficients && point->nonzeros < run->nonzeros; k++)
        if (task->g->x[k] != 0) {
            indices[point->nonzeros] = k;
            values[point->nonzeros++] = task_coefficient(task, k);
        }
    add_statistics(point, task);
    answer->result.iterations += run->iteration;
    return point;
}

bool answer_extend_path(struct answer *answer, const riata_point *point)
{
    riata_result *result = &answer->result;
    if (result->path_length == answer->path_room) {
        answer->path_room = most(128, 2 * answer->path_room);
        const riata_point **path = pool_take(&answer->pool, answer->path_room, sizeof(void *));
        if (!path)
            return false;
        for (int64_t j = 0; j < result->path_length; j++)
            path[j] = answer->path[j];
        result->path = answer->path = path;
    }
    answer->path[result->path_length++] = point;
    return true;
}

/* ---- Warnings ---- */

static char *new_warning(struct answer *answer)
{
    int64_t j = answer->result.warning_count++;
    answer->warnings[j] = answer->warning_text[j];
    return answer->warning_text[j];
}

static void warn_of_scales(struct answer *answer, const struct task *task)
{
    const riata_problem *problem = task->problem;
    if (problem->type != RIATA_REGRESSION || problem->standardize || problem->factors ||
        problem->scales_are_meant || answer->result.point->w == 0)
        return;
    const double *deviation = task->g->design->deviation;
    int64_t narrowest = -1;
    int64_t widest = 0;
    for (int64_t k = 0; k < task->coefficients; k++) {
        if (deviation[k] > 0 && (narrowest < 0 || deviation[k] < deviation[narrowest]))
            narrowest = k;
        if (deviation[k] > deviation[widest])
            widest = k;
    }
    if (narrowest >= 0 && deviation[widest] >= 100 * deviation[narrowest])
        (void)snprintf(new_warning(answer), WARNING_LENGTH,
                       "column %" PRId64 " has a standard deviation of %.3g and column %" PRId64
                       " of %.3g (counting from 0), so the penalty favours the wider; unless that "
                       "is meant, set standardize",
                       widest, deviation[widest], narrowest, deviation[narrowest]);
}

static void warn_of_points(struct answer *answer)
{
    const riata_result *result = &answer->result;
    int64_t failed = 0;
    for (int64_t j = 0; j < result->path_length; j++)
        failed += result->path[j]->status != RIATA_CONVERGED;
    if (failed && result->status == RIATA_CONVERGED)
        (void)snprintf(new_warning(answer), WARNING_LENGTH,
                       "%" PRId64 " of the path's %" PRId64
                       " points did not converge; see each point's status",
                       failed, result->path_length);
}

riata_error answer_finish(struct answer *answer, const struct task *task, riata_fault *fault)
{
    riata_result *result = &answer->result;
    const riata_point *point = result->point;
    double *u = pool_zeros(&answer->pool, task->coefficients, sizeof *u);
    if (!u)
        return RIATA_ERROR_MEMORY;
    for (int64_t j = 0; j < point->nonzeros; j++) {
        if (!isfinite(point->values[j]) || point->values[j] == 0)
            return fault_in_entry(fault, "matrix", -1, point->indices[j],
                                  "the coefficient of column %" PRId64 " is beyond the range of "
                                  "a double; rescale the column or the target",
                                  point->indices[j]);
        u[point->indices[j]] = point->values[j];
    }
    result->u = u;
    result->coefficients = task->coefficients;
    warn_of_scales(answer, task);
    warn_of_points(answer);
    return RIATA_OK;
}
