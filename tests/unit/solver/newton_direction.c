/* Checks each direction against the paper's definitions, with F, the index sets and the Hessian
 * all worked out here from an explicit matrix. */
#include <stdlib.h>

#include "solver/newton/direction.h"
#include "tests/unit/suite.h"

enum { HEIGHT = 3, WIDTH = 20, SMALL = HEIGHT * WIDTH, WIDE = 700, MOST_ROWS = 90 };

/* g(u) = |K u - f|^2 / 2 + (mu / 2) |u - centre|^2, at a point u. */
static struct {
    int rows, cols;
    double k[WIDE * MOST_ROWS]; /* column by column */
    double f[MOST_ROWS];
    double factors[WIDE], centre[WIDE], u[WIDE];
    double w, gamma, mu;
} example;

static double uniform(void)
{
    return 2 * drand48() - 1;
}

static void draw_point(double gamma, double mu)
{
    for (int i = 0; i < example.rows; i++)
        example.f[i] = 3 * uniform();
    for (int k = 0; k < example.cols; k++) {
        example.factors[k] = k % 17 == 5 ? 0 : 0.5 + drand48();
        example.centre[k] = uniform();
        example.u[k] = drand48() < 0.3 ? 0 : uniform();
    }
    example.w = 0.2;
    example.gamma = gamma;
    example.mu = mu;
}

static riata_matrix *draw_dense(int rows, int cols)
{
    example.rows = rows;
    example.cols = cols;
    for (int i = 0; i < rows * cols; i++)
        example.k[i] = uniform() / sqrt(rows);
    return riata_matrix_dense(rows, cols, example.k);
}

/* Over 5 pixels of a row. */
static riata_matrix *blur(void)
{
    example.rows = example.cols = SMALL;
    for (int k = 0; k < SMALL; k++)
        for (int i = 0; i < SMALL; i++)
            example.k[i + k * SMALL] = i / WIDTH == k / WIDTH && abs(i - k) <= 2 ? 0.2 : 0;
    return riata_matrix_motion_blur(HEIGHT, WIDTH, 0.1);
}

/* out = gamma (K'(K v - share f) + mu (v - share centre)): the gradient or the Hessian's product */
static void normal_product(const double *v, double share, double *out)
{
    for (int k = 0; k < example.cols; k++)
        out[k] = example.gamma * example.mu * (v[k] - share * example.centre[k]);
    for (int i = 0; i < example.rows; i++) {
        double r = -share * example.f[i];
        for (int k = 0; k < example.cols; k++)
            r += example.k[i + k * example.rows] * v[k];
        for (int k = 0; k < example.cols; k++)
            out[k] += example.gamma * example.k[i + k * example.rows] * r;
    }
}

/* Entry k of G d + F, given entry k of gamma grad and of gamma M d. Counts I+ and I-. */
static double defect(enum index_sets sets, int k, double slope, double d, double md, int *edges)
{
    double u = example.u[k];
    double weight = example.gamma * example.w * example.factors[k];
    double f = u - copysign(fmax(fabs(u - slope) - weight, 0), u - slope);
    double upper = slope + weight;
    double lower = slope - weight;
    bool modified = sets == MODIFIED_SETS && weight > 0;
    bool plus = (upper < u && u < 0) || (lower < u && u < upper && upper < 0);
    bool minus = (0 < u && u < lower) || (0 < lower && lower < u && u < upper);
    *edges += modified && (plus || minus);
    if (modified && plus)
        return fmin(d + u, md + f);
    if (modified && minus)
        return fmax(d + u, md + f);
    return upper < u || u < lower ? md + f : d + u;
}

