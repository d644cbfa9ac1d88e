/* A g that the caller's functions give.
 *
 * The certificate measures coordinate k's violation against max(|slope_k|, size * sqrt(H_kk)),
 * taken at u = 0, where size^2 / 2 is about what g gains along its steepest coordinate. For a
 * quadratic that is the certificate of quadratic.c, and rescaling a coordinate or g changes it no
 * more than that one. Without hessian_block, the diagonal costs one product a coordinate. */
#include "solver/base/fault.h"
#include "solver/base/scalar.h"
#include "solver/kernels/kernels.h"
#include "solver/smooth/smooth.h"

#include <float.h>

enum { CHUNK = 16 }; /* columns of the Hessian asked for at once, where the choice is ours */

struct callback {
    struct smooth g;
    const riata_problem *problem;
    struct watch *watch;
    double size;    /* 0 if the gradient at 0 is 0, until a point off 0 is certified */
    double *scale;  /* u = scale * x */
    double *u;      /* at the point */
    double *frozen; /* the u of the Hessian */
    int64_t *all;   /* 0 to n - 1 */
    double *spread; /* the argument of hessian_product; 0 between calls */
    double *answer; /* what a callback returns: one vector, or CHUNK from hessian_block */
};

static double evaluate(struct smooth *g)
{
    const struct callback *term = (struct callback *)g;
    kernels->column_copy(g->n, 1, g->x, 0, term->scale, term->u);
    return term->problem->value(term->problem->context, term->u);
}

static void gather(const struct callback *term, const int64_t *set, int64_t count, double *out)
{
    for (int64_t j = 0; j < count; j++)
        out[j] = term->scale[set[j]] * term->answer[set[j]];
}

static void slopes(struct smooth *g, const int64_t *set, int64_t count, double *out)
{
    const struct callback *term = (struct callback *)g;
    term->problem->gradient(term->problem->context, term->u, term->answer);
    gather(term, set ? set : term->all, count, out);
}

/* Where 0 minimises g, the start's distance from it is the only size that there is. */
static struct yardstick yardstick(struct smooth *g)
{
    struct callback *term = (struct callback *)g;
    if (term->size == 0)
        for (int64_t k = 0; k < g->n; k++)
            term->size = larger(term->size, g->norm[k] * fabs(g->x[k]));
    return (struct yardstick){.size = term->size > 0 ? term->size : 1};
}

static void freeze(struct smooth *g, double damping)
{
    const struct callback *term = (struct callback *)g;
    (void)damping;
    copy_doubles(term->frozen, term->u, g->n);
}

/* Leaves in `answer` the caller's Hessian times v, which is given on `set` in our coordinates. */
static void ask_product(const struct callback *term, const int64_t *set, int64_t count,
                        const double *v)
{
    for (int64_t j = 0; j < count; j++)
        term->spread[set[j]] = term->scale[set[j]] * v[j];
    term->problem->hessian_product(term->problem->context, term->frozen, term->spread,
                                   term->answer);
    for (int64_t j = 0; j < count; j++)
        term->spread[set[j]] = 0;
}

/* Leaves in `answer` the caller's Hessian on at most CHUNK columns. */
static void ask_block(const struct callback *term, const int64_t *rows, int64_t row_count,
                      const int64_t *cols, int64_t col_count)
{
    term->problem->hessian_block(term->problem->context, term->frozen, rows, row_count, cols,
                                 col_count, term->answer);
}

static void block(struct smooth *g, const int64_t *rows, int64_t row_count, const int64_t *cols,
                  int64_t col_count, double *out, int64_t stride)
{
    const struct callback *term = (struct callback *)g;
    for (int64_t j = 0; j < col_count && row_count > 0; j++, out += stride) {
        if (watch_poll(term->watch))
            return;
        if (!term->problem->hessian_block) {
            ask_product(term, cols + j, 1, &(double){1});
            gather(term, rows, row_count, out);
            continue;
        }
        if (j % CHUNK == 0)
            ask_block(term, rows, row_count, cols + j, least(col_count - j, CHUNK));
        const double *column = term->answer + j % CHUNK * row_count;
        for (int64_t i = 0; i < row_count; i++)
            out[i] = term->scale[rows[i]] * column[i] * term->scale[cols[j]];
    }
}

/* Asks only for the columns where v is not 0. Ends early if the watch stops. */
static void product_by_blocks(const struct callback *term, const int64_t *set, int64_t count,
                              const double *v, double *out)
{
    zero_doubles(out, count);
    for (int64_t next = 0; next < count && !watch_poll(term->watch);) {
        int64_t cols[CHUNK];
        double factors[CHUNK] = {0};
        int64_t found = 0;
        for (; next < count && found < CHUNK; next++) {
            cols[found] = set[next];
            factors[found] = term->scale[set[next]] * v[next];
            found += v[next] != 0;
        }
        if (found)
            ask_block(term, set, count, cols, found);
        for (int64_t j = 0; j < found; j++)
            kernels->axpy(count, factors[j], term->answer + j * count, out);
    }
    for (int64_t i = 0; i < count; i++)
        out[i] *= term->scale[set[i]];
}

static void product(struct smooth *g, const int64_t *set, int64_t count, const double *v,
                    double *out)
{
    const struct callback *term = (struct callback *)g;
    set = set ? set : term->all;
    if (!term->problem->hessian_product) {
        product_by_blocks(term, set, count, v, out);
        return;
    }
    ask_product(term, set, count, v);
    gather(term, set, count, out);
}

/* ---- Opening, while the scale is 1 ---- */

