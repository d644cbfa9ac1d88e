/* Sweeps on the sketch of a dense design, in single precision. A column is step * bytes + middle;
 * the bytes go through a vector of floats, and the constant through two scalars. */
#include "solver/auto/sweeper.h"
#include "solver/matrices/sketch.h"

struct member {
    struct byte_column column;
    double bytes_h; /* (step * bytes)'h */
};

struct sketch_sweeper {
    struct sweeper sweeper;
    struct member *members;
    int64_t length; /* of the floats: the rows, and padding that stays 0 */
    float *h;       /* g's, over h_unit; unused if that is uniform */
    double h_unit, h_sum;
    float *residual;
    double unit;        /* H A v is h_unit * unit * residual + h_multiple * h, ... */
    double h_multiple;  /* ... and the first part sums to ... */
    double sum;         /* ... this */
    const int8_t *owed; /* its share of `residual` waits for the next pass over it */
    float owed_factor;
};

static const float *weights_of(const struct sketch_sweeper *s)
{
    return s->sweeper.g->h ? s->h : NULL;
}

static void narrow_h(struct sketch_sweeper *s)
{
    const struct smooth *g = s->sweeper.g;
    int64_t rows = g->design->rows;
    s->h_sum = sweeper_h_sum(g);
    s->h_unit = g->uniform_h;
    if (!g->h)
        return;
    double scale = inverse_power_of_two(kernels->moments(rows, g->h, 0, NULL, g->h).highest);
    kernels->column_copy_float(rows, scale, g->h, 0, NULL, s->h);
    s->h_unit = 1 / scale;
}

static void measure(struct sweeper *sweeper, const struct model *model, double size,
                    double *diagonal)
{
    struct sketch_sweeper *s = (struct sketch_sweeper *)sweeper;
    narrow_h(s);
    s->unit = 1 / inverse_power_of_two(size);
    for (int64_t j = 0; j < model->count; j++) {
        struct byte_column column = sketch_bytes(sweeper->g->design->sketch, model->set[j]);
        struct byte_sums sums = kernels->byte_sums(s->length, column.bytes, weights_of(s));
        double bytes_h = s->h_unit * column.step * sums.sum;
        s->members[j] = (struct member){column, bytes_h};
        diagonal[j] = s->h_unit * column.step * column.step * sums.squares +
                      column.middle * (2 * bytes_h + column.middle * s->h_sum);
    }
}

static void clear(struct sweeper *sweeper)
{
    struct sketch_sweeper *s = (struct sketch_sweeper *)sweeper;
    memset(s->residual, 0, (size_t)s->length * sizeof *s->residual);
    s->h_multiple = s->sum = 0;
    s->owed = NULL;
}

/* Brings `residual` up to date, and returns its product with `bytes`, unless that is NULL. */
static double pass(struct sketch_sweeper *s, const int8_t *bytes)
{
    const int8_t *owed = s->owed;
    s->owed = NULL;
    return kernels->byte_axpy_dot(s->length, s->owed_factor, owed, weights_of(s), s->residual,
                                  bytes);
}

static void add(struct sweeper *sweeper, int64_t j, double change)
{
    struct sketch_sweeper *s = (struct sketch_sweeper *)sweeper;
    const struct member *member = &s->members[j];
    if (s->owed)
        pass(s, NULL);
    double factor = change * member->column.step / s->unit;
    s->owed = fabs(factor) > 1e-20 ? member->column.bytes : NULL; /* subnormal floats are slow */
    s->owed_factor = (float)clip(factor, -1e30, 1e30);
    s->sum += change * member->bytes_h;
    s->h_multiple += change * member->column.middle;
}

static double entry(struct sweeper *sweeper, int64_t j, int64_t soon)
{
    struct sketch_sweeper *s = (struct sketch_sweeper *)sweeper;
    const struct member *member = &s->members[j];
    for (int64_t i = 0; i < least(s->length, 512); i += SKETCH_STEP)
        __builtin_prefetch(s->members[soon].column.bytes + i);
    double product = s->h_unit * s->unit * pass(s, member->column.bytes);
    return member->column.step * product + s->h_multiple * member->bytes_h +
           member->column.middle * (s->sum + s->h_multiple * s->h_sum);
}

struct sweeper *sketch_sweeper_open(const struct smooth *g, struct pool *pool)
{
    static const struct sweeper_ops ops = {measure, clear, add, entry};
    int64_t length = round_up(g->design->rows, SKETCH_STEP);
    struct sketch_sweeper *s = pool_take(pool, 1, sizeof *s);
    if (!s)
        return NULL;
    *s = (struct sketch_sweeper){.sweeper = {&ops, g},
                                 .members = pool_take(pool, g->n, sizeof *s->members),
                                 .length = length,
                                 .h = pool_zeros(pool, length, sizeof *s->h),
                                 .residual = pool_take(pool, length, sizeof *s->residual)};
    return &s->sweeper;
}
