#include "solver/linalg/inverse.h"

#include "solver/base/scalar.h"
#include "solver/kernels/kernels.h"

/* As a share of its diagonal entry. The errors grow with its inverse. */
static const double LEAST_PIVOT = 1e-7;

void inverse_open(struct inverse *inverse, int64_t room, struct pool *pool)
{
    int64_t stride = square_stride(room);
    *inverse = (struct inverse){.room = room,
                                .stride = stride,
                                .values = pool_doubles(pool, stride * room),
                                .work = pool_doubles(pool, stride)};
}

void inverse_clear(struct inverse *inverse)
{
    inverse->size = 0;
}

void inverse_multiply(const struct inverse *inverse, const double *x, double *out)
{
    kernels->square_product(inverse->size, inverse->stride, inverse->values, x, out);
}

/* With v = (M b, -1), the new inverse is M, bordered by zeros, plus v v' / (b_last - b'M b). */
bool inverse_append(struct inverse *inverse, const double *column)
{
    int64_t last = inverse->size;
    if (last == inverse->room)
        return false;
    double *v = inverse->work;
    inverse_multiply(inverse, column, v);
    double pivot = column[last] - kernels->dot(last, column, v);
    if (!(pivot > LEAST_PIVOT * column[last]))
        return false;
    zero_doubles(v + last, LINE);
    v[last] = -1;
    zero_doubles(inverse->values + last * inverse->stride, inverse->stride);
    kernels->square_update(++inverse->size, inverse->stride, 1 / pivot, v, inverse->values);
    return true;
}

/* With v the column that leaves, the inverse of the rest is M - v v' / v_slot. */
void inverse_remove(struct inverse *inverse, int64_t slot, double *solution)
{
    int64_t stride = inverse->stride;
    int64_t last = inverse->size - 1;
    int64_t padded = round_up(inverse->size, LINE);
    double *m = inverse->values;
    double *v = inverse->work;
    copy_doubles(v, m + slot * stride, padded);
    double factor = -1 / v[slot];
    double share = factor * solution[slot];
    for (int64_t i = 0; i <= last; i++)
        solution[i] += share * v[i];
    solution[slot] = solution[last];
    v[slot] = v[last];
    v[last] = 0;
    if (slot < last)
        copy_doubles(m + slot * stride, m + last * stride, padded);
    for (int64_t j = 0; j < last; j++) {
        m[slot + j * stride] = m[last + j * stride];
        m[last + j * stride] = 0;
    }
    kernels->square_update(inverse->size = last, stride, factor, v, m);
}
