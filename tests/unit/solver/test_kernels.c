/* Each set of kernels that this processor runs, against the plain formulas and so against the
 * others, at every length of tail. */
#include <stdlib.h>

#include "solver/task/task.h"
#include "tests/unit/solver/draws.h"
#include "tests/unit/suite.h"

static const int64_t lengths[] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 15, 16, 31, 32, 33, 67, 1031};
enum { LENGTHS = sizeof lengths / sizeof *lengths };

#define EACH_SET(set)                                                                              \
    for (int rank = 0; kernels_runnable(rank); rank++)                                             \
        for (const struct kernels *(set) = kernels_runnable(rank); (set); (set) = NULL)

static void assert_near(double seen, double expected, double tolerance)
{
    if (seen != expected && !(fabs(seen - expected) <= tolerance))
        ck_abort_msg("%.17g is not within %g of %.17g", seen, tolerance, expected);
}

static double plain_dot(int64_t n, const double *a, double shift, const double *d)
{
    long double sum = 0;
    for (int64_t i = 0; i < n; i++)
        sum += (long double)(a[i] - shift) * (d ? d[i] : 1);
    return (double)sum;
}

START_TEST(the_widest_set_is_chosen_and_the_portable_one_always_runs)
{
    int last = 0;
    while (kernels_runnable(last + 1))
        last++;
    ck_assert_ptr_eq(kernels, kernels_runnable(0));
    ck_assert_str_eq(kernels_runnable(last)->name, "portable");
}

START_TEST(products_keep_their_digits_under_a_huge_mean)
{
    int64_t n = lengths[_i];
    const double mean = 1e9;
    const double shift[PANEL] = {mean, mean + 1, mean - 1, mean};
    const double *a[PANEL];
    for (int j = 0; j < PANEL; j++)
        a[j] = draw_uniform(n, mean - 1, mean + 1);
    const double *b = draw_uniform(PANEL * n, -1, 1);
    EACH_SET(set)
    {
        double dots[PANEL];
        double cross[PANEL * PANEL];
        set->panel_dot(n, a, shift, b, dots);
        set->panel_cross(n, a, shift, b, n, cross);
        for (int i = 0; i < PANEL; i++) {
            assert_near(dots[i], plain_dot(n, a[i], shift[i], b), 1e-12);
            assert_near(set->column_dot(n, a[i], shift[i], b), dots[i], 1e-12);
            for (int j = 0; j < PANEL; j++)
                assert_near(cross[i + PANEL * j], plain_dot(n, a[i], shift[i], b + j * n), 1e-12);
        }
        assert_near(set->dot(n, b, b + n), plain_dot(n, b, 0, b + n), 1e-12);
        assert_near(set->sum(n, b), plain_dot(n, b, 0, NULL), 1e-12);
    }
}

START_TEST(updates_follow_their_formulas_and_stop_at_the_end)
{
    int64_t n = lengths[_i];
    const double *a = draw_uniform(n, 1, 3);
    const double *h = draw_uniform(n, 0, 1);
    const double *y = draw_uniform(n + 1, -1, 1);
    const double *panel[PANEL] = {a, h, y, a};
    const double factors[PANEL] = {1, -2, 3, 0.5};
    const double shifts[PANEL] = {2, 0, 0, 1};
    EACH_SET(set)
    {
        double *out[] = {draw_copy(y, n + 1), draw_copy(y, n + 1), draw_copy(y, n + 1),
                         draw_copy(y, n + 1)};
        float *narrow = pool_zeros(&test_pool, n + 1, sizeof *narrow);
        set->axpy(n, 3, a, out[0]);
        set->column_axpy(n, 3, a, 2, h, out[1]);
        double *fused = draw_copy(y, n + 1);
        assert_near(set->column_axpy_dot(n, 3, a, 2, h, fused, h, 0.5),
                    plain_dot(n, h, 0.5, out[1]), 1e-12);
        ck_assert_mem_eq(fused, out[1], (size_t)(n + 1) * sizeof *fused);
        set->column_copy(n, 3, a, 2, NULL, out[2]);
        set->panel_axpy(n, factors, panel, shifts, out[3]);
        set->column_copy_float(n, 3, a, 2, h, narrow);
        for (int64_t i = 0; i < n; i++) {
            assert_near(out[0][i], y[i] + 3 * a[i], 1e-14);
            assert_near(out[1][i], y[i] + 3 * h[i] * (a[i] - 2), 1e-14);
            assert_near(out[2][i], 3 * (a[i] - 2), 1e-14);
            assert_near(out[3][i], 4 * y[i] + 1.5 * a[i] - 2.5 - 2 * h[i], 1e-14);
            assert_near(narrow[i], 3 * h[i] * (a[i] - 2), 1e-6);
        }
        for (int j = 0; j < 4; j++)
            ck_assert(out[j][n] == y[n] && narrow[n] == 0);
    }
}

