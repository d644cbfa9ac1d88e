#include "api/report.h"

#include <math.h>

#include "api/members.h"
#include "api/model/model.h"

/* ---- The members of iterations and points ---- */

static void add_iteration(struct text *out, const riata_iteration *iteration)
{
    add_integer(out, "iteration", iteration->iteration);
    add_double(out, "objective", iteration->objective);
    add_double(out, "kkt", iteration->kkt);
    add_integer(out, "nonzeros", iteration->nonzeros);
    add_double(out, "seconds", iteration->seconds);
    if (!isnan(iteration->residual))
        add_double(out, "residual", iteration->residual);
    if (!isnan(iteration->step))
        add_double(out, "step", iteration->step);
    if (iteration->lcp_size >= 0)
        add_integer(out, "lcp_size", iteration->lcp_size);
    if (iteration->system_size >= 0)
        add_integer(out, "system_size", iteration->system_size);
    if (iteration->solves >= 0)
        add_integer(out, "solves", iteration->solves);
}

/* What a result, its refit and a point of its path share. */
static void add_fit(struct text *out, const struct job *job, const riata_point *point)
{
    add_double(out, "w", point->w);
    add_integer(out, "nonzeros", point->nonzeros);
    add_double(out, "objective", point->objective);
    add_double(out, "kkt", point->kkt);
    add_key(out, "statistics");
    text_add(out, "{");
    add_double(out, "residual_norm", point->residual_norm);
    if (job->problem.type == RIATA_REGRESSION) {
        add_double(out, "standard_error", point->standard_error);
        add_double(out, "adjusted_r2", point->adjusted_r2);
    }
    text_add(out, "}");
    add_double(out, "intercept", point->intercept);
}

static void add_score(struct text *out, const struct job *job, const riata_point *point)
{
    riata_rule rule = job->settings.rule;
    if (rule == RIATA_RULE_AIC || rule == RIATA_RULE_BIC)
        add_double(out, rule == RIATA_RULE_AIC ? "aic" : "bic", point->score);
    if (rule == RIATA_RULE_CV) {
        add_double(out, "cv_mean", point->score);
        add_double(out, "cv_se", point->score_error);
    }
}

static void add_point(struct text *out, const struct job *job, const riata_point *point)
{
    add_string(out, "status", riata_status_name(point->status));
    add_integer(out, "iterations", point->iterations);
    add_fit(out, job, point);
    add_score(out, job, point);
    add_integers(out, "indices", point->indices, point->nonzeros);
    add_doubles(out, "values", point->values, point->nonzeros);
}

/* ---- Events ---- */

void report_iteration_event(struct text *out, const riata_iteration *iteration)
{
    text_add(out, "{\"event\":\"iteration\"");
    add_iteration(out, iteration);
    text_add(out, "}");
}

void report_point_event(struct text *out, const struct job *job, const riata_point *point)
{
    text_add(out, "{\"event\":\"point\"");
    add_point(out, job, point);
    text_add(out, "}");
}

void report_fold_event(struct text *out, const riata_fold *fold)
{
    text_add(out, "{\"event\":\"fold\"");
    add_integer(out, "fold", fold->fold);
    add_integer(out, "folds", fold->folds);
    add_double(out, "seconds", fold->seconds);
    if (fold->losses)
        add_doubles(out, "losses", fold->losses, fold->path_length);
    text_add(out, "}");
}

/* ---- The result ---- */

static void add_warnings(struct text *out, const struct job *job, const riata_result *result)
{
    add_key(out, "warnings");
    text_add(out, "[");
    text_append(out, job->inputs.warnings.bytes, job->inputs.warnings.length);
    for (int64_t i = 0; i < result->warning_count; i++) {
        separate(out);
        text_add_quoted(out, result->warnings[i]);
    }
    text_add(out, "]");
}

static void add_refit(struct text *out, const struct job *job, const riata_result *result)
{
    add_key(out, "refit");
    text_add(out, "{");
    add_string(out, "status", riata_status_name(result->refit->status));
    add_fit(out, job, result->refit);
    add_doubles(out, "u", result->refit_u, result->coefficients);
    text_add(out, "}");
}

static void add_path(struct text *out, const struct job *job, const riata_result *result)
{
    add_integer(out, "selected", result->selected);
    add_key(out, "path");
    text_add(out, "[");
    for (int64_t i = 0; i < result->path_length; i++) {
        text_add(out, i ? ",{" : "{");
        add_point(out, job, result->path[i]);
        text_add(out, "}");
    }
    text_add(out, "]");
}

static void add_history(struct text *out, const struct history *history)
{
    add_key(out, "history");
    text_add(out, "[");
    for (int64_t i = 0; i < history->count; i++) {
        text_add(out, i ? ",{" : "{");
        add_iteration(out, &history->kept[i]);
        text_add(out, "}");
    }
    text_add(out, "]");
}

/* The long members come last, so that a person finds the outcome at the start. */
void report_result(struct text *out, const struct job *job, const riata_result *result,
                   const struct history *history)
{
    text_add(out, "{");
    add_string(out, "status", riata_status_name(result->status));
    if (result->message)
        add_string(out, "message", result->message);
    add_warnings(out, job, result);
    add_string(out, "method", riata_method_name(job->settings.method));
    add_integer(out, "iterations", result->iterations);
    add_double(out, "seconds", result->seconds);
    add_double(out, "w_max", result->w_max);
    add_fit(out, job, result->point);
    add_score(out, job, result->point);
    if (job->image_width)
        add_integers(out, "shape", (const int64_t[]){job->image_height, job->image_width}, 2);
    model_describe(out, job);
    add_doubles(out, "u", result->u, result->coefficients);
    if (result->refit)
        add_refit(out, job, result);
    if (job->settings.rule != RIATA_RULE_NONE)
        add_path(out, job, result);
    add_history(out, history);
    text_add(out, "}");
}
