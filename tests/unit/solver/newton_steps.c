/* What the paper proves of Algorithm 1, seen through the public interface. */
#include <math.h>
#include <stdlib.h>

#include "riata.h"
#include "tests/unit/suite.h"

enum { ROWS = 400, COLS = 20, MOST_STEPS = 500 };

static const riata_method damped[] = {RIATA_MODBSSN, RIATA_BSSN, RIATA_HYBRID};

static double design[ROWS * COLS], response[ROWS], start[COLS];

struct history {
    riata_iteration rows[MOST_STEPS + 1];
    int64_t last;
    riata_status status;
};

static double normal(void)
{
    return sqrt(-2 * log(1 - drand48())) * cos(2 * M_PI * drand48());
}

/* The paper's robust regression, smaller: a sparse model, and a tenth of the rows outliers. */
static void draw_data(long seed)
{
    static const double truth[COLS] = {-33, -7, -0.1, 1, 2, 13, 20, 50};
    srand48(seed);
    for (int i = 0; i < ROWS; i++) {
        response[i] = normal() * (i % 10 ? 1 : 50);
        for (int k = 0; k < COLS; k++) {
            design[i + k * ROWS] = normal();
            response[i] += design[i + k * ROWS] * truth[k];
        }
    }
    for (int k = 0; k < COLS; k++)
        start[k] = seed % 2 ? 0 : truth[k] + normal();
}

static void record(void *context, const riata_iteration *iteration)
{
    struct history *history = context;
    history->last = iteration->iteration;
    history->rows[history->last] = *iteration;
}

static riata_settings as_in_paper(riata_method method, double gamma)
{
    riata_settings settings;
    riata_settings_init(&settings, sizeof settings);
    settings.method = method;
    settings.gamma = gamma;
    settings.residual = 1e-9;
    settings.iterations = MOST_STEPS;
    settings.start = start;
    settings.on_iteration = record;
    return settings;
}

static void solve(riata_loss loss, riata_settings settings, struct history *history)
{
    riata_matrix *matrix = riata_matrix_dense(ROWS, COLS, design);
    riata_problem problem;
    riata_problem_init(&problem, sizeof problem);
    problem.matrix = matrix;
    problem.target = response;
    problem.loss = loss;
    problem.intercept = false;
    problem.w = 0.02;
    settings.context = history;
    riata_result *result = NULL;
    ck_assert_int_eq(riata_solve(&problem, &settings, &result, NULL), RIATA_OK);
    history->status = result->status;
    riata_result_free(result);
    riata_matrix_free(matrix);
}

START_TEST(the_merit_function_falls_at_every_step_by_armijos_share)
{
    static struct history history;
    for (int seed = 0; seed < 24; seed++) {
        draw_data(seed);
        riata_settings settings = as_in_paper(damped[_i], seed % 3 ? 10 : 1);
        settings.sigma = seed % 4 ? 0.01 : 0.3;
        solve(seed < 16 ? RIATA_L1_L2 : RIATA_SQUARED, settings, &history);
        ck_assert_int_eq(history.status, RIATA_CONVERGED);
        for (const riata_iteration *row = history.rows; row < history.rows + history.last; row++)
            ck_assert_double_le(pow(row[1].residual / row[0].residual, 2),
                                1 - 2 * settings.sigma * row[1].step + 1e-15);
    }
}
END_TEST

/* From |F| < 0.01 on, each step is a full one and squares |F|, down to rounding. */
START_TEST(the_last_steps_on_the_robust_regression_converge_quadratically)
{
    static struct history history;
    int squarings = 0;
    for (int seed = 0; seed < 12; seed++) {
        draw_data(seed);
        solve(RIATA_L1_L2, as_in_paper(damped[_i], 10), &history);
        ck_assert_int_eq(history.status, RIATA_CONVERGED);
        for (const riata_iteration *row = history.rows; row < history.rows + history.last; row++) {
            if (row[0].residual >= 0.01 || row[0].nonzeros != history.rows[history.last].nonzeros)
                continue;
            ck_assert_double_eq(row[1].step, 1);
            ck_assert_double_le(row[1].residual, row[0].residual * row[0].residual + 1e-12);
            squarings++;
        }
    }
    ck_assert_int_ge(squarings, 12);
}
END_TEST

START_TEST(the_hybrid_takes_the_modified_sets_from_its_switch_on)
{
    static struct history hybrid;
    static struct history plain;
    draw_data(2);
    riata_settings settings = as_in_paper(RIATA_HYBRID, 10);
    settings.switch_after = 0;
    settings.switch_step = 1;
    solve(RIATA_L1_L2, settings, &hybrid);
    solve(RIATA_L1_L2, as_in_paper(RIATA_BSSN, 10), &plain);
    int64_t j = 0;
    do {
        j++;
        ck_assert_double_eq(hybrid.rows[j].residual, plain.rows[j].residual);
        ck_assert_int_eq(hybrid.rows[j].lcp_size, 0);
    } while (hybrid.rows[j].step == 1 && j < plain.last);
    ck_assert_int_gt(hybrid.rows[j + 1].lcp_size, 0);
    ck_assert_int_eq(plain.rows[j + 1].lcp_size, 0);
}
END_TEST

SUITE(newton_steps)
{
    int count = sizeof damped / sizeof *damped;
    tcase_add_loop_test(tests, the_merit_function_falls_at_every_step_by_armijos_share, 0, count);
    tcase_add_loop_test(tests, the_last_steps_on_the_robust_regression_converge_quadratically, 0,
                        count);
    tcase_add_test(tests, the_hybrid_takes_the_modified_sets_from_its_switch_on);
}
