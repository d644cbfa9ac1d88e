/* Lemke's complementary pivoting on y - N x - x0 (1, ..., 1)' = z, until x0 leaves the basis B.
 *
 * Ties in the ratio test are broken by the lexicographic rule (Cottle, Pang and Stone, The Linear
 * Complementarity Problem), under which no basis comes twice. */
#include "solver/base/scalar.h"
#include "solver/newton/lcp.h"

static const double TIE = 1e-13; /* relative; closer numbers differ by rounding alone */
enum { PIVOTS_A_VARIABLE = 50 };

/* Variable i is y_i, variable size + i is x_i, and variable 2 size is x0. */
struct tableau {
    int64_t size;
    double *rows;   /* B^-1 (z, I), row by row */
    double *column; /* B^-1 times the column of the variable that enters */
    int64_t *basic; /* the variable of each row */
};

static double *row_of(const struct tableau *t, int64_t i)
{
    return t->rows + i * (t->size + 1);
}

static void load_column(struct tableau *t, const struct profile *matrix, int64_t variable)
{
    for (int64_t i = 0; i < t->size; i++) {
        const double *inverse = row_of(t, i) + 1;
        t->column[i] =
            variable < t->size
                ? inverse[variable]
                : -kernels->dot(t->size, inverse, profile_column(matrix, variable - t->size));
    }
}

/* Whether row i comes before row j, each divided by its entry of the column. In a tie of the
 * values x0 goes first, which ends the method. */
static bool precedes(const struct tableau *t, int64_t i, int64_t j)
{
    for (int64_t k = 0; k <= t->size; k++) {
        double a = row_of(t, i)[k] * fabs(t->column[j]);
        double b = row_of(t, j)[k] * fabs(t->column[i]);
        if (fabs(a - b) > TIE * (fabs(a) + fabs(b)))
            return a < b;
        if (most(t->basic[i], t->basic[j]) == 2 * t->size)
            return t->basic[i] > t->basic[j];
    }
    return false;
}

/* The first of the rows whose entry of the column exceeds `floor`, or -1. */
static int64_t first_row(const struct tableau *t, double floor)
{
    int64_t first = -1;
    for (int64_t i = 0; i < t->size; i++)
        if (t->column[i] > floor && (first < 0 || precedes(t, i, first)))
            first = i;
    return first;
}

/* The row whose variable reaches 0 first, or -1 on a ray. */
static int64_t ratio_test(const struct tableau *t)
{
    double largest = 0;
    for (int64_t i = 0; i < t->size; i++)
        largest = larger(largest, fabs(t->column[i]));
    return first_row(t, LEAST_PIVOT * largest);
}

/* Returns the variable that leaves. What cancels becomes an exact 0, so that ties stay ties. */
static int64_t pivot(struct tableau *t, int64_t row, int64_t entering)
{
    double *source = row_of(t, row);
    for (int64_t k = 0; k <= t->size; k++)
        source[k] /= t->column[row];
    for (int64_t i = 0; i < t->size; i++) {
        double *target = row_of(t, i);
        double factor = t->column[i];
        for (int64_t k = 0; i != row && k <= t->size; k++) {
            double rest = target[k] - factor * source[k];
            target[k] = fabs(rest) > TIE * fabs(target[k]) ? rest : 0;
        }
    }
    int64_t leaving = t->basic[row];
    t->basic[row] = entering;
    return leaving;
}

static enum outcome follow_path(struct tableau *t, const struct lcp *lcp, struct watch *watch)
{
    int64_t size = t->size;
    for (int64_t i = 0; i < size; i++) {
        row_of(t, i)[0] = lcp->z[i];
        row_of(t, i)[1 + i] = 1;
        t->column[i] = -1;
        t->basic[i] = i;
    }
    int64_t row = first_row(t, -INFINITY);
    if (row < 0 || lcp->z[row] >= 0)
        return DONE;
    int64_t entering = 2 * size;
    for (int64_t pivots = 0; pivots < PIVOTS_A_VARIABLE * size; pivots++) {
        int64_t leaving = pivot(t, row, entering);
        if (leaving == 2 * size)
            return DONE;
        if (watch_poll(watch))
            return STOPPED;
        entering = (leaving + size) % (2 * size); /* its complement */
        load_column(t, &lcp->matrix, entering);
        row = ratio_test(t);
        if (row < 0)
            return SINGULAR; /* a definite N has no ray */
    }
    return UNFINISHED;
}

/* The pivots pile up rounding, so x is computed afresh from the last basis. */
static enum outcome read_answer(const struct tableau *t, struct lcp *lcp, struct watch *watch)
{
    int64_t count = 0;
    for (int64_t i = 0; i < t->size; i++)
        if (t->basic[i] >= t->size)
            lcp->basis[count++] = t->basic[i] - t->size;
    enum outcome outcome = lcp_try_basis(lcp, count, watch);
    return outcome == UNFINISHED ? DONE : outcome; /* what is negative there is rounding */
}

enum outcome lemke(struct lcp *lcp, struct watch *watch)
{
    int64_t size = lcp->matrix.size;
    struct pool pool = {0};
    struct tableau t = {.size = size,
                        .rows = pool_zeros(&pool, size * (size + 1), sizeof(double)),
                        .column = pool_doubles(&pool, size),
                        .basic = pool_indices(&pool, size)};
    enum outcome outcome = pool.failed ? NO_MEMORY : follow_path(&t, lcp, watch);
    if (outcome == DONE)
        outcome = read_answer(&t, lcp, watch);
    pool_release(&pool);
    return outcome;
}
