/* sparsa, gpsr_bb and fista, against closed forms and the optimality conditions. */
#include <math.h>
#include <stdlib.h>

#include "riata.h"
#include "tests/unit/suite.h"

enum { M = 40, N = 12, METHODS = 3 }; /* a loop test's _i counts from RIATA_SPARSA */

/* Check gives each test its own process. */
static double x[N][M], y[M];
static riata_matrix *matrix;
static riata_problem problem;
static riata_settings settings;
static riata_result *result;

static void draw_regression(void)
{
    srand48(7);
    for (int i = 0; i < M; i++) {
        double common = drand48();
        for (int k = 0; k < N; k++)
            x[k][i] = common + 2 * drand48() - 1;
        y[i] = 3 + 2 * x[0][i] - 3 * x[1][i] + x[2][i] + drand48();
    }
    matrix = riata_matrix_dense(M, N, x[0]);
    riata_problem_init(&problem, sizeof problem);
    riata_settings_init(&settings, sizeof settings);
    problem.matrix = matrix;
    problem.target = y;
    problem.w_ratio = 0.05;
}

static void release(void)
{
    riata_result_free(result);
    result = NULL;
    riata_matrix_free(matrix);
}

static riata_status solve(int method)
{
    riata_result_free(result);
    settings.method = (riata_method)(RIATA_SPARSA + method);
    riata_fault fault;
    ck_assert_msg(riata_solve(&problem, &settings, &result, &fault) == RIATA_OK, "%s",
                  fault.message);
    return result->status;
}

static double loss_slope(double p, double target)
{
    double r = p - target;
    const double slopes[] = {[RIATA_SQUARED] = r,
                             [RIATA_L1_L2] = r / sqrt(problem.rho + r * r / 2),
                             [RIATA_HUBER] = fmax(-problem.delta, fmin(r, problem.delta)),
                             [RIATA_LOGISTIC] = 1 / (1 + exp(-p)) - target,
                             [RIATA_POISSON] = exp(p) - target};
    return slopes[problem.loss];
}

/* A proximal gradient step, as long as w is, must leave the solution where it is. */
static void expect_optimal(void)
{
    double w = result->point->w;
    double slope[N + 1] = {0};
    for (int i = 0; i < M; i++) {
        double p = result->point->intercept;
        for (int k = 0; k < N; k++)
            p += x[k][i] * result->u[k];
        for (int k = 0; k <= N; k++)
            slope[k] += (k < N ? x[k][i] : 1) * loss_slope(p, y[i]) / M;
    }
    ck_assert_double_eq_tol(slope[N] / w, 0, 1e-5);
    for (int k = 0; k < N; k++) {
        double u = result->u[k];
        double push = -(slope[k] + problem.ridge * u) / w;
        double factor = problem.factors ? problem.factors[k] : 1;
        double excess =
            u != 0 ? push - copysign(factor, u) : push - fmax(-factor, fmin(push, factor));
        bool held = problem.lower && u == (excess > 0 ? problem.upper : problem.lower)[k];
        ck_assert_msg(held || fabs(excess) < 1e-5, "coefficient %d is off by %g", k, excess);
    }
}

START_TEST(a_lasso_with_a_free_coefficient_and_a_ridge_is_solved)
{
    problem.factors = (double[N]){1, 2, 1, 0, 1, 1, 0.5, 1, 1, 1, 1, 1};
    problem.ridge = 0.01;
    ck_assert_int_eq(solve(_i), RIATA_CONVERGED);
    expect_optimal();
    ck_assert(result->u[3] != 0 && result->point->nonzeros < N);
}
END_TEST

START_TEST(sparsa_and_fista_solve_every_loss_with_and_without_bounds)
{
    problem.loss = (riata_loss)_i;
    for (int i = 0; i < M && _i >= RIATA_LOGISTIC; i++)
        y[i] = _i == RIATA_LOGISTIC ? y[i] + 4 * drand48() > 5.5 : floor(exp(y[i] / 2));
    double lower[N], upper[N];
    for (int k = 0; k < N; k++) {
        lower[k] = k % 2 ? -0.4 : 0;
        upper[k] = k % 3 ? INFINITY : 0.3;
    }
    for (int round = 0; round < 4; round++) {
        problem.lower = round < 2 ? NULL : lower;
        problem.upper = round < 2 ? NULL : upper;
        ck_assert_int_eq(solve(round % 2 * 2), RIATA_CONVERGED);
        expect_optimal();
        ck_assert(round < 2 ? result->u[1] < -0.4 : result->u[1] == -0.4);
    }
}
END_TEST

