#include "api/footprint.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include "api/parsed_job.h"

enum {
    BYTES_PER_ROW = 100,
    BYTES_PER_COLUMN = 200,
    BYTES_PER_HESSIAN_ENTRY = 32, /* with its factor, and their room to grow */
    BUFFER_BYTES = 2 << 20,       /* of any solve, however small; the limit leaves them out */
    DISCREPANCY_POINTS = 263,     /* from w0 to 1e-12 w0, at the default q */
};

/* Past the larger of this and the matrix's own entries, the solver forms no Hessian. */
static const double MOST_HESSIAN_ENTRIES = 16e6;

static double bytes_of(struct solve_shape shape)
{
    return BYTES_PER_ROW * shape.rows + BYTES_PER_COLUMN * shape.cols + shape.copies;
}

static bool reserve_for_solver(const struct node *node, struct job *job, double bytes)
{
    job->solver_memory += bytes;
    return node_reserve(node, bytes);
}

bool expect_solve(const struct node *node, struct job *job, struct solve_shape shape)
{
    const double more = bytes_of(shape) - job->solver_memory;
    job->shape = shape;
    return reserve_for_solver(node, job, fmax(more, 0));
}

/* A fold's solve stands beside that of all rows. It copies no more than a sketch of the matrix. */
static double bytes_of_fold(const struct job *job)
{
    return job->settings.rule == RIATA_RULE_CV ? bytes_of(job->shape) - job->shape.copies / 2 : 0;
}

static double bytes_of_hessian(struct solve_shape shape)
{
    const double side = fmin(shape.coupled > 0 ? shape.coupled : shape.cols, 4 * shape.rows);
    return BYTES_PER_HESSIAN_ENTRY *
           fmin(side * side, fmax(MOST_HESSIAN_ENTRIES, shape.copies / sizeof(double) / 4));
}

/* Counting them reads a file, which would cost a tiny job a tenth of its time. */
static double online_cpus(void)
{
    static _Atomic long count;
    if (!count)
        count = sysconf(_SC_NPROCESSORS_ONLN);
    return (double)count;
}

static double solver_growth(const struct job *job)
{
    const riata_settings *settings = &job->settings;
    const double hessian = bytes_of_hessian(job->shape);
    const double threads = fmin((double)settings->threads, online_cpus());
    if (settings->rule != RIATA_RULE_CV) /* independent blocks are solved side by side */
        return hessian * (job->shape.coupled > 0 ? threads : 1);
    const double at_once = settings->fold_labels ? threads : fmin(threads, (double)settings->folds);
    return (1 + at_once) * hessian + fmax(at_once - 1, 0) * bytes_of_fold(job);
}

static double path_growth(const struct job *job, double grid_points)
{
    const riata_problem *problem = &job->problem;
    const bool may_pass_rows = problem->ridge > 0 || problem->lower || problem->upper;
    const double support = may_pass_rows ? job->shape.cols : fmin(job->shape.cols, job->shape.rows);
    if (job->settings.rule == RIATA_RULE_DISCREPANCY)
        return DISCREPANCY_POINTS * (BYTES_PER_POINT + BYTES_PER_NONZERO * support);
    return grid_points * BYTES_PER_NONZERO * support;
}

/* The path and the solver are each held to a share of the spare memory. Neither is given much more
 * than it can use while the other may fall short. */
static double share_of_path(double spare, double path_wants, double solver_wants)
{
    if (path_wants + solver_wants <= spare)
        return path_wants > 0 ? path_wants + (spare - path_wants - solver_wants) / 2 : 0;
    return fmin(path_wants, fmax(spare / 2, spare - solver_wants));
}

bool share_memory(const struct node *select, struct job *job)
{
    const riata_rule rule = job->settings.rule;
    const bool has_grid = rule != RIATA_RULE_NONE && rule != RIATA_RULE_DISCREPANCY;
    const double points = has_grid ? (double)job->settings.count : 0;
    if (!node_reserve(select, BYTES_PER_POINT * points) ||
        !reserve_for_solver(select, job, bytes_of_fold(job)))
        return false;
    const double spare = fmin(job->arena.limit - job->arena.used, (double)(PTRDIFF_MAX / 2));
    const double path_wants = path_growth(job, points);
    const double solver_wants = solver_growth(job);
    const double for_path = share_of_path(spare, path_wants, solver_wants);
    /* The result's text comes when the solver's vectors are gone, and takes their place. */
    job->path_memory = BYTES_PER_POINT * points + for_path + job->solver_memory / 4;
    job->settings.memory = (size_t)(BUFFER_BYTES + job->solver_memory + spare - for_path);
    job->ceiling = job->arena.used + path_wants + solver_wants;
    return true;
}

size_t job_need(const struct job *job)
{
    const double most = fmin(job->ceiling, job->arena.limit);
    return sizeof *job + BUFFER_BYTES + (size_t)(most - job->inputs.dataset_bytes);
}

bool refuse_growth(const struct job *job, struct refusal *refusal)
{
    char hint[80] = "";
    if (job->ceiling > job->arena.limit)
        snprintf(hint, sizeof hint, ", as the densest solution needs about %.0f", job->ceiling);
    return refuse(refusal, 413, "",
                  "the solver passed the limit of %.0f bytes of memory; send a smaller job or a "
                  "larger w, or raise --max-job-memory%s",
                  job->arena.limit, hint);
}