START_TEST(moments_are_taken_about_the_pivot)
{
    int64_t n = lengths[_i];
    const double *a = draw_uniform(n, 4, 6);
    const double *s = draw_uniform(n, 0, 1);
    const double *d = draw_uniform(n, -1, 1);
    struct moments expected = {plain_dot(n, a, 5, s), 0, plain_dot(n, a, 5, d), 0, 0};
    for (int64_t i = 0; i < n; i++) {
        expected.squares += s[i] * (a[i] - 5) * (a[i] - 5);
        expected.lowest = fmin(expected.lowest, a[i] - 5);
        expected.highest = fmax(expected.highest, a[i] - 5);
    }
    EACH_SET(set)
    {
        struct moments seen = set->moments(n, a, 5, s, d);
        assert_near(seen.sum, expected.sum, 1e-12);
        assert_near(seen.squares, expected.squares, 1e-11);
        assert_near(seen.dot, expected.dot, 1e-12);
        ck_assert(seen.lowest == expected.lowest && seen.highest == expected.highest);
    }
}

START_TEST(sketches_round_to_the_nearest_and_multiply_exactly)
{
    int64_t n = lengths[_i];
    int64_t padded = round_up(n, SKETCH_STEP);
    const double *a = draw_uniform(n, 1, 3);
    int16_t *d = pool_zeros(&test_pool, padded, sizeof *d);
    int64_t expected = 0;
    for (int64_t i = 0; i < n; i++) {
        d[i] = a[i] > 2 ? INT16_MAX : -INT16_MAX; /* the sum is as large as it can be */
        expected += lrint(127 * (a[i] - 2)) * d[i];
    }
    EACH_SET(set)
    {
        int8_t *bytes = pool_zeros(&test_pool, PANEL * padded, 1);
        double dots[PANEL];
        set->sketch(n, 127, a, 2, bytes + padded);
        set->sketch(n, -127, a, 2, bytes + 3 * padded);
        set->sketch_dots(padded, PANEL, bytes, d, dots);
        ck_assert(dots[0] == 0 && dots[1] == expected && dots[2] == 0 && dots[3] == -expected);
    }
}

START_TEST(passes_over_bytes_follow_their_formulas)
{
    int64_t n = round_up(lengths[_i], SKETCH_STEP);
    const double *a = draw_uniform(2 * n, -127, 127);
    int8_t *bytes = pool_take(&test_pool, 2 * n, 1);
    float *h = pool_take(&test_pool, n, sizeof *h);
    struct byte_sums sums = {0};
    double product = 0;
    for (int64_t i = 0; i < n; i++) { /* all exact in single precision */
        bytes[i] = (int8_t)a[i];
        bytes[n + i] = (int8_t)(a[n + i] / 16);
        h[i] = (float)(i % 3);
        sums.sum += h[i] * (double)bytes[n + i];
        sums.squares += h[i] * (double)(bytes[n + i] * bytes[n + i]);
        product += (2 * h[i] + 1) * (double)(bytes[i] * bytes[n + i]);
    }
    EACH_SET(set)
    {
        float *y = pool_zeros(&test_pool, n, sizeof *y);
        struct byte_sums seen = set->byte_sums(n, bytes + n, h);
        ck_assert(seen.sum == sums.sum && seen.squares == sums.squares);
        ck_assert(set->byte_axpy_dot(n, 1, bytes, NULL, y, NULL) == 0);
        ck_assert(set->byte_axpy_dot(n, 2, bytes, h, y, bytes + n) == product);
        ck_assert(set->byte_axpy_dot(n, 0, NULL, h, y, bytes + n) == product);
    }
}

