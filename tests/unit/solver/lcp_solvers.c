#include <lapacke.h>
#include <stdlib.h>

#include "solver/base/scalar.h"
#include "solver/newton/lcp.h"
#include "tests/unit/suite.h"

enum { SMALL = 7, LARGE = 150, SOLVERS = 3 }; /* a loop test's _i is a riata_lcp */

struct example {
    int size;
    double n[LARGE][LARGE];
    double z[LARGE];
};

static struct example example; /* Check gives each test its own process */

static double uniform(void)
{
    return 2 * drand48() - 1;
}

static double small_integer(void)
{
    return floor(5 * drand48()) - 2;
}

/* N = B'B + ridge I */
static void draw_matrix(int size, double (*draw)(void), double ridge)
{
    example.size = size;
    for (int i = 0; i < size; i++)
        zero_doubles(example.n[i], size);
    for (int row = 0; row < size; row++) {
        double b[LARGE];
        for (int i = 0; i < size; i++)
            b[i] = draw();
        for (int i = 0; i < size; i++)
            for (int j = 0; j < size; j++)
                example.n[i][j] += b[i] * b[j];
        example.n[row][row] += ridge;
    }
}

static double slack(const double *x, int i)
{
    double y = example.z[i];
    for (int j = 0; j < example.size; j++)
        y += example.n[i][j] * x[j];
    return y;
}

/* Chooses z so that the answer is x, with x_i = y_i = 0 for about a third of the entries. */
static void plant(double *x)
{
    double y[LARGE];
    for (int i = 0; i < example.size; i++) {
        double kind = drand48();
        x[i] = kind < 0.33 ? fabs(small_integer()) : 0;
        y[i] = kind > 0.6 ? fabs(small_integer()) : 0;
    }
    zero_doubles(example.z, example.size);
    for (int i = 0; i < example.size; i++)
        example.z[i] = y[i] - slack(x, i);
}

/* Whether the solution with y = 0 on the bits of `basis`, and x = 0 elsewhere, is feasible. */
static bool is_feasible(unsigned basis, double *x)
{
    int size = example.size;
    double matrix[SMALL * SMALL];
    int pivots[SMALL];
    for (int i = 0; i < size; i++) {
        bool basic = basis >> i & 1;
        x[i] = basic ? -example.z[i] : 0;
        for (int j = 0; j < size; j++)
            matrix[i + j * size] = basic ? example.n[i][j] : i == j;
    }
    if (LAPACKE_dgesv(LAPACK_COL_MAJOR, size, 1, matrix, size, pivots, x, size))
        return false;
    for (int i = 0; i < size; i++)
        if (x[i] < -1e-10 || slack(x, i) < -1e-10)
            return false;
    return true;
}

static void enumerate(double *x)
{
    for (unsigned basis = 0; basis < 1U << example.size; basis++)
        if (is_feasible(basis, x))
            return;
    ck_abort_msg("no basis is feasible");
}

static void load(struct lcp *lcp)
{
    ck_assert(lcp_resize(lcp, example.size));
    copy_doubles(lcp->z, example.z, example.size);
    for (int j = 0; j < example.size; j++)
        copy_doubles(profile_column(&lcp->matrix, j), example.n[j], example.size);
}

static enum outcome outcome_of(struct lcp *lcp, int solver, double seconds)
{
    struct watch watch = {.limit = seconds};
    load(lcp);
    return lcp_solve(lcp, (riata_lcp)solver, &watch);
}

static void assert_answer(int solver, const double *x, double tolerance)
{
    struct lcp lcp = {0};
    ck_assert_int_eq(outcome_of(&lcp, solver, NAN), DONE);
    for (int i = 0; i < example.size; i++)
        if (lcp.x[i] < 0 || !(fabs(lcp.x[i] - x[i]) <= tolerance * (1 + x[i])))
            ck_abort_msg("x[%d] of %d is %.17g, not %.17g", i, example.size, lcp.x[i], x[i]);
    lcp_free(&lcp);
}

START_TEST(each_solver_agrees_with_enumeration)
{
    srand48(1);
    for (int trial = 0; trial < 700; trial++) {
        double x[LARGE] = {0};
        draw_matrix(1 + trial % SMALL, uniform, 1e-3);
        for (int i = 0; i < example.size; i++)
            example.z[i] = uniform();
        enumerate(x);
        assert_answer(_i, x, 1e-9);
    }
}
END_TEST

