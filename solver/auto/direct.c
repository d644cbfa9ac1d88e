#include "solver/auto/direct.h"

/* The factor is of H plus this share of its diagonal, so that a singular block has one too. Along
 * a null direction the step is then very long, and stops at the first coefficient to reach 0. */
static const double SHIFT = 1e-13;

enum { MOST_CYCLES = 100, MOST_SWEEPS = 5 };

void direct_open(struct direct *direct, int64_t longest, struct watch *watch, struct pool *pool)
{
    *direct = (struct direct){.watch = watch,
                              .list = pool_indices(pool, longest),
                              .origin = pool_doubles(pool, longest),
                              .gradient = pool_doubles(pool, longest),
                              .rate = pool_doubles(pool, longest),
                              .step = pool_doubles(pool, longest),
                              .reach = pool_doubles(pool, longest)};
}

void direct_close(struct direct *direct)
{
    profile_free(&direct->hessian);
    cholesky_free(&direct->factor);
}

/* Beyond this many deletions a new factor is cheaper, and its work can be interrupted. */
static int64_t most_deletions(const struct cholesky *factor)
{
    return least(factor->l.size / 5, 100);
}

void direct_keep(struct direct *direct, const int64_t *kept, int64_t count)
{
    struct cholesky *factor = &direct->factor;
    int64_t *place = direct->list;
    for (int64_t j = 0; j < direct->hessian.size; j++)
        place[j] = -1;
    for (int64_t j = 0; j < count; j++)
        place[kept[j]] = j;
    int64_t leaving = 0;
    for (int64_t slot = 0; slot < factor->l.size; slot++)
        leaving += factor->member[slot] >= 0 && place[factor->member[slot]] < 0;
    if (leaving > most_deletions(factor))
        factor->l.size = 0;
    for (int64_t slot = factor->l.size - 1; slot >= 0; slot--) {
        if (factor->member[slot] >= 0 && place[factor->member[slot]] < 0)
            cholesky_delete(factor, slot);
        if (factor->member[slot] >= 0)
            factor->member[slot] = place[factor->member[slot]];
    }
    profile_keep(&direct->hessian, kept, count);
}

/* Over all coordinates, or those held alone. Returns how many changed side. */
static int64_t sweep(const struct profile *hessian, struct model *model, bool all)
{
    int64_t changes = 0;
    for (int64_t j = 0; j < model->count; j++) {
        if (!all && model_side(model, j, model->z[j]))
            continue;
        double z = model_best(model, j, model->slope[j], profile_diagonal(hessian, j));
        if (z == model->z[j])
            continue;
        changes += model_side(model, j, z) != model_side(model, j, model->z[j]);
        profile_add_column(hessian, j, z - model->z[j], model->slope);
        model->z[j] = z;
    }
    return changes;
}

/* Frees the violators, and then sweeps for as long as so many signs change that a sweep spares the
 * Newton steps more than it costs. Returns how many changed. */
static int64_t settle_signs(struct direct *direct, struct model *model)
{
    int64_t changes = sweep(&direct->hessian, model, false);
    int64_t changed = changes;
    for (int sweeps = 0; sweeps < MOST_SWEEPS && changed > 3 + model->count / 50; sweeps++) {
        changed = sweep(&direct->hessian, model, true);
        changes += changed;
    }
    return changes;
}

static enum factoring factor_anew(struct direct *direct, const struct model *model)
{
    int64_t count = 0;
    for (int64_t j = 0; j < model->count; j++)
        if (model_side(model, j, model->z[j]))
            direct->list[count++] = j;
    enum factoring outcome = NOT_DEFINITE;
    double shift = SHIFT;
    for (int tries = 0; outcome == NOT_DEFINITE && tries < 7; tries++) {
        outcome = cholesky_factor(&direct->factor, &direct->hessian, direct->list, count, shift,
                                  direct->watch);
        shift = larger(100 * shift, direct->error);
    }
    return outcome;
}

/* Brings the factor to z's face by deleting and adding columns, unless too many differ. */
static enum factoring factor_face(struct direct *direct, const struct model *model)
{
    struct cholesky *factor = &direct->factor;
    if (!direct->hessian.stride || factor->l.size == 0)
        return factor_anew(direct, model);
    int64_t *is_member = direct->list;
    int64_t leaving = 0;
    memset(is_member, 0, (size_t)model->count * sizeof *is_member);
    for (int64_t slot = 0; slot < factor->l.size; slot++) {
        int64_t j = factor->member[slot];
        if (j >= 0) {
            is_member[j] = true;
            leaving += !model_side(model, j, model->z[j]);
        }
    }
    if (leaving > most_deletions(factor))
        return factor_anew(direct, model);
    for (int64_t slot = factor->l.size - 1; slot >= 0; slot--) {
        int64_t j = factor->member[slot];
        if (j >= 0 && !model_side(model, j, model->z[j]))
            cholesky_delete(factor, slot);
    }
    int64_t joining = 0; /* the list overwrites marks that have been read */
    for (int64_t j = 0; j < model->count; j++)
        if (!is_member[j] && model_side(model, j, model->z[j]))
            direct->list[joining++] = j;
    if (joining == 0)
        return FACTORED;
    enum factoring outcome =
        cholesky_append(factor, &direct->hessian, direct->list, joining, direct->watch);
    return outcome == NOT_DEFINITE ? factor_anew(direct, model) : outcome;
}

static void take_newton_steps(struct direct *direct, struct model *model)
{
    copy_doubles(direct->origin, model->z, model->count);
    face_descend(direct, model);
    for (int64_t j = 0; j < model->count; j++)
        direct->step[j] = model->z[j] - direct->origin[j];
    profile_add_product(&direct->hessian, direct->step, model->slope);
}

riata_error direct_minimise(struct direct *direct, struct model *model)
{
    enum { SHORT_WORK = 64 }; /* coordinates; a smaller model takes less time than a poll spares */
    for (int64_t j = 0; j < model->count; j++) {
        double *diagonal = &direct->hessian.values[direct->hessian.offset[j] + j];
        *diagonal = model_curvature(model, j, *diagonal);
    }
    double violation = model_violation(model);
    for (int cycle = 0; cycle < MOST_CYCLES && violation > model->tolerance; cycle++) {
        int64_t changes = settle_signs(direct, model);
        if (model_violation(model) <= model->tolerance)
            break;
        enum factoring outcome = factor_face(direct, model);
        if (outcome != FACTORED)
            return outcome == OUT_OF_MEMORY ? RIATA_ERROR_MEMORY : RIATA_OK;
        take_newton_steps(direct, model);
        double before = violation;
        violation = model_violation(model);
        bool at_rounding_floor = cycle > 0 && changes == 0 && violation > before / 2;
        if (at_rounding_floor || (model->count > SHORT_WORK && watch_poll(direct->watch)))
            break;
    }
    return RIATA_OK;
}