/* The Hessian's diagonal at 0. What the watch leaves no time for stays 0. */
static void find_diagonal(struct callback *term, double *diagonal)
{
    int64_t n = term->g.n;
    for (int64_t first = 0; first < n; first += CHUNK) {
        double square[CHUNK * CHUNK] = {0};
        int64_t count = least(n - first, CHUNK);
        block(&term->g, term->all + first, count, term->all + first, count, square, CHUNK);
        for (int64_t j = 0; j < count; j++)
            diagonal[first + j] = square[j + j * CHUNK];
    }
}

static riata_error check_origin(const struct callback *term, const double *diagonal,
                                riata_fault *fault)
{
    const char *hessian = term->problem->hessian_block ? "hessian_block" : "hessian_product";
    for (int64_t k = 0; k < term->g.n; k++) {
        if (!isfinite(term->g.gradient[k]))
            return fault_at(fault, "gradient", k,
                            "the gradient at u = 0 holds %g; g must be smooth there",
                            term->g.gradient[k]);
        if (!isfinite(diagonal[k]))
            return fault_at(fault, hessian, k,
                            "the Hessian's diagonal at u = 0 holds %g; g must be smooth there",
                            diagonal[k]);
    }
    return RIATA_OK;
}

/* The largest |slope| / sqrt(curvature) at 0 promises a gain of half its square. A curvature that
 * is tiny only near 0 promises far too much, which would loosen the certificate of every other
 * coordinate, so Newton's step is halved until g bears it out. */
static double find_size(struct callback *term, const double *diagonal)
{
    const double *slope = term->g.gradient;
    double size = 0;
    int64_t steepest = 0;
    bool level = true;
    for (int64_t k = 0; k < term->g.n; k++) {
        level &= slope[k] == 0;
        if (diagonal[k] > 0 && fabs(slope[k]) / sqrt(diagonal[k]) > size) {
            size = fabs(slope[k]) / sqrt(diagonal[k]);
            steepest = k;
        }
    }
    if (size == 0)
        return level ? 0 : 1; /* g is flat wherever it slopes, and the size cancels */
    double gain = smaller(size * size, DBL_MAX);
    while (gain > 1e-12 * fabs(term->g.value) && !watch_poll(term->watch)) {
        term->u[steepest] = clip(-gain / slope[steepest], -DBL_MAX, DBL_MAX);
        if (term->problem->value(term->problem->context, term->u) <= term->g.value - gain / 4)
            break;
        gain /= 2;
    }
    term->u[steepest] = 0;
    return gain > 0 ? sqrt(gain) : size;
}

/* Turns the diagonal into the norms, and scales the coordinates by them. One with neither slope
 * nor curvature at 0 may come alive elsewhere, and is held to the strictest of the others. */
static void find_norms(struct callback *term, bool as_posed, double *norm)
{
    struct smooth *g = &term->g;
    double strictest = INFINITY;
    for (int64_t k = 0; k < g->n; k++) {
        norm[k] = sqrt(larger(norm[k], 0));
        if (term->size > 0)
            norm[k] = larger(norm[k], fabs(g->gradient[k]) / term->size);
        strictest = norm[k] > 0 ? smaller(strictest, norm[k]) : strictest;
    }
    for (int64_t k = 0; k < g->n; k++) {
        if (norm[k] == 0)
            norm[k] = isfinite(strictest) ? strictest : 1;
        term->scale[k] = as_posed ? 1 : inverse_power_of_two(norm[k]);
        norm[k] *= term->scale[k];
        g->gradient[k] *= term->scale[k];
    }
}

static riata_error measure(struct callback *term, const struct smooth_request *request,
                           double *norm)
{
    struct smooth *g = &term->g;
    for (int64_t k = 0; k < g->n; k++) {
        term->all[k] = k;
        term->scale[k] = 1;
    }
    if (!isfinite(smooth_move(g, g->x)))
        return fault_in(request->fault, "value",
                        "g is %g at u = 0; shift its argument so that 0 lies inside its domain",
                        g->value);
    slopes(g, NULL, g->n, g->gradient);
    g->has_gradient = true;
    find_diagonal(term, norm);
    riata_error error = check_origin(term, norm, request->fault);
    if (error)
        return error;
    term->size = find_size(term, norm);
    find_norms(term, request->as_posed, norm);
    return RIATA_OK;
}

riata_error callback_open(const struct smooth_request *request, struct pool *pool,
                          struct smooth **g)
{
    static const struct smooth_ops ops = {evaluate, slopes,  yardstick, freeze,
                                          block,    product, NULL};
    const riata_problem *problem = request->problem;
    int64_t n = problem->coefficients;
    struct callback *term = pool_zeros(pool, 1, sizeof *term);
    if (!term)
        return RIATA_ERROR_MEMORY;
    smooth_init(&term->g, &ops, n, pool);
    term->problem = problem;
    term->watch = request->watch;
    term->g.scale = term->scale = pool_doubles(pool, n);
    term->u = pool_doubles(pool, n);
    term->frozen = pool_zeros(pool, n, sizeof(double));
    term->all = pool_indices(pool, n);
    term->spread = pool_zeros(pool, n, sizeof(double));
    term->answer = pool_take(pool, n, (problem->hessian_block ? CHUNK : 1) * sizeof(double));
    double *norm = pool_doubles(pool, n);
    if (pool->failed)
        return RIATA_ERROR_MEMORY;
    term->g.norm = norm;
    *g = &term->g;
    return measure(term, request, norm);
}
