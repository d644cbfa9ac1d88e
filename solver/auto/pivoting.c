#include "solver/auto/pivoting.h"

#include "solver/linalg/inverse.h"
#include "solver/smooth/linear.h"

enum { LARGEST_FACE = 256, MOST_ROUNDS = 60, MOST_REFINEMENTS = 3 };

/* A coordinate of the face. From `low` to `high` the l1 term has the slope `pull`. */
struct member {
    double z, low, high, pull;
};

struct pivoting {
    const struct task *whole;
    struct design *design; /* of one block */
    double ridge;

    /* By coordinate of the block. */
    struct coordinates block;
    double *x, *slopes, *scores;
    double *null_residual, *residual;
    bool *on_face;

    /* By slot of the inverse. */
    struct inverse inverse;
    int64_t *face;
    struct member *members;
    double *column, *step;
};

riata_error pivoting_open(const struct task *whole, struct watch *watch, struct pool *pool,
                          struct pivoting **solver)
{
    const riata_matrix *matrix = whole->g->design->block_matrix;
    int64_t n = matrix->cols;
    int64_t room = least(n, LARGEST_FACE);
    struct pivoting *s = *solver = pool_take(pool, 1, sizeof *s);
    if (!s)
        return RIATA_ERROR_MEMORY;
    *s = (struct pivoting){.whole = whole,
                           .ridge = whole->problem->ridge,
                           .slopes = pool_doubles(pool, n),
                           .scores = pool_doubles(pool, n),
                           .null_residual = pool_doubles(pool, n),
                           .residual = pool_doubles(pool, n),
                           .on_face = pool_zeros(pool, n, sizeof *s->on_face),
                           .face = pool_indices(pool, room + 1),
                           .members = pool_take(pool, room, sizeof *s->members),
                           .column = pool_doubles(pool, room + 1),
                           .step = pool_zeros(pool, square_stride(room), sizeof *s->step)};
    inverse_open(&s->inverse, room, pool);
    if (pool->failed)
        return RIATA_ERROR_MEMORY;
    struct design_request request = {.weight = 1, .watch = watch};
    return matrix->kind->open(matrix, &request, pool, &s->design);
}

/* ---- The face ---- */

/* Coordinate k, on the side of 0 that has the sign of `side`. */
static struct member member_at(const struct pivoting *s, int64_t k, double side)
{
    const struct coordinates *c = &s->block;
    double weight = c->w * c->factor[k];
    struct member member = {s->x[k], c->lower ? c->lower[k] : -INFINITY,
                            c->upper ? c->upper[k] : INFINITY, copysign(weight, side)};
    if (weight > 0)
        *(side > 0 ? &member.low : &member.high) = 0;
    return member;
}

static bool is_free(const struct pivoting *s, int64_t k)
{
    const struct coordinates *c = &s->block;
    double x = s->x[k];
    return x != 0 && (!c->lower || x > c->lower[k]) && (!c->upper || x < c->upper[k]);
}

static bool join(struct pivoting *s, int64_t k, double side)
{
    int64_t slot = s->inverse.size;
    s->face[slot] = k;
    s->design->ops->gram(s->design, s->face, slot + 1, &k, 1, s->column, slot + 1);
    s->column[slot] += s->ridge;
    if (!inverse_append(&s->inverse, s->column))
        return false;
    s->members[slot] = member_at(s, k, side);
    s->on_face[k] = true;
    return true;
}

static void leave(struct pivoting *s, int64_t slot)
{
    s->on_face[s->face[slot]] = false;
    inverse_remove(&s->inverse, slot, s->step);
    s->face[slot] = s->face[s->inverse.size];
    s->members[slot] = s->members[s->inverse.size];
}

static void forget_face(struct pivoting *s)
{
    for (int64_t slot = 0; slot < s->inverse.size; slot++)
        s->on_face[s->face[slot]] = false;
    inverse_clear(&s->inverse);
}

/* Makes the face that of x, whatever the last block left. */
static bool find_face(struct pivoting *s)
{
    int64_t count = 0;
    for (int64_t k = 0; k < s->block.n; k++)
        count += is_free(s, k);
    if (count > s->inverse.room)
        return false;
    zero_doubles(s->step, s->inverse.size);
    for (int64_t slot = s->inverse.size - 1; slot >= 0; slot--) {
        int64_t k = s->face[slot];
        if (is_free(s, k))
            s->members[slot] = member_at(s, k, s->x[k]);
        else
            leave(s, slot);
    }
    for (int64_t k = 0; s->inverse.size < count; k++)
        if (is_free(s, k) && !s->on_face[k] && !join(s, k, s->x[k]))
            return false;
    return true;
}

