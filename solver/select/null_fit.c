/* w_max: the steepest slope that a penalised coefficient meets once the others are fitted. */
#include "solver/select/null_fit.h"

static const double GOOD_KKT = 1e-8;

static bool has_unpenalised_coefficients(const struct task *task)
{
    bool may_have = task->problem->factors || task->problem->standardize;
    for (int64_t k = 0; may_have && k < task->coefficients; k++)
        if (task->factor[k] == 0 && task->g->norm[k] > 0)
            return true;
    return false;
}

static double steepest(const struct task *task)
{
    struct smooth *g = task->g;
    const double *gradient = smooth_gradient(g);
    double w_max = 0;
    const double *factor = task->factor;
    const double *mean = g->mean;
    for (int64_t k = 0, count = task->coefficients; k < count; k++) {
        double slope = mean ? gradient[k] - mean[k] * gradient[g->n - 1] : gradient[k];
        if (fabs(slope) <= w_max * factor[k])
            continue;
        double fall = steepness(0, slope, 0, task_lower(task, k), task_upper(task, k));
        if (factor[k] == 0 || g->norm[k] == 0 || fall <= w_max * factor[k])
            continue;
        w_max = fall / factor[k];
        if (w_max * factor[k] < fall) /* rounded down */
            w_max = nextafter(w_max, INFINITY);
    }
    return smaller(w_max * g->unit, DBL_MAX);
}

riata_error fit_unpenalised(struct task *task, struct watch *watch, struct null_fit *fit)
{
    *fit = (struct null_fit){.moved = has_unpenalised_coefficients(task)};
    if (!fit->moved) {
        fit->w_max = steepest(task);
        return RIATA_OK;
    }
    riata_settings settings = run_silent_settings(GOOD_KKT);
    struct run run;
    task->w = DBL_MAX;
    riata_error error = run_open(&run, task, &settings, watch);
    if (!error)
        error = run_solve(&run, auto_solve);
    if (!error)
        error = check_separation(&run);
    settings.kkt = 1e-13; /* now that the fit is known to exist */
    if (!error && run.status != RIATA_UNBOUNDED)
        error = run_solve(&run, auto_solve);
    run_close(&run);
    if (error)
        return error;
    run_confirm(&run);
    fit->unbounded = run.status == RIATA_UNBOUNDED;
    fit->message = run.message;
    fit->w_max = fit->unbounded || watch->stopped ? NAN : steepest(task);
    fit->rough = !isnan(fit->w_max) && !(run.kkt <= GOOD_KKT);
    return RIATA_OK;
}
