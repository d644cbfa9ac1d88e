/* What riata.h promises a C caller. */
#include <pthread.h>
#include <stdlib.h>

#include "solver/base/scalar.h"
#include "solver/kernels/kernels.h"
#include "tests/unit/solver/draws.h"
#include "tests/unit/suite.h"

static riata_matrix *matrix;
static riata_problem problem;
static riata_settings settings;
static riata_fault fault;

static void pose(riata_matrix *design, const double *target)
{
    riata_problem_init(&problem, sizeof problem);
    riata_settings_init(&settings, sizeof settings);
    problem.matrix = matrix = design;
    problem.target = target;
    problem.w_ratio = 0.2;
}

static void pose_random(int64_t rows, int64_t cols)
{
    pose(riata_matrix_dense(rows, cols, draw_uniform(rows * cols, -1, 1)),
         draw_uniform(rows, 0, 1));
}

static void pose_blur(void)
{
    pose(riata_matrix_motion_blur(96, 128, 0.05), draw_uniform(96 * 128, 0, 1));
    problem.type = RIATA_INVERSE;
}

static void cross_validate_by(riata_loss loss, int64_t points)
{
    problem.loss = loss;
    problem.w_ratio = NAN;
    settings.rule = RIATA_RULE_CV;
    settings.count = points;
}

static riata_result *solve(void)
{
    riata_result *result = NULL;
    riata_error error = riata_solve(&problem, &settings, &result, &fault);
    ck_assert_msg(error == RIATA_OK, "%s: %s", fault.field, fault.message);
    return result;
}

static void assert_refused(const char *field, int64_t index, int64_t column)
{
    riata_result *result = NULL;
    ck_assert_int_eq(riata_check(&problem, &settings, NULL), RIATA_ERROR_INPUT);
    ck_assert_int_eq(riata_solve(&problem, &settings, &result, &fault), RIATA_ERROR_INPUT);
    ck_assert_ptr_null(result);
    ck_assert_str_eq(fault.field, field);
    ck_assert(fault.index == index && fault.column == column);
}

START_TEST(a_struct_of_no_known_size_is_refused)
{
    pose_random(4, 2);
    problem.size = _i ? sizeof problem + 8 : 0;
    assert_refused("size", -1, -1);
}

START_TEST(a_value_that_is_not_finite_is_named)
{
    double *values = draw_uniform(20 * 30, -1, 1);
    values[7 + 20 * 11] = _i ? NAN : -INFINITY;
    pose(riata_matrix_dense(20, 30, values), values);
    assert_refused("matrix", 7, 11);
}

START_TEST(sparse_rows_out_of_order_or_range_are_refused)
{
    const int64_t starts[] = {0, 1, 3};
    const int32_t indices[][3] = {{0, 2, 1}, {0, 1, 1}, {0, 1, 3}, {0, -1, 1}};
    const double values[] = {1, 2, 3};
    pose(riata_matrix_sparse(3, 2, starts, indices[_i], values), values);
    assert_refused("matrix", -1, 1);
}

START_TEST(a_sparse_matrix_without_entries_leaves_the_mean)
{
    const int64_t starts[] = {0, 0, 0};
    const double y[] = {1, 2, 6};
    pose(riata_matrix_sparse(3, 2, starts, NULL, NULL), y);
    riata_result *result = solve();
    ck_assert(result->status == RIATA_CONVERGED && result->point->nonzeros == 0);
    ck_assert_double_eq_tol(result->point->intercept, 3, 1e-15);
    riata_result_free(result);
}

START_TEST(the_bits_do_not_depend_on_the_threads)
{
    if (_i)
        pose_blur();
    else
        pose_random(60, 150000);
    riata_result *alone = solve();
    settings.threads = 3;
    riata_result *shared = solve();
    ck_assert(alone->status == RIATA_CONVERGED && alone->point->nonzeros > 10);
    ck_assert_mem_eq(alone->u, shared->u, (size_t)alone->coefficients * sizeof(double));
    ck_assert(alone->point->kkt == shared->point->kkt);
    riata_result_free(alone);
    riata_result_free(shared);
}

