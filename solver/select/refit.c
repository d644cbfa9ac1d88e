/* The support's factors are made 0 and w as large as can be, which holds the rest at 0. */
#include "solver/select/refit.h"

#include <inttypes.h>

#include "solver/select/dependence.h"
#include "solver/smooth/linear.h"

/* The rank of a larger support would take longer to find than its fit. */
enum { MOST_FACTORED = 2000 };

static riata_error warn_unless_unique(struct answer *answer, const struct walk *walk,
                                      struct pool *pool)
{
    const riata_point *chosen = answer->result.point;
    struct smooth *g = walk->data.task.g;
    int64_t count = chosen->nonzeros + g->intercept;
    int64_t *set = pool_indices(pool, count);
    if (!set)
        return RIATA_ERROR_MEMORY;
    for (int64_t j = 0; j < count; j++)
        set[j] = j < chosen->nonzeros ? chosen->indices[j] : g->n - 1;
    bool dependent = linear_of(g) && count > linear_of(g)->weighted_rows;
    riata_error error = RIATA_OK;
    if (!dependent && count > 1 && count <= MOST_FACTORED)
        error = find_dependence(g, set, count, walk->request.watch, &dependent);
    if (dependent)
        answer_warn(answer,
                    "the refit is one of many that fit alike: the %" PRId64 " chosen columns%s are "
                    "linearly dependent, or very nearly so; drop one, or raise w",
                    chosen->nonzeros, g->intercept ? " and the intercept" : "");
    return error;
}

static riata_error judge(struct answer *answer, const struct walk *walk, struct pool *pool)
{
    riata_status status = walk->run->status;
    if (status == RIATA_CONVERGED)
        return warn_unless_unique(answer, walk, pool);
    if (status == RIATA_UNBOUNDED)
        answer_warn(answer, "the refit does not exist: without a penalty the chosen coefficients "
                            "grow without end, as when they separate the classes; use u");
    else if (walk->request.watch->stopped)
        answer_interrupt(answer, walk->request.watch);
    else
        answer_warn(answer, "the refit did not converge: %s", walk->run->message);
    return RIATA_OK;
}

static riata_error solve(struct walk *walk, struct answer *answer)
{
    riata_result *result = &answer->result;
    riata_error error = walk_open(walk);
    if (error)
        return error;
    task_set_w(&walk->data.task, DBL_MAX);
    task_start_at(&walk->data.task, result->u);
    error = walk_solve(walk, DBL_MAX);
    if (!error)
        error = walk_confirm(walk);
    if (!error)
        error = check_separation(walk->run);
    struct answer_point *made = error ? NULL : answer_point(answer, walk);
    if (!made)
        return error ? error : RIATA_ERROR_MEMORY;
    made->point.w = 0;
    result->refit = &made->point;
    return answer_spread(answer, result->refit, &result->refit_u, walk->request.fault);
}

riata_error refit(const struct smooth_request *request, const riata_settings *settings,
                  struct answer *answer)
{
    const riata_result *result = &answer->result;
    struct pool pool = {0};
    double *factors = pool_doubles(&pool, result->coefficients);
    if (!factors)
        return RIATA_ERROR_MEMORY;
    for (int64_t k = 0; k < result->coefficients; k++)
        factors[k] = result->u[k] == 0;
    riata_problem problem = *request->problem;
    problem.factors = factors;
    problem.ridge = 0;
    problem.standardize = false;
    riata_settings aside = walk_aside_settings(settings);
    struct walk walk = {
        .request = {.problem = &problem, .watch = request->watch, .fault = request->fault},
        .settings = &aside,
        .method = auto_solve};
    riata_error error = solve(&walk, answer);
    walk_rest(&walk);
    if (!error)
        error = judge(answer, &walk, &pool);
    walk_close(&walk);
    pool_release(&pool);
    return error;
}
