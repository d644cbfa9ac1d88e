#include "solver/select/answer.h"

#include <inttypes.h>
#include <stdarg.h>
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

static void add_fit(riata_point *point, const struct walk *walk)
{
    const struct task *task = walk->run->task;
    const struct linear *term = linear_of(walk->data.task.g);
    if (walk_is_on_digest(walk)) {
        point->intercept = digest_intercept(task->g);
        point->residual_norm = digest_residual_norm(task->g) * sqrt(term->total_weight);
    } else {
        point->intercept = task_intercept(task);
        point->residual_norm = term ? linear_residual_norm(term) : NAN;
    }
}

/* The standard error and R^2 of Hans and Raasch, over the rows that have weight. */
static void add_statistics(riata_point *point, const struct task *data)
{
    const struct linear *term = linear_of(data->g);
    point->standard_error = point->adjusted_r2 = NAN;
    if (data->problem->type != RIATA_REGRESSION || term->weighted_rows <= data->coefficients + 1)
        return;
    double freedom = (double)(term->weighted_rows - data->coefficients - 1);
    point->standard_error = point->residual_norm / sqrt(freedom);
    double ratio = point->standard_error / term->target_spread;
    if (term->target_spread > 0)
        point->adjusted_r2 = 1 - ratio * ratio * (double)(term->weighted_rows - 1);
}

struct answer_point *answer_point(struct answer *answer, const struct walk *walk)
{
    const struct run *run = walk->run;
    const struct task *task = run->task;
    size_t entry = sizeof(int64_t) + sizeof(double);
    struct answer_point *made =
        pool_take(&answer->pool, 1, sizeof *made + (size_t)run->nonzeros * entry);
    if (!made)
        return NULL;
    int64_t *indices = (int64_t *)(made + 1);
    double *values = (double *)(indices + run->nonzeros);
    riata_point *point = &made->point;
    *point = (riata_point){.w = walk->w,
                           .status = run->status,
                           .iterations = run->iteration,
                           .objective = run->objective * task->g->unit * task->g->unit,
                           .kkt = run->kkt,
                           .indices = indices,
                           .values = values,
                           .score = NAN,
                           .score_error = NAN};
    const double *x = task->g->x;
    int64_t count = task->coefficients;
    for (int64_t k = next_nonzero(x, 0, count); k < count && point->nonzeros < run->nonzeros;
         k = next_nonzero(x, k + 1, count)) {
        indices[point->nonzeros] = k;
        values[point->nonzeros++] = task_coefficient(task, k);
    }
    made->message = run->message;
    made->confirmed = walk_is_confirmed(walk);
    add_fit(point, walk);
    add_statistics(point, &walk->data.task);
    return made;
}

bool answer_extend_path(struct answer *answer, riata_point *point)
{
    riata_result *result = &answer->result;
    if (result->path_length == answer->path_room) {
        answer->path_room = most(128, 2 * answer->path_room);
        riata_point **path = pool_take(&answer->pool, answer->path_room, sizeof(void *));
        if (!path)
            return false;
        for (int64_t j = 0; j < result->path_length; j++)
            path[j] = answer->path[j];
        answer->path = path;
        result->path = (const riata_point *const *)path;
    }
    answer->path[result->path_length++] = point;
    return true;
}

riata_error answer_spread(struct answer *answer, const riata_point *point, const double **u,
                          riata_fault *fault)
{
    for (int64_t j = 0; j < point->nonzeros; j++)
        if (!isfinite(point->values[j]) || point->values[j] == 0)
            return fault_in_entry(fault, "matrix", -1, point->indices[j],
                                  "the coefficient of column %" PRId64 " is beyond the range of "
                                  "a double; rescale the column or the target",
                                  point->indices[j]);
    double *spread = pool_doubles(&answer->pool, answer->result.coefficients);
    if (!spread)
        return RIATA_ERROR_MEMORY;
    point_spread(point, answer->result.coefficients, spread);
    *u = spread;
    return RIATA_OK;
}

void answer_interrupt(struct answer *answer, const struct watch *watch)
{
    if (answer->result.status == RIATA_UNBOUNDED)
        return;
    answer->result.status = watch->reason;
    answer->result.message = run_interruption(watch->reason);
}

void answer_warn(struct answer *answer, const char *format, ...)
{
    enum { ROOM = 512 };
    char *text = pool_take(&answer->pool, ROOM, 1);
    if (!text || answer->result.warning_count == MOST_WARNINGS)
        return;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, ROOM, format, arguments);
    va_end(arguments);
    answer->warnings[answer->result.warning_count++] = text;
}