/* Folds on shared cross products, on a sketch, and under a loss that has neither. */
START_TEST(the_scores_of_the_folds_do_not_depend_on_the_threads)
{
    pose_random(_i == 1 ? 60 : 2000, _i == 1 ? 5000 : 20);
    cross_validate_by(_i == 2 ? RIATA_POISSON : RIATA_SQUARED, 5);
    settings.min_ratio = 0.2;
    riata_result *alone = solve();
    settings.threads = 4;
    riata_result *shared = solve();
    ck_assert(alone->status == RIATA_CONVERGED && alone->selected == shared->selected);
    for (int64_t j = 0; j < settings.count; j++)
        ck_assert(alone->path[j]->score == shared->path[j]->score &&
                  alone->path[j]->score_error == shared->path[j]->score_error);
    riata_result_free(alone);
    riata_result_free(shared);
}

START_TEST(every_set_of_kernels_reaches_the_same_solution)
{
    pose_random(120, 2500);
    problem.loss = _i ? RIATA_L1_L2 : RIATA_SQUARED;
    settings.kkt = 1e-12;
    riata_result *first = solve();
    for (int rank = 1; (kernels = kernels_runnable(rank)); rank++) {
        riata_result *other = solve();
        ck_assert_int_eq(other->status, RIATA_CONVERGED);
        for (int64_t k = 0; k < first->coefficients; k++)
            if (fabs(other->u[k] - first->u[k]) > 1e-9)
                ck_abort_msg("%s differs in coefficient %d", kernels->name, (int)k);
        riata_result_free(other);
    }
    ck_assert_int_eq(first->status, RIATA_CONVERGED);
    riata_result_free(first);
}

struct countdown {
    int polls;
    pthread_t caller;
};

static bool count_down(void *context)
{
    struct countdown *countdown = context;
    ck_assert(pthread_equal(countdown->caller, pthread_self()));
    return countdown->polls-- <= 0;
}

/* The result must describe its own u, so a solve that starts there must say the same of it. */
START_TEST(a_cancel_at_any_poll_gives_a_true_account_of_the_iterate)
{
    if (_i == 0)
        pose_blur();
    else
        pose_random(_i == 1 ? 2000 : 100, _i == 1 ? 200 : 3000);
    problem.loss = _i == 2 ? RIATA_HUBER : RIATA_SQUARED;
    riata_settings plain = settings;
    plain.iterations = 0;
    int cancelled = 0;
    for (int polls = 0; polls < 40; polls += 1 + polls / 4) {
        struct countdown countdown = {polls, pthread_self()};
        settings.context = &countdown;
        settings.cancelled = count_down;
        settings.threads = 2;
        riata_result *result = solve();
        riata_result *again = NULL;
        plain.start = result->u;
        ck_assert_int_eq(riata_solve(&problem, &plain, &again, NULL), RIATA_OK);
        ck_assert(result->status ==
                  (result->point->kkt > 1e-8 ? RIATA_CANCELLED : RIATA_CONVERGED));
        ck_assert_double_le(again->point->objective, result->point->objective * (1 + 1e-12));
        if (problem.loss == RIATA_SQUARED)
            ck_assert_double_eq_tol(again->point->kkt, result->point->kkt, 1e-10);
        cancelled += result->status == RIATA_CANCELLED;
        riata_result_free(result);
        riata_result_free(again);
    }
    ck_assert_int_ge(cancelled, 3);
}

