/* The system states that e minimises e'M e / 2 + q'e subject to the signs. Each round runs
 * conjugate gradients on the coordinates that no sign holds at 0, and then backtracks along the
 * projection of that move, as in More and Toraldo's method for bound constraints. */
#include "solver/newton/projected_cg.h"

#include "solver/base/scalar.h"

enum { HALVINGS = 50 };
static const double SIGMA = 0.01;
static const double ROUND_GAIN = 0.1; /* asked of a round while the signs may still change */

struct search {
    const struct system *system;
    double *e;
    double *slope; /* M e + q */
    double *move, *residual, *conjugate, *product;
    int64_t products; /* that are left */
};

static void multiply(struct search *s, const double *v)
{
    const struct system *system = s->system;
    smooth_product(system->g, system->set, system->count, v, s->product);
    kernels->axpy(system->count, system->mu, v, s->product);
    s->products--;
}

static bool is_held(const struct search *s, int64_t j)
{
    return s->e[j] == 0 && s->system->sign[j] * s->slope[j] > 0;
}

/* Sets the residual of the coordinates that are free, and returns its norm. */
static double free_residual(struct search *s)
{
    for (int64_t j = 0; j < s->system->count; j++)
        s->residual[j] = is_held(s, j) ? 0 : -s->slope[j];
    return sqrt(kernels->dot(s->system->count, s->residual, s->residual));
}

/* The columns' norms stand in for the diagonal of M. */
static double preconditioned(const struct search *s, int64_t j)
{
    double norm = s->system->g->norm[s->system->set[j]];
    return s->residual[j] / (norm * norm);
}

/* Solves M move = residual on the free coordinates. */
static enum outcome conjugate_gradients(struct search *s, double goal)
{
    int64_t count = s->system->count;
    zero_doubles(s->move, count);
    zero_doubles(s->conjugate, count);
    double previous = INFINITY;
    while (s->products > 0 && kernels->dot(count, s->residual, s->residual) > goal * goal) {
        if (watch_poll(s->system->watch))
            return STOPPED;
        double energy = 0;
        for (int64_t j = 0; j < count; j++)
            energy += s->residual[j] * preconditioned(s, j);
        for (int64_t j = 0; j < count; j++)
            s->conjugate[j] = preconditioned(s, j) + energy / previous * s->conjugate[j];
        previous = energy;
        multiply(s, s->conjugate);
        double length = energy / kernels->dot(count, s->conjugate, s->product);
        if (!(length > 0 && isfinite(length)))
            return SINGULAR;
        kernels->axpy(count, length, s->conjugate, s->move);
        for (int64_t j = 0; j < count; j++)
            s->residual[j] -= is_held(s, j) ? 0 : length * s->product[j];
    }
    return DONE;
}

/* Armijo's rule along the projection of e + t move. */
static enum outcome advance(struct search *s)
{
    int64_t count = s->system->count;
    double *change = s->conjugate;
    for (int i = 0; i < HALVINGS; i++) {
        if (watch_poll(s->system->watch))
            return STOPPED;
        double t = ldexp(1, -i);
        for (int64_t j = 0; j < count; j++) {
            bool crosses = s->system->sign[j] * (s->e[j] + t * s->move[j]) < 0;
            change[j] = crosses ? -s->e[j] : t * s->move[j];
        }
        multiply(s, change);
        double descent = -kernels->dot(count, s->slope, change);
        if (kernels->dot(count, change, s->product) / 2 < (1 - SIGMA) * descent) {
            kernels->axpy(count, 1, change, s->e);
            kernels->axpy(count, 1, s->product, s->slope);
            return DONE;
        }
    }
    return NO_DESCENT;
}

static enum outcome minimise(struct search *s, struct effort effort, int64_t *solves)
{
    copy_doubles(s->slope, s->system->values, s->system->count);
    double gain = system_edges(s->system) ? ROUND_GAIN : 0;
    enum outcome outcome = DONE;
    double error = free_residual(s);
    while (outcome == DONE && error > effort.goal && s->products > 0) {
        ++*solves;
        outcome = conjugate_gradients(s, larger(gain * error, effort.goal / 2));
        if (outcome == DONE)
            outcome = advance(s);
        error = free_residual(s);
    }
    if (outcome == STOPPED)
        return STOPPED;
    return error <= effort.enough ? DONE : SINGULAR;
}

enum outcome projected_cg(const struct system *system, struct effort effort, int64_t *solves)
{
    int64_t count = system->count;
    struct pool pool = {0};
    struct search s = {.system = system,
                       .e = pool_zeros(&pool, count, sizeof(double)),
                       .slope = pool_doubles(&pool, count),
                       .move = pool_doubles(&pool, count),
                       .residual = pool_doubles(&pool, count),
                       .conjugate = pool_doubles(&pool, count),
                       .product = pool_doubles(&pool, count),
                       .products = effort.products};
    enum outcome outcome = pool.failed ? NO_MEMORY : minimise(&s, effort, solves);
    if (outcome == DONE)
        copy_doubles(system->values, s.e, count);
    pool_release(&pool);
    return outcome;
}