/* ---- Steps ---- */

/* Goes along the step until a member reaches its edge, and returns its slot; -1 if none does. */
static int64_t advance(struct pivoting *s)
{
    int64_t size = s->inverse.size;
    int64_t blocking = -1;
    double t = 1;
    double edge = 0;
    for (int64_t slot = 0; slot < size; slot++) {
        const struct member *member = &s->members[slot];
        double z = member->z + t * s->step[slot];
        double within = clip(z, member->low, member->high);
        if (within != z) {
            blocking = slot;
            edge = within;
            t = (edge - member->z) / s->step[slot];
        }
    }
    for (int64_t slot = 0; slot < size; slot++) {
        struct member *member = &s->members[slot];
        member->z = clip(member->z + t * s->step[slot], member->low, member->high);
        s->step[slot] *= 1 - t;
    }
    if (blocking >= 0)
        s->x[s->face[blocking]] = edge;
    return blocking;
}

/* Newton steps to the minimiser on the face, or on what is left of the face. */
static bool descend(struct pivoting *s)
{
    for (int64_t slot = 0; slot < s->inverse.size; slot++)
        s->column[slot] = -(s->slopes[s->face[slot]] + s->members[slot].pull);
    inverse_multiply(&s->inverse, s->column, s->step);
    if (!(fabs(kernels->dot(s->inverse.size, s->step, s->step)) < INFINITY))
        return false;
    for (int64_t slot = advance(s); slot >= 0; slot = advance(s))
        leave(s, slot);
    for (int64_t slot = 0; slot < s->inverse.size; slot++)
        s->x[s->face[slot]] = s->members[slot].z;
    return true;
}

/* Finds the slopes from the data, and returns the residual's norm. */
static double evaluate(struct pivoting *s)
{
    int64_t n = s->block.n;
    copy_doubles(s->residual, s->null_residual, n);
    s->design->ops->apply(s->design, s->x, s->residual);
    s->design->ops->adjoint(s->design, s->residual, NULL, n, s->slopes);
    if (s->ridge > 0)
        kernels->axpy(n, s->ridge, s->x, s->slopes);
    return sqrt(kernels->dot(n, s->residual, s->residual));
}

/* Neighbours' columns are nearly alike, so of each run of violators the peak alone joins. Returns
 * how many did, or -1 if one could not. */
static int64_t join_peaks(struct pivoting *s, double negligible)
{
    double *scores = s->scores;
    int64_t n = s->block.n;
    int64_t before = s->inverse.size;
    for (int64_t slot = 0; slot < before; slot++)
        scores[s->face[slot]] = 0;
    for (int64_t k = 0; k < n; k++) {
        if (scores[k] <= negligible)
            continue;
        while (k + 1 < n && scores[k + 1] > scores[k])
            k++;
        if (!join(s, k, s->x[k] != 0 ? s->x[k] : -s->slopes[k]))
            return -1;
        while (k + 1 < n && scores[k + 1] <= scores[k] && scores[k + 1] > negligible)
            k++;
    }
    return s->inverse.size - before;
}

static bool iterate(struct pivoting *s, double kkt)
{
    double null_size = sqrt(kernels->dot(s->block.n, s->null_residual, s->null_residual));
    for (int round = 0, refinements = 0; round < MOST_ROUNDS; round++) {
        double goal = kkt * larger(evaluate(s), 1e-6 * null_size);
        struct optimality found = kernels->optimality(&s->block, s->scores);
        if (found.worst <= goal)
            return isfinite(found.mass);
        /* A borrowed start is first fitted to this block on its own face. */
        int64_t joined = round > 0 || s->inverse.size == 0 ? join_peaks(s, goal / 2) : 0;
        refinements = joined ? 0 : refinements + 1;
        if (joined < 0 || refinements > MOST_REFINEMENTS || !descend(s))
            break;
    }
    return false;
}

bool pivoting_solve(struct pivoting *solver, int64_t first, double kkt, double *x)
{
    const struct task *whole = solver->whole;
    int64_t n = solver->design->cols;
    solver->x = x;
    solver->block = (struct coordinates){.n = n,
                                         .x = x,
                                         .slope = solver->slopes,
                                         .norm = solver->design->norm,
                                         .factor = whole->factor + first,
                                         .w = whole->w,
                                         .lower = whole->lower ? whole->lower + first : NULL,
                                         .upper = whole->upper ? whole->upper + first : NULL};
    kernels->column_copy(n, -1 / whole->g->unit, whole->problem->target + first, 0, NULL,
                         solver->null_residual);
    bool solved = find_face(solver) && iterate(solver, kkt);
    if (!solved)
        forget_face(solver);
    return solved;
}
