#include "solver/smooth/digest.h"

#include "solver/base/scalar.h"
#include "solver/matrices/stored.h"

/* A column must keep this share of its squares when the rows held out and its mean are taken. */
static const double LEAST_SHARE = 1e-2;

/* The terms that cancel in g may be this many times its value, which leaves it ten digits. */
static const double MOST_CANCELLED = 1e5;

struct digested {
    struct smooth g;
    struct digest_share share;
    int64_t side;
    double *q;    /* A'A, bordered by A't and t't, with columns `side` apart */
    double *mean; /* of the frame's columns and target, on the rows that remain */
    double *qx;   /* at the point */
    double loss;  /* at the point */
    double *scratch;
};

static const double *column_of(const struct digested *term, int64_t k)
{
    return term->q + k * term->side;
}

/* out = A'A v, for a v given on `set` */
static void multiply(const struct digested *term, const int64_t *set, int64_t count,
                     const double *v, double *out)
{
    static const double no_shift[PANEL];
    const double *columns[PANEL];
    double factors[PANEL] = {0};
    int waiting = 0;
    zero_doubles(out, term->g.n);
    for (int64_t j = 0; j < count; j++) {
        if (v[j] == 0)
            continue;
        columns[waiting] = column_of(term, set ? set[j] : j);
        factors[waiting++] = v[j];
        if (waiting == PANEL) {
            kernels->panel_axpy(term->g.n, factors, columns, no_shift, out);
            waiting = 0;
        }
    }
    for (int j = 0; j < waiting; j++)
        kernels->axpy(term->g.n, factors[j], columns[j], out);
}

static double evaluate(struct smooth *g)
{
    struct digested *term = (struct digested *)g;
    const double *border = column_of(term, g->n);
    multiply(term, NULL, g->n, g->x, term->qx);
    term->loss =
        (border[g->n] + kernels->dot(g->n, g->x, term->qx)) / 2 - kernels->dot(g->n, g->x, border);
    return term->loss;
}

static void slopes(struct smooth *g, const int64_t *set, int64_t count, double *out)
{
    const struct digested *term = (const struct digested *)g;
    const double *border = column_of(term, g->n);
    for (int64_t j = 0; j < count; j++)
        out[j] = term->qx[set ? set[j] : j] - border[set ? set[j] : j];
}

static struct yardstick yardstick(struct smooth *g)
{
    const struct digested *term = (const struct digested *)g;
    return (struct yardstick){
        .size = sqrt(larger(2 * term->loss, 1e-12 * column_of(term, g->n)[g->n]))};
}

static void block(struct smooth *g, const int64_t *rows, int64_t row_count, const int64_t *cols,
                  int64_t col_count, double *out, int64_t stride)
{
    for (int64_t j = 0; j < col_count; j++) {
        const double *column = column_of((const struct digested *)g, cols[j]);
        for (int64_t i = 0; i < row_count; i++)
            out[i + j * stride] = column[rows[i]];
    }
}

static void product(struct smooth *g, const int64_t *set, int64_t count, const double *v,
                    double *out)
{
    const struct digested *term = (const struct digested *)g;
    multiply(term, set, count, v, term->scratch);
    for (int64_t j = 0; j < count; j++)
        out[j] = term->scratch[set ? set[j] : j];
}

/* ---- The point ---- */

bool digest_is_sound(const struct smooth *g)
{
    const struct digested *term = (const struct digested *)g;
    double cancelled = column_of(term, g->n)[g->n];
    for (int64_t k = 0; k < g->n; k++)
        cancelled += column_of(term, k)[k] * g->x[k] * g->x[k];
    return cancelled < MOST_CANCELLED * 2 * term->loss;
}

/* The coefficient of the frame's ones. */
static double framed_intercept(const struct digested *term)
{
    const struct smooth *g = &term->g;
    return term->share.whole->intercept ? term->mean[g->n] - kernels->dot(g->n, g->x, term->mean)
                                        : 0;
}

double digest_intercept(const struct smooth *g)
{
    const struct digested *term = (const struct digested *)g;
    const struct digest *whole = term->share.whole;
    double b = whole->target_shift + framed_intercept(term);
    for (int64_t k = 0; whole->frame.shift && k < g->n; k++)
        b -= whole->frame.shift[k] * g->scale[k] * g->x[k];
    return g->unit * b;
}

