/* Sweeps on the columns of a dense design, as they are stored. */
#include "solver/auto/sweeper.h"

struct member {
    const double *values;
    double shift, scale;
};

struct column_sweeper {
    struct sweeper sweeper;
    struct member *members;
    double *residual;          /* H A v, but for the share of ... */
    const struct member *owed; /* ... this column, which waits for the next pass over it */
    double owed_factor;
};

static double diagonal_of(const struct column_sweeper *s, const struct member *member, int64_t k)
{
    const struct smooth *g = s->sweeper.g;
    if (g->quadratic && !g->mean) /* h is the rows' weights, which the survey had */
        return g->norm[k] * g->norm[k];
    int64_t rows = g->design->rows;
    double *scaled = s->residual;
    kernels->column_copy(rows, member->scale, member->values, member->shift, NULL, scaled);
    return kernels->moments(rows, scaled, 0, g->h, scaled).squares * (g->h ? 1 : g->uniform_h);
}

static void measure(struct sweeper *sweeper, const struct model *model, double size,
                    double *diagonal)
{
    (void)size;
    struct column_sweeper *s = (struct column_sweeper *)sweeper;
    struct design *a = sweeper->g->design;
    for (int64_t j = 0; j < model->count; j++) {
        int64_t k = model->set[j];
        s->members[j] =
            (struct member){a->ops->column(a, k).values, design_shift(a, k), design_scale(a, k)};
        diagonal[j] = diagonal_of(s, &s->members[j], k);
    }
}

static void clear(struct sweeper *sweeper)
{
    struct column_sweeper *s = (struct column_sweeper *)sweeper;
    zero_doubles(s->residual, sweeper->g->design->rows);
    s->owed = NULL;
}

static void add(struct sweeper *sweeper, int64_t j, double change)
{
    struct column_sweeper *s = (struct column_sweeper *)sweeper;
    const struct smooth *g = sweeper->g;
    if (s->owed)
        kernels->column_axpy(g->design->rows, s->owed_factor, s->owed->values, s->owed->shift, g->h,
                             s->residual);
    s->owed = &s->members[j];
    s->owed_factor = change * s->owed->scale * (g->h ? 1 : g->uniform_h);
}

static double entry(struct sweeper *sweeper, int64_t j, int64_t soon)
{
    (void)soon;
    struct column_sweeper *s = (struct column_sweeper *)sweeper;
    const struct member *member = &s->members[j];
    const struct member *owed = s->owed;
    int64_t rows = sweeper->g->design->rows;
    s->owed = NULL;
    return member->scale *
           (owed ? kernels->column_axpy_dot(rows, s->owed_factor, owed->values, owed->shift,
                                            sweeper->g->h, s->residual, member->values,
                                            member->shift)
                 : kernels->column_dot(rows, member->values, member->shift, s->residual));
}

struct sweeper *column_sweeper_open(const struct smooth *g, struct pool *pool)
{
    static const struct sweeper_ops ops = {measure, clear, add, entry};
    struct column_sweeper *s = pool_take(pool, 1, sizeof *s);
    if (!s)
        return NULL;
    *s = (struct column_sweeper){.sweeper = {&ops, g},
                                 .members = pool_take(pool, g->n, sizeof *s->members),
                                 .residual = pool_doubles(pool, g->design->rows)};
    return &s->sweeper;
}