/* The columns: random, one spike, zeros, and a constant. */
START_TEST(shorts_round_to_the_nearest_and_multiply_exactly)
{
    int64_t n = least(lengths[_i], LONGEST_SHORTS);
    int64_t padded = round_up(n, SHORT_STEP);
    double *a[PANEL] = {draw_uniform(n, 1, 3), draw_uniform(n, 2, 2), draw_uniform(n, 2, 2),
                        draw_uniform(n, -5, -5)};
    a[1][n / 2] = 1e100;
    const double *h = draw_uniform(n, 0.5, 1);
    EACH_SET(set)
    {
        int16_t *shorts = pool_take(&test_pool, PANEL * padded, sizeof *shorts);
        for (int j = 0; j < PANEL; j++) {
            double step = set->shorten(n, 3, a[j], 2, h, shorts + j * padded);
            for (int64_t i = 0; i < padded; i++)
                assert_near(step * shorts[j * padded + i], i < n ? 3 * h[i] * (a[j][i] - 2) : 0,
                            0.501 * step);
        }
        int32_t products[PANEL * PANEL];
        set->short_cross(padded, shorts, shorts, padded, products);
        for (int e = 0; e < PANEL * PANEL; e++) {
            int64_t expected = 0;
            for (int64_t i = 0; i < n; i++)
                expected +=
                    (int64_t)shorts[e % PANEL * padded + i] * shorts[e / PANEL * padded + i];
            ck_assert_int_eq(products[e], expected);
        }
        ck_assert_int_gt(products[0], 1e9); /* the whole range is used */
    }
}

START_TEST(a_sparse_column_meets_each_place_of_its_lines)
{
    int64_t n = lengths[_i];
    const double *values = draw_uniform(n, -1, 1);
    const double *lines = draw_uniform(2 * n * LINE, -1, 1);
    int32_t *rows = pool_take(&test_pool, n, sizeof *rows);
    double expected[LINE] = {0};
    for (int32_t i = 0; i < n; i++) {
        rows[i] = 2 * i + i % 2;
        for (int j = 0; j < LINE; j++)
            expected[j] += values[i] * lines[LINE * rows[i] + j];
    }
    EACH_SET(set)
    {
        double seen[LINE];
        set->line_dot(n, values, rows, lines, seen);
        for (int j = 0; j < LINE; j++)
            assert_near(seen[j], expected[j], 1e-12);
    }
}

START_TEST(scores_are_the_steepness_over_the_norm)
{
    int64_t n = lengths[_i];
    double *x = draw_uniform(n, -2, 2);
    double *norm = draw_uniform(n, 1, 2);
    struct coordinates c = {n,
                            x,
                            draw_uniform(n, -1, 1),
                            norm,
                            draw_uniform(n, 0, 1),
                            0.7,
                            draw_uniform(n, -1, -1),
                            draw_uniform(n, 1, 1),
                            NULL};
    struct optimality expected = {0};
    double *scores = draw_uniform(n, 0, 0);
    for (int64_t k = 0; k < n; k++) {
        x[k] = clip(shrink(x[k], 0.5), -1, 1);
        norm[k] = k % 5 == 4 ? 0 : norm[k];
        scores[k] =
            norm[k] ? steepness(x[k], c.slope[k], c.w * c.factor[k], -1, 1) / norm[k] : -INFINITY;
        expected.worst = fmax(expected.worst, scores[k]);
        expected.penalty += c.w * c.factor[k] * fabs(x[k]);
        expected.nonzeros += x[k] != 0;
    }
    EACH_SET(set)
    {
        double *seen = draw_uniform(n, 0, 0);
        struct optimality found = set->optimality(&c, seen);
        for (int64_t k = 0; k < n; k++)
            assert_near(seen[k], scores[k], 1e-15);
        assert_near(found.worst, expected.worst, 1e-15);
        assert_near(found.penalty, expected.penalty, 1e-11);
        ck_assert_int_eq(found.nonzeros, expected.nonzeros);
    }
}

struct row {
    long double value, d, h;
};

static struct row plain_loss(riata_loss loss, long double p, long double y, long double parameter)
{
    long double root = sqrtl(parameter + p * p / 2);
    long double clipped = fminl(fmaxl(p, -parameter), parameter);
    long double margin = y > 0 ? p : -p;
    long double miss = 1 / (1 + expl(margin));
    const struct row rows[] = {
        [RIATA_SQUARED] = {p * p / 2, p, 1},
        [RIATA_L1_L2] = {2 * (root - sqrtl(parameter)), p / root, parameter / powl(root, 3)},
        [RIATA_HUBER] = {clipped * (p - clipped / 2), clipped, clipped == p},
        [RIATA_LOGISTIC] = {log1pl(expl(-margin)), y > 0 ? -miss : miss,
                            miss / (1 + expl(-margin))},
        [RIATA_POISSON] = {expl(p) - y * p, expl(p) - y, expl(p)}};
    return rows[loss];
}