double digest_residual_norm(const struct smooth *g)
{
    return sqrt(2 * ((const struct digested *)g)->loss) * g->unit;
}

double digest_held_out_loss(struct smooth *g)
{
    const struct digested *term = (const struct digested *)g;
    const double *held_out = term->share.held_out;
    double *v = term->scratch;
    copy_doubles(v, g->x, g->n);
    v[g->n] = -1;
    v[g->n + 1] = framed_intercept(term);
    double weight = held_out[term->side * term->side - 1];
    return products_square(term->side, held_out, v) / (2 * weight) * g->unit * g->unit;
}

/* ---- Opening ---- */

/* Fills q's upper triangle and the means. The rows that remain are given the weight of all. */
static void take_share(struct digested *term)
{
    const struct digest *whole = term->share.whole;
    int64_t side = term->side;
    copy_doubles(term->q, whole->products, side * side);
    if (term->share.held_out)
        products_add(side, -1, term->share.held_out, term->q);
    const double *sums = column_of(term, side - 1);
    double gain = whole->products[side * side - 1] / sums[side - 1];
    for (int64_t k = 0; k < side - 1; k++) {
        double *column = term->q + k * side;
        term->mean[k] = sums[k] / sums[side - 1];
        if (whole->intercept)
            kernels->axpy(k + 1, -term->mean[k], sums, column);
        kernels->column_copy(k + 1, gain, column, 0, NULL, column);
    }
}

/* False if some column's digits are lost. */
static bool measure_columns(struct digested *term, bool standardize, double *norm,
                            double *deviation)
{
    const struct digest_share *share = &term->share;
    const struct digest *whole = share->whole;
    double weight = whole->products[term->side * term->side - 1];
    for (int64_t k = 0; k < term->g.n; k++) {
        double squares = column_of(term, k)[k];
        double spread = standardize && !whole->intercept
                            ? squares - weight * term->mean[k] * term->mean[k]
                            : squares;
        double before = whole->products[k * (term->side + 1)];
        bool live = spread > LEAST_SHARE * before;
        double value = 0;
        if (!live && before != 0 &&
            !(share->is_constant && share->is_constant(share->context, k, &value) &&
              (whole->intercept || value == 0)))
            return false;
        norm[k] = live ? sqrt(squares) : 0;
        deviation[k] = live ? sqrt(spread / weight) / term->g.scale[k] : 0;
    }
    int64_t target = term->g.n * (term->side + 1);
    return term->q[target] > LEAST_SHARE * whole->products[target];
}

riata_error digest_open(const struct smooth_request *request, struct pool *pool, struct smooth **g)
{
    static const struct smooth_ops ops = {.evaluate = evaluate,
                                          .slopes = slopes,
                                          .yardstick = yardstick,
                                          .block = block,
                                          .product = product};
    const struct digest *whole = request->digest->whole;
    struct digested *term = pool_zeros(pool, 1, sizeof *term);
    if (!term)
        return RIATA_ERROR_MEMORY;
    smooth_init(&term->g, &ops, whole->frame.matrix->cols, pool);
    term->share = *request->digest;
    term->side = frame_side(&whole->frame);
    term->q = pool_doubles(pool, term->side * term->side);
    term->mean = pool_doubles(pool, term->side);
    term->qx = pool_doubles(pool, term->side);
    term->scratch = pool_doubles(pool, term->side);
    double *norm = pool_doubles(pool, term->side);
    double *deviation = pool_doubles(pool, term->side);
    if (pool->failed)
        return RIATA_ERROR_MEMORY;
    *g = &term->g;
    term->g.quadratic = true;
    term->g.unit = whole->unit;
    term->g.scale = whole->frame.scale;
    term->g.norm = norm;
    term->g.deviation = deviation;
    take_share(term);
    if (!measure_columns(term, request->problem->standardize, norm, deviation))
        return RIATA_ERROR_INPUT;
    gram_mirror(term->q, term->g.n, term->side);
    smooth_move(*g, term->g.x);
    smooth_gradient(*g);
    return RIATA_OK;
}
