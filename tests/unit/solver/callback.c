/* A g given by callbacks, against the same g built in and against closed forms. */
#include <stdlib.h>

#include "solver/base/scalar.h"
#include "solver/smooth/smooth.h"
#include "tests/unit/suite.h"

enum { M = 60, N = 20 }; /* more columns than the library asks for at once */

/* Check gives each test its own process. */
static double x[N][M], y[M], factors[N];
static double gain; /* multiplies g */
static riata_problem problem;
static riata_settings settings;
static riata_result *result;

/* ---- The mean logistic loss ---- */

static double prediction(const double *u, int i)
{
    double p = 0;
    for (int k = 0; k < N; k++)
        p += x[k][i] * u[k];
    return p;
}

static double curvature(const double *u, int i)
{
    return gain / M / (2 + 2 * cosh(prediction(u, i)));
}

static double logistic_value(void *context, const double *u)
{

    double sum = 0;
    for (int i = 0; i < M; i++)
        sum += log1p(exp((1 - 2 * y[i]) * prediction(u, i)));
    return *(const double *)context * sum / M;
}

static void logistic_gradient(void *context, const double *u, double *out)
{
    (void)context;
    zero_doubles(out, N);
    for (int i = 0; i < M; i++) {
        double slope = gain / M * (1 / (1 + exp(-prediction(u, i))) - y[i]);
        for (int k = 0; k < N; k++)
            out[k] += slope * x[k][i];
    }
}

static void logistic_block(void *context, const double *u, const int64_t *rows, int64_t row_count,
                           const int64_t *cols, int64_t col_count, double *out)
{
    (void)context;
    zero_doubles(out, row_count * col_count);
    for (int i = 0; i < M; i++) {
        double h = curvature(u, i);
        for (int64_t e = 0; e < row_count * col_count; e++)
            out[e] += x[rows[e % row_count]][i] * h * x[cols[e / row_count]][i];
    }
}

static void logistic_product(void *context, const double *u, const double *v, double *out)
{
    (void)context;
    zero_doubles(out, N);
    for (int i = 0; i < M; i++) {
        double bend = curvature(u, i) * prediction(v, i);
        for (int k = 0; k < N; k++)
            out[k] += bend * x[k][i];
    }
}

static void pose_logistic(void)
{
    srand48(11);
    for (int i = 0; i < M; i++) {
        for (int k = 0; k < N; k++)
            x[k][i] = (2 * drand48() - 1) * (1 + k % 4);
        y[i] = 2 * x[0][i] - x[1][i] + x[N - 1][i] / 3 + 4 * drand48() > 2;
    }
    for (int k = 0; k < N; k++)
        factors[k] = k % 7 * 0.5;
    gain = 1;
    riata_problem_init(&problem, sizeof problem);
    riata_settings_init(&settings, sizeof settings);
    problem.type = RIATA_CALLBACK;
    problem.coefficients = N;
    problem.context = &gain;
    problem.value = logistic_value;
    problem.gradient = logistic_gradient;
    problem.hessian_block = logistic_block;
    problem.factors = factors;
    problem.w = 0.03;
}

static void release(void)
{
    riata_result_free(result);
    result = NULL;
}

static const riata_point *solve(const riata_problem *posed, riata_status expected)
{
    release();
    riata_fault fault;
    ck_assert_msg(riata_solve(posed, &settings, &result, &fault) == RIATA_OK, "%s", fault.message);
    ck_assert_str_eq(riata_status_name(result->status), riata_status_name(expected));
    return result->point;
}

static const riata_method methods[] = {RIATA_AUTO,    RIATA_SPARSA, RIATA_FISTA,
                                       RIATA_MODBSSN, RIATA_HYBRID, RIATA_BSSN};
enum { METHODS = sizeof methods / sizeof *methods };

