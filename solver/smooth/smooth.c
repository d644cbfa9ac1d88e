#include "solver/smooth/smooth.h"

#include "solver/base/scalar.h"

void smooth_init(struct smooth *g, const struct smooth_ops *ops, int64_t n, struct pool *pool)
{
    *g = (struct smooth){.ops = ops,
                         .n = n,
                         .unit = 1,
                         .band = n,
                         .block = n,
                         .product_cost = (double)n * (double)n,
                         .x = pool_zeros(pool, n, sizeof(double)),
                         .gradient = pool_doubles(pool, n)};
}

double smooth_move(struct smooth *g, const double *x)
{
    if (x != g->x)
        copy_doubles(g->x, x, g->n);
    g->has_gradient = g->screened = false;
    g->value = g->ops->evaluate(g);
    if (g->ridge) {
        double sum = 0;
        for (int64_t k = 0; k < g->n; k++)
            sum += g->ridge[k] * g->x[k] * g->x[k];
        g->value += sum / 2;
    }
    return g->value;
}

void smooth_slopes(struct smooth *g, const int64_t *set, int64_t count, double *out)
{
    g->ops->slopes(g, set, count, out);
    if (g->all_live && !g->ridge)
        return;
    for (int64_t j = 0; j < count; j++) {
        int64_t k = set ? set[j] : j;
        if (g->norm[k] == 0)
            out[j] = 0;
        else if (g->ridge)
            out[j] += g->ridge[k] * g->x[k];
    }
}

const double *smooth_gradient(struct smooth *g)
{
    if (!g->has_gradient)
        smooth_slopes(g, NULL, g->n, g->gradient);
    g->has_gradient = true;
    return g->gradient;
}

void smooth_freeze(struct smooth *g, double damping)
{
    if (!g->quadratic)
        g->ops->freeze(g, damping);
}

void smooth_block(struct smooth *g, const int64_t *rows, int64_t row_count, const int64_t *cols,
                  int64_t col_count, double *out, int64_t stride)
{
    g->ops->block(g, rows, row_count, cols, col_count, out, stride);
    if (!g->ridge)
        return;
    for (int64_t j = 0; j < col_count; j++)
        for (int64_t i = 0; i < row_count; i++)
            if (rows[i] == cols[j])
                out[i + j * stride] += g->ridge[cols[j]];
}

void smooth_product(struct smooth *g, const int64_t *set, int64_t count, const double *v,
                    double *out)
{
    g->ops->product(g, set, count, v, out);
    if (g->ridge)
        for (int64_t j = 0; j < count; j++)
            out[j] += g->ridge[set ? set[j] : j] * v[j];
}
