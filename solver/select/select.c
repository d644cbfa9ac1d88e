#include "solver/select/select.h"

#include "solver/select/cross.h"
#include "solver/select/refit.h"
#include "solver/select/rules.h"
#include "solver/select/warnings/warnings.h"

struct selection {
    struct walk walk;
    const struct rule *rule;
    struct answer *answer;
    struct folds folds;
    struct shortcut shortcut;
    bool cut_short; /* the watch stopped with work left */
    struct pool pool;
};

/* From w_max on the null fit is the solution, and a solve from 0 could end with a trace in a
 * penalised coefficient. The paper's exact steps still begin at 0. */
static void go_to_start(struct walk *walk)
{
    struct task *task = &walk->data.task;
    double w = rule_w(walk, 0);
    if (isnan(w))
        return;
    task_set_w(task, w);
    if (walk->settings->start)
        task_start_at(task, walk->settings->start);
    else if (walk->null_fit.moved && !(w >= walk->null_fit.w_max && isnan(walk->settings->gamma)))
        task_start_at_zero(task);
}

/* The discrepancy principle may end at any point, so it cannot count on many. */
static riata_error take_shortcut(struct selection *s, int64_t points)
{
    riata_error error = shortcut_open(&s->shortcut, &s->walk, s->rule->takes_first ? 0 : points,
                                      &s->folds, &s->pool);
    if (error || !s->shortcut.digest.products || points == 1)
        return error;
    return walk_digest(&s->walk, &(struct digest_share){.whole = &s->shortcut.digest});
}

/* Adds the walk's solution to the path. If it is the last, or the rule needs no more, it is likely
 * to be the answer and is confirmed. */
static riata_error record(struct selection *s, bool *done)
{
    const riata_settings *settings = s->walk.settings;
    riata_error error = *done || s->rule->takes_first ? walk_confirm(&s->walk) : RIATA_OK;
    struct answer_point *made = error ? NULL : answer_point(s->answer, &s->walk);
    if (!made || !answer_extend_path(s->answer, &made->point))
        return error ? error : RIATA_ERROR_MEMORY;
    made->point.score = rule_criterion(&s->walk, &made->point);
    *done |= s->rule->takes_first && s->rule->accepts(settings, &made->point);
    if (settings->rule != RIATA_RULE_NONE && settings->on_point)
        settings->on_point(settings->context, &made->point);
    return RIATA_OK;
}

/* The first point is solved on the data, whose slopes gave w_max, so that its zeros are exact. */
static riata_error solve_path(struct selection *s)
{
    struct walk *walk = &s->walk;
    struct watch *watch = walk->request.watch;
    int64_t count = rule_points(walk);
    int64_t solved = 0;
    riata_error error = RIATA_OK;
    go_to_start(walk);
    for (bool done = false; !done && !error;) {
        error = walk_solve(walk, rule_w(walk, solved++));
        done = watch_poll(watch) || solved == count;
        if (!error)
            error = record(s, &done);
        if (!error && solved == 1)
            error = take_shortcut(s, count);
    }
    s->cut_short = watch->stopped && (solved < count || walk->run->status != RIATA_CONVERGED);
    return error;
}

static riata_error solve_folds(struct selection *s)
{
    if (!s->folds.count || s->walk.null_fit.unbounded)
        return RIATA_OK;
    walk_rest(&s->walk);
    riata_error error = shortcut_reconsider(&s->shortcut, &s->walk, &s->answer->result, &s->pool);
    if (!error)
        error = cross_validate(&s->walk, &s->shortcut, s->answer);
    s->cut_short |= folds_with_fate(&s->folds, FOLD_PENDING) > 0;
    return error;
}

/* The answer is always certified on all of the data. */
static riata_error confirm(struct selection *s, riata_point **point)
{
    if (((struct answer_point *)*point)->confirmed)
        return RIATA_OK;
    riata_error error = walk_revisit(&s->walk, *point);
    struct answer_point *made = error ? NULL : answer_point(s->answer, &s->walk);
    if (!made)
        return error ? error : RIATA_ERROR_MEMORY;
    made->point.score = (*point)->score;
    made->point.score_error = (*point)->score_error;
    *point = &made->point;
    return RIATA_OK;
}

static void conclude(const struct selection *s)
{
    riata_result *result = &s->answer->result;
    result->status = result->point->status;
    result->message = ((const struct answer_point *)result->point)->message;
    for (int64_t j = 0; j < result->path_length; j++)
        result->iterations += result->path[j]->iterations;
    bool accepted = s->rule->accepts(s->walk.settings, result->point);
    if (s->cut_short && !(accepted && s->rule->takes_first && result->status == RIATA_CONVERGED)) {
        answer_interrupt(s->answer, s->walk.request.watch);
    } else if (!accepted && result->status != RIATA_UNBOUNDED) {
        result->status = RIATA_TARGET_NOT_REACHED;
        result->message = s->rule->missed;
    }
}

static riata_error choose(struct selection *s)
{
    riata_result *result = &s->answer->result;
    result->selected = rule_choose(s->walk.settings, result);
    riata_error error = confirm(s, &s->answer->path[result->selected]);
    if (error)
        return error;
    result->point = result->path[result->selected];
    result->w_max = s->walk.null_fit.w_max;
    result->coefficients = s->walk.data.task.coefficients;
    conclude(s);
    if (s->walk.settings->rule == RIATA_RULE_NONE) {
        result->path = NULL;
        result->path_length = 0;
        result->selected = -1;
    }
    return answer_spread(s->answer, result->point, &result->u, s->walk.request.fault);
}

static riata_error solve_and_choose(struct selection *s)
{
    struct walk *walk = &s->walk;
    const float *correlations = NULL;
    riata_error error = walk_open(walk);
    if (!error)
        error = warnings_correlate(&walk->data.task, &s->pool, &correlations);
    if (!error)
        error = fit_unpenalised(&walk->data.task, walk->request.watch, &walk->null_fit);
    if (!error)
        error = solve_path(s);
    if (!error)
        error = solve_folds(s);
    if (!error)
        error = choose(s);
    walk_rest(walk);
    return error ? error : warnings_add(s->answer, walk, correlations);
}

riata_error select_w(const struct smooth_request *request, const riata_settings *settings,
                     method_function *method, struct answer *answer)
{
    struct selection s = {.walk = {.request = *request, .settings = settings, .method = method},
                          .rule = rule_of(settings->rule),
                          .answer = answer};
    riata_error error = RIATA_OK;
    if (settings->rule == RIATA_RULE_CV)
        error = folds_deal(&s.folds, request->problem, settings, &s.pool, request->fault);
    if (!error)
        error = solve_and_choose(&s);
    walk_close(&s.walk);
    pool_release(&s.pool);
    if (!error && settings->refit)
        error = refit(request, settings, answer);
    return !error && answer->pool.failed ? RIATA_ERROR_MEMORY : error;
}
