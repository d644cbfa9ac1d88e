/* Arithmetic on one column as it is stored. */
#ifndef SOLVER_MATRICES_COLUMN_H
#define SOLVER_MATRICES_COLUMN_H

#include "solver/kernels/kernels.h"
#include "solver/matrices/matrix.h"

static inline int64_t column_row(struct column column, int64_t i)
{
    return column.rows ? column.rows[i] : i;
}

/* The entry in a row. */
static inline double column_entry(struct column column, int64_t row)
{
    if (!column.rows)
        return column.values[row];
    int64_t low = 0;
    for (int64_t high = column.count; low < high;) {
        int64_t middle = (low + high) / 2;
        if (column.rows[middle] < row)
            low = middle + 1;
        else
            high = middle;
    }
    return low < column.count && column.rows[low] == row ? column.values[low] : 0;
}

static inline double sparse_dot(struct column column, const double *d)
{
    double sums[4] = {0};
    int64_t i = 0;
    for (; i + 4 <= column.count; i += 4)
        for (int j = 0; j < 4; j++)
            sums[j] += column.values[i + j] * d[column.rows[i + j]];
    for (; i < column.count; i++)
        sums[0] += column.values[i] * d[column.rows[i]];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* y += factor * column */
static inline void column_axpy(struct column column, double factor, double *y)
{
    if (!column.rows) {
        kernels->axpy(column.count, factor, column.values, y);
        return;
    }
    for (int64_t i = 0; i < column.count; i++)
        y[column.rows[i]] += factor * column.values[i];
}

#endif
