#include "solver/linalg/cholesky.h"

#include <cblas.h>
#include <lapacke.h>

#include "solver/base/scalar.h"

enum {
    FEW = 16,     /* rows that join one by one */
    SMALL = 48,   /* up to this size, a call of BLAS costs more than its speed saves */
    STRETCH = 256 /* columns factored between two looks at the watch */
};

static double *entry(const struct cholesky *factor, int64_t i, int64_t j)
{
    return factor->l.values + (factor->l.offset[j] + i);
}

static bool allocate(struct cholesky *factor, int64_t columns, int64_t values)
{
    *factor = (struct cholesky){.column_room = columns, .value_room = values};
    factor->l.end = pool_indices(&factor->pool, columns);
    factor->l.offset = pool_indices(&factor->pool, columns);
    factor->l.inverse = pool_doubles(&factor->pool, columns);
    factor->l.values = pool_doubles(&factor->pool, values);
    factor->member = pool_indices(&factor->pool, columns);
    factor->work = pool_doubles(&factor->pool, columns);
    if (!factor->pool.failed)
        return true;
    cholesky_free(factor);
    return false;
}

static enum factoring fail(struct cholesky *factor, enum factoring cause)
{
    factor->l.size = 0;
    return cause;
}

/* Copies column j of the block, from row `from` down, out of the matrix. */
static void fetch(struct cholesky *factor, const struct profile *matrix, int64_t from, int64_t j)
{
    const int64_t *member = factor->member;
    int64_t source = matrix->offset[member[j]];
    double *column = entry(factor, from, j);
    for (int64_t i = from; i < factor->l.end[j]; i++)
        column[i - from] = matrix->values[source + member[i]];
    if (from == j)
        column[0] *= 1 + factor->shift;
}

/* ---- Banded ---- */

/* Returns the number of entries of the factor, and records its shape if there is room. */
static int64_t lay_out(struct cholesky *factor, const struct profile *matrix,
                       const int64_t *members, int64_t count)
{
    int64_t entries = 0;
    for (int64_t j = 0, end = 0; j < count; j++) {
        while (end < count && members[end] < matrix->end[members[j]])
            end++;
        if (j < factor->column_room) {
            factor->member[j] = members[j];
            factor->l.end[j] = end;
            factor->l.offset[j] = entries - j;
        }
        entries += end - j;
    }
    return entries;
}

static enum factoring factor_band(struct cholesky *factor, const struct profile *matrix,
                                  const int64_t *members, int64_t count, double shift,
                                  struct watch *watch)
{
    int64_t entries = lay_out(factor, matrix, members, count);
    if (count > factor->column_room || entries > factor->value_room) {
        cholesky_free(factor);
        if (!allocate(factor, 2 * count, entries + entries / 2))
            return OUT_OF_MEMORY;
        lay_out(factor, matrix, members, count);
    }
    factor->l.size = count;
    factor->stride = 0;
    factor->shift = shift;
    for (int64_t from = 0; from < count; from += STRETCH) {
        if (from && watch_poll(watch))
            return fail(factor, INTERRUPTED);
        int64_t to = least(from + STRETCH, count);
        for (int64_t j = from; j < to; j++)
            fetch(factor, matrix, j, j);
        if (!kernels->factor(&factor->l, from, to))
            return fail(factor, NOT_DEFINITE);
    }
    return FACTORED;
}

/* ---- Dense ---- */

/* Moves the live slots to the front of `to`, which may be the factor itself. */
static void compact(struct cholesky *to, const struct cholesky *from)
{
    int64_t size = from->l.size;
    int64_t live = 0;
    for (int64_t j = 0; j < size; j++) {
        if (from->member[j] < 0)
            continue;
        double *column = to->l.values + live * to->stride;
        const double *source = entry(from, 0, j);
        for (int64_t i = j, row = live; i < size;) {
            int64_t start = i;
            while (i < size && from->member[i] >= 0)
                i++;
            if (column + row != source + start)
                memmove(column + row, source + start, (size_t)(i - start) * sizeof *column);
            row += i++ - start;
        }
        to->l.inverse[live] = from->l.inverse[j];
        to->member[live++] = from->member[j];
    }
    to->l.size = live;
}

static bool make_room(struct cholesky *factor, int64_t joining)
{
    compact(factor, factor);
    int64_t size = factor->l.size + joining;
    if (size <= factor->stride)
        return true;
    int64_t stride = square_stride(size + size / 4);
    struct cholesky grown;
    if (!allocate(&grown, stride, stride * stride))
        return false;
    grown.stride = stride;
    grown.shift = factor->shift;
    compact(&grown, factor);
    cholesky_free(factor);
    *factor = grown;
    return true;
}

