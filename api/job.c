/* Reads a job. The form of each field is checked here, and its mathematics by riata_check. */
#include "api/job.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/fields.h"
#include "api/parsed_job.h"
#include "api/settings.h"

static bool read_factors(const struct node *node, struct job *job)
{
    return is_given_by_name(node) ? read_by_name(node, job, 1, &job->problem.factors)
                                  : read_vector(node, job->coefficients, &job->problem.factors);
}

static bool read_bound(const struct node *node, const struct job *job, double none,
                       const double **values)
{
    return is_given_by_name(node) ? read_by_name(node, job, none, values)
                                  : read_bounds(node, job->coefficients, none, values);
}

static bool read_penalty(const struct node *node, struct job *job)
{
    riata_problem *problem = &job->problem;
    struct node factors, lower, upper;
    const struct field fields[] = {
        {"w", .number = &problem->w},
        {"w_ratio", .number = &problem->w_ratio},
        {"factors", .node = &factors},
        {"ridge", .number = &problem->ridge},
        {"lower", .node = &lower},
        {"upper", .node = &upper},
        {0},
    };
    return read_fields(node, fields) && read_factors(&factors, job) &&
           read_bound(&lower, job, -INFINITY, &problem->lower) &&
           read_bound(&upper, job, INFINITY, &problem->upper);
}

static bool check_mathematics(const struct node *root, const struct job *job)
{
    riata_fault fault;
    riata_error error = riata_check(&job->problem, &job->settings, &fault);
    return !error || refuse_fault(root, job, error, &fault);
}

static bool read_job(const struct node *root, void *context)
{
    struct job *job = context;
    riata_settings *settings = &job->settings;
    struct choice method = {.field = "method", .value = (int)settings->method};
    for (int i = 0; i < MAX_CHOICES - 1; i++)
        method.names[i] = riata_method_name((riata_method)i);
    struct node problem, penalty, select, tolerances, limits, options, start;
    const struct field fields[] = {
        {"problem", .node = &problem, .required = true},
        {"penalty", .node = &penalty},
        {"select", .node = &select},
        {"method", .choice = &method},
        {"tolerances", .node = &tolerances},
        {"limits", .node = &limits},
        {"options", .node = &options},
        {"start", .node = &start},
        {"refit", .boolean = &settings->refit},
        {0},
    };
    if (!read_fields(root, fields))
        return false;
    settings->method = (riata_method)method.value;
    const struct node folds = node_member(&select, "folds");
    return read_select(&select, settings) && read_tolerances(&tolerances, settings) &&
           read_limits(&limits, settings) && read_options(&options, &method, settings) &&
           read_problem(&problem, &folds, job) && read_penalty(&penalty, job) &&
           read_start(&start, job) && read_folds(&select, job) && share_memory(&select, job) &&
           check_mathematics(root, job);
}

struct job *job_parse(const char *body, size_t length, size_t max_memory,
                      const struct job_sources *sources, struct refusal *refusal)
{
    struct job *job = calloc(1, sizeof *job);
    if (!job) {
        refuse_for_memory(refusal);
        return NULL;
    }
    job->arena.limit = (double)max_memory;
    riata_problem_init(&job->problem, sizeof job->problem);
    riata_settings_init(&job->settings, sizeof job->settings);
    job->settings.threads = INT64_MAX; /* the idle cores alone limit them */
    job->inputs.sources = sources;
    bool good = inputs_read(&job->inputs, body, length, &job->arena, refusal, read_job, job);
    job->inputs.sources = NULL;
    if (good)
        return job;
    job_free(job);
    return NULL;
}

void job_limit_time(struct job *job, double seconds, const char *flag)
{
    if (job->settings.seconds <= seconds)
        return;
    job->settings.seconds = seconds;
    snprintf(job->time_message, sizeof job->time_message,
             "the job reached the daemon's longest run time of %g s; start another from this one, "
             "or raise %s",
             seconds, flag);
}

size_t job_size(const struct job *job)
{
    return sizeof *job + arena_size(&job->arena);
}

void job_free(struct job *job)
{
    if (!job)
        return;
    riata_matrix_free(job->matrix);
    inputs_free(&job->inputs);
    arena_free(&job->arena);
    free(job);
}
