/* The inverse stays that of its block as rows come and go, under each set of kernels. */
#include <stdlib.h>

#include "solver/base/scalar.h"
#include "solver/kernels/kernels.h"
#include "solver/linalg/inverse.h"
#include "tests/unit/solver/draws.h"
#include "tests/unit/suite.h"

enum { ROOM = 70, SETS = 3 };

static struct inverse inverse;
static int64_t members[ROOM + 1];

/* Definite: the covariance of an autoregression. */
static double entry(int64_t i, int64_t j)
{
    return pow(0.8, (double)labs(i - j));
}

static bool append(int64_t member)
{
    double column[ROOM + 1];
    members[inverse.size] = member;
    for (int64_t slot = 0; slot <= inverse.size; slot++)
        column[slot] = entry(members[slot], member);
    return inverse_append(&inverse, column);
}

static void assert_solves(const double *x, const double *b)
{
    double worst = 0;
    for (int64_t i = 0; i < inverse.size; i++) {
        double sum = -b[i];
        for (int64_t j = 0; j < inverse.size; j++)
            sum += entry(members[i], members[j]) * x[j];
        worst = larger(worst, fabs(sum));
    }
    ck_assert_double_lt(worst, 1e-12);
}

START_TEST(it_solves_its_block_at_every_size_on_the_way_up_and_down)
{
    if (kernels_runnable(_i))
        kernels = kernels_runnable(_i);
    inverse_open(&inverse, ROOM, &test_pool);
    const int64_t *order = draw_order(ROOM);
    double *b = draw_uniform(ROOM, -1, 1);
    double *x = draw_uniform(inverse.stride, 0, 0);
    for (int64_t j = 0; j < ROOM; j++) {
        ck_assert(append(order[j]));
        inverse_multiply(&inverse, b, x);
        assert_solves(x, b);
    }
    while (inverse.size > 0) {
        int64_t slot = lrand48() % inverse.size;
        inverse_remove(&inverse, slot, x);
        members[slot] = members[inverse.size];
        b[slot] = b[inverse.size];
        assert_solves(x, b);
    }
}

START_TEST(a_repeated_column_and_one_too_many_are_refused)
{
    inverse_open(&inverse, 2, &test_pool);
    ck_assert(append(4) && !append(4) && append(5) && !append(6));
    double *x = draw_uniform(inverse.stride, 0, 0);
    inverse_multiply(&inverse, (double[]){1, 0}, x);
    ck_assert_double_eq_tol(x[0], 1 / 0.36, 1e-14);
    ck_assert_double_eq_tol(x[1], -0.8 / 0.36, 1e-14);
}

SUITE(inverse)
{
    tcase_add_loop_test(tests, it_solves_its_block_at_every_size_on_the_way_up_and_down, 0, SETS);
    tcase_add_test(tests, a_repeated_column_and_one_too_many_are_refused);
}