START_TEST(the_solution_follows_the_response_to_any_scale)
{
    solve(_i);
    double u = result->u[1];
    double scale = 1;
    for (int round = 0; round < 2; round++) {
        double factor = round ? 1e250 : 1e-130;
        scale *= factor;
        for (int i = 0; i < M; i++)
            y[i] *= factor;
        ck_assert_int_eq(solve(_i), RIATA_CONVERGED);
        ck_assert_double_eq_tol(result->u[1] / scale, u, 1e-6);
    }
}
END_TEST

START_TEST(steps_grow_across_the_flat_part_of_hubers_loss)
{
    problem.loss = RIATA_HUBER;
    problem.intercept = false;
    problem.w_ratio = NAN;
    problem.w = 0.01;
    riata_matrix_free(matrix);
    static const double one = 1;
    problem.matrix = matrix = riata_matrix_dense(1, 1, &one);
    problem.target = (double[]){1e7};
    settings.kkt = 1e-6;
    ck_assert_int_eq(solve(2 * _i), RIATA_CONVERGED);
    ck_assert_double_eq_tol(result->u[0], 1e7 - 0.01, 1e-6);
    ck_assert_int_lt(result->iterations, 1000);
}
END_TEST

/* With a kernel of one tap t, u = shrink(t f, w) / t^2. */
START_TEST(an_operator_may_have_any_gain)
{
    problem.type = RIATA_INVERSE;
    problem.w_ratio = NAN;
    for (int exponent = -90; exponent <= 90; exponent += 90) {
        double tap = pow(10, exponent);
        riata_matrix_free(matrix);
        problem.matrix = matrix = riata_matrix_convolution(5, M / 5, 1, 1, &tap);
        problem.w = 3 * tap;
        ck_assert_int_eq(solve(_i), RIATA_CONVERGED);
        for (int i = 0; i < M; i++)
            ck_assert_double_eq_tol(result->u[i] * tap, y[i] - fmax(-3, fmin(y[i], 3)), 1e-6);
    }
}
END_TEST

/* Both coefficients are positive, so Q u = c - w. */
START_TEST(a_quadratic_is_solved_from_a_far_start)
{
    static const double q[] = {2, 1, 1, 3};
    riata_matrix_free(matrix);
    problem.matrix = matrix = riata_matrix_dense(2, 2, q);
    problem.type = RIATA_QUADRATIC;
    problem.target = (double[]){5, 8};
    problem.w_ratio = NAN;
    problem.w = 1;
    settings.start = (double[]){-1e12, 1e9};
    ck_assert_int_eq(solve(_i), RIATA_CONVERGED);
    ck_assert_double_eq_tol(result->u[0], 1, 1e-6);
    ck_assert_double_eq_tol(result->u[1], 2, 1e-6);
}
END_TEST

START_TEST(the_certificate_falls_far_below_where_values_of_j_stop_differing)
{
    problem.loss = RIATA_SPARSA + _i == RIATA_GPSR_BB ? RIATA_SQUARED : RIATA_L1_L2;
    settings.kkt = 1e-13;
    ck_assert_int_eq(solve(_i), RIATA_CONVERGED);
    ck_assert_int_lt(result->iterations, 1000);
}
END_TEST

START_TEST(a_tolerance_below_rounding_ends_as_stalled_at_the_solution)
{
    settings.objective = 0;
    ck_assert_int_eq(solve(_i), RIATA_STALLED);
    ck_assert_int_lt(result->iterations, 10000);
    expect_optimal();
}
END_TEST

SUITE(baselines)
{
    tcase_add_checked_fixture(tests, draw_regression, release);
    tcase_add_loop_test(tests, a_lasso_with_a_free_coefficient_and_a_ridge_is_solved, 0, METHODS);
    tcase_add_loop_test(tests, sparsa_and_fista_solve_every_loss_with_and_without_bounds, 0,
                        RIATA_POISSON + 1);
    tcase_add_loop_test(tests, the_solution_follows_the_response_to_any_scale, 0, METHODS);
    tcase_add_loop_test(tests, steps_grow_across_the_flat_part_of_hubers_loss, 0, 2);
    tcase_add_loop_test(tests, an_operator_may_have_any_gain, 0, METHODS);
    tcase_add_loop_test(tests, a_quadratic_is_solved_from_a_far_start, 0, METHODS);
    tcase_add_loop_test(tests, the_certificate_falls_far_below_where_values_of_j_stop_differing, 0,
                        METHODS);
    tcase_add_loop_test(tests, a_tolerance_below_rounding_ends_as_stalled_at_the_solution, 0,
                        METHODS);
}
