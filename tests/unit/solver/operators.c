/* The operators on images against their matrices, written out from the definitions. */
#include <stdlib.h>

#include "solver/matrices/convolution/ways.h"
#include "tests/unit/suite.h"

enum texture { ROUGH, RANK_ONE, CORNER, BLANK };

/* A blur if the kernel has no rows. */
static const struct example {
    int height, width;
    int kernel_height, kernel_width;
    enum texture texture;
    double length;
} examples[] = {{3, 37, .length = 0.1},    {1, 128, .length = 0.1},    {4, 9, .length = 0},
                {2, 11, .length = 0.5},    {2, 7, .length = 3},        {5, 1, .length = 1},
                {2, 40, .length = 0.03},   {2, 24, .length = 0.25},    {1, 1, 1, 1, ROUGH, 0},
                {11, 13, 3, 5, ROUGH, 0},  {9, 35, 5, 3, RANK_ONE, 0}, {6, 5, 15, 13, ROUGH, 0},
                {7, 12, 9, 3, ROUGH, 0},   {4, 30, 1, 7, ROUGH, 0},    {12, 1, 5, 1, ROUGH, 0},
                {8, 9, 5, 5, CORNER, 0},   {5, 6, 3, 3, BLANK, 0},     {16, 16, 31, 31, ROUGH, 0},
                {13, 4, 3, 5, RANK_ONE, 0}};
enum { EXAMPLES = sizeof examples / sizeof *examples, MOST = 320 };

/* Check gives each test its own process. */
static struct example example;
static double *kernel;
static struct pool pool;
static struct watch watch = {.limit = NAN};
static riata_matrix *matrix;

static void release(void)
{
    riata_matrix_free(matrix);
    matrix = NULL;
    pool_release(&pool);
}

static double *draw(int64_t count)
{
    double *x = pool_doubles(&pool, count);
    ck_assert_ptr_nonnull(x);
    for (int64_t i = 0; i < count; i++)
        x[i] = 2 * drand48() - 1;
    return x;
}

static double *zeros(int64_t count)
{
    return memset(draw(count), 0, (size_t)count * sizeof(double));
}

static void make_matrix(struct example chosen)
{
    example = chosen;
    srand48(example.height * 1000 + example.width);
    int cols = example.kernel_width;
    int count = example.kernel_height * cols;
    kernel = example.texture == ROUGH ? draw(count) : zeros(count);
    const double *factors = draw(example.kernel_height + cols);
    for (int i = 0; i < count && example.texture == RANK_ONE; i++)
        kernel[i] = factors[cols + i / cols] * factors[i % cols];
    if (example.texture == CORNER)
        kernel[0] = 2;
    matrix = count ? riata_matrix_convolution(example.height, example.width, example.kernel_height,
                                              cols, kernel)
                   : riata_matrix_motion_blur(example.height, example.width, example.length);
    ck_assert_int_eq(matrix->kind->check(matrix, true, NULL), RIATA_OK);
}

static struct design *open_matrix(const riata_matrix *opened)
{
    struct design *a = NULL;
    struct design_request request = {.weight = 1, .watch = &watch};
    ck_assert_int_eq(opened->kind->open(opened, &request, &pool, &a), RIATA_OK);
    return a;
}

static struct design *open_example(struct example chosen)
{
    make_matrix(chosen);
    return open_matrix(matrix);
}

/* What pixel k adds to pixel i. */
static double entry(int64_t i, int64_t k)
{
    int64_t down = i / example.width - k / example.width;
    int64_t across = i % example.width - k % example.width;
    if (!example.kernel_height) {
        double half = floor(example.width * example.length);
        return down == 0 && (double)labs(across) <= half ? 1 / (2 * half + 1) : 0;
    }
    if (labs(down) > example.kernel_height / 2 || labs(across) > example.kernel_width / 2)
        return 0;
    return kernel[(down + example.kernel_height / 2) * example.kernel_width + across +
                  example.kernel_width / 2];
}

/* Entry i of A x, or of A'x. */
static double product_at(int64_t i, bool adjoint, const double *x)
{
    int64_t reach = (example.kernel_height / 2 + 1) * example.width;
    double sum = 0;
    for (int64_t k = most(i - reach, 0); k < least(i + reach, matrix->cols); k++)
        sum += (adjoint ? entry(k, i) : entry(i, k)) * x[k];
    return sum;
}

/* The matrix, column by column. */
static const double *written_out(void)
{
    int64_t n = matrix->rows;
    double *values = draw(n * n);
    for (int64_t i = 0; i < n * n; i++)
        values[i] = entry(i % n, i / n);
    return values;
}

