#include "solver/select/select.h"

#include <inttypes.h>

struct selection {
    struct run *run;
    const riata_settings *settings;
    method_function *method;
    struct answer *answer;
    struct null_fit null_fit;
};

struct rule {
    /* Whether a new point displaces the one chosen so far. */
    bool (*prefers)(const riata_settings *settings, const riata_point *point,
                    const riata_point *chosen);
    /* Whether a point is what the rule looks for, and the message if the chosen one is not. */
    bool (*accepts)(const riata_settings *settings, const riata_point *point);
    const char *missed;
    bool takes_first; /* of the points that it accepts */
};

static bool is_later(const riata_settings *settings, const riata_point *point,
                     const riata_point *chosen)
{
    (void)settings, (void)point, (void)chosen;
    return true;
}

static bool is_any(const riata_settings *settings, const riata_point *point)
{
    return is_later(settings, point, NULL);
}

static bool fits_support_better(const riata_settings *settings, const riata_point *point,
                                const riata_point *chosen)
{
    int64_t nearer = imaxabs(chosen->nonzeros - settings->nonzeros) -
                     imaxabs(point->nonzeros - settings->nonzeros);
    int surer = (point->status == RIATA_CONVERGED) - (chosen->status == RIATA_CONVERGED);
    if (nearer || surer)
        return nearer ? nearer > 0 : surer > 0;
    return point->residual_norm < chosen->residual_norm;
}

static bool has_support(const riata_settings *settings, const riata_point *point)
{
    return point->nonzeros == settings->nonzeros;
}

static bool is_within_noise(const riata_settings *settings, const riata_point *point)
{
    return point->residual_norm <= settings->tau * settings->noise_norm;
}

static const struct rule rules[] = {
    [RIATA_RULE_NONE] = {is_later, is_any, NULL, false},
    [RIATA_RULE_PATH] = {is_later, is_any, NULL, false},
    [RIATA_RULE_SUPPORT] = {fits_support_better, has_support,
                            "no point of the path has that many nonzeros, so this is the nearest; "
                            "use a finer or a longer grid",
                            false},
    [RIATA_RULE_DISCREPANCY] = {is_later, is_within_noise,
                                "no w down to 1e-12 times the first brings the residual within "
                                "tau * noise_norm; check noise_norm, or raise tau",
                                true},
};

/* ---- The values of w ---- */

double discrepancy_points(double q)
{
    return floor(log(1e-12) / log(q) + 1e-9) + 1;
}

/* NaN where it depends on a w_max that could not be had. */
static double w_at(const struct selection *s, int64_t j)
{
    const riata_problem *problem = s->run->task->problem;
    const riata_settings *settings = s->settings;
    double w_max = s->null_fit.w_max;
    if (settings->rule == RIATA_RULE_NONE)
        return isnan(problem->w) ? smaller(DBL_MAX, problem->w_ratio * w_max) : problem->w;
    if (settings->rule == RIATA_RULE_DISCREPANCY)
        return (isnan(settings->w0) ? w_max : settings->w0) * pow(settings->q, (double)j);
    if (settings->grid)
        return settings->grid[j];
    return j ? w_max * pow(settings->min_ratio, (double)j / (double)(settings->count - 1)) : w_max;
}

static int64_t count_points(const struct selection *s)
{
    const riata_settings *settings = s->settings;
    bool discrepancy = settings->rule == RIATA_RULE_DISCREPANCY;
    if (settings->rule == RIATA_RULE_NONE ||
        (!(w_at(s, 0) > 0) && (discrepancy || !settings->grid)))
        return 1;
    return discrepancy ? (int64_t)discrepancy_points(settings->q) : settings->count;
}

/* ---- Solving ---- */

/* Without a w, the fit of the unpenalised coordinates is all there is to report. */
static riata_error report_alone(struct run *run)
{
    (void)run_report(run, NULL);
    run->over = false;
    return RIATA_OK;
}

static riata_error solve_at(struct selection *s, double w)
{
    struct run *run = s->run;
    task_set_w(run->task, isnan(w) ? DBL_MAX : w);
    riata_error error = run_solve(run, isnan(w) ? report_alone : s->method);
    if (error)
        return error;
    if (!s->null_fit.unbounded)
        return w == 0 ? check_separation(run) : RIATA_OK;
    run->status = RIATA_UNBOUNDED;
    run->message = s->null_fit.message;
    return RIATA_OK;
}

/* Adds the run's solution to the answer; sets `done` if the rule needs no more. */
static riata_error record(struct selection *s, double w, bool last, bool *done)
{
    const struct rule *rule = &rules[s->settings->rule];
    riata_result *result = &s->answer->result;
    riata_point *point = answer_point(s->answer, s->run, w);
    if (!point)
        return RIATA_ERROR_MEMORY;
    *done =
        last || s->run->watch->stopped || (rule->takes_first && rule->accepts(s->settings, point));
    if (!result->point || rule->prefers(s->settings, point, result->point)) {
        /* A point that may be the answer is certified without screening. */
        if (*done || rule->prefers != is_later)
            run_confirm(s->run);
        point->kkt = s->run->kkt;
        point->status = result->status = s->run->status;
        result->message = s->run->message;
        result->point = point;
        result->selected = s->settings->rule == RIATA_RULE_NONE ? -1 : result->path_length;
    }
    if (s->settings->rule == RIATA_RULE_NONE)
        return RIATA_OK;
    if (s->settings->on_point)
        s->settings->on_point(s->settings->context, point);
    return answer_extend_path(s->answer, point) ? RIATA_OK : RIATA_ERROR_MEMORY;
}

static void conclude(const struct selection *s, bool cut_short)
{
    const struct rule *rule = &rules[s->settings->rule];
    riata_result *result = &s->answer->result;
    bool accepted = rule->accepts(s->settings, result->point);
    if (result->status == RIATA_UNBOUNDED)
        return;
    if (cut_short && !(accepted && rule->takes_first && result->status == RIATA_CONVERGED)) {
        result->status = s->run->watch->reason;
        result->message = run_interruption(result->status);
    } else if (!accepted) {
        result->status = RIATA_TARGET_NOT_REACHED;
        result->message = rule->missed;
    }
}

/* From w_max on that fit is the solution, and a solve from 0 could end with a trace in a penalised
 * coefficient. The paper's exact steps still begin at 0. */
static bool starts_at_null_fit(const struct selection *s)
{
    return w_at(s, 0) >= s->null_fit.w_max && isnan(s->settings->gamma);
}

riata_error select_w(struct run *run, method_function *method, struct answer *answer)
{
    struct selection s = {
        .run = run, .settings = run->settings, .method = method, .answer = answer};
    riata_error error = fit_unpenalised(run->task, run->watch, &s.null_fit);
    if (error)
        return error;
    answer->result.w_max = s.null_fit.w_max;
    bool has_w = !isnan(w_at(&s, 0));
    task_set_w(run->task, has_w ? w_at(&s, 0) : 0);
    if (has_w && s.settings->start)
        task_start_at(run->task, s.settings->start);
    else if (has_w && s.null_fit.moved && !starts_at_null_fit(&s))
        task_start_at_zero(run->task);

    int64_t count = count_points(&s);
    int64_t solved = 0;
    for (bool done = false; !done && !error; solved++) {
        double w = w_at(&s, solved);
        error = solve_at(&s, w);
        (void)watch_poll(run->watch);
        if (!error)
            error = record(&s, w, solved + 1 == count, &done);
    }
    if (!error)
        conclude(&s, run->watch->stopped && (solved < count || run->status != RIATA_CONVERGED));
    return error;
}
