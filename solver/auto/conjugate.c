/* An inexact Newton step: conjugate gradients on the face, preconditioned by the diagonal, and a
 * search along the step's projection onto the face. */
#include "solver/auto/iterative.h"
#include "solver/kernels/kernels.h"

struct system {
    int64_t count;
    const int64_t *face; /* places in the model */
    double *step, *residual, *direction, *image;
};

struct residual_size {
    double preconditioned; /* r' diag^-1 r */
    double violation;
};

static struct residual_size measure(const struct iterative *solver, const struct model *model,
                                    const struct system *s, double *preconditioned)
{
    struct residual_size size = {0};
    for (int64_t i = 0; i < s->count; i++) {
        int64_t j = s->face[i];
        preconditioned[i] = s->residual[i] / solver->diagonal[j];
        size.preconditioned += preconditioned[i] * s->residual[i];
        if (fabs(s->residual[i]) > size.violation * model->norm[j])
            size.violation = fabs(s->residual[i]) / model->norm[j];
    }
    return size;
}

/* s->image = H v, on the face or on the whole model. Full columns are faster in panels. */
static void multiply(struct iterative *solver, const struct model *model, const struct system *s,
                     bool on_face, const double *v)
{
    int64_t count = on_face ? s->count : model->count;
    if (solver->sweeper && (solver->sweeper == solver->sketch || solver->g->design->sparse))
        sweeps_product(solver, model, on_face ? s->face : NULL, count, v, s->image);
    else
        smooth_product(solver->g, on_face ? solver->face_set : model->set, count, v, s->image);
    solver->work += (double)count / (double)model->count;
}

static int64_t count_crossings(const struct model *model, const struct system *s)
{
    int64_t crossings = 0;
    for (int64_t i = 0; i < s->count; i++) {
        int64_t j = s->face[i];
        crossings += fabs(s->step[i]) > fabs(model_edge(model, j, s->step[i]) - model->z[j]);
    }
    return crossings;
}

/* Stops at the tolerance, or once the step has left the face so far that going on is wasted. */
static void solve(struct iterative *solver, const struct model *model, const struct system *s,
                  int64_t most)
{
    struct residual_size size = measure(solver, model, s, s->direction);
    zero_doubles(s->step, s->count);
    for (int64_t steps = 1; steps <= most && size.violation > model->tolerance / 2; steps++) {
        multiply(solver, model, s, true, s->direction);
        /* A flat direction gives a long step, as in the direct solver. */
        double curvature =
            larger(kernels->dot(s->count, s->direction, s->image), 1e-14 * size.preconditioned);
        double length = size.preconditioned / curvature;
        kernels->axpy(s->count, length, s->direction, s->step);
        kernels->axpy(s->count, -length, s->image, s->residual);
        struct residual_size next = measure(solver, model, s, s->image);
        double share = next.preconditioned / size.preconditioned;
        for (int64_t i = 0; i < s->count; i++)
            s->direction[i] = s->image[i] + share * s->direction[i];
        size = next;
        if (length > 1e13 || watch_poll(solver->watch) ||
            (steps % 8 == 0 && count_crossings(model, s) > s->count / 50))
            return;
    }
}

static double projected(const struct model *model, int64_t j, double step)
{
    double edge = model_edge(model, j, step);
    return step > 0 ? smaller(model->z[j] + step, edge) : larger(model->z[j] + step, edge);
}

/* Takes the projection of t times the step if the model falls there. */
static bool try_step(struct iterative *solver, struct model *model, const struct system *s,
                     double t)
{
    double *change = s->direction;
    zero_doubles(change, model->count);
    for (int64_t i = 0; i < s->count; i++)
        if (s->step[i] != 0)
            change[s->face[i]] =
                projected(model, s->face[i], t * s->step[i]) - model->z[s->face[i]];
    multiply(solver, model, s, false, change);
    double rise = 0;
    for (int64_t i = 0; i < s->count; i++) {
        int64_t j = s->face[i];
        rise += change[j] * (model_face_slope(model, j) + s->image[j] / 2);
    }
    if (!(rise < 0))
        return false;
    for (int64_t i = 0; i < s->count; i++)
        if (s->step[i] != 0)
            model->z[s->face[i]] = projected(model, s->face[i], t * s->step[i]);
    kernels->axpy(model->count, 1, s->image, model->slope);
    return true;
}

bool conjugate_step(struct iterative *solver, struct model *model, int64_t most)
{
    struct system s = {0,
                       solver->face,
                       solver->vector[0],
                       solver->vector[1],
                       solver->vector[2],
                       solver->vector[3]};
    for (int64_t j = 0; j < model->count; j++)
        if (model_side(model, j, model->z[j])) {
            solver->face[s.count] = j;
            solver->face_set[s.count] = model->set[j];
            s.residual[s.count++] = -model_face_slope(model, j);
        }
    solve(solver, model, &s, most);
    bool stays = count_crossings(model, &s) == 0;
    double t = 1;
    for (int tries = 0; tries < 6 && !watch_poll(solver->watch); tries++) {
        if (try_step(solver, model, &s, t) || stays)
            break;
        t /= 3;
    }
    return stays;
}
