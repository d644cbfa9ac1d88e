/* The `problem` of a job: its type and loss, its matrix or operator, and its vectors. */
#include <string.h>

#include "api/fields.h"
#include "api/parsed_job.h"
#include "api/sparse.h"

/* The solver's vectors. Beside them it may take as much again as the matrix does. */
enum { SOLVER_BYTES_PER_ROW = 100, SOLVER_BYTES_PER_COLUMN = 200 };

static const struct problem_form forms[] = {
    [RIATA_REGRESSION] = {"regression", "X", "y", "row of X", "column of X"},
    [RIATA_INVERSE] = {"inverse", "K", "f", "row of K", "column of K"},
    [RIATA_QUADRATIC] = {"quadratic", "Q", "c", "row of Q", "column of Q"},
};

static const char wanted_matrix[] = "an array of rows, or a sparse matrix as an object";

static bool reserve_solver(const struct node *node, double rows, double cols, double matrix_bytes)
{
    return node_reserve(node, SOLVER_BYTES_PER_ROW * rows + SOLVER_BYTES_PER_COLUMN * cols +
                                  matrix_bytes);
}

static bool adopt_matrix(const struct node *node, struct job *job, riata_matrix *matrix)
{
    job->problem.matrix = job->matrix = matrix;
    return matrix || refuse_for_memory(node->document->refusal);
}

/* ---- Matrices ---- */

static bool read_dense(const struct node *node, struct job *job, int64_t *row_count)
{
    struct rows rows;
    if (!rows_open(node, &rows) ||
        !reserve_solver(node, rows.count, rows.length, sizeof(double) * rows.count * rows.length))
        return false;
    *row_count = rows.count;
    job->coefficients.count = rows.length;
    const double *values = rows_read_by_column(&rows);
    return values && adopt_matrix(node, job, riata_matrix_dense(rows.count, rows.length, values));
}

static bool read_sparse(const struct node *node, struct job *job, int64_t *row_count)
{
    struct sparse s;
    if (!sparse_open(node, &s) || !reserve_solver(node, s.rows, s.cols, 0) || !sparse_read(&s))
        return false;
    *row_count = s.rows;
    job->coefficients.count = s.cols;
    return node_reserve(node, (sizeof *s.indices + sizeof *s.values) * s.starts[s.cols]) &&
           adopt_matrix(node, job,
                        riata_matrix_sparse(s.rows, s.cols, s.starts, s.indices, s.values));
}

static bool read_matrix(const struct node *node, struct job *job, int64_t *row_count)
{
    if (cJSON_IsArray(node->json))
        return read_dense(node, job, row_count);
    if (cJSON_IsObject(node->json))
        return read_sparse(node, job, row_count);
    return node_refuse_kind(node, wanted_matrix);
}

/* ---- Operators ---- */

struct image {
    int64_t height, width;
    const double *pixels; /* row by row */
};

/* A pixel is both a row and a column of the operator. */
static bool reserve_image(const struct node *node, struct image *image, int64_t height,
                          int64_t width)
{
    *image = (struct image){height, width, NULL};
    return reserve_solver(node, height * width, height * width, 0);
}

static bool read_sparse_image(const struct node *node, struct image *image)
{
    struct sparse s;
    if (!sparse_open(node, &s) || !reserve_image(node, image, s.rows, s.cols) || !sparse_read(&s))
        return false;
    double *pixels = node_allocate(node, s.rows * s.cols, sizeof *pixels);
    if (!pixels)
        return false;
    memset(pixels, 0, (size_t)(s.rows * s.cols) * sizeof *pixels);
    for (int64_t k = 0; k < s.cols; k++)
        for (int64_t e = s.starts[k]; e < s.starts[k + 1]; e++)
            pixels[s.indices[e] * s.cols + k] = s.values[e];
    image->pixels = pixels;
    return true;
}

static bool read_image(const struct node *node, struct image *image)
{
    if (cJSON_IsObject(node->json))
        return read_sparse_image(node, image);
    if (!cJSON_IsArray(node->json))
        return node_refuse_kind(node, wanted_matrix);
    struct rows rows;
    if (!rows_open(node, &rows) || !reserve_image(node, image, rows.count, rows.length))
        return false;
    image->pixels = rows_read_by_row(&rows);
    return image->pixels != NULL;
}

