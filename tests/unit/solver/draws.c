#include "tests/unit/solver/draws.h"

#include <check.h>
#include <stdlib.h>

#include "solver/base/scalar.h"

struct pool test_pool;
struct watch test_watch = {.limit = NAN};

double *draw_uniform(int64_t count, double low, double high)
{
    double *x = pool_doubles(&test_pool, count);
    ck_assert_ptr_nonnull(x);
    for (int64_t i = 0; i < count; i++)
        x[i] = low + (high - low) * drand48();
    return x;
}

double *draw_copy(const double *x, int64_t count)
{
    double *copy = draw_uniform(count, 0, 0);
    copy_doubles(copy, x, count);
    return copy;
}

int64_t *draw_order(int64_t count)
{
    int64_t *order = pool_indices(&test_pool, count);
    ck_assert_ptr_nonnull(order);
    for (int64_t i = 0; i < count; i++) {
        int64_t j = lrand48() % (i + 1);
        order[i] = i;
        order[i] = order[j];
        order[j] = i;
    }
    return order;
}