/* Returns |G d + F| / |F|. */
static double error_of_direction(riata_matrix *matrix, enum index_sets sets, riata_lcp solver,
                                 struct newton_row *row)
{
    riata_problem problem;
    riata_problem_init(&problem, sizeof problem);
    problem.type = RIATA_INVERSE;
    problem.matrix = matrix;
    problem.target = example.f;
    problem.factors = example.factors;
    struct watch watch = {.limit = NAN};
    struct task task;
    struct smooth_request request = {.problem = &problem, .as_posed = true, .watch = &watch};
    ck_assert_int_eq(task_open(&task, &request), RIATA_OK);
    task.w = example.w;
    smooth_move(task.g, example.u);
    struct equation f = {&task, example.gamma, example.mu, example.mu > 0 ? example.centre : NULL};
    double theta = equation_merit(&f);

    struct direction direction;
    direction_open(&direction, example.cols, solver, &watch, &task.pool);
    ck_assert_int_eq(direction_find(&direction, &f, sets, row), DONE);
    double slope[WIDE] = {0};
    double md[WIDE] = {0};
    normal_product(example.u, 1, slope);
    normal_product(direction.d, 0, md);
    double sum = 0;
    int edges = 0;
    for (int k = 0; k < example.cols; k++)
        sum += pow(defect(sets, k, slope[k], direction.d[k], md[k], &edges), 2);
    ck_assert_int_eq(row->lcp_size, edges);
    direction_close(&direction);
    task_close(&task);
    riata_matrix_free(matrix);
    return sqrt(sum / theta);
}

static const struct {
    enum index_sets sets;
    riata_lcp solver;
} cases[] = {{LOCAL_SETS, RIATA_LCP_AUTO},
             {PLAIN_SETS, RIATA_LCP_AUTO},
             {MODIFIED_SETS, RIATA_LCP_AUTO},
             {MODIFIED_SETS, RIATA_LCP_NEWTON},
             {MODIFIED_SETS, RIATA_LCP_LEMKE}};

static void assert_exact(riata_matrix *matrix, int which)
{
    struct newton_row row;
    double error = error_of_direction(matrix, cases[which].sets, cases[which].solver, &row);
    ck_assert_double_le(error, 1e-10);
    ck_assert_int_eq(row.solves, row.lcp_size + 1);
    ck_assert(cases[which].sets != MODIFIED_SETS || row.lcp_size > 0);
}

START_TEST(every_direction_solves_the_generalised_newton_equation)
{
    srand48(1);
    for (int trial = 0; trial < 40; trial++) {
        riata_matrix *matrix = draw_dense(MOST_ROWS, SMALL);
        draw_point(pow(10, trial % 5), trial % 2 ? 0.01 : 0);
        assert_exact(matrix, _i);
    }
}
END_TEST

START_TEST(the_rows_of_a_blur_give_the_direction_of_the_whole_image)
{
    srand48(2);
    for (int trial = 0; trial < 40; trial++) {
        riata_matrix *matrix = blur();
        draw_point(pow(10, 1 + trial % 4), 1e-3);
        assert_exact(matrix, _i);
    }
}
END_TEST

START_TEST(conjugate_gradients_solve_the_equation_of_wide_data_to_one_percent)
{
    srand48(3);
    for (int trial = 0; trial < 8; trial++) {
        riata_matrix *matrix = draw_dense(30, WIDE);
        draw_point(pow(10, trial % 4), pow(10, -(trial % 4)));
        struct newton_row row;
        double error = error_of_direction(matrix, MODIFIED_SETS, RIATA_LCP_AUTO, &row);
        ck_assert_double_le(error, 0.01);
        ck_assert_int_gt(row.lcp_size + row.system_size, WIDE / 2);
        ck_assert_int_lt(row.solves, row.lcp_size);
    }
}
END_TEST

SUITE(newton_direction)
{
    int count = sizeof cases / sizeof *cases;
    tcase_add_loop_test(tests, every_direction_solves_the_generalised_newton_equation, 0, count);
    tcase_add_loop_test(tests, the_rows_of_a_blur_give_the_direction_of_the_whole_image, 0, count);
    tcase_add_test(tests, conjugate_gradients_solve_the_equation_of_wide_data_to_one_percent);
}
