/* Sweeps on a sparse design. With r the roots of h, the model's columns are copied side by side as
 * b = r * column, so that a sweep reads one stretch of memory and never h. A column is centred by
 * taking s * r from it, through two scalars, so that its update touches its own rows alone. */
#include "solver/auto/sweeper.h"
#include "solver/matrices/column.h"

/* Copies are padded with zeros to a multiple of this, which spares most short ones a branch. */
enum { GROUP = 4 };

enum { FETCHED = 32 }; /* entries of a column that is soon due */

struct member {
    int64_t coordinate;
    int64_t start, count; /* in the copy */
    bool full;            /* it is then centred in the copy, and has no rows there */
    double shift;         /* s */
    double product;       /* r'b */
    double diagonal;
};

struct sparse_sweeper {
    struct sweeper sweeper;
    struct member *members;
    int64_t copied; /* members whose copies are good */
    double *values;
    int32_t *rows;
    double *root;
    double h_sum;
    double *image;    /* sum v b, and a spare place for the padding */
    double image_sum; /* r'image */
    double shift_sum; /* sum v s */
};

static void copy_full(const struct sparse_sweeper *s, struct member *member, struct column column)
{
    const struct design *a = s->sweeper.g->design;
    double *values = s->values + member->start;
    kernels->column_copy(a->rows, design_scale(a, member->coordinate), column.values,
                         design_shift(a, member->coordinate), s->root, values);
    member->full = true;
    member->count = a->rows;
    member->product = kernels->dot(a->rows, values, s->root);
    member->diagonal = kernels->dot(a->rows, values, values);
}

static void copy_sparse(const struct sparse_sweeper *s, struct member *member, struct column column)
{
    const struct design *a = s->sweeper.g->design;
    double *values = s->values + member->start;
    int32_t *rows = s->rows + member->start;
    double scale = design_scale(a, member->coordinate);
    double product = 0;
    double squares = 0;
    for (int64_t i = 0; i < column.count; i++) {
        double root = s->root[rows[i] = column.rows[i]];
        double value = values[i] = scale * column.values[i] * root;
        product += value * root;
        squares += value * value;
    }
    member->count = round_up(column.count, GROUP);
    for (int64_t i = column.count; i < member->count; i++) {
        values[i] = 0;
        rows[i] = (int32_t)a->rows;
    }
    member->shift = scale * design_shift(a, member->coordinate);
    member->product = product;
    member->diagonal = squares + member->shift * (member->shift * s->h_sum - 2 * product);
}

static void find_roots(struct sparse_sweeper *s)
{
    const struct smooth *g = s->sweeper.g;
    double uniform = sqrt(g->uniform_h);
    for (int64_t i = 0; i < g->design->rows; i++)
        s->root[i] = g->h ? sqrt(g->h[i]) : uniform;
    s->h_sum = sweeper_h_sum(g);
}

static void measure(struct sweeper *sweeper, const struct model *model, double size,
                    double *diagonal)
{
    (void)size;
    struct sparse_sweeper *s = (struct sparse_sweeper *)sweeper;
    struct design *a = sweeper->g->design;
    if (s->copied == 0)
        find_roots(s);
    for (int64_t j = 0, start = 0; j < model->count; j++) {
        struct member *member = &s->members[j];
        if (j >= s->copied || member->coordinate != model->set[j]) {
            s->copied = 0;
            *member = (struct member){.coordinate = model->set[j], .start = start};
            struct column column = a->ops->column(a, model->set[j]);
            (column.rows ? copy_sparse : copy_full)(s, member, column);
        }
        start += member->count;
        diagonal[j] = member->diagonal;
    }
    s->copied = sweeper->g->quadratic ? model->count : 0;
}

static void clear(struct sweeper *sweeper)
{
    struct sparse_sweeper *s = (struct sparse_sweeper *)sweeper;
    zero_doubles(s->image, sweeper->g->design->rows + 1);
    s->image_sum = s->shift_sum = 0;
}

static void add(struct sweeper *sweeper, int64_t j, double change)
{
    struct sparse_sweeper *s = (struct sparse_sweeper *)sweeper;
    const struct member *member = &s->members[j];
    const double *values = s->values + member->start;
    const int32_t *rows = s->rows + member->start;
    double *image = s->image;
    s->image_sum += change * member->product;
    s->shift_sum += change * member->shift;
    if (member->full) {
        kernels->axpy(member->count, change, values, image);
        return;
    }
    for (int64_t i = 0; i < member->count; i += GROUP) {
        double sums[GROUP]; /* all are read before any is written, as no two share a row */
        for (int k = 0; k < GROUP; k++)
            sums[k] = image[rows[i + k]] + change * values[i + k];
        for (int k = 0; k < GROUP; k++)
            image[rows[i + k]] = sums[k];
    }
}

static double entry(struct sweeper *sweeper, int64_t j, int64_t soon)
{
    const struct sparse_sweeper *s = (const struct sparse_sweeper *)sweeper;
    const struct member *member = &s->members[j];
    const double *values = s->values + member->start;
    const int32_t *rows = s->rows + member->start;
    /* The processor cannot foresee a shuffled order, and a short column ends before it catches up.
     */
    for (int64_t i = 0; i < FETCHED; i += LINE) {
        __builtin_prefetch(s->values + s->members[soon].start + i);
        __builtin_prefetch(s->rows + s->members[soon].start + i);
    }
    double sums[GROUP] = {0};
    if (member->full)
        sums[0] = kernels->dot(member->count, values, s->image);
    else
        for (int64_t i = 0; i < member->count; i += GROUP)
            for (int k = 0; k < GROUP; k++)
                sums[k] += values[i + k] * s->image[rows[i + k]];
    return ((sums[0] + sums[1]) + (sums[2] + sums[3])) - s->shift_sum * member->product -
           member->shift * (s->image_sum - s->shift_sum * s->h_sum);
}

struct sweeper *sparse_sweeper_open(const struct smooth *g, struct pool *pool)
{
    static const struct sweeper_ops ops = {measure, clear, add, entry};
    const struct design *a = g->design;
    int64_t room = a->entries + (GROUP - 1) * g->n + FETCHED;
    struct sparse_sweeper *s = pool_take(pool, 1, sizeof *s);
    if (!s)
        return NULL;
    *s = (struct sparse_sweeper){.sweeper = {&ops, g},
                                 .members = pool_take(pool, g->n, sizeof *s->members),
                                 .values = pool_doubles(pool, room),
                                 .rows = pool_take(pool, room, sizeof *s->rows),
                                 .root = pool_doubles(pool, a->rows),
                                 .image = pool_doubles(pool, a->rows + 1)};
    return &s->sweeper;
}