/* Small integers make zeros in z, ties in the ratio test and answers with x_i = y_i = 0. */
START_TEST(each_solver_agrees_with_enumeration_on_degenerate_problems)
{
    srand48(2);
    for (int trial = 0; trial < 2000; trial++) {
        double x[LARGE] = {0};
        draw_matrix(1 + trial % SMALL, small_integer, 1);
        if (trial % 2)
            plant(x);
        else
            for (int i = 0; i < example.size; i++)
                example.z[i] = small_integer();
        enumerate(x);
        assert_answer(_i, x, 1e-9);
    }
}
END_TEST

START_TEST(each_solver_finds_a_planted_answer_that_is_large_and_degenerate)
{
    srand48(3);
    for (int trial = 0; trial < 4; trial++) {
        double x[LARGE] = {0};
        draw_matrix(LARGE, trial % 2 ? uniform : small_integer, 1e-4);
        plant(x);
        assert_answer(_i, x, 1e-7);
    }
}
END_TEST

/* With N = I + 11' and z = -1, every ratio test is a tie of all rows. */
START_TEST(ties_in_every_pivot_do_not_cycle)
{
    double x[LARGE] = {0};
    example.size = 40;
    for (int i = 0; i < example.size; i++) {
        for (int j = 0; j < example.size; j++)
            example.n[i][j] = 1 + (i == j);
        example.z[i] = -1;
        x[i] = 1.0 / (example.size + 1);
    }
    assert_answer(_i, x, 1e-13);
}
END_TEST

START_TEST(the_scale_of_each_variable_does_not_matter)
{
    double x[LARGE] = {0};
    double scale[LARGE] = {0};
    srand48(4);
    draw_matrix(30, uniform, 0.1);
    plant(x);
    for (int i = 0; i < example.size; i++)
        scale[i] = pow(10, 20 + 20 * drand48());
    for (int i = 0; i < example.size; i++)
        for (int j = 0; j < example.size; j++)
            example.n[i][j] *= scale[i] * scale[j];
    for (int i = 0; i < example.size; i++)
        example.z[i] *= scale[i];
    struct lcp lcp = {0};
    ck_assert_int_eq(outcome_of(&lcp, _i, NAN), DONE);
    for (int i = 0; i < example.size; i++)
        ck_assert_double_eq_tol(lcp.x[i] * scale[i], x[i], 1e-10);
    lcp_free(&lcp);
}
END_TEST

/* y_0 + y_1 = -2 whatever x is. */
START_TEST(a_problem_without_a_solution_is_called_singular)
{
    example = (struct example){.size = 2, .n = {{1, -1}, {-1, 1}}, .z = {-1, -1}};
    struct lcp lcp = {0};
    ck_assert_int_eq(outcome_of(&lcp, _i, NAN), SINGULAR);
    lcp_free(&lcp);
}
END_TEST

/* Newton's first system is singular, yet any x >= 0 with x_0 + x_1 = 1 is an answer. */
START_TEST(auto_passes_to_lemke_where_newton_fails)
{
    example = (struct example){.size = 2, .n = {{1, 1}, {1, 1}}, .z = {-1, -1}};
    struct lcp lcp = {0};
    ck_assert_int_eq(outcome_of(&lcp, RIATA_LCP_NEWTON, NAN), SINGULAR);
    ck_assert_int_eq(outcome_of(&lcp, RIATA_LCP_AUTO, NAN), DONE);
    ck_assert_double_eq_tol(lcp.x[0] + lcp.x[1], 1, 1e-15);
    lcp_free(&lcp);
}
END_TEST

START_TEST(each_solver_heeds_the_watch)
{
    double x[LARGE] = {0};
    srand48(5);
    draw_matrix(50, uniform, 1e-3);
    plant(x);
    struct lcp lcp = {0};
    ck_assert_int_eq(outcome_of(&lcp, _i, 0), STOPPED);
    lcp_free(&lcp);
}
END_TEST

SUITE(lcp)
{
    tcase_add_loop_test(tests, each_solver_agrees_with_enumeration, 0, SOLVERS);
    tcase_add_loop_test(tests, each_solver_agrees_with_enumeration_on_degenerate_problems, 0,
                        SOLVERS);
    tcase_add_loop_test(tests, each_solver_finds_a_planted_answer_that_is_large_and_degenerate, 0,
                        SOLVERS);
    tcase_add_loop_test(tests, ties_in_every_pivot_do_not_cycle, 0, SOLVERS);
    tcase_add_loop_test(tests, the_scale_of_each_variable_does_not_matter, 0, SOLVERS);
    tcase_add_loop_test(tests, a_problem_without_a_solution_is_called_singular, 0, SOLVERS);
    tcase_add_test(tests, auto_passes_to_lemke_where_newton_fails);
    tcase_add_loop_test(tests, each_solver_heeds_the_watch, 0, SOLVERS);
}
