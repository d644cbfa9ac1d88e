/* The `problem` of a job: its type and loss, its matrix or operator, and its vectors. */
#include "api/matrix.h"
#include "api/model/table_problem.h"
#include "api/parsed_job.h"

enum {
    WORKING_BYTES_PER_COLUMN = 150,  /* of a stored matrix, as any may join the working set */
    PACKED_BYTES_PER_COLUMN = 100,   /* of a sparse matrix */
    TRANSFORM_BYTES_PER_PIXEL = 150, /* of a convolution */
};

static const struct problem_form forms[] = {
    [RIATA_REGRESSION] = {"regression", "X", "y", "row of X", "column of X"},
    [RIATA_INVERSE] = {"inverse", "K", "f", "row of K", "column of K"},
    [RIATA_QUADRATIC] = {"quadratic", "Q", "c", "row of Q", "column of Q"},
};

struct choice type_choice(void)
{
    struct choice type = {.field = "type"};
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++)
        type.names[i] = forms[i].type;
    return type;
}

struct choice loss_choice(void)
{
    struct choice loss = {.field = "loss", .value = RIATA_SQUARED};
    for (int i = 0; i < MAX_CHOICES - 1; i++)
        loss.names[i] = riata_loss_name((riata_loss)i);
    return loss;
}

/* ---- Matrices ---- */

/* The solver sketches the matrix and gathers its columns. A sparse one it also packs anew. */
static bool expect_matrix(const struct node *node, struct job *job, const struct matrix *matrix,
                          double bytes)
{
    struct solve_shape shape = {.rows = (double)matrix->rows, .cols = (double)matrix->cols};
    shape.copies = bytes + WORKING_BYTES_PER_COLUMN * shape.cols;
    if (matrix->starts)
        shape.copies += 2 * bytes + PACKED_BYTES_PER_COLUMN * shape.cols;
    return expect_solve(node, job, shape);
}

static bool adopt_matrix(const struct node *node, struct job *job, riata_matrix *matrix)
{
    job->problem.matrix = job->matrix = matrix;
    return matrix || refuse_for_memory(node->document->refusal);
}

static bool adopt_design(const struct node *node, struct job *job, const struct matrix *design)
{
    job->coefficients.count = design->cols;
    return expect_matrix(node, job, design, matrix_bytes(design)) &&
           adopt_matrix(node, job, matrix_for_solver(design));
}

static bool read_matrix(const struct node *node, struct job *job)
{
    struct matrix_reader reader;
    const struct matrix *matrix = &reader.matrix;
    if (!matrix_open(node, &reader))
        return false;
    job->rows = (struct extent){matrix->rows, job->form->each_row};
    job->coefficients.each = job->form->each_column;
    double dense_bytes = sizeof(double) * (double)(reader.rows.count * reader.rows.length);
    return expect_matrix(node, job, matrix, dense_bytes) && matrix_read(&reader) &&
           adopt_design(node, job, matrix);
}

/* ---- Operators ---- */

struct image {
    int64_t height, width;
    const double *pixels; /* row by row */
};

/* A pixel is both a row and a column of the operator. */
static bool read_image(const struct node *node, struct job *job, struct image *image)
{
    struct matrix_reader reader;
    if (!matrix_open(node, &reader))
        return false;
    *image = (struct image){reader.matrix.rows, reader.matrix.cols, NULL};
    double pixels = (double)(image->height * image->width);
    return expect_solve(node, job, (struct solve_shape){.rows = pixels, .cols = pixels}) &&
           (image->pixels = matrix_read_image(&reader));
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
    if (!read_fields(node, fields) || !read_image(target, job, &f) ||
        (kernel_node.json && !read_image(&kernel_node, job, &kernel)))
        return false;
    job->problem.target = f.pixels;
    job->image_height = f.height;
    job->image_width = f.width;
    job->rows = job->coefficients = (struct extent){f.height * f.width, "pixel of f, row by row"};
    const double pixels = (double)job->rows.count;
    struct solve_shape shape = {.rows = pixels, .cols = pixels};
    if (kind.value == MOTION_BLUR) {
        shape.coupled = (double)f.width;
        return expect_solve(node, job, shape) &&
               adopt_matrix(node, job, riata_matrix_motion_blur(f.height, f.width, length));
    }
    shape.copies = TRANSFORM_BYTES_PER_PIXEL * pixels;
    return expect_solve(node, job, shape) &&
           adopt_matrix(node, job,
                        riata_matrix_convolution(f.height, f.width, kernel.height, kernel.width,
                                                 kernel.pixels));
}