static bool read_operator(const struct node *node, const struct node *target, struct job *job)
{
    enum { MOTION_BLUR, CONVOLUTION };
    struct choice kind = {"operator", .names = {"motion_blur", "convolution"}};
    double length;
    struct node kernel_node = {0};
    const struct field fields[] = {
        {"operator", .choice = &kind, .required = true},
        {"length", .number = &length, .when = &kind, BIT(MOTION_BLUR), .required = true},
        {"kernel", .node = &kernel_node, .when = &kind, BIT(CONVOLUTION), .required = true},
        {0},
    };
    if (job->problem.type != RIATA_INVERSE)
        return node_refuse(node, "is an operator, which only K may be; give a matrix, or choose "
                                 "the type inverse");
    struct image f = {0};
    struct image kernel = {0};
    if (!read_fields(node, fields) || !read_image(target, &f) ||
        (kernel_node.json && !read_image(&kernel_node, &kernel)))
        return false;
    job->problem.target = f.pixels;
    job->image_height = f.height;
    job->image_width = f.width;
    job->rows = job->coefficients = (struct extent){f.height * f.width, "pixel of f, row by row"};
    if (kind.value == MOTION_BLUR)
        return adopt_matrix(node, job, riata_matrix_motion_blur(f.height, f.width, length));
    return adopt_matrix(
        node, job,
        riata_matrix_convolution(f.height, f.width, kernel.height, kernel.width, kernel.pixels));
}

/* ---- The problem ---- */

/* The parts whose reading depends on one another. */
struct parts {
    struct node matrix, target, sample_weights, offset;
};

bool read_row_vector(const struct node *node, const struct job *job, const double **values)
{
    return read_vector(node, job->rows, values);
}

static bool read_parts(const struct parts *parts, struct job *job)
{
    if (node_member(&parts->matrix, "operator").json)
        return read_operator(&parts->matrix, &parts->target, job);
    job->rows.each = job->form->each_row;
    job->coefficients.each = job->form->each_column;
    return read_matrix(&parts->matrix, job, &job->rows.count) &&
           read_row_vector(&parts->target, job, &job->problem.target) &&
           read_row_vector(&parts->sample_weights, job, &job->problem.sample_weights) &&
           read_row_vector(&parts->offset, job, &job->problem.offset);
}

bool read_problem(const struct node *node, struct job *job)
{
    riata_problem *problem = &job->problem;
    struct choice type = {.field = "type"};
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++)
        type.names[i] = forms[i].type;
    struct choice loss = {.field = "loss", .value = (int)problem->loss};
    for (int i = 0; i < MAX_CHOICES - 1; i++)
        loss.names[i] = riata_loss_name((riata_loss)i);

    const unsigned regression = BIT(RIATA_REGRESSION);
    const unsigned inverse = BIT(RIATA_INVERSE);
    const unsigned quadratic = BIT(RIATA_QUADRATIC);
    struct parts parts = {0};
    const struct field fields[] = {
        {"type", .choice = &type, .required = true},
        {"X", .node = &parts.matrix, .when = &type, regression, .required = true},
        {"y", .node = &parts.target, .when = &type, regression, .required = true},
        {"K", .node = &parts.matrix, .when = &type, inverse, .required = true},
        {"f", .node = &parts.target, .when = &type, inverse, .required = true},
        {"Q", .node = &parts.matrix, .when = &type, quadratic, .required = true},
        {"c", .node = &parts.target, .when = &type, quadratic, .required = true},
        {"loss", .choice = &loss, .when = &type, regression | inverse},
        {"rho", .number = &problem->rho, .when = &loss, BIT(RIATA_L1_L2)},
        {"delta", .number = &problem->delta, .when = &loss, BIT(RIATA_HUBER)},
        {"intercept", .boolean = &problem->intercept, .when = &type, regression},
        {"standardize", .boolean = &problem->standardize, .when = &type, regression},
        {"sample_weights", .node = &parts.sample_weights, .when = &type, regression},
        {"offset", .node = &parts.offset, .when = &type, regression},
        {"table", .lacking = LACKS_TABLES},
        {"response", .lacking = LACKS_TABLES},
        {"features", .lacking = LACKS_TABLES},
        {"missing", .lacking = LACKS_TABLES},
        {0},
    };
    if (!read_fields(node, fields))
        return false;
    problem->type = (riata_type)type.value;
    problem->loss = (riata_loss)loss.value;
    job->form = &forms[type.value];
    problem->scales_are_meant = node_member(node, "standardize").json != NULL;
    return read_parts(&parts, job);
}
