/* Kernels on Cholesky factors within an envelope; kernels.h describes each. */
#ifndef SOLVER_KERNELS_TRIANGLES_H
#define SOLVER_KERNELS_TRIANGLES_H

#include "solver/kernels/columns.h"

INLINE double *entry_of(const struct triangle *l, int64_t i, int64_t j)
{
    return l->values + (l->offset[j] + i);
}

/* Column j, from its diagonal down, loses L[j, c] times column c, for PANEL columns from c on. */
INLINE void eliminate_panel(const struct triangle *l, int64_t j, int64_t c)
{
    double *column = entry_of(l, j, j);
    const double *sources[PANEL];
    double factors[PANEL];
    int64_t shared = l->end[c] - j;
    for (int k = 0; k < PANEL; k++) {
        sources[k] = entry_of(l, j, c + k);
        factors[k] = -sources[k][0];
    }
    EACH_VECTOR(0, shared, {
        vec sums = load(column + i, m);
        for (int k = 0; k < PANEL; k++)
            sums += factors[k] * load(sources[k] + i, m);
        store(column + i, m, sums);
    });
    for (int k = 1; k < PANEL; k++)
        axpy(l->end[c + k] - l->end[c], factors[k], sources[k] + shared, column + shared);
}

static bool factor(const struct triangle *l, int64_t from, int64_t to)
{
    int64_t first = 0; /* the first column that reaches row j */
    for (int64_t j = from; j < to; j++) {
        while (l->end[first] <= j)
            first++;
        double *column = entry_of(l, j, j);
        int64_t c = first;
        for (; c + PANEL <= j; c += PANEL)
            eliminate_panel(l, j, c);
        for (; c < j; c++)
            axpy(l->end[c] - j, -*entry_of(l, j, c), entry_of(l, j, c), column);
        if (!(column[0] > 0))
            return false;
        double inverse = l->inverse[j] = 1 / sqrt(column[0]);
        EACH_VECTOR(0, l->end[j] - j, store(column + i, m, inverse * load(column + i, m)));
    }
    return true;
}

/* Whether PANEL columns from j on are long and end together, and so can share their passes. */
INLINE bool is_panel(const struct triangle *l, int64_t j)
{
    return j >= 0 && l->end[j] - j > 6 * LANES && l->end[j + PANEL - 1] == l->end[j];
}

static void forward(const struct triangle *l, double *b)
{
    static const double no_shift[PANEL];
    for (int64_t j = 0; j < l->size;) {
        bool panel = is_panel(l, j);
        int64_t next = panel ? j + PANEL : j + 1;
        const double *columns[PANEL];
        double factors[PANEL];
        for (int k = 0; j < next; j++, k++) {
            b[j] *= l->inverse[j];
            factors[k] = -b[j];
            columns[k] = entry_of(l, next, j);
            for (int64_t i = j + 1; i < next; i++)
                b[i] -= *entry_of(l, i, j) * b[j];
        }
        if (panel)
            panel_axpy(l->end[j - 1] - j, factors, columns, no_shift, b + j);
        else if (factors[0] != 0)
            axpy(l->end[j - 1] - j, factors[0], columns[0], b + j);
    }
}

static void backward(const struct triangle *l, double *b)
{
    static const double no_shift[PANEL];
    for (int64_t end = l->size; end > 0;) {
        int count = is_panel(l, end - PANEL) ? PANEL : 1;
        int64_t first = end - count;
        const double *columns[PANEL];
        double dots[PANEL];
        for (int k = 0; k < count; k++)
            columns[k] = entry_of(l, end, first + k);
        if (count == PANEL)
            panel_dot(l->end[first] - end, columns, no_shift, b + end, dots);
        else
            dots[0] = dot(l->end[first] - end, columns[0], b + end);
        for (int64_t j = end - 1; j >= first; j--) {
            for (int64_t i = j + 1; i < end; i++)
                dots[j - first] += *entry_of(l, i, j) * b[i];
            b[j] = (b[j] - dots[j - first]) * l->inverse[j];
        }
        end = first;
    }
}

/* A Givens rotation of each column with v zeroes v from the top down. */
static void update(const struct triangle *l, int64_t from, int64_t to, double *v)
{
    for (int64_t j = from; j < to; j++) {
        if (v[j] == 0)
            continue;
        double *column = entry_of(l, j, j);
        double radius = sqrt(column[0] * column[0] + v[j] * v[j]);
        double inverse = l->inverse[j] = 1 / radius;
        double cosine = column[0] * inverse;
        double sine = v[j] * inverse;
        column[0] = radius;
        for (; to < l->end[j]; to++)
            v[to] = 0;
        EACH_VECTOR(1, l->end[j] - j, {
            vec old = load(column + i, m);
            vec rest = load(v + j + i, m);
            store(column + i, m, cosine * old + sine * rest);
            store(v + j + i, m, cosine * rest - sine * old);
        });
    }
}

#endif