/* ---- The problem ---- */

/* The parts whose reading depends on one another. */
struct parts {
    struct node matrix, target;
    struct table_fields table;
};

static bool read_table(const struct table_fields *fields, struct job *job)
{
    struct matrix design;
    job->rows.each = "row of the table";
    job->coefficients.each = "feature, or level of a text feature";
    return read_table_problem(fields, job, &design) && adopt_design(&fields->table, job, &design);
}

static bool read_parts(const struct parts *parts, struct job *job)
{
    const struct node *roles = parts->table.roles;
    if (node_member(&parts->matrix, "operator").json)
        return read_operator(&parts->matrix, &parts->target, job);
    return (parts->table.table.json ? read_table(&parts->table, job)
                                    : read_matrix(&parts->matrix, job)) &&
           read_row_vector(&parts->target, job, &job->problem.target) &&
           read_row_vector(&roles[ROLE_WEIGHTS], job, &job->problem.sample_weights) &&
           read_row_vector(&roles[ROLE_OFFSET], job, &job->problem.offset);
}

/* A regression's data is either X and y or a table. */
static bool check_one_source(const struct node *node, bool has_table)
{
    static const char *const of_arrays[] = {"X", "y", NULL};
    static const char *const of_tables[] = {"response", "features", "exclude", "missing", NULL};
    for (const char *const *name = has_table ? of_arrays : of_tables; *name; name++) {
        struct node field = node_member(node, *name);
        if (field.json)
            return node_refuse(&field,
                               "does not apply %s table; give X and y, or table and response",
                               has_table ? "beside" : "without");
    }
    return true;
}

bool read_problem(const struct node *node, const struct node *folds, struct job *job)
{
    riata_problem *problem = &job->problem;
    struct choice type = type_choice();
    struct choice loss = loss_choice();
    struct choice missing = missing_choice();
    const bool has_table = node_member(node, "table").json != NULL;
    const unsigned regression = BIT(RIATA_REGRESSION);
    const unsigned inverse = BIT(RIATA_INVERSE);
    const unsigned quadratic = BIT(RIATA_QUADRATIC);
    struct parts parts = {.table.roles[ROLE_FOLDS] = *folds};
    struct table_fields *table = &parts.table;
    const struct field fields[] = {
        {"type", .choice = &type, .required = true},
        {"X", .node = &parts.matrix, .when = &type, regression, .required = !has_table},
        {"y", .node = &parts.target, .when = &type, regression, .required = !has_table},
        {"K", .node = &parts.matrix, .when = &type, inverse, .required = true},
        {"f", .node = &parts.target, .when = &type, inverse, .required = true},
        {"Q", .node = &parts.matrix, .when = &type, quadratic, .required = true},
        {"c", .node = &parts.target, .when = &type, quadratic, .required = true},
        {"loss", .choice = &loss, .when = &type, regression | inverse},
        {"rho", .number = &problem->rho, .when = &loss, BIT(RIATA_L1_L2)},
        {"delta", .number = &problem->delta, .when = &loss, BIT(RIATA_HUBER)},
        {"intercept", .boolean = &problem->intercept, .when = &type, regression},
        {"standardize", .boolean = &problem->standardize, .when = &type, regression},
        {"sample_weights", .node = &table->roles[ROLE_WEIGHTS], .when = &type, regression},
        {"offset", .node = &table->roles[ROLE_OFFSET], .when = &type, regression},
        {"table", .node = &table->table, .when = &type, regression},
        {"response", .node = &table->roles[ROLE_RESPONSE], .when = &type, regression},
        {"features", .node = &table->features, .when = &type, regression},
        {"exclude", .node = &table->exclude, .when = &type, regression},
        {"missing", .choice = &missing, .when = &type, regression},
        {0},
    };
    if (!read_fields(node, fields) || !check_one_source(node, has_table))
        return false;
    table->drops_rows = missing.value == MISSING_DROP;
    problem->type = (riata_type)type.value;
    problem->loss = (riata_loss)loss.value;
    job->form = &forms[type.value];
    problem->scales_are_meant = node_member(node, "standardize").json != NULL;
    return read_parts(&parts, job);
}
