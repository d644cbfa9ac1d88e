/* Proximal gradient steps with Nesterov's momentum, scaled by the diagonal. The model is
 * quadratic, so the slope at the extrapolated point costs no product of its own. */
#include "solver/auto/iterative.h"

struct momentum {
    double *z, *slope; /* before the last step */
    double share;
};

/* Sets `change` to the next z less z, and returns the squared length of the step that this is
 * from the extrapolated point. */
static double propose(const struct iterative *solver, const struct model *model,
                      const struct momentum *last, double *next, double *change)
{
    double length = 0;
    for (int64_t j = 0; j < model->count; j++) {
        double z = model->z[j] + last->share * (model->z[j] - last->z[j]);
        double slope = model->slope[j] + last->share * (model->slope[j] - last->slope[j]);
        double step = solver->step / solver->diagonal[j];
        next[j] = clip(shrink(z - step * slope, step * model->weight[j]), model->lower[j],
                       model->upper[j]);
        change[j] = next[j] - model->z[j];
        length += solver->diagonal[j] * (next[j] - z) * (next[j] - z);
    }
    return length;
}

/* The Hessian's quadratic form on that step, and how much the model rises from z to the next. */
static double bend(const struct model *model, const struct momentum *last, const double *change,
                   const double *image, double *rise)
{
    double curvature = 0;
    double sum = 0;
    for (int64_t j = 0; j < model->count; j++) {
        curvature += (change[j] - last->share * (model->z[j] - last->z[j])) *
                     (image[j] - last->share * (model->slope[j] - last->slope[j]));
        if (change[j] != 0)
            sum += change[j] * (model->slope[j] + image[j] / 2) +
                   model->weight[j] * (fabs(model->z[j] + change[j]) - fabs(model->z[j]));
    }
    *rise = sum;
    return curvature;
}

void gradient_steps(struct iterative *solver, struct model *model, int count)
{
    double *next = solver->vector[0];
    double *change = solver->vector[1];
    double *image = solver->vector[2];
    struct momentum last = {solver->vector[3], solver->vector[4], 0};
    copy_doubles(last.z, model->z, model->count);
    copy_doubles(last.slope, model->slope, model->count);
    bool first_ever = solver->step == 0;
    solver->step = first_ever ? 1 : 1.5 * solver->step;
    for (int steps = 0, run = 0; steps < count && !watch_poll(solver->watch); steps++) {
        last.share = run / (run + 3.0);
        double length = propose(solver, model, &last, next, change);
        if (!(length > 0))
            return;
        smooth_product(solver->g, model->set, model->count, change, image);
        solver->work++;
        double rise = 0;
        double curvature = bend(model, &last, change, image, &rise);
        if (solver->step * curvature > length || (first_ever && steps == 0 && curvature > 0))
            solver->step = 0.9 * length / curvature;
        run = rise < 0 ? run + 1 : 0; /* a step that does not descend is dropped, and restarts */
        for (int64_t j = 0; run && j < model->count; j++) {
            last.z[j] = model->z[j];
            last.slope[j] = model->slope[j];
            model->z[j] = next[j];
            model->slope[j] += image[j];
        }
    }
}
