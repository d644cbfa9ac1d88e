/* The factor solves its block's equations however its members came and went, under each set of
 * kernels. */
#include <stdlib.h>

#include "solver/base/scalar.h"
#include "solver/linalg/cholesky.h"
#include "tests/unit/solver/draws.h"
#include "tests/unit/suite.h"

static const int64_t sizes[] = {1, 2, 7, 40, 90, 400};
enum { SIZES = sizeof sizes / sizeof *sizes, SETS = 3 };

static struct profile matrix;
static struct cholesky factor;

static int64_t begin(int index)
{
    if (kernels_runnable(index % SETS))
        kernels = kernels_runnable(index % SETS);
    srand48(index);
    return sizes[index / SETS];
}

static double *entry(int64_t i, int64_t j)
{
    return matrix.values + (matrix.offset[j] + i);
}

/* Symmetric, and definite as its diagonal dominates. */
static void fill(void)
{
    for (int64_t j = 0; j < matrix.size; j++) {
        for (int64_t i = matrix.first[j]; i < j; i++)
            *entry(i, j) = *entry(j, i) = drand48() - 0.5;
        *entry(j, j) = 0.6 * (double)(matrix.end[j] - matrix.first[j]);
    }
}

static void assert_solves(int64_t members)
{
    int64_t size = factor.l.size;
    const double *b = draw_uniform(size, -1, 1);
    double *x = draw_copy(b, size);
    double *product = draw_uniform(matrix.size, 0, 0);
    cholesky_solve(&factor, x);
    for (int64_t slot = 0; slot < size; slot++)
        if (factor.member[slot] >= 0)
            profile_add_column(&matrix, factor.member[slot], x[slot], product);
    double worst = 0;
    for (int64_t slot = 0; slot < size; slot++)
        if (factor.member[slot] >= 0) {
            worst = larger(worst, fabs(product[factor.member[slot]] - b[slot]));
            members--;
        }
    ck_assert_msg(worst < 1e-13 && members == 0, "residual %g, members %d", worst, (int)members);
}

/* Returns how many it deleted. */
static int64_t delete_a_third(void)
{
    int64_t count = factor.l.size / 3;
    const int64_t *slots = draw_order(factor.l.size);
    for (int64_t j = 0; j < count; j++)
        cholesky_delete(&factor, slots[j]);
    return count;
}

START_TEST(a_dense_factor_follows_members_that_join_and_leave)
{
    int64_t size = begin(_i);
    ck_assert(profile_resize(&matrix, size));
    fill();
    const int64_t *order = draw_order(size);
    int64_t first = (size + 4) / 5;
    ck_assert_int_eq(cholesky_factor(&factor, &matrix, order, first, 0, &test_watch), FACTORED);
    assert_solves(first);
    int64_t gone = delete_a_third();
    assert_solves(first - gone);
    ck_assert_int_eq(cholesky_append(&factor, &matrix, order + first, size - first, &test_watch),
                     FACTORED);
    assert_solves(size - gone);
    gone += delete_a_third();
    assert_solves(size - gone);
}

START_TEST(a_banded_factor_follows_members_that_leave)
{
    int64_t size = begin(_i);
    int64_t *set = draw_order(size);
    int64_t *members = draw_order(size);
    int64_t count = 0;
    for (int64_t j = 0; j < size; j++) {
        set[j] = (j ? set[j - 1] : 0) + 1 + (lrand48() % 30 ? lrand48() % 3 : 50);
        if (j % 7 != 3)
            members[count++] = j;
    }
    ck_assert(profile_shape(&matrix, set, size, 30));
    fill();
    ck_assert_int_eq(cholesky_factor(&factor, &matrix, members, count, 0, &test_watch), FACTORED);
    assert_solves(count);
    assert_solves(count - delete_a_third());
}

START_TEST(a_singular_block_needs_the_shift_and_nan_never_passes)
{
    int64_t size = _i ? 100 : 3;
    ck_assert(profile_resize(&matrix, size));
    for (int64_t j = 0; j < size * size; j++)
        *entry(j / size, j % size) = 1;
    const int64_t *all = draw_order(size);
    ck_assert_int_eq(cholesky_factor(&factor, &matrix, all, size, 0, &test_watch), NOT_DEFINITE);
    ck_assert_int_eq(cholesky_factor(&factor, &matrix, all, size, 1e-13, &test_watch), FACTORED);
    *entry(1, 1) = NAN;
    ck_assert_int_eq(cholesky_factor(&factor, &matrix, all, size, 1, &test_watch), NOT_DEFINITE);
}

SUITE(cholesky)
{
    tcase_add_loop_test(tests, a_dense_factor_follows_members_that_join_and_leave, 0, SIZES * SETS);
    tcase_add_loop_test(tests, a_banded_factor_follows_members_that_leave, 0, SIZES * SETS);
    tcase_add_loop_test(tests, a_singular_block_needs_the_shift_and_nan_never_passes, 0, 2);
}