/* Whatever work is left undone, the status says so, and the chosen point is the path's. */
START_TEST(a_cancel_at_any_poll_of_a_cross_validation_is_reported)
{
    pose_random(_i == 1 ? 190 : 2000, _i == 1 ? 150 : 20);
    cross_validate_by(_i == 2 ? RIATA_POISSON : RIATA_SQUARED, 3);
    settings.refit = true;
    riata_result *whole = solve();
    settings.cancelled = count_down;
    riata_status status = RIATA_CANCELLED;
    int polls = 0;
    for (; status == RIATA_CANCELLED; polls += 1 + polls / 8) {
        settings.context = &(struct countdown){polls, pthread_self()};
        riata_result *result = solve();
        status = result->status;
        ck_assert(result->point == result->path[result->selected]);
        ck_assert(isfinite(result->point->objective) && isfinite(result->refit->objective));
        ck_assert(status == RIATA_CANCELLED || (result->point->score == whole->point->score &&
                                                result->refit->status == RIATA_CONVERGED));
        riata_result_free(result);
    }
    ck_assert(status == RIATA_CONVERGED && polls > 10);
    riata_result_free(whole);
}

START_TEST(a_caller_of_the_first_release_gets_the_defaults_of_later_members)
{
    pose_random(30, 4);
    const double *targets = problem.target;
    riata_result *present = solve();
    memset(&problem, -1, sizeof problem);
    memset(&settings, -1, sizeof settings);
    riata_problem_init(&problem, offsetof(riata_problem, names));
    riata_settings_init(&settings, offsetof(riata_settings, memory));
    ck_assert(settings.memory == SIZE_MAX && settings.folds == -1);
    problem.matrix = matrix;
    problem.target = targets;
    problem.w = present->point->w;
    riata_result *first = solve();
    ck_assert_mem_eq(first->u, present->u, 4 * sizeof(double));
    ck_assert_ptr_null(first->refit);
    riata_result_free(present);
    riata_result_free(first);
}

static int64_t count_asking(void *context)
{
    ++*(int *)context;
    return 0;
}

START_TEST(idle_cores_is_asked_only_if_threads_are_allowed)
{
    pose_blur();
    int asked = 0;
    settings.context = &asked;
    settings.idle_cores = count_asking;
    settings.threads = 1 + _i;
    riata_result_free(solve());
    ck_assert_int_eq(asked > 0, _i);
}

/* The blur's blocks are solved on other threads too. */
START_TEST(a_memory_limit_is_named_and_never_changes_the_bits)
{
    if (_i)
        pose_blur();
    else
        pose_random(300, 400);
    settings.threads = 2;
    riata_result *unlimited = solve();
    riata_result *result = NULL;
    int refusals = 0;
    for (settings.memory = 1000; riata_solve(&problem, &settings, &result, &fault); refusals++) {
        ck_assert_str_eq(fault.field, "memory");
        ck_assert_ptr_null(result);
        settings.memory *= 2;
    }
    ck_assert_int_ge(refusals, 5);
    ck_assert_mem_eq(unlimited->u, result->u, (size_t)result->coefficients * sizeof(double));
    riata_result_free(unlimited);
    riata_result_free(result);
}

SUITE(library)
{
    tcase_add_loop_test(tests, a_struct_of_no_known_size_is_refused, 0, 2);
    tcase_add_loop_test(tests, a_value_that_is_not_finite_is_named, 0, 2);
    tcase_add_loop_test(tests, sparse_rows_out_of_order_or_range_are_refused, 0, 4);
    tcase_add_test(tests, a_sparse_matrix_without_entries_leaves_the_mean);
    tcase_add_loop_test(tests, the_bits_do_not_depend_on_the_threads, 0, 2);
    tcase_add_loop_test(tests, the_scores_of_the_folds_do_not_depend_on_the_threads, 0, 3);
    tcase_add_loop_test(tests, every_set_of_kernels_reaches_the_same_solution, 0, 2);
    tcase_add_loop_test(tests, a_cancel_at_any_poll_gives_a_true_account_of_the_iterate, 0, 3);
    tcase_add_loop_test(tests, a_cancel_at_any_poll_of_a_cross_validation_is_reported, 0, 3);
    tcase_add_test(tests, a_caller_of_the_first_release_gets_the_defaults_of_later_members);
    tcase_add_loop_test(tests, idle_cores_is_asked_only_if_threads_are_allowed, 0, 2);
    tcase_add_loop_test(tests, a_memory_limit_is_named_and_never_changes_the_bits, 0, 2);
}