START_TEST(either_form_of_the_hessian_reaches_the_j_of_the_built_in_loss)
{
    problem.ridge = 0.01;
    riata_matrix *matrix = riata_matrix_dense(M, N, x[0]);
    riata_problem built_in = problem;
    built_in.type = RIATA_REGRESSION;
    built_in.loss = RIATA_LOGISTIC;
    built_in.intercept = false;
    built_in.matrix = matrix;
    built_in.target = y;
    riata_point wanted = *solve(&built_in, RIATA_CONVERGED);
    riata_matrix_free(matrix);

    settings.method = methods[_i];
    for (int form = 1; form <= 3; form++) {
        problem.hessian_block = form & 1 ? logistic_block : NULL;
        problem.hessian_product = form & 2 ? logistic_product : NULL;
        const riata_point *point = solve(&problem, RIATA_CONVERGED);
        ck_assert_double_eq_tol(point->objective, wanted.objective, 1e-12);
        ck_assert_int_eq(point->nonzeros, wanted.nonzeros);
    }
}
END_TEST

START_TEST(the_hessian_is_the_frozen_one_whichever_form_gives_it)
{
    problem.hessian_block = _i ? logistic_block : NULL;
    problem.hessian_product = _i ? NULL : logistic_product;
    struct watch watch = {.limit = NAN};
    struct pool pool = {0};
    struct smooth *g = NULL;
    struct smooth_request request = {.problem = &problem, .watch = &watch};
    ck_assert_int_eq(callback_open(&request, &pool, &g), RIATA_OK);
    enum { COUNT = N - 1 };
    int64_t set[COUNT];
    double u[N] = {0}, v[COUNT];
    for (int j = 0; j < COUNT; j++) {
        set[j] = (7 * j + 3) % N;
        v[j] = j == 2 ? 0 : drand48();
        g->x[j] = drand48() / 4;
        u[j] = g->scale[j] * g->x[j];
    }
    smooth_move(g, g->x);
    smooth_freeze(g, 0);
    smooth_move(g, (double[N]){1});

    double wanted[COUNT][COUNT], block[COUNT][N], product[COUNT];
    logistic_block(NULL, u, set, COUNT, set, COUNT, wanted[0]);
    smooth_block(g, set, COUNT, set, COUNT, block[0], N);
    smooth_product(g, set, COUNT, v, product);
    for (int i = 0; i < COUNT; i++) {
        double sum = 0;
        for (int j = 0; j < COUNT; j++) {
            double entry = g->scale[set[i]] * wanted[j][i] * g->scale[set[j]];
            ck_assert_double_eq_tol(block[j][i], entry, 1e-13);
            sum += entry * v[j];
        }
        ck_assert_double_eq_tol(product[i], sum, 1e-13);
    }
    pool_release(&pool);
}
END_TEST

START_TEST(the_certificate_ignores_the_scale_of_g_and_of_each_coordinate)
{
    double start[N] = {0.3, -0.2, [N - 1] = 0.1};
    settings.start = start;
    settings.iterations = 0;
    double kkt = solve(&problem, RIATA_ITERATION_LIMIT)->kkt;
    gain = _i ? 3e80 : 3e-80;
    problem.w *= gain;
    for (int k = 0; k < N; k++) {
        double scale = pow(7, 3 * (k - N / 2.));
        for (int i = 0; i < M; i++)
            x[k][i] *= scale;
        factors[k] *= scale;
        start[k] /= scale;
    }
    ck_assert_double_eq_tol(solve(&problem, RIATA_ITERATION_LIMIT)->kkt / kkt, 1, 1e-10);
}
END_TEST

/* ---- Small functions with known minimisers ---- */

struct jet {
    double value, slope[2], curvature[2], cross;
};

/* No curvature at 0, and no slope there in u1 either. */
static struct jet quartic(const double *u)
{
    double a = u[0];
    double d = u[0] - u[1];
    return (struct jet){(pow(a, 4) + pow(d, 4)) / 4 - 10 * a,
                        {pow(a, 3) + pow(d, 3) - 10, -pow(d, 3)},
                        {3 * (a * a + d * d), 3 * d * d},
                        -3 * d * d};
}

/* The curvature in u0 is tiny at 0 alone. */
static struct jet cliff(const double *u)
{
    double e = exp(u[0] - 60);
    return (struct jet){
        e - 2 * u[0] + cosh(u[1] - 3), {e - 2, sinh(u[1] - 3)}, {e, cosh(u[1] - 3)}, 0};
}

