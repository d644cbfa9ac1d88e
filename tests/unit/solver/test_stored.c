/* The designs of dense and sparse matrices against their columns, centred and scaled by hand. */
#include <stdlib.h>

#include "solver/base/scalar.h"
#include "solver/matrices/sketch.h"
#include "tests/unit/solver/draws.h"
#include "tests/unit/suite.h"

enum { SPARSE = 1, INTERCEPT = 2, WEIGHTED = 4, FORMS = 8 };

static int64_t rows, cols;
static double *values, *weights, *d, *slopes;
static riata_matrix *matrix;
static struct design *design;

static riata_matrix *compress(void)
{
    int64_t *starts = pool_zeros(&test_pool, cols + 1, sizeof *starts);
    int32_t *indices = pool_take(&test_pool, rows * cols, sizeof *indices);
    double *entries = pool_doubles(&test_pool, rows * cols);
    for (int64_t k = 0, count = 0; k < cols; starts[++k] = count)
        for (int32_t i = 0; i < rows; i++)
            if (values[i + k * rows] != 0) {
                indices[count] = i;
                entries[count++] = values[i + k * rows];
            }
    return riata_matrix_sparse(rows, cols, starts, indices, entries);
}

/* Column 0 is empty, column 1 constant, column 2 full with a large mean; the rest are half full. */
static void open_design(int form, int64_t row_count, int64_t col_count)
{
    rows = row_count;
    cols = col_count;
    values = draw_uniform(rows * cols, -1, 1);
    for (int64_t e = 0; e < rows * cols; e++) {
        const double special[] = {0, 0.1, 1e6 + values[e]};
        int64_t k = e / rows;
        values[e] = k < 3 ? special[k] : larger(values[e], 0) * (double)k;
    }
    weights = draw_uniform(rows, form & WEIGHTED ? 0 : 1, 1);
    double total = 0;
    for (int64_t i = 0; i < rows; i++)
        total += weights[i];
    for (int64_t i = 0; i < rows; i++)
        weights[i] /= total;
    d = draw_uniform(rows, -1, 1);
    slopes = draw_uniform(cols + 1, 0, 0);
    matrix = form & SPARSE ? compress() : riata_matrix_dense(rows, cols, values);
    struct design_request request = {form & WEIGHTED ? weights : NULL,
                                     1 / total,
                                     form & INTERCEPT,
                                     false,
                                     d,
                                     slopes,
                                     &test_watch};
    ck_assert_int_eq(matrix->kind->open(matrix, &request, &test_pool, &design), RIATA_OK);
}

static double entry(int64_t i, int64_t k)
{
    return design->scale[k] * ((k == cols ? 1 : values[i + k * rows]) - design_shift(design, k));
}

/* sum_i entry(i, k) * v[i] * entry(i, other); either may be left out. */
static double product(int64_t k, const double *v, int64_t other)
{
    long double sum = 0;
    for (int64_t i = 0; i < rows; i++)
        sum += entry(i, k) * v[i] * (other < 0 ? 1 : entry(i, other));
    return (double)sum;
}

START_TEST(columns_come_centred_with_norms_from_1_to_2)
{
    open_design(_i, 37, 11);
    for (int64_t k = 0; k < design->cols; k++) {
        if (k == 0 || (k == 1 && _i & INTERCEPT)) {
            ck_assert(design->norm[k] == 0 && slopes[k] == 0);
            continue;
        }
        ck_assert_double_eq_tol(design->norm[k], sqrt(product(k, weights, k)), 1e-13);
        ck_assert(design->norm[k] > 1 - 1e-15 && design->norm[k] < 2);
        ck_assert_double_eq_tol(slopes[k], product(k, d, -1), 1e-12);
        if (_i & INTERCEPT && k < cols)
            ck_assert_double_eq_tol(product(k, weights, -1), 0, 1e-9);
    }
}

