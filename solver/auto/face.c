/* Newton steps on a face. Each follows the Newton direction; a coordinate that reaches a kink or
 * a bound stays there and leaves the factor, and the rest go on for as long as the model falls. */
#include "solver/auto/direct.h"

/* The model along the bent path, at time t. The slope of free coordinate j is then
 * gradient[j] + t * rate[j]. */
struct path {
    double t;
    double slope, curvature;
    int64_t crossing; /* direct->list has the slots that reach their edge before t = 1 */
};

/* step = -H^-1 gradient, by slot; the rate H step is then -gradient. */
static struct path set_out(struct direct *direct, const struct model *model)
{
    const struct cholesky *factor = &direct->factor;
    double *step = direct->step;
    for (int64_t slot = 0; slot < factor->l.size; slot++)
        step[slot] = factor->member[slot] < 0 ? 0 : -direct->gradient[factor->member[slot]];
    cholesky_solve(factor, step);
    struct path path = {0};
    for (int64_t slot = 0; slot < factor->l.size; slot++) {
        int64_t j = factor->member[slot];
        if (j < 0)
            continue;
        direct->rate[j] = -direct->gradient[j];
        path.slope += direct->gradient[j] * step[slot];
        double room = model_edge(model, j, step[slot]) - model->z[j];
        if (fabs(room) <= fabs(step[slot]) && step[slot] != 0) {
            direct->reach[path.crossing] = room / step[slot];
            direct->list[path.crossing++] = slot;
        }
    }
    path.curvature = -path.slope;
    return path;
}

/* Moves the earliest of the first `count` crossings to the end of them. */
static void earliest_last(struct direct *direct, int64_t count)
{
    int64_t best = count - 1;
    for (int64_t c = 0; c < count - 1; c++)
        if (direct->reach[c] < direct->reach[best])
            best = c;
    double reach = direct->reach[best];
    int64_t slot = direct->list[best];
    direct->reach[best] = direct->reach[count - 1];
    direct->list[best] = direct->list[count - 1];
    direct->reach[count - 1] = reach;
    direct->list[count - 1] = slot;
}

static void hold(struct direct *direct, struct model *model, struct path *path, int64_t slot)
{
    int64_t j = direct->factor.member[slot];
    double step = direct->step[slot];
    path->slope -= (direct->gradient[j] + path->t * direct->rate[j]) * step;
    path->curvature += step * (step * profile_diagonal(&direct->hessian, j) - 2 * direct->rate[j]);
    profile_add_column(&direct->hessian, j, -step, direct->rate);
    profile_add_column(&direct->hessian, j, path->t * step, direct->gradient);
    model->z[j] = model_edge(model, j, step);
    direct->step[slot] = 0;
}

/* Goes to the path's first minimum. */
static void follow(struct direct *direct, struct model *model, struct path *path)
{
    double minimum = 1;
    for (int64_t next = path->crossing - 1; next >= 0; next--) {
        earliest_last(direct, next + 1);
        if (direct->reach[next] > minimum)
            break;
        path->slope += (direct->reach[next] - path->t) * path->curvature;
        path->t = direct->reach[next];
        hold(direct, model, path, direct->list[next]);
        bool falls = path->slope < 0 && path->curvature > 0;
        minimum = falls ? smaller(1, path->t - path->slope / path->curvature) : path->t;
    }
    path->t = minimum;
}

static void advance(struct direct *direct, struct model *model, double t)
{
    const struct cholesky *factor = &direct->factor;
    for (int64_t slot = 0; slot < factor->l.size; slot++) {
        int64_t j = factor->member[slot];
        if (j < 0)
            continue;
        direct->gradient[j] += t * direct->rate[j];
        double step = direct->step[slot];
        double z = model->z[j] + t * step;
        double edge = model_edge(model, j, step);
        if (step != 0) /* rounding must not carry it past its edge */
            model->z[j] = step > 0 ? smaller(z, edge) : larger(z, edge);
    }
}

void face_descend(struct direct *direct, struct model *model)
{
    enum { LONG_WORK = 256 }; /* slots from which a step takes long enough to poll */
    struct cholesky *factor = &direct->factor;
    for (int64_t j = 0; j < model->count; j++) {
        direct->gradient[j] = model_side(model, j, model->z[j]) ? model_face_slope(model, j) : 0;
        direct->rate[j] = 0;
    }
    for (;;) {
        struct path path = set_out(direct, model);
        if (!(path.slope < 0 && isfinite(path.slope)))
            return;
        follow(direct, model, &path);
        advance(direct, model, path.t);
        int64_t deleted = 0;
        for (int64_t slot = factor->l.size - 1; slot >= 0 && path.crossing; slot--) {
            int64_t j = factor->member[slot];
            if (j < 0 || model_side(model, j, model->z[j]))
                continue;
            if (factor->l.size > LONG_WORK && watch_poll(direct->watch))
                return;
            cholesky_delete(factor, slot);
            deleted++;
        }
        if (!deleted)
            return;
    }
}