START_TEST(each_loss_matches_its_formula_to_the_last_digits)
{
    enum { ROWS = 1003 };
    riata_loss loss = (riata_loss)_i;
    double *p = draw_uniform(ROWS, -1, 1);
    double *y = draw_uniform(ROWS, 0, 0);
    for (int i = 0; i < ROWS; i++) {
        p[i] *= i % 3 ? 3 : 300;
        y[i] = loss == RIATA_LOGISTIC && i % 2;
    }
    EACH_SET(set)
    {
        double *sd = draw_uniform(ROWS, 0, 0);
        double *sh = draw_uniform(ROWS, 0, 0);
        struct loss_rows rows = {ROWS, p, y, NULL, 0.5, 1.3, 1};
        double total = set->loss[loss].evaluate(&rows, sd).value;
        set->loss[loss].curve(&rows, 0, sh);
        long double sum = 0;
        for (int i = 0; i < ROWS; i++) {
            struct row row = plain_loss(loss, p[i], y[i], 1.3);
            struct loss_rows one = {1, p + i, y + i, NULL, 1, 1.3, 1};
            double d = 0;
            double slack = loss == RIATA_L1_L2 ? 1e-18 : 0; /* the plain formula cancels */
            assert_near(set->loss[loss].evaluate(&one, &d).value, row.value,
                        2e-15 * row.value + slack);
            assert_near(sd[i], row.d / 2, 1e-15 * fabsl(row.d));
            assert_near(sh[i], row.h / 2, 1e-15 * row.h);
            sum += row.value / 2;
        }
        assert_near(total, sum, 1e-13 * sum);
    }
}

START_TEST(full_damping_gives_a_parabola_above_the_loss)
{
    riata_loss loss = (riata_loss)_i;
    for (int trial = 0; trial < 1000; trial++) {
        const double *p = draw_uniform(2, -8, 8);
        double y = 1;
        double bound = 0;
        kernels->loss[loss].curve(&(struct loss_rows){1, p, &y, NULL, 1, 1.3, 1}, 1, &bound);
        struct row here = plain_loss(loss, p[0], y, 1.3);
        double step = p[1] - p[0];
        ck_assert(plain_loss(loss, p[1], y, 1.3).value <=
                  here.value + here.d * step + bound * step * step / 2 + 1e-12);
    }
}

START_TEST(a_row_without_weight_cannot_overflow)
{
    const double p[] = {1000, 0, 1e300};
    const double y[] = {0, 1, 2};
    const double weights[] = {0, 1, 0};
    double sd[3];
    EACH_SET(set)
    {
        struct loss_rows rows = {3, p, y, weights, 0, 0, 1};
        ck_assert(set->loss[RIATA_POISSON].evaluate(&rows, sd).value == 1);
        rows.weights = y;
        ck_assert(isinf(set->loss[RIATA_POISSON].evaluate(&rows, sd).value));
    }
}

SUITE(kernels)
{
    tcase_add_test(tests, the_widest_set_is_chosen_and_the_portable_one_always_runs);
    tcase_add_loop_test(tests, products_keep_their_digits_under_a_huge_mean, 0, LENGTHS);
    tcase_add_loop_test(tests, updates_follow_their_formulas_and_stop_at_the_end, 0, LENGTHS);
    tcase_add_loop_test(tests, moments_are_taken_about_the_pivot, 0, LENGTHS);
    tcase_add_loop_test(tests, sketches_round_to_the_nearest_and_multiply_exactly, 0, LENGTHS);
    tcase_add_loop_test(tests, passes_over_bytes_follow_their_formulas, 0, LENGTHS);
    tcase_add_loop_test(tests, shorts_round_to_the_nearest_and_multiply_exactly, 0, LENGTHS);
    tcase_add_loop_test(tests, a_sparse_column_meets_each_place_of_its_lines, 0, LENGTHS);
    tcase_add_loop_test(tests, scores_are_the_steepness_over_the_norm, 0, LENGTHS);
    tcase_add_loop_test(tests, each_loss_matches_its_formula_to_the_last_digits, 0,
                        RIATA_POISSON + 1);
    tcase_add_loop_test(tests, full_damping_gives_a_parabola_above_the_loss, 0, RIATA_POISSON);
    tcase_add_test(tests, a_row_without_weight_cannot_overflow);
}