/* Infinite from u0 = 1 on. */
static struct jet barrier(const double *u)
{
    double room = 1 - u[0];
    return (struct jet){room > 0 ? -log(room) - 101 * u[0] + u[1] * u[1] : INFINITY,
                        {1 / room - 101, 2 * u[1]},
                        {1 / (room * room), 2},
                        0};
}

/* Least at 0, and tiny everywhere. */
static struct jet bowl(const double *u)
{
    const double c = 1e-40;
    return (struct jet){c * (u[0] * u[0] + u[1] * u[1]) / 2, {c * u[0], c * u[1]}, {c, c}, 0};
}

static const struct shape {
    struct jet (*at)(const double *u);
    double w, start, u[2];
} shapes[] = {{quartic, 1, 0, {2, 1}},
              {cliff, 1, 0, {60, 2.118626412980457 /* 3 - asinh(1) */}},
              {barrier, 1, 0, {0.99, 0}},
              {bowl, 0, 5, {0, 0}}};
enum { SHAPES = sizeof shapes / sizeof *shapes };

static const struct shape *shape;

static double shape_value(void *context, const double *u)
{
    (void)context;
    return shape->at(u).value;
}

static void shape_gradient(void *context, const double *u, double *out)
{
    (void)context;
    struct jet jet = shape->at(u);
    copy_doubles(out, jet.slope, 2);
}

static void shape_product(void *context, const double *u, const double *v, double *out)
{
    (void)context;
    struct jet jet = shape->at(u);
    for (int k = 0; k < 2; k++)
        out[k] = jet.curvature[k] * v[k] + jet.cross * v[1 - k];
}

static void pose_shape(const struct shape *chosen)
{
    shape = chosen;
    problem.coefficients = 2;
    problem.value = shape_value;
    problem.gradient = shape_gradient;
    problem.hessian_block = NULL;
    problem.hessian_product = shape_product;
    problem.factors = NULL;
    problem.w = shape->w;
}

START_TEST(a_g_that_is_flat_steep_or_level_at_0_is_solved)
{
    pose_shape(&shapes[_i % SHAPES]);
    settings.method = methods[_i / SHAPES];
    settings.start = (double[]){shape->start, -shape->start};
    solve(&problem, RIATA_CONVERGED);
    ck_assert_double_eq_tol(result->u[0], shape->u[0], 1e-5);
    ck_assert_double_eq_tol(result->u[1], shape->u[1], 1e-5);
}
END_TEST

static struct jet broken;

static struct jet constant(const double *u)
{
    (void)u;
    return broken;
}

START_TEST(a_g_that_is_not_smooth_at_0_is_refused_by_its_callback)
{
    static const struct shape rough = {.at = constant, .w = 1};
    static const char *const fields[] = {"value", "gradient", "hessian_product"};
    double *parts[] = {&broken.value, &broken.slope[1], &broken.curvature[1]};
    broken = (struct jet){0};
    *parts[_i] = INFINITY;
    pose_shape(&rough);
    riata_fault fault;
    ck_assert_int_eq(riata_solve(&problem, NULL, &result, &fault), RIATA_ERROR_INPUT);
    ck_assert_str_eq(fault.field, fields[_i]);
    ck_assert_int_eq(fault.index, _i ? 1 : -1);
}
END_TEST

SUITE(callback)
{
    tcase_add_checked_fixture(tests, pose_logistic, release);
    tcase_add_loop_test(tests, either_form_of_the_hessian_reaches_the_j_of_the_built_in_loss, 0,
                        METHODS);
    tcase_add_loop_test(tests, the_hessian_is_the_frozen_one_whichever_form_gives_it, 0, 2);
    tcase_add_loop_test(tests, the_certificate_ignores_the_scale_of_g_and_of_each_coordinate, 0, 2);
    tcase_add_loop_test(tests, a_g_that_is_flat_steep_or_level_at_0_is_solved, 0, 4 * SHAPES);
    tcase_add_loop_test(tests, a_g_that_is_not_smooth_at_0_is_refused_by_its_callback, 0, 3);
}