/* With the old factor L and the new rows [B C]: B = B L^-T, then C - B B' is factored. */
static bool border(struct cholesky *factor, int64_t old)
{
    int size = (int)factor->l.size;
    int count = size - (int)old;
    int stride = (int)factor->stride;
    if (old == 0 && size <= SMALL)
        return kernels->factor(&factor->l, 0, size);
    double *corner = entry(factor, old, old);
    if (old > 0) {
        double *rows = entry(factor, old, 0);
        cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, count,
                    (int)old, 1, factor->l.values, stride, rows, stride);
        cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, count, (int)old, -1, rows, stride, 1,
                    corner, stride);
    }
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', count, corner, stride))
        return false;
    for (int64_t j = old; j < size; j++) {
        factor->l.inverse[j] = 1 / *entry(factor, j, j);
        if (!isfinite(factor->l.inverse[j])) /* dpotrf lets NaN through */
            return false;
    }
    return true;
}

/* The same for one new row, which spares BLAS's copy of the whole factor. */
static bool append_row(struct cholesky *factor, const struct profile *matrix, int64_t member)
{
    int64_t old = factor->l.size;
    const double *source = profile_column(matrix, member);
    double *row = factor->work;
    for (int64_t j = 0; j < old; j++) {
        row[j] = source[factor->member[j]];
        factor->l.end[j] = old;
        factor->l.offset[j] = j * factor->stride;
    }
    kernels->forward(&factor->l, row);
    double pivot = source[member] * (1 + factor->shift) - kernels->dot(old, row, row);
    if (!(pivot > 0))
        return false;
    row[old] = sqrt(pivot);
    factor->l.inverse[old] = 1 / row[old];
    factor->l.offset[old] = old * factor->stride;
    factor->member[factor->l.size++] = member;
    for (int64_t j = 0; j <= old; j++)
        *entry(factor, old, j) = row[j];
    return true;
}

static bool append_rows(struct cholesky *factor, const struct profile *matrix,
                        const int64_t *members, int64_t count)
{
    int64_t old = factor->l.size;
    if (count <= FEW && old > 0) {
        for (int64_t j = 0; j < count; j++)
            if (!append_row(factor, matrix, members[j]))
                return false;
        return true;
    }
    factor->l.size = old + count;
    for (int64_t j = 0; j < count; j++)
        factor->member[old + j] = members[j];
    for (int64_t j = 0; j < old + count; j++) {
        factor->l.end[j] = old + count;
        factor->l.offset[j] = j * factor->stride;
        fetch(factor, matrix, most(j, old), j);
    }
    return border(factor, old);
}

enum factoring cholesky_append(struct cholesky *factor, const struct profile *matrix,
                               const int64_t *members, int64_t count, struct watch *watch)
{
    if (!make_room(factor, count))
        return fail(factor, OUT_OF_MEMORY);
    for (int64_t done = 0; done < count; done += STRETCH) {
        if (done && watch_poll(watch))
            return fail(factor, INTERRUPTED);
        if (!append_rows(factor, matrix, members + done, least(STRETCH, count - done)))
            return fail(factor, NOT_DEFINITE);
    }
    for (int64_t j = 0; j < factor->l.size; j++)
        factor->l.end[j] = factor->l.size;
    return FACTORED;
}

/* ---- Either ---- */

enum factoring cholesky_factor(struct cholesky *factor, const struct profile *matrix,
                               const int64_t *members, int64_t count, double shift,
                               struct watch *watch)
{
    if (!matrix->stride)
        return factor_band(factor, matrix, members, count, shift, watch);
    factor->l.size = 0;
    factor->shift = shift;
    return cholesky_append(factor, matrix, members, count, watch);
}

/* The rows below lose this column's share of their products, which a rank-one update returns. */
void cholesky_delete(struct cholesky *factor, int64_t slot)
{
    int64_t end = factor->l.end[slot];
    for (int64_t j = slot - 1; j >= 0 && factor->l.end[j] > slot; j--)
        *entry(factor, slot, j) = 0;
    copy_doubles(factor->work + slot, entry(factor, slot, slot), end - slot);
    zero_doubles(entry(factor, slot, slot), end - slot);
    *entry(factor, slot, slot) = factor->l.inverse[slot] = 1;
    factor->member[slot] = -1;
    kernels->update(&factor->l, slot + 1, end, factor->work);
}

void cholesky_solve(const struct cholesky *factor, double *b)
{
    kernels->forward(&factor->l, b);
    kernels->backward(&factor->l, b);
}

void cholesky_free(struct cholesky *factor)
{
    pool_release(&factor->pool);
    *factor = (struct cholesky){0};
}