START_TEST(apply_and_adjoint_are_the_matrix_and_its_transpose)
{
    open_design(_i, 37, 11);
    const double *x = draw_uniform(design->cols, -1, 1);
    const int64_t *set = draw_order(design->cols);
    double *p = draw_uniform(rows, 0, 0);
    design->ops->apply(design, x, p);
    for (int64_t i = 0; i < rows; i++) {
        for (int64_t k = 0; k < design->cols; k++)
            p[i] -= entry(i, k) * x[k];
        ck_assert_double_eq_tol(p[i], 0, 1e-13);
    }
    design->ops->adjoint(design, d, set, 7, slopes);
    for (int64_t j = 0; j < 7; j++)
        ck_assert_double_eq_tol(slopes[j], product(set[j], d, -1), 1e-12);
}

static double gram_error(const int64_t *left, int64_t height, const int64_t *right, int64_t width)
{
    int64_t stride = height + 3;
    double *out = draw_uniform(stride * width, 5, 6);
    design->ops->gram(design, left, height, right, width, out, stride);
    double worst = 0;
    for (int64_t j = 0; j < width; j++) {
        for (int64_t i = 0; i < height; i++)
            worst = fmax(worst, fabs(out[i + j * stride] - product(left[i], weights, right[j])));
        ck_assert(out[height + j * stride] >= 5);
    }
    return worst;
}

/* A few columns and many, as the tail of the rows and apart from them. */
START_TEST(each_shape_of_gram_block_is_right)
{
    open_design(_i, 600, 70);
    const int64_t *set = draw_order(design->cols);
    design->ops->weigh(design, _i & WEIGHTED ? weights : NULL, weights[0]);
    const int64_t shapes[][3] = {{1, 0, 1},    {9, 0, 9},   {70, 65, 5}, {70, 0, 70},
                                 {70, 20, 50}, {10, 30, 6}, {13, 5, 60}};
    for (int rough = 0; rough < 2; rough++)
        for (size_t s = 0; s < sizeof shapes / sizeof *shapes; s++) {
            design->rough = rough;
            double error = gram_error(set, shapes[s][0], set + shapes[s][1], shapes[s][2]);
            ck_assert_double_lt(error, rough ? 1e-5 : 1e-13);
        }
}

/* Each of two columns has a norm below 2, and is wrong by at most 5e-4 of it. */
START_TEST(a_large_rough_block_is_right_to_16_bits)
{
    open_design(_i * INTERCEPT, 1100, 130);
    const int64_t *set = draw_order(design->cols);
    design->ops->weigh(design, _i * INTERCEPT & WEIGHTED ? weights : NULL, weights[0]);
    design->rough = true;
    const int64_t shapes[][3] = {{101, 0, 101}, {129, 90, 39}, {97, 60, 70}};
    for (size_t s = 0; s < sizeof shapes / sizeof *shapes; s++)
        ck_assert_double_lt(gram_error(set, shapes[s][0], set + shapes[s][1], shapes[s][2]), 4e-3);
}

START_TEST(the_sketch_keeps_within_its_bound_even_for_the_worst_residual)
{
    open_design(_i * INTERCEPT, 300, 1000);
    ck_assert_ptr_nonnull(design->sketch);
    double *error = draw_uniform(design->cols, 0, 0);
    for (int64_t i = 0; i < rows; i++) { /* each entry's rounding in column 5, found row by row */
        double *unit = draw_uniform(rows, 0, 0);
        unit[i] = 1;
        sketch_adjoint(design->sketch, unit, slopes, error);
        d[i] = copysign(1, slopes[5] - entry(i, 5));
    }
    sketch_adjoint(design->sketch, d, slopes, error);
    for (int64_t k = 2; k < design->cols; k++)
        ck_assert_double_le(fabs(slopes[k] - product(k, d, -1)), error[k] * design->norm[k]);
    ck_assert_double_gt(fabs(slopes[5] - product(5, d, -1)), error[5] * design->norm[5] / 6);
}

SUITE(stored)
{
    tcase_add_loop_test(tests, columns_come_centred_with_norms_from_1_to_2, 0, FORMS);
    tcase_add_loop_test(tests, apply_and_adjoint_are_the_matrix_and_its_transpose, 0, FORMS);
    tcase_add_loop_test(tests, each_shape_of_gram_block_is_right, 0, FORMS);
    tcase_add_loop_test(tests, a_large_rough_block_is_right_to_16_bits, 0, 4);
    tcase_add_loop_test(tests, the_sketch_keeps_within_its_bound_even_for_the_worst_residual, 0, 4);
}