static double gram_at(const double *values, int64_t j, int64_t k, const double *h, double uniform)
{
    int64_t n = matrix->rows;
    double sum = 0;
    for (int64_t i = 0; i < n; i++)
        sum += values[i + j * n] * (h ? h[i] : uniform) * values[i + k * n];
    return sum;
}

/* A passing assertion costs Check a system call, so only a failing one is made. */
#define EXPECT_NEAR(got, wanted, tolerance)                                                        \
    do {                                                                                           \
        if (!(fabs((got) - (wanted)) <= (tolerance)))                                              \
            ck_abort_msg("%s is %.17g, not %.17g", #got, got, wanted);                             \
    } while (0)

/* About `share` of the pixels, rising or shuffled. */
static int64_t draw_set(int64_t n, double share, bool shuffled, int64_t *set)
{
    int64_t count = 0;
    for (int64_t k = 0; k < n; k++)
        if (drand48() < share) {
            int64_t place = shuffled ? lrand48() % (count + 1) : count;
            set[count] = k;
            set[count++] = set[place];
            set[place] = k;
        }
    return count;
}

START_TEST(apply_adds_the_matrix_times_a_dense_or_sparse_image)
{
    struct design *a = open_example(examples[_i]);
    for (int64_t step = 1; step < 200; step *= 7) {
        double *x = draw(a->cols);
        for (int64_t k = 0; k < a->cols; k++)
            x[k] *= k % step == step / 2;
        const double *before = draw(a->rows);
        double p[MOST];
        copy_doubles(p, before, a->rows);
        a->ops->apply(a, x, p);
        for (int64_t i = 0; i < a->rows; i++)
            EXPECT_NEAR(p[i], before[i] + product_at(i, false, x), 1e-12);
    }
}
END_TEST

START_TEST(adjoint_is_the_transpose_on_any_set)
{
    struct design *a = open_example(examples[_i]);
    const double *d = draw(a->rows);
    double *out = draw(a->cols);
    a->ops->adjoint(a, d, NULL, a->cols, out);
    for (int64_t k = 0; k < a->cols; k++)
        EXPECT_NEAR(out[k], product_at(k, true, d), 1e-12);
    for (int round = 0; round < 4; round++) {
        int64_t set[MOST];
        int64_t count = draw_set(a->cols, round < 2 ? 0.04 : 0.9, round % 2, set);
        a->ops->adjoint(a, d, set, count, out);
        for (int64_t j = 0; j < count; j++)
            EXPECT_NEAR(out[j], product_at(set[j], true, d), 1e-12);
    }
}
END_TEST

START_TEST(gram_is_the_weighted_product_of_columns)
{
    struct design *a = open_example(examples[_i]);
    const double *values = written_out();
    double *h = draw(a->rows);
    for (int64_t i = 0; i < a->rows; i++)
        h[i] = larger(h[i], 0);
    double *out = draw(MOST * MOST);
    for (int round = 0; round < 4; round++) {
        int64_t rows[MOST], cols[MOST];
        int64_t row_count = draw_set(a->cols, 0.7, round % 2, rows);
        int64_t col_count = draw_set(a->cols, 0.3, round % 2, cols);
        const double *weights = round < 2 ? NULL : h;
        a->ops->weigh(a, weights, 0.75);
        a->ops->gram(a, rows, row_count, cols, col_count, out, MOST);
        for (int64_t j = 0; j < col_count; j++)
            for (int64_t i = 0; i < row_count; i++) {
                bool apart =
                    labs(rows[i] - cols[j]) > a->band || rows[i] / a->block != cols[j] / a->block;
                double wanted = gram_at(values, rows[i], cols[j], weights, 0.75);
                EXPECT_NEAR(out[i + j * MOST], wanted, 1e-12);
                EXPECT_NEAR(apart ? wanted : 0, 0., 0);
            }
    }
}
END_TEST

START_TEST(columns_and_norms_are_those_of_the_matrix)
{
    struct design *a = open_example(examples[_i]);
    const double *values = written_out();
    for (int64_t k = 0; k < a->cols; k++) {
        double norm = sqrt(gram_at(values, k, k, NULL, 1));
        EXPECT_NEAR(a->norm[k], norm, 1e-14 * norm);
        struct column column = a->ops->column(a, k);
        int64_t next = 0;
        for (int64_t i = 0; i < a->rows; i++) {
            double value =
                next < column.count && column.rows[next] == i ? column.values[next++] : 0;
            EXPECT_NEAR(value, entry(i, k), 0);
        }
        ck_assert_int_eq(next, column.count);
    }
}
END_TEST

START_TEST(an_operator_along_rows_splits_into_the_operator_on_one)
{
    struct design *a = open_example(examples[_i]);
    if (example.kernel_height > 1 && example.texture != BLANK) {
        ck_assert_int_eq(a->block, a->cols);
        return;
    }
    ck_assert_int_eq(a->block, example.width);
    struct design *row = open_matrix(a->block_matrix);
    ck_assert_int_eq(row->cols, example.width);
    const double *x = draw(a->cols);
    double p[MOST] = {0};
    row->ops->apply(row, x, p);
    for (int64_t i = 0; i < row->rows; i++)
        EXPECT_NEAR(p[i], product_at(i, false, x), 1e-13);
}
END_TEST

/* Large enough for many tiles, with ragged last ones. */
static const struct example large[] = {{150, 300, 5, 7, RANK_ONE, 0}, {67, 531, 21, 3, ROUGH, 0},
                                       {90, 70, 41, 61, RANK_ONE, 0}, {1, 700, 1, 99, RANK_ONE, 0},
                                       {33, 17, 71, 41, RANK_ONE, 0}, {300, 2, 9, 1, RANK_ONE, 0}};
enum { LARGE = sizeof large / sizeof *large };

static void expect_way_to_match(const struct way *way, const struct filter *filter)
{
    int64_t n = matrix->cols;
    void *plan = way->plan(filter, &pool);
    ck_assert_ptr_nonnull(plan);
    const double *x = draw(n);
    const double *d = draw(n);
    double *ax = zeros(n);
    double *ad = zeros(n);
    way->run(plan, false, x, ax);
    way->run(plan, true, d, ad);
    EXPECT_NEAR(kernels->dot(n, ax, d), kernels->dot(n, x, ad), 1e-10);
    for (int64_t i = n - 1; i >= 0; i -= 1 + lrand48() % (n / 50)) {
        EXPECT_NEAR(ax[i], product_at(i, false, x), 1e-12);
        EXPECT_NEAR(ad[i], product_at(i, true, d), 1e-12);
    }
}

START_TEST(every_way_convolves_alike_on_every_instruction_set)
{
    make_matrix(large[_i]);
    struct filter filter;
    ck_assert(filter_open(&filter, matrix, &pool));
    ck_assert(isfinite(separable_way.cost(&filter)) == (example.texture == RANK_ONE));
    for (int rank = 0; kernels_runnable(rank); rank++) {
        kernels = kernels_runnable(rank);
        expect_way_to_match(&direct_way, &filter);
        expect_way_to_match(&fourier_way, &filter);
        if (example.texture == RANK_ONE)
            expect_way_to_match(&separable_way, &filter);
    }
    kernels = kernels_runnable(0);
}
END_TEST

START_TEST(a_blur_of_any_size_is_right_on_every_instruction_set)
{
    kernels = kernels_runnable(_i) ? kernels_runnable(_i) : kernels;
    for (int half = 0; half < 45; half++) {
        struct design *a = open_example((struct example){1, 43, .length = (half + 0.5) / 43});
        const double *x = draw(43);
        double *p = zeros(43);
        a->ops->apply(a, x, p);
        for (int64_t i = 0; i < 43; i++)
            EXPECT_NEAR(p[i], product_at(i, false, x), 1e-15);
        release();
    }
    kernels = kernels_runnable(0);
}
END_TEST

START_TEST(a_gaussian_is_separable_until_one_tap_is_nudged)
{
    make_matrix((struct example){40, 40, 15, 15, BLANK, 0});
    for (int r = -7; r <= 7; r++)
        for (int c = -7; c <= 7; c++)
            kernel[(r + 7) * 15 + c + 7] = exp(-(r * r + c * c) / 4.5) / 14.137;
    struct filter filter;
    ck_assert(filter_open(&filter, matrix, &pool));
    ck_assert(separable_way.cost(&filter) < direct_way.cost(&filter));
    kernel[0] *= 1 + 1e-9;
    ck_assert(filter_open(&filter, matrix, &pool));
    ck_assert(isinf(separable_way.cost(&filter)));
}
END_TEST

START_TEST(a_bright_pixel_spoils_nothing_outside_its_blur)
{
    struct design *a = open_example((struct example){1, 200, .length = 0.05});
    double *x = draw(200);
    x[70] = 1e30;
    double p[200] = {0};
    a->ops->apply(a, x, p);
    for (int64_t i = 0; i < 200; i++)
        EXPECT_NEAR(p[i], product_at(i, false, x), labs(i - 70) <= 10 ? 1e15 : 1e-15);
}
END_TEST

START_TEST(a_column_that_a_border_leaves_faint_keeps_its_digits)
{
    make_matrix((struct example){60, 60, 41, 41, ROUGH, 0});
    for (int i = 20 * 41; i < 41 * 41; i++)
        kernel[i] *= 1e-20;
    struct design *a = open_matrix(matrix);
    const double *d = draw(a->rows);
    double *out = draw(a->cols);
    a->ops->adjoint(a, d, NULL, a->cols, out);
    for (int64_t k = 0; k < 60; k++)
        EXPECT_NEAR(out[k], product_at(k, true, d), 1e-32);
}
END_TEST

static bool always(void *context)
{
    (void)context;
    return true;
}

START_TEST(a_long_gram_ends_when_the_watch_stops)
{
    enum { N = 2000 };
    struct design *a = open_example(_i ? (struct example){40, 50, 9, 9, ROUGH, 0}
                                       : (struct example){40, 50, .length = 0.2});
    int64_t all[N];
    draw_set(N, 1, false, all);
    double *out = pool_doubles(&pool, N * N);
    out[N * N - 1] = -1;
    watch.cancelled = always;
    a->ops->gram(a, all, N, all, N, out, N);
    ck_assert(watch.stopped && out[N * N - 1] == -1);
    watch = (struct watch){.limit = NAN};
}
END_TEST

static riata_fault refusal_of(riata_matrix *bad, const char *field)
{
    riata_fault fault;
    ck_assert_int_eq(bad->kind->check(bad, true, &fault), RIATA_ERROR_INPUT);
    ck_assert_str_eq(fault.field, field);
    riata_matrix_free(bad);
    return fault;
}

START_TEST(a_bad_operator_is_refused_by_its_field)
{
    refusal_of(riata_matrix_motion_blur(4, 4, -0.1), "length");
    refusal_of(riata_matrix_motion_blur(4, 4, NAN), "length");
    refusal_of(riata_matrix_motion_blur(4, 4, INFINITY), "length");
    refusal_of(riata_matrix_motion_blur(0, 4, 0.1), "matrix");
    refusal_of(riata_matrix_motion_blur(INT64_MAX, INT64_MAX, 0.1), "matrix");
    refusal_of(riata_matrix_convolution(4, 4, 2, 1, (double[]){1, 1}), "kernel");
    refusal_of(riata_matrix_convolution(4, 4, 1, -1, (double[]){1}), "kernel");
    refusal_of(riata_matrix_convolution(4, 4, 1, 1, NULL), "kernel");
    refusal_of(riata_matrix_convolution(4, 4, 1, 1, (double[]){1e101}), "kernel");
    refusal_of(riata_matrix_convolution(4, 4, 1, 1, (double[]){-1e-101}), "kernel");
    riata_fault fault =
        refusal_of(riata_matrix_convolution(4, 4, 3, 3, (double[9]){[5] = NAN}), "kernel");
    ck_assert(fault.index == 1 && fault.column == 2);
}
END_TEST

SUITE(operators)
{
    tcase_add_checked_fixture(tests, NULL, release);
    tcase_add_loop_test(tests, apply_adds_the_matrix_times_a_dense_or_sparse_image, 0, EXAMPLES);
    tcase_add_loop_test(tests, adjoint_is_the_transpose_on_any_set, 0, EXAMPLES);
    tcase_add_loop_test(tests, gram_is_the_weighted_product_of_columns, 0, EXAMPLES);
    tcase_add_loop_test(tests, columns_and_norms_are_those_of_the_matrix, 0, EXAMPLES);
    tcase_add_loop_test(tests, an_operator_along_rows_splits_into_the_operator_on_one, 0, EXAMPLES);
    tcase_add_loop_test(tests, every_way_convolves_alike_on_every_instruction_set, 0, LARGE);
    tcase_add_loop_test(tests, a_blur_of_any_size_is_right_on_every_instruction_set, 0, 3);
    tcase_add_test(tests, a_gaussian_is_separable_until_one_tap_is_nudged);
    tcase_add_test(tests, a_bright_pixel_spoils_nothing_outside_its_blur);
    tcase_add_test(tests, a_column_that_a_border_leaves_faint_keeps_its_digits);
    tcase_add_loop_test(tests, a_long_gram_ends_when_the_watch_stops, 0, 2);
    tcase_add_test(tests, a_bad_operator_is_refused_by_its_field);
}
